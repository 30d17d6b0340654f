//! Small numerical tools that the stages share.

use std::f32::consts::{LN_2, SQRT_2};
use std::f64::consts::TAU;

use fearless_simd::{f32x4, i32x16, prelude::*};

use crate::frame::Lanes;

/// An offset of -240 dB that keeps a filter's memory from decaying into denormal numbers, which are slow.
pub const ANTI_DENORMAL: f32 = 1e-12;

const MANTISSA_BITS: u32 = f32::MANTISSA_DIGITS - 1;

/// `value` within its limits, or `fallback` if it is NaN.
pub fn limited(value: f64, min: f64, max: f64, fallback: f64) -> f64 {
    if value.is_nan() { fallback } else { value.clamp(min, max) }
}

/// The nearest whole number of samples.
pub fn samples(seconds: f64, sample_rate: f64) -> u32 {
    (seconds * sample_rate).round() as u32
}

/// The factor for a level in decibels.
pub fn gain_of(db: f32) -> f32 {
    (db * (std::f32::consts::LN_10 / 20.0)).exp()
}

/// What is left after one sample of a decay that falls to 1/e in `time_ms`.
pub fn decay_factor(time_ms: f64, sample_rate: f64) -> f64 {
    (-1000.0 / (time_ms * sample_rate)).exp()
}

/// The pole of a first-order filter with its corner at `corner_hz`.
pub fn pole(corner_hz: f64, sample_rate: f64) -> f64 {
    (-TAU * corner_hz / sample_rate).exp()
}

/// `a·b + c` in one instruction where there is one. `f32::mul_add` would call a slow routine where there is not.
#[inline(always)]
pub fn multiply_add<S: Simd>(simd: S, a: f32, b: f32, c: f32) -> f32 {
    f32x4::splat(simd, a).mul_add(b, c)[0]
}

/// The polynomial with `terms`, lowest power first, at `x`.
#[inline(always)]
pub fn polynomial<S: Simd, const N: usize>(x: Lanes<S>, terms: [f32; N]) -> Lanes<S> {
    let mut sum = Lanes::splat(x.simd, terms[N - 1]);
    for power in (0..N - 1).rev() {
        sum = sum.mul_add(x, terms[power]);
    }
    sum
}

/// The nearest whole numbers, as floats and in the low bits of integers. Holds for sizes under 2²².
#[inline(always)]
pub fn round<S: Simd>(x: Lanes<S>) -> (Lanes<S>, i32x16<S>) {
    /// Floats of this size are spaced 1 apart.
    const SHIFT: f32 = (3 << (MANTISSA_BITS - 1)) as f32;
    let shifted = x + SHIFT;
    (shifted - SHIFT, shifted.bitcast())
}

/// 2 to the power `x`, to 2 parts in 10⁷, for sizes under 126.
#[inline(always)]
pub fn exp2<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    const TAYLOR: [f32; 7] = [1.0, 1.0, 1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0];
    let (whole, whole_bits) = round(x);
    let fraction: i32x16<S> = polynomial((x - whole) * LN_2, TAYLOR).bitcast();
    (fraction + (whole_bits << MANTISSA_BITS)).bitcast()
}

/// The whole part of the base-2 logarithm of a positive `x`.
#[inline(always)]
pub fn exponent<S: Simd>(x: Lanes<S>) -> i32x16<S> {
    (x.bitcast::<i32x16<S>>() >> MANTISSA_BITS) - (f32::MAX_EXP - 1)
}

/// The base-2 logarithm of a positive `x`, to within 10⁻⁵.
#[inline(always)]
pub fn log2<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let whole = exponent(x * SQRT_2);
    let rest: Lanes<S> = (x.bitcast::<i32x16<S>>() - (whole << MANTISSA_BITS)).bitcast();
    let ratio = (rest - 1.0) / (rest + 1.0);
    let half_ln = ratio * polynomial(ratio * ratio, [1.0, 1.0 / 3.0, 1.0 / 5.0]);
    half_ln.mul_add(2.0 / LN_2, whole.to_float::<Lanes<S>>())
}

/// A filter with real poles and as many real zeros, as a direct path plus a one-pole filter for each pole.
pub struct PartialFractions<const N: usize> {
    pub direct: f64,
    pub residues: [f64; N],
}

impl<const N: usize> PartialFractions<N> {
    /// Splits `gain·Π(1 − zero/z) / Π(1 − pole/z)` into `direct + Σ residue/(1 − pole/z)`.
    pub fn new(gain: f64, zeros: [f64; N], poles: [f64; N]) -> Self {
        let residues = poles.map(|at| {
            let above: f64 = zeros.iter().map(|zero| 1.0 - zero / at).product();
            let below: f64 = poles.iter().filter(|&&pole| pole != at).map(|pole| 1.0 - pole / at).product();
            gain * above / below
        });
        Self { direct: gain - residues.iter().sum::<f64>(), residues }
    }
}
