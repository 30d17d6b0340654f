//! The distortion's four curves. Each is smooth and bounded, and passes zero with a slope of 1.

use std::f32::consts::TAU;

use fearless_simd::prelude::*;

use crate::frame::Lanes;
use crate::math::{polynomial, round};

pub trait Shaper {
    /// What the drive is multiplied by, to put the curve's useful range on the knob.
    const DRIVE: f32;
    /// The most that drive × level × cutoff may come to. That product measures how fast the signal crosses the
    /// curve, and so how high its harmonics reach. Each is set by the aliasing that it lets through.
    const SLEW_LIMIT_HZ: f32;
    /// The output level under heavy drive, fitted so that a line with accents keeps its loudness.
    const CEILING: f32;

    fn shape<S: Simd>(x: Lanes<S>) -> Lanes<S>;
}

/// Reaches ±1 at ±15/8, where its first two derivatives vanish.
#[inline(always)]
fn clip<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    const EDGE: f32 = 15.0 / 8.0;
    const SQUARED: f32 = EDGE * EDGE;
    let x = x.max(-EDGE).min(EDGE);
    x * polynomial(x * x, [1.0, -2.0 / (3.0 * SQUARED), 1.0 / (5.0 * SQUARED * SQUARED)])
}

/// A pair of diodes: symmetric, so odd harmonics only.
pub struct Diode;

impl Shaper for Diode {
    const DRIVE: f32 = 2.0;
    const SLEW_LIMIT_HZ: f32 = 400e3;
    const CEILING: f32 = 0.62;

    #[inline(always)]
    fn shape<S: Simd>(x: Lanes<S>) -> Lanes<S> {
        clip(x)
    }
}

/// A triode: a long knee, and one half of the wave flattened well before the other, which adds even harmonics.
pub struct Tube;

impl Shaper for Tube {
    const DRIVE: f32 = 1.0;
    const SLEW_LIMIT_HZ: f32 = 400e3;
    const CEILING: f32 = 1.05;

    #[inline(always)]
    fn shape<S: Simd>(x: Lanes<S>) -> Lanes<S> {
        const BIAS: f32 = 0.4;
        const SCALE: f32 = (1.0 + BIAS) * (1.0 + BIAS);
        let biased = x + BIAS;
        (biased / (biased.abs() + 1.0)).mul_add(SCALE, -SCALE * BIAS / (1.0 + BIAS))
    }
}

/// Starved transistors: far more gain, and one half of the wave thrown back up, which adds the octave above.
pub struct Fuzz;

impl Shaper for Fuzz {
    const DRIVE: f32 = 4.0;
    const SLEW_LIMIT_HZ: f32 = 300e3;
    const CEILING: f32 = 0.6;

    #[inline(always)]
    fn shape<S: Simd>(x: Lanes<S>) -> Lanes<S> {
        const RECTIFIED: f32 = 1.5;
        const RECTIFIER_KNEE: f32 = 4.0;
        // x/(1 + |x|) plus the rectifier's x²/(knee² + x²), over one denominator to save a division.
        let (squared, clipping) = (x * x, x.abs() + 1.0);
        let rectifying = squared + RECTIFIER_KNEE * RECTIFIER_KNEE;
        (squared * RECTIFIED).mul_add(clipping, x * rectifying) / (clipping * rectifying)
    }
}

/// A wavefolder, over enough of the clipped signal to keep the bass whatever the folds do to it.
pub struct Fold;

impl Shaper for Fold {
    const DRIVE: f32 = 1.0;
    const SLEW_LIMIT_HZ: f32 = 120e3;
    const CEILING: f32 = 0.55;

    #[inline(always)]
    fn shape<S: Simd>(x: Lanes<S>) -> Lanes<S> {
        const FOLDED: f32 = 0.6;
        let turns = x * (1.0 / TAU);
        let turn = turns - round(turns).0;
        // Near enough to a sine, and as smooth as one up to its fourth derivative where turns join.
        let sine = turn * polynomial(turn * turn, [7.0, -40.0, 48.0]);
        sine.mul_add(FOLDED * TAU / 7.0, clip(x) * (1.0 - FOLDED))
    }
}
