//! Between the two ways of laying out a group: a vector across its samples, or a quad for each sample.

use fearless_simd::{f32x4, f32x8, prelude::*};

use crate::frame::{LANES, Lanes, Native, Quad};

/// One lane of a quad in all four. Indexing would do, but leads the compiler to take the vector apart.
#[inline(always)]
pub fn broadcast<S: Simd>(quad: f32x4<S>, lane: usize) -> f32x4<S> {
    // The compiler makes one shuffle of the two.
    let pairs = if lane < 2 { quad.zip_low(quad) } else { quad.zip_high(quad) };
    if lane.is_multiple_of(2) { pairs.zip_low(pairs) } else { pairs.zip_high(pairs) }
}

/// Turns a quad for each sample into four vectors across the samples.
#[inline(always)]
pub fn from_quads<S: Simd>(simd: S, quads: &[Quad; LANES]) -> [Lanes<S>; 4] {
    // Narrower registers have no cheap shuffle across their quads.
    if Native::<S>::LEN < LANES {
        let mut rows = [Lanes::splat(simd, 0.0); 4];
        for (first, row) in rows.iter_mut().enumerate() {
            let low = f32x4::load_array(simd, quads[first]).combine(quads[first + 4]);
            let high = f32x4::load_array(simd, quads[first + 8]).combine(quads[first + 12]);
            *row = low.combine(high);
        }
        return transpose_within_quads(rows);
    }
    let parts: &[[f32; LANES]] = quads.as_flattened().as_chunks().0;
    let (even_low, odd_low) = Lanes::load_array(simd, parts[0]).deinterleave(parts[1]);
    let (even_high, odd_high) = Lanes::load_array(simd, parts[2]).deinterleave(parts[3]);
    let (first, third) = even_low.deinterleave(even_high);
    let (second, fourth) = odd_low.deinterleave(odd_high);
    [first, second, third, fourth]
}

/// The reverse of [`from_quads`].
#[inline(always)]
pub fn to_quads<S: Simd>([first, second, third, fourth]: [Lanes<S>; 4], quads: &mut [Quad; LANES]) {
    if Native::<S>::LEN < LANES {
        let rows = transpose_within_quads([first, second, third, fourth]);
        for (first, row) in rows.into_iter().enumerate() {
            let (low, high) = row.split();
            quads[first] = low.split().0.to_array();
            quads[first + 4] = low.split().1.to_array();
            quads[first + 8] = high.split().0.to_array();
            quads[first + 12] = high.split().1.to_array();
        }
        return;
    }
    let ((even_low, even_high), (odd_low, odd_high)) = (first.interleave(third), second.interleave(fourth));
    let ((a, b), (c, d)) = (even_low.interleave(odd_low), even_high.interleave(odd_high));
    store([a, b, c, d], quads);
}

#[inline(always)]
fn store<S: Simd>([a, b, c, d]: [Lanes<S>; 4], quads: &mut [Quad; LANES]) {
    let parts: &mut [[f32; LANES]] = quads.as_flattened_mut().as_chunks_mut().0;
    [parts[0], parts[1], parts[2], parts[3]] = [a.to_array(), b.to_array(), c.to_array(), d.to_array()];
}

/// `N` quads for each sample of a group, stored in the order that takes the fewest shuffles to make.
#[derive(Clone)]
#[repr(align(64))]
pub struct Transposed<const N: usize = 1>([[Quad; LANES]; N]);

impl<const N: usize> Default for Transposed<N> {
    fn default() -> Self {
        Self([[[0.0; 4]; LANES]; N])
    }
}

impl<const N: usize> Transposed<N> {
    /// Takes each sample's quad number `which` from its lane of the four vectors.
    #[inline(always)]
    pub fn put<S: Simd>(&mut self, which: usize, rows: [Lanes<S>; 4]) {
        store(transpose_within_quads(rows), &mut self.0[which]);
    }

    /// As [`Self::put`], for one register's worth of the group.
    #[inline(always)]
    pub fn put_part<S: Simd>(&mut self, which: usize, part: usize, rows: [Native<S>; 4]) {
        let (even_low, even_high) = zip_native::<S>(rows[0], rows[2]);
        let (odd_low, odd_high) = zip_native::<S>(rows[1], rows[3]);
        let ((a, b), (c, d)) = (zip_native::<S>(even_low, odd_low), zip_native::<S>(even_high, odd_high));
        let (width, values) = (Native::<S>::LEN, self.0[which].as_flattened_mut());
        for (place, vector) in [a, b, c, d].into_iter().enumerate() {
            vector.store_slice(&mut values[place * LANES + part * width..][..width]);
        }
    }

    /// The quads of one sample.
    #[inline(always)]
    pub fn sample(&self, sample: usize) -> Quads<'_> {
        Quads(&self.0.as_flattened()[sample % 4 * 4 + sample / 4 % 4..])
    }
}

#[derive(Clone, Copy)]
pub struct Quads<'a>(&'a [Quad]);

impl Quads<'_> {
    #[inline(always)]
    pub fn get<S: Simd>(self, simd: S, which: usize) -> f32x4<S> {
        f32x4::load_array(simd, self.0[which * LANES])
    }
}

/// Transposes each of the four squares that the vectors make, four lanes wide.
#[inline(always)]
pub fn transpose_within_quads<S: Simd>([first, second, third, fourth]: [Lanes<S>; 4]) -> [Lanes<S>; 4] {
    let (even_low, even_high) = zip_within_quads(first, third);
    let (odd_low, odd_high) = zip_within_quads(second, fourth);
    let ((a, b), (c, d)) = (zip_within_quads(even_low, odd_low), zip_within_quads(even_high, odd_high));
    [a, b, c, d]
}

/// The same for vectors of two squares.
#[inline(always)]
pub fn transpose_two_quads<S: Simd>([first, second, third, fourth]: [f32x8<S>; 4]) -> [f32x8<S>; 4] {
    let (even_low, even_high) = zip_two_quads(first, third);
    let (odd_low, odd_high) = zip_two_quads(second, fourth);
    let (a, b) = zip_two_quads(even_low, odd_low);
    let (c, d) = zip_two_quads(even_high, odd_high);
    [a, b, c, d]
}

/// The weighted sum of each of 16 vectors, in its own lane. Every lane is summed in the same order.
#[inline(always)]
pub fn sum_each<S: Simd>(vectors: &[[f32; LANES]; LANES], weights: Lanes<S>) -> Lanes<S> {
    let (low, high) = vectors.split_at(LANES / 2);
    sum_eight(low, weights).combine(sum_eight(high, weights))
}

#[inline(always)]
fn sum_eight<S: Simd>(vectors: &[[f32; LANES]], weights: Lanes<S>) -> f32x8<S> {
    let (low_weights, high_weights) = weights.split();
    let mut halved = [low_weights; 8];
    for (halved, vector) in halved.iter_mut().zip(vectors) {
        let (low, high) = Lanes::load_array_ref(weights.simd, vector).split();
        *halved = low.mul_add(low_weights, high * high_weights);
    }
    let mut rows = [low_weights; 4];
    for (first, row) in rows.iter_mut().enumerate() {
        *row = add_halves(halved[first], halved[first + 4]);
    }
    zip_and_add(zip_and_add(rows[0], rows[2]), zip_and_add(rows[1], rows[3]))
}

#[inline(always)]
fn zip_and_add<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> {
    let (low, high) = zip_two_quads(a, b);
    low + high
}

#[inline(always)]
fn add_halves<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> {
    let ((a_low, a_high), (b_low, b_high)) = (a.split(), b.split());
    a_low.combine(b_low) + a_high.combine(b_high)
}

/// Interleaves each run of four lanes by itself, which every instruction set does in one cheap shuffle.
#[inline(always)]
fn zip_within_quads<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = a.simd.level().as_avx512() {
        let (low, high) = x86::zip_four_quads(avx512, a.to_array(), b.to_array());
        return (Lanes::load_array(a.simd, low), Lanes::load_array(a.simd, high));
    }
    let ((a_low, a_high), (b_low, b_high)) = (a.split(), b.split());
    let (low, high) = (zip_two_quads(a_low, b_low), zip_two_quads(a_high, b_high));
    (low.0.combine(high.0), low.1.combine(high.1))
}

/// [`zip_within_quads`] for one register.
#[inline(always)]
fn zip_native<S: Simd>(a: Native<S>, b: Native<S>) -> (Native<S>, Native<S>) {
    let (simd, a_values, b_values) = (a.token(), a.as_slice(), b.as_slice());
    match Native::<S>::LEN {
        LANES => {
            let (low, high) =
                zip_within_quads(Lanes::from_slice(simd, a_values), Lanes::from_slice(simd, b_values));
            (Native::<S>::from_slice(simd, low.as_slice()), Native::<S>::from_slice(simd, high.as_slice()))
        }
        8 => {
            let (low, high) =
                zip_two_quads(f32x8::from_slice(simd, a_values), f32x8::from_slice(simd, b_values));
            (Native::<S>::from_slice(simd, low.as_slice()), Native::<S>::from_slice(simd, high.as_slice()))
        }
        _ => a.interleave(b),
    }
}

#[inline(always)]
fn zip_two_quads<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = a.simd.level().as_avx2() {
        let (low, high) = x86::zip_two_quads(avx2, a.to_array(), b.to_array());
        return (f32x8::load_array(a.simd, low), f32x8::load_array(a.simd, high));
    }
    let ((a_low, a_high), (b_low, b_high)) = (a.split(), b.split());
    let (low, high) = (a_low.interleave(b_low), a_high.interleave(b_high));
    (low.0.combine(high.0), low.1.combine(high.1))
}

/// The compiler does not find these instructions by itself.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{_mm256_unpackhi_ps, _mm256_unpacklo_ps, _mm512_unpackhi_ps, _mm512_unpacklo_ps};

    use fearless_simd::{f32x8, f32x16, kernel, prelude::*};

    kernel!(
        #[inline(always)]
        pub fn zip_four_quads(simd: Avx512, a: [f32; 16], b: [f32; 16]) -> ([f32; 16], [f32; 16]) {
            let (a, b) = (f32x16::load_array(simd, a).into(), f32x16::load_array(simd, b).into());
            let (low, high) = (_mm512_unpacklo_ps(a, b), _mm512_unpackhi_ps(a, b));
            (f32x16::simd_from(simd, low).to_array(), f32x16::simd_from(simd, high).to_array())
        }
    );

    kernel!(
        #[inline(always)]
        pub fn zip_two_quads(simd: Avx2, a: [f32; 8], b: [f32; 8]) -> ([f32; 8], [f32; 8]) {
            let (a, b) = (f32x8::load_array(simd, a).into(), f32x8::load_array(simd, b).into());
            let (low, high) = (_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
            (f32x8::simd_from(simd, low).to_array(), f32x8::simd_from(simd, high).to_array())
        }
    );
}
