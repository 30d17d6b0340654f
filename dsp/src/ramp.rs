//! Smoothing for settings.

use fearless_simd::prelude::*;

use crate::frame::{LANES, Lanes, Row, groups};
use crate::math::samples;

/// Just over a 512-sample block at 44.1 kHz, so that automation sent once a block joins up into a line.
const KNOB_SECONDS: f64 = 0.012;
/// Long enough that bringing a whole effect in or out makes no thump in the bass.
const FADE_SECONDS: f64 = 0.03;

/// A value that travels to its target in a straight line and a fixed time.
#[derive(Clone, Copy)]
pub struct Ramp {
    target: f32,
    slope: f32,
    left: u32,
    length: u32,
}

impl Ramp {
    /// A ramp at 0 that takes `seconds` over each change.
    pub fn new(seconds: f64, sample_rate: f64) -> Self {
        Self { target: 0.0, slope: 0.0, left: 0, length: samples(seconds, sample_rate) }
    }

    /// A ramp for a knob.
    pub fn knob(sample_rate: f64) -> Self {
        Self::new(KNOB_SECONDS, sample_rate)
    }

    /// A ramp for a switch, or for the amount of an effect.
    pub fn fade(sample_rate: f64) -> Self {
        Self::new(FADE_SECONDS, sample_rate)
    }

    pub fn set(&mut self, target: f32) {
        if target != self.target {
            self.set_within(target, self.length);
        }
    }

    /// Heads for `target`, to arrive in `length` samples this once.
    pub fn set_within(&mut self, target: f32, length: u32) {
        self.slope = (target - self.value()) / length as f32;
        (self.target, self.left) = (target, length);
    }

    /// Travels from 0 to 1.
    pub fn restart(&mut self) {
        (self.target, self.left) = (0.0, 0);
        self.set(1.0);
    }

    /// Arrives at once.
    pub fn settle(&mut self) {
        self.left = 0;
    }

    pub fn target(&self) -> f32 {
        self.target
    }

    pub fn value(&self) -> f32 {
        self.target - self.slope * self.left as f32
    }

    pub fn is_moving(&self) -> bool {
        self.left > 0
    }

    /// Whether it has come to rest at `value`.
    pub fn rests_at(&self, value: f32) -> bool {
        self.left == 0 && self.target == value
    }

    /// Samples until it arrives, or no limit if it has.
    pub fn horizon(&self) -> usize {
        if self.is_moving() { self.left as usize } else { usize::MAX }
    }

    /// Moves on by `len` samples, and returns the ramp as it was, to read those samples from.
    #[inline(always)]
    pub fn advance(&mut self, len: usize) -> Self {
        let before = *self;
        self.left = self.left.saturating_sub(len as u32);
        before
    }

    /// The values that it will have during a group of the coming frame.
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, group: usize) -> Lanes<S> {
        if !self.is_moving() {
            return Lanes::splat(simd, self.target);
        }
        let left = Lanes::splat(simd, self.left as f32 - (group * LANES) as f32);
        let left = (left - Lanes::from_fn(simd, |lane| (lane + 1) as f32)).max(0.0);
        left.mul_add(-self.slope, self.target)
    }

    /// Moves on by `len` samples, and returns their values.
    #[inline(always)]
    pub fn row<S: Simd>(&mut self, simd: S, len: usize) -> Row {
        let (ramp, mut row) = (self.advance(len), Row::default());
        for group in groups(len) {
            row.put(group, ramp.get(simd, group));
        }
        row
    }
}
