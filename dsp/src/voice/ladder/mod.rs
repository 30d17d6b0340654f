//! The filter: input highpass, four-stage diode ladder with a highpass in its feedback, and decimator.

mod amounts;
mod circuit;
mod coefficients;
mod coupling;
mod linear;
mod response;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use self::amounts::{Amounts, Character};
use self::circuit::CircuitLadder;
use self::coefficients::{Coefficients, TRUSTED_CUTOFF};
use self::linear::LinearLadder;
pub use self::response::filter_response_db;
use super::cutoff::HIGHEST_HZ;
use super::decimator::Decimator;
use crate::frame::{Oversampled, Quad, Row, groups, samples_in, steps};
use crate::highpass::{Highpass, leak_for};
use crate::math::ANTI_DENORMAL;
use crate::ramp::Ramp;
use crate::{Setting, Settings};

/// Open303's value.
const INPUT_HIGHPASS_HZ: f64 = 44.486;

/// What either ladder is connected to during a frame.
struct Signals<'a> {
    wave: &'a Oversampled,
    /// What the input highpass multiplies the wave by.
    input_gain: f32,
    /// The wave after the input highpass.
    input: &'a Oversampled,
    oversampled: &'a mut Row<Quad>,
    decimator: &'a mut Decimator,
    out: &'a mut Row,
}

/// The state that passes from one ladder to the other.
struct Handover {
    stages: Quad,
    /// What the feedback highpass takes away.
    charge: f32,
}

pub struct Ladder {
    sample_rate: f64,
    cutoff_scale: f32,
    resonance: Ramp,
    leak: Ramp,
    amounts: Amounts,
    coefficients: Coefficients,
    character: Character,
    highpass: Highpass,
    input: Oversampled,
    decimator: Decimator,
    linear: LinearLadder,
    circuit: CircuitLadder,
    circuit_running: bool,
}

impl Ladder {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            cutoff_scale: coefficients::cutoff_scale(sample_rate),
            resonance: Ramp::knob(sample_rate),
            leak: Ramp::knob(sample_rate),
            amounts: Amounts::new(sample_rate),
            coefficients: Coefficients::default(),
            character: Character::default(),
            highpass: Highpass::new(INPUT_HIGHPASS_HZ, sample_rate).inverting(),
            input: Oversampled::default(),
            decimator: Decimator::new(sample_rate),
            linear: LinearLadder::default(),
            circuit: CircuitLadder::new(sample_rate),
            circuit_running: false,
        }
    }

    pub fn set_resonance(&mut self, settings: &Settings) {
        self.resonance.set(coefficients::taper(settings.share(Setting::Resonance)));
        self.set_amounts(settings);
    }

    pub fn set_highpass(&mut self, corner_hz: f32) {
        self.leak.set(leak_for(corner_hz.into(), self.sample_rate));
    }

    pub fn set_amounts(&mut self, settings: &Settings) {
        self.amounts.set(settings);
    }

    pub fn settle(&mut self) {
        self.resonance.settle();
        self.leak.settle();
        self.amounts.settle();
    }

    /// Whether it is Open303's ladder and nothing more.
    pub fn is_linear(&self) -> bool {
        self.amounts.are_zero()
    }

    pub fn horizon(&self) -> usize {
        self.amounts.horizon()
    }

    /// Works out a frame's coefficients. `level` is the amplifier's, which FM depends on.
    #[simd]
    pub fn tune<S: Simd>(&mut self, simd: S, len: usize, cutoff_hz: &Row, level: &Row) {
        let needs_circuit = !self.is_linear();
        match (std::mem::replace(&mut self.circuit_running, needs_circuit), needs_circuit) {
            (false, true) => self.circuit.take_over(self.linear.hand_over()),
            (true, false) => self.linear.take_over(self.circuit.hand_over()),
            _ => {}
        }

        let (resonance, leak) = (self.resonance.advance(len), self.leak.advance(len));
        for group in groups(len) {
            let cutoff = cutoff_hz.get(simd, group) * self.cutoff_scale;
            let (mut resonance, leak) = (resonance.get(simd, group), leak.get(simd, group));
            if HIGHEST_HZ * self.cutoff_scale > TRUSTED_CUTOFF {
                resonance = resonance.min(coefficients::stable_resonance(cutoff));
            }
            let (feedback, gain) = coefficients::gains(cutoff, resonance, leak);
            self.coefficients.rate.put(group, coefficients::rate(cutoff, None));
            self.coefficients.feedback.put(group, feedback);
            self.coefficients.leak.put(group, leak);
            self.coefficients.gain.put(group, gain);
        }
        if needs_circuit {
            self.tune_circuit(simd, len, cutoff_hz, level);
        }
    }

    #[simd]
    fn tune_circuit<S: Simd>(&mut self, simd: S, len: usize, cutoff_hz: &Row, level: &Row) {
        let (amounts, trim) = (self.amounts.advance(len), self.circuit.coupling.feedback_trim);
        for group in groups(len) {
            let values = amounts.get(simd, group);
            values.retune(cutoff_hz.get(simd, group), self.cutoff_scale, trim, &mut self.coefficients);
            values.describe(&self.coefficients, level.get(simd, group), trim, &mut self.character);
        }
    }

    /// Filters `wave` into `oversampled`, and decimates that into `out`.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        len: usize,
        wave: &Oversampled,
        oversampled: &mut Row<Quad>,
        out: &mut Row,
    ) {
        for group in groups(len) {
            let mut steps = steps(simd, wave, group);
            self.highpass.process(&mut steps, samples_in(group, len));
            for (row, &step) in self.input.iter_mut().zip(&steps) {
                row.put(group, step + ANTI_DENORMAL);
            }
        }
        let signals = Signals {
            wave,
            input_gain: self.highpass.gain,
            input: &self.input,
            oversampled,
            decimator: &mut self.decimator,
            out,
        };
        if self.circuit_running {
            self.circuit.process(simd, len, &self.coefficients, &self.character, signals);
        } else {
            self.linear.process(simd, len, &self.coefficients, signals);
        }
    }
}
