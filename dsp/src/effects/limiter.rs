//! A soft limiter with no look-ahead: its gain falls on the very sample that needs it.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Stereo;
use crate::frame::{Row, groups};
use crate::math::{decay_factor, samples};
use crate::ramp::Ramp;

/// Peaks up to here, -4 dB, are left alone.
const KNEE: f32 = 0.63;
/// What the output approaches and never reaches: -0.3 dB.
const CEILING: f32 = 0.966;
/// Longer than a bass cycle. A gain that followed the wave would distort it and add DC.
const HOLD_SECONDS: f64 = 0.035;
const RELEASE_MS: f64 = 100.0;

pub struct Limiter {
    pub amount: Ramp,
    release: f32,
    hold: u32,
    peak: f32,
    hold_left: u32,
}

impl Limiter {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            amount: Ramp::fade(sample_rate),
            release: decay_factor(RELEASE_MS, sample_rate) as f32,
            hold: samples(HOLD_SECONDS, sample_rate),
            peak: 0.0,
            hold_left: 0,
        }
    }

    /// Starts afresh with the present setting.
    pub fn restart(&mut self) {
        self.amount.settle();
        self.peak = 0.0;
    }

    #[simd]
    pub fn process<S: Simd>(&mut self, simd: S, len: usize, [left, right]: &mut Stereo) {
        let (amount, mut peaks) = (self.amount.advance(len), Row::default());
        for group in groups(len) {
            peaks.put(group, left.get(simd, group).abs().max(right.get(simd, group).abs()).max(KNEE));
        }
        let (mut held, mut hold_left) = (self.peak, self.hold_left);
        for peak in peaks.0.iter_mut().take(len) {
            match hold_left.checked_sub(1) {
                Some(left) => hold_left = left,
                None => held *= self.release,
            }
            if *peak >= held {
                (held, hold_left) = (*peak, self.hold);
            }
            *peak = held;
        }
        self.hold_left = hold_left;
        self.peak = if self.amount.rests_at(0.0) { 0.0 } else { held };
        for group in groups(len) {
            let (peak, over) = (peaks.get(simd, group), peaks.get(simd, group) - KNEE);
            let excess = over * over / ((over + (CEILING - KNEE)) * peak);
            let gain = (-excess).mul_add(amount.get(simd, group), 1.0);
            left.put(group, left.get(simd, group) * gain);
            right.put(group, right.get(simd, group) * gain);
        }
    }
}
