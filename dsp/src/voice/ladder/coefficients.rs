//! From cutoff and resonance to the numbers that the ladder runs on. The curves are mystran and kunn's.

use std::f64::consts::SQRT_2;

use fearless_simd::prelude::*;

use crate::frame::{Lanes, OVERSAMPLING, Row};
use crate::math::polynomial;

/// The corner of the highpass before the ladder: Open303's value.
pub const INPUT_HIGHPASS_HZ: f64 = 44.486;

// These are polynomials in the cutoff over √2 times the oversampled rate, lowest power first.
const RATE_NUMERATOR: [f32; 2] = [0.000_455_223_46, 6.192_219];
const RATE_DENOMINATOR: [f32; 3] = [1.0, 12.358_354, 4.415_634_6];
/// The feedback at which the ladder would oscillate if its loop had no highpass.
const CRITICAL_FEEDBACK: [f32; 7] =
    [16.998_793, 213.871_26, 614.956_1, -476.473_08, -5_837.791_5, 7_198.699_7, 1.0];
/// Added to the rate's numerator and denominator, these put self-oscillation on the cutoff. The first drops the
/// offset and makes the slope 2π. The second is fitted to the pitch of the saturating ladder.
const IN_TUNE_NUMERATOR: [f32; 2] = [-RATE_NUMERATOR[0], std::f32::consts::TAU - RATE_NUMERATOR[1]];
const IN_TUNE_DENOMINATOR: [f32; 2] = [0.0, 1.3];
/// The critical feedback of an analogue ladder whose first capacitor is half the others.
pub const ANALOGUE_FEEDBACK: f32 = 17.0;
/// The curves hold up to here, which at 22.05 kHz and above is past the highest cutoff.
pub const TRUSTED_CUTOFF: f32 = 0.17;

/// Open303's taper for the Resonance knob. Both run from 0 to 1.
pub fn taper(resonance: f32) -> f32 {
    const STEEPNESS: f64 = 3.0;
    ((1.0 - (-STEEPNESS * f64::from(resonance)).exp()) / (1.0 - (-STEEPNESS).exp())) as f32
}

/// What turns a cutoff in hertz into the variable of the curves.
pub fn cutoff_scale(sample_rate: f64) -> f32 {
    (1.0 / (SQRT_2 * OVERSAMPLING as f64 * sample_rate)) as f32
}

/// The coefficients over a frame.
#[derive(Clone, Default)]
pub struct Coefficients {
    /// The cutoff as the variable of the curves.
    pub cutoff: Row,
    /// How far each stage moves towards its neighbours in a step.
    pub rate: Row,
    /// The gain from the last stage back to the input.
    pub feedback: Row,
    /// The leak of the feedback highpass.
    pub leak: Row,
    /// The gain after the ladder.
    pub gain: Row,
}

impl Coefficients {
    #[inline(always)]
    pub fn put<S: Simd>(
        &mut self,
        group: usize,
        cutoff: Lanes<S>,
        leak: Lanes<S>,
        (feedback, gain): (Lanes<S>, Lanes<S>),
    ) {
        self.cutoff.put(group, cutoff);
        self.rate.put(group, rate(cutoff, None));
        self.feedback.put(group, feedback);
        self.leak.put(group, leak);
        self.gain.put(group, gain);
    }
}

/// The stages' rate. As `in_tune` rises to 1 it leaves Open303's tuning for an exact one.
#[inline(always)]
pub fn rate<S: Simd>(cutoff: Lanes<S>, in_tune: Option<Lanes<S>>) -> Lanes<S> {
    let mut numerator = polynomial(cutoff, RATE_NUMERATOR);
    let mut denominator = polynomial(cutoff, RATE_DENOMINATOR);
    if let Some(share) = in_tune {
        numerator = polynomial(cutoff, IN_TUNE_NUMERATOR).mul_add(share, numerator);
        denominator = polynomial(cutoff, IN_TUNE_DENOMINATOR).mul_add(share, denominator);
    }
    numerator / denominator
}

/// The value to give the curves so that the ladder rings at `cutoff`. Open303's rate has an offset, which sharpens low
/// cutoffs by 20 Hz for each 48 kHz of sample rate.
#[inline(always)]
pub fn without_offset<S: Simd>(cutoff: Lanes<S>) -> Lanes<S> {
    let [offset, slope] = RATE_NUMERATOR;
    cutoff.mul_add(std::f32::consts::TAU / slope, -offset / slope).min(cutoff)
}

#[inline(always)]
pub fn critical_feedback<S: Simd>(cutoff: Lanes<S>) -> Lanes<S> {
    polynomial(cutoff, CRITICAL_FEEDBACK)
}

/// Open303's feedback and output gain, for a tapered `resonance`.
#[inline(always)]
pub fn gains<S: Simd>(cutoff: Lanes<S>, resonance: Lanes<S>, leak: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    let critical = critical_feedback(cutoff);
    let highpass_gain = leak.mul_add(-0.5, 1.0);
    let lost_in_loop = critical.mul_add(1.0 / ANALOGUE_FEEDBACK, -1.0).mul_add(resonance, 1.0);
    (resonance * critical * highpass_gain, resonance.mul_add(2.0, 2.0) * lost_in_loop)
}

/// The highest stable resonance. Past [`TRUSTED_CUTOFF`] the curve for the critical feedback runs up to 0.6 % high,
/// and past 0.3 up to 8 %, which would make the ladder blow up.
#[inline(always)]
pub fn stable_resonance<S: Simd>(cutoff: Lanes<S>) -> Lanes<S> {
    let gentle = (cutoff - TRUSTED_CUTOFF).mul_add(-0.08, 1.0);
    let steep = (cutoff - 0.3).mul_add(-1.6, 1.0).max(0.925);
    gentle.min(steep)
}
