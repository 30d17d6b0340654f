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

/// As many values as fit in one register: all of a group, a half or a quarter.
pub type Native<S> = <S as Simd>::f32s;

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

    /// One register's worth of a group.
    #[inline(always)]
    pub fn get_part<S: Simd>(&self, simd: S, group: usize, part: usize) -> Native<S> {
        let width = Native::<S>::LEN;
        Native::<S>::from_slice(simd, &self.group(group)[part * width..][..width])
    }

    #[inline(always)]
    pub fn put<S: Simd>(&mut self, group: usize, values: Lanes<S>) {
        values.store_array(self.group_mut(group));
    }
}

/// A row for each oversampled step of a sample.
pub type Oversampled = [Row; OVERSAMPLING];

/// A group's values at each oversampled step.
#[inline(always)]
pub fn steps<S: Simd>(simd: S, [a, b, c, d]: &Oversampled, group: usize) -> [Lanes<S>; OVERSAMPLING] {
    [a.get(simd, group), b.get(simd, group), c.get(simd, group), d.get(simd, group)]
}

/// Four values that belong to one sample.
pub type Quad = [f32; 4];

/// The last 16 samples of a signal, for looking back across the start of a group.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct History([f32; LANES]);

impl History {
    #[inline(always)]
    pub fn last_group<S: Simd>(&self, simd: S) -> Lanes<S> {
        Lanes::load_array(simd, self.0)
    }

    /// The next `group`, delayed by 16 less `SKIP` samples.
    #[inline(always)]
    pub fn delayed<S: Simd, const SKIP: usize>(&self, group: Lanes<S>) -> Lanes<S> {
        self.last_group(group.simd).slide::<SKIP>(group)
    }

    /// Takes in a group of `count` samples.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, group: Lanes<S>, count: usize) {
        if count == LANES {
            group.store_array(&mut self.0);
        } else {
            self.push_part(group.to_array(), count);
        }
    }

    #[cold]
    #[inline(never)]
    fn push_part(&mut self, group: [f32; LANES], count: usize) {
        let both = [self.0, group];
        self.0.copy_from_slice(&both.as_flattened()[count % LANES..][..LANES]);
    }

    /// Takes in a group of `count` samples, and returns it delayed by 16 less `SKIP` samples.
    #[inline(always)]
    pub fn delay<S: Simd, const SKIP: usize>(&mut self, group: Lanes<S>, count: usize) -> Lanes<S> {
        let delayed = self.delayed::<S, SKIP>(group);
        self.push(group, count);
        delayed
    }
}
