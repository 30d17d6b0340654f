//! The filter's frequency response, for drawing.

use std::f32::consts::TAU;

use fearless_simd::{Level, dispatch, prelude::*};
use realfft::num_complex::Complex32;

use super::{INPUT_HIGHPASS_HZ, amounts, coefficients, coupling};
use crate::frame::{Lanes, OVERSAMPLING};
use crate::voice::cutoff::{HIGHEST_HZ, LOWEST_HZ};
use crate::{Setting, Settings};

/// The response hardly depends on the sample rate, so it is given for this one.
const SAMPLE_RATE: f64 = 48_000.0;
/// Saturation holds an oscillating ladder at its critical feedback. Just short of that, the peak has a height.
const MOST_RESONANCE: f32 = 0.998;

/// The filter's gain for a small signal at `frequency_hz`, while its cutoff stands at `cutoff_hz`.
///
/// It covers the input highpass, the ladder and the feedback, with boost and coupling.
pub fn filter_response_db(settings: &Settings, cutoff_hz: f32, frequency_hz: f32) -> f32 {
    let cutoff_hz = if cutoff_hz > LOWEST_HZ { cutoff_hz.min(HIGHEST_HZ) } else { LOWEST_HZ };
    let hz = if frequency_hz > 1.0 { frequency_hz.min(SAMPLE_RATE as f32) } else { 1.0 };
    let [rate, feedback, gain] = dispatch!(Level::baseline(), simd => tuning(simd, settings, cutoff_hz));

    let highpass = |corner_hz: f32| Complex32::new(0.0, hz) / Complex32::new(corner_hz, hz);
    let coupled = amounts::coupling(settings);
    let highpassed = amounts::highpass_left(amounts::boost(settings)) - coupled;
    let [coupled_input, coupled_loop] = coupling::responses(TAU * hz);
    let input =
        (1.0 - coupled) * highpass(INPUT_HIGHPASS_HZ as f32) + coupled * coupling::INPUT_GAIN * coupled_input;
    let returned = 1.0
        + highpassed * (highpass(settings[Setting::FeedbackHighpass]) - 1.0)
        + coupled * (coupled_loop - 1.0);

    // Up the ladder from a last stage of 1 to the input that would give it.
    let delay = Complex32::cis(-TAU * hz / (OVERSAMPLING as f32 * SAMPLE_RATE as f32));
    let stage = (1.0 - delay) / rate + 2.0 * delay;
    let y3 = stage;
    let y2 = stage * y3 - delay;
    let y1 = stage * y2 - delay * y3;
    let needed = stage * y1 / 2.0 - delay * y2 + delay * feedback * returned;
    10.0 * (gain * input / needed).norm_sqr().log10()
}

/// The ladder's rate, feedback and output gain.
#[inline(always)]
fn tuning<S: Simd>(simd: S, settings: &Settings, cutoff_hz: f32) -> [f32; 3] {
    let all = |value: f32| Lanes::splat(simd, value);
    let cutoff = all(cutoff_hz * coefficients::cutoff_scale(SAMPLE_RATE));
    let (boost, coupled) = (amounts::boost(settings), amounts::coupling(settings));
    let resonance = coefficients::taper(settings.share(Setting::Resonance));
    let (feedback, gain) = coefficients::gains(cutoff, all(resonance), all(0.0));
    let boosted = amounts::feedback_factor(all(cutoff_hz), all(boost), all(0.0), 1.0)[0];
    let with_coupling = amounts::feedback_factor(all(cutoff_hz), all(0.0), all(coupled), 1.0)[0];
    let most = if boost > 0.0 { MOST_RESONANCE.max(resonance) / resonance } else { 1.0 };
    [
        coefficients::rate(cutoff, Some(all(boost)))[0],
        feedback[0] * boosted.min(most) * with_coupling,
        gain[0],
    ]
}
