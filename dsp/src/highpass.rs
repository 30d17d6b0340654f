//! A one-pole highpass with a fixed corner, at the oversampled rate.
//!
//! Its recursion is unrolled: the charge is the charge 16 samples ago, decayed, plus what the samples since have
//! added. That sum is built by doubling, from runs of 1, 2, 4 and 8 samples, so no lane waits for its neighbour.

use fearless_simd::prelude::*;

use crate::frame::{History, LANES, Lanes, OVERSAMPLING};
use crate::math::{ANTI_DENORMAL, pole};

/// The share of a highpass's output that its capacitor takes up in each oversampled step.
pub fn leak_for(corner_hz: f64, sample_rate: f64) -> f32 {
    (1.0 - pole(corner_hz, OVERSAMPLING as f64 * sample_rate)) as f32
}

#[derive(Clone)]
pub struct Highpass {
    leak: f32,
    /// What it multiplies its input by before taking the charge away.
    pub gain: f32,
    /// What is left of the charge after 1, 2, 4, 8 and 16 samples.
    kept: [f32; 5],
    /// What runs of 1, 2, 4 and 8 samples have added.
    runs: [History; 4],
    /// What the highpass takes away: the lowpassed input.
    charge: History,
}

impl Highpass {
    pub fn new(corner_hz: f64, sample_rate: f64) -> Self {
        let leak = leak_for(corner_hz, sample_rate);
        let kept =
            std::array::from_fn(|power| (1.0 - f64::from(leak)).powi((OVERSAMPLING << power) as i32) as f32);
        Self { leak, gain: 1.0 - leak / 2.0, kept, runs: Default::default(), charge: History::default() }
    }

    pub fn inverting(self) -> Self {
        Self { gain: -self.gain, ..self }
    }

    /// The same filter, with nothing in its memory.
    pub fn cleared(&self) -> Self {
        Self { runs: Default::default(), charge: History::default(), ..*self }
    }

    pub fn has_corner_of(&self, other: &Self) -> bool {
        self.leak == other.leak
    }

    /// Filters each step of a group of `count` samples.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, steps: &mut [Lanes<S>; OVERSAMPLING], count: usize) {
        let (leak, gain) = (self.leak, self.gain);
        let mut added = Lanes::splat(steps[0].simd, ANTI_DENORMAL);
        for &step in &*steps {
            added = added.mul_add(1.0 - leak, step * (gain * leak));
        }
        let mut charge = self.charge_before(added, count);
        for step in steps {
            *step = step.mul_sub(gain, charge);
            charge = step.mul_add(leak, charge);
        }
    }

    /// The charge at the start of each of `count` samples, given what each adds.
    #[inline(always)]
    fn charge_before<S: Simd>(&mut self, one: Lanes<S>, count: usize) -> Lanes<S> {
        let two = self.runs[0].delayed::<S, { LANES - 1 }>(one).mul_add(self.kept[0], one);
        let four = self.runs[1].delayed::<S, { LANES - 2 }>(two).mul_add(self.kept[1], two);
        let eight = self.runs[2].delayed::<S, { LANES - 4 }>(four).mul_add(self.kept[2], four);
        let sixteen = self.runs[3].delayed::<S, { LANES - 8 }>(eight).mul_add(self.kept[3], eight);
        let after = self.charge.last_group(one.simd).mul_add(self.kept[4], sixteen);
        let before = self.charge.delayed::<S, { LANES - 1 }>(after);
        self.runs[0].push(one, count);
        self.runs[1].push(two, count);
        self.runs[2].push(four, count);
        self.runs[3].push(eight, count);
        self.charge.push(after, count);
        before
    }
}
