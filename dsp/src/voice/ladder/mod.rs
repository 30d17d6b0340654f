//! The filter: input highpass, four-stage diode ladder with a highpass in its feedback, and decimator.

mod amounts;
mod circuit;
mod coefficients;
mod coupling;
mod input;
mod linear;
mod response;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use self::amounts::{Amounts, Character};
use self::circuit::CircuitLadder;
use self::coefficients::{Coefficients, TRUSTED_CUTOFF};
use self::input::InputHighpass;
use self::linear::LinearLadder;
pub use self::response::filter_response_db;
use super::cutoff::HIGHEST_HZ;
use super::decimator::Decimator;
use super::oscillator::Oversampled;
use crate::frame::{Quad, Row, groups};
use crate::ramp::Ramp;
use crate::{Setting, Settings};

/// The filter's input and outputs over a frame.
pub struct Signals<'a> {
    pub wave: &'a Oversampled,
    /// The ladder's output at each step of each sample.
    pub oversampled: &'a mut Row<Quad>,
    /// The same at the sample rate.
    pub out: &'a mut Row,
}

/// What the two ladders share.
struct Memory {
    input: InputHighpass,
    stages: [f32; 4],
    /// What the feedback highpass takes away.
    charge: f32,
    decimator: Decimator,
}

pub struct Ladder {
    sample_rate: f64,
    cutoff_scale: f32,
    resonance: Ramp,
    leak: Ramp,
    amounts: Amounts,
    coefficients: Coefficients,
    character: Character,
    memory: Memory,
    linear: LinearLadder,
    circuit: CircuitLadder,
    circuit_running: bool,
}

impl Ladder {
    pub fn new(sample_rate: f64) -> Self {
        let (input, decimator) = (InputHighpass::new(sample_rate), Decimator::new(sample_rate));
        Self {
            sample_rate,
            cutoff_scale: coefficients::cutoff_scale(sample_rate),
            resonance: Ramp::knob(sample_rate),
            leak: Ramp::knob(sample_rate),
            amounts: Amounts::new(sample_rate),
            coefficients: Coefficients::default(),
            character: Character::default(),
            memory: Memory { input, stages: [0.0; 4], charge: 0.0, decimator },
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
        self.leak.set(coefficients::leak_for(corner_hz.into(), self.sample_rate));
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
        if needs_circuit && !self.circuit_running {
            self.circuit.take_over(self.memory.stages);
        }
        self.circuit_running = needs_circuit;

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
            let hz = cutoff_hz.get(simd, group);
            let rows = (&mut self.coefficients, &mut self.character);
            amounts.apply(group, (hz, hz * self.cutoff_scale), level.get(simd, group), trim, rows);
        }
    }

    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, len: usize, signals: Signals) {
        if self.circuit_running {
            self.circuit.process(simd, len, (&self.coefficients, &self.character), &mut self.memory, signals);
        } else {
            self.linear.process(simd, len, &self.coefficients, &mut self.memory, signals);
        }
    }
}
