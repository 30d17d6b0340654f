//! The buffers that carry a frame from stage to stage.
//!
//! Stages work on groups of 16 samples, one to a vector lane. Lanes past the end of a short frame hold stale
//! but finite values, which must never reach a part's memory.

use fearless_simd::{f32x16, prelude::*};

/// Samples in a group.
pub const LANES: usize = 16;
/// Groups in a full frame.
pub const GROUPS: usize = 4;
/// Samples in a full frame.
pub const FRAME: usize = LANES * GROUPS;
/// Steps that the oscillator and the ladder take for each output sample.
pub const OVERSAMPLING: usize = 4;

/// One value for each sample of a group.
pub type Lanes<S> = f32x16<S>;

/// The indices of the groups that `len` samples fill.
#[inline(always)]
pub fn groups(len: usize) -> std::ops::Range<usize> {
    0..len.div_ceil(LANES).min(GROUPS)
}

/// How many of a frame's `len` samples fall in `group`.
#[inline(always)]
pub fn samples_in(group: usize, len: usize) -> usize {
    (len - group * LANES).min(LANES)
}

/// One value for each sample of a frame.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Row<T = f32>(pub [T; FRAME]);

impl<T: Copy + Default> Default for Row<T> {
    fn default() -> Self {
        Self([T::default(); FRAME])
    }
}

impl<T> Row<T> {
    #[inline(always)]
    pub fn group(&self, group: usize) -> &[T; LANES] {
        &self.0.as_chunks().0[group]
    }

    #[inline(always)]
    pub fn group_mut(&mut self, group: usize) -> &mut [T; LANES] {
        &mut self.0.as_chunks_mut().0[group]
    }
}

impl Row {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, group: usize) -> Lanes<S> {
        Lanes::load_array_ref(simd, self.group(group))
    }

    #[inline(always)]
    pub fn put<S: Simd>(&mut self, group: usize, values: Lanes<S>) {
        values.store_array(self.group_mut(group));
    }
}

/// Four values that belong to one sample.
pub type Quad = [f32; 4];

/// Turns a quad for each sample into four vectors across the samples.
#[inline(always)]
pub fn from_quads<S: Simd>(simd: S, quads: &[Quad; LANES]) -> [Lanes<S>; 4] {
    let parts: &[[f32; LANES]] = quads.as_flattened().as_chunks().0;
    let (even_low, odd_low) = Lanes::load_array(simd, parts[0]).deinterleave(parts[1]);
    let (even_high, odd_high) = Lanes::load_array(simd, parts[2]).deinterleave(parts[3]);
    let (first, third) = even_low.deinterleave(even_high);
    let (second, fourth) = odd_low.deinterleave(odd_high);
    [first, second, third, fourth]
}

/// A quad for each sample of a group, stored in the order that takes the fewest shuffles to make.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Transposed([Quad; LANES]);

impl Transposed {
    /// Takes each sample's quad from its lane of the four vectors.
    #[inline(always)]
    pub fn put<S: Simd>(&mut self, [first, second, third, fourth]: [Lanes<S>; 4]) {
        let (even_low, even_high) = zip_within_quads(first, third);
        let (odd_low, odd_high) = zip_within_quads(second, fourth);
        let parts: &mut [[f32; LANES]] = self.0.as_flattened_mut().as_chunks_mut().0;
        let (a, b) = zip_within_quads(even_low, odd_low);
        let (c, d) = zip_within_quads(even_high, odd_high);
        for (part, values) in parts.iter_mut().zip([a, b, c, d]) {
            values.store_array(part);
        }
    }

    #[inline(always)]
    pub fn get(&self, sample: usize) -> Quad {
        self.0[sample % 4 * 4 + sample / 4 % 4]
    }
}

/// Interleaves each run of four lanes by itself, which every instruction set does in one cheap shuffle.
#[inline(always)]
fn zip_within_quads<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    let pick = |lane: usize, from: usize| {
        let source = lane / 4 * 4 + from + lane % 4 / 2;
        if lane.is_multiple_of(2) { a[source] } else { b[source] }
    };
    (Lanes::from_fn(a.simd, |lane| pick(lane, 0)), Lanes::from_fn(a.simd, |lane| pick(lane, 2)))
}
