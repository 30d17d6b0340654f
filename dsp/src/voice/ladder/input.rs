//! The inverting highpass between the oscillator and the ladder.

use fearless_simd::prelude::*;

use super::coefficients::leak_for;
use crate::frame::{LANES, Lanes, OVERSAMPLING, samples_in};
use crate::math::ANTI_DENORMAL;
use crate::voice::oscillator::Oversampled;

/// Open303's value.
pub const INPUT_HIGHPASS_HZ: f64 = 44.486;

pub struct InputHighpass {
    leak: f32,
    /// What the highpass takes away: the lowpassed wave.
    charge: f32,
}

/// A group's input to the ladder at each oversampled step.
pub struct Input<S: Simd> {
    pub filtered: [Lanes<S>; OVERSAMPLING],
    /// What the highpass took away.
    pub removed: [Lanes<S>; OVERSAMPLING],
}

impl InputHighpass {
    pub fn new(sample_rate: f64) -> Self {
        Self { leak: leak_for(INPUT_HIGHPASS_HZ, sample_rate), charge: 0.0 }
    }

    /// Only the charge at the start of each sample needs a recursion. The steps between follow from it in lanes.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, wave: &Oversampled, group: usize, len: usize) -> Input<S> {
        let mut filtered = [Lanes::splat(simd, 0.0); OVERSAMPLING];
        let mut gained = Lanes::splat(simd, 0.0);
        for (step, row) in filtered.iter_mut().zip(wave) {
            *step = row.get(simd, group).mul_add(self.leak / 2.0 - 1.0, ANTI_DENORMAL);
            gained = (*step - gained).mul_add(self.leak, gained);
        }

        let kept = (1.0 - f64::from(self.leak)).powi(OVERSAMPLING as i32) as f32;
        let mut charges = [0.0; LANES];
        for (charge, gained) in charges.iter_mut().zip(gained.to_array()).take(samples_in(group, len)) {
            *charge = self.charge;
            self.charge = self.charge * kept + gained;
        }

        let mut charge = Lanes::load_array(simd, charges);
        let mut removed = [charge; OVERSAMPLING];
        for (step, removed) in filtered.iter_mut().zip(&mut removed) {
            (*step, *removed) = (*step - charge + ANTI_DENORMAL, charge);
            charge = step.mul_add(self.leak, charge);
        }
        Input { filtered, removed }
    }
}
