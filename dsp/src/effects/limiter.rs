//! A soft limiter with no look-ahead: its gain falls on the very sample that needs it.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Stereo;
use crate::frame::{Lanes, groups, samples_in};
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
            peak: KNEE,
            hold_left: 0,
        }
    }

    /// Starts afresh with the present setting.
    pub fn restart(&mut self) {
        self.amount.settle();
        (self.peak, self.hold_left) = (KNEE, 0);
    }

    #[simd]
    pub fn process<S: Simd>(&mut self, simd: S, len: usize, [left, right]: &mut Stereo) {
        let amount = self.amount.advance(len);
        for group in groups(len) {
            let (left_in, right_in) = (left.get(simd, group), right.get(simd, group));
            let peak = self.follow(left_in.abs().max(right_in.abs()), samples_in(group, len));
            let over = peak - KNEE;
            let excess = over * over / ((over + (CEILING - KNEE)) * peak);
            let gain = (-excess).mul_add(amount.get(simd, group), 1.0);
            left.put(group, left_in * gain);
            right.put(group, right_in * gain);
        }
        if self.amount.rests_at(0.0) {
            self.restart();
        }
    }

    /// The held peak at each of `count` samples. It is never under the knee.
    #[inline(always)]
    fn follow<S: Simd>(&mut self, sizes: Lanes<S>, count: usize) -> Lanes<S> {
        let (mut held, mut hold_left) = (self.peak, self.hold_left);
        if (hold_left as usize >= count || held == KNEE) && sizes.simd_le(held).all_true() {
            self.hold_left = hold_left.saturating_sub(count as u32);
            return Lanes::splat(sizes.simd, held);
        }
        let mut peaks = sizes.max(KNEE).to_array();
        for peak in peaks.iter_mut().take(count) {
            match hold_left.checked_sub(1) {
                Some(left) => hold_left = left,
                None => held = (held * self.release).max(KNEE),
            }
            if *peak > held {
                (held, hold_left) = (*peak, self.hold);
            }
            *peak = held;
        }
        (self.peak, self.hold_left) = (held, hold_left);
        Lanes::load_array(sizes.simd, peaks)
    }
}
