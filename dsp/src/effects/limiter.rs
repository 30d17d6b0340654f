//! A soft limiter with no look-ahead: its gain falls on the very sample that needs it.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Stereo;
use crate::frame::{Lanes, groups, samples_in};
use crate::math::decay_factor;
use crate::ramp::Ramp;

/// Peaks up to here, -4 dB, are left alone.
const KNEE: f32 = 0.63;
/// What the output approaches and never reaches: -0.3 dB.
const CEILING: f32 = 0.966;
/// Long against a bass cycle, so that the gain does not follow the wave.
const RELEASE_MS: f64 = 150.0;

pub struct Limiter {
    pub amount: Ramp,
    release: f32,
    peak: f32,
}

impl Limiter {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            amount: Ramp::fade(sample_rate),
            release: decay_factor(RELEASE_MS, sample_rate) as f32,
            peak: 0.0,
        }
    }

    /// Starts afresh with the present setting.
    pub fn restart(&mut self) {
        self.amount.settle();
        self.peak = 0.0;
    }

    #[simd]
    pub fn process<S: Simd>(&mut self, simd: S, len: usize, [left, right]: &mut Stereo) {
        let amount = self.amount.advance(len);
        for group in groups(len) {
            let (left_in, right_in) = (left.get(simd, group), right.get(simd, group));
            let mut peaks = left_in.abs().max(right_in.abs()).max(KNEE).to_array();
            for peak in &mut peaks[..samples_in(group, len)] {
                let fallen = self.peak * self.release;
                self.peak = if fallen > *peak { fallen } else { *peak };
                *peak = self.peak;
            }
            let peaks = Lanes::load_array(simd, peaks);
            let over = peaks - KNEE;
            let excess = over * over / ((over + (CEILING - KNEE)) * peaks);
            let gain = (-excess).mul_add(amount.get(simd, group), 1.0);
            left.put(group, left_in * gain);
            right.put(group, right_in * gain);
        }
        if self.amount.rests_at(0.0) {
            self.peak = 0.0;
        }
    }
}
