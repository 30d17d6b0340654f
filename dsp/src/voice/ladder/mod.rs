//! The filter: input highpass, four-stage diode ladder with a highpass in its feedback, the hardware model's
//! amplifier, and decimator.

mod amounts;
mod amplifier;
pub mod bank;
mod circuit;
mod coefficients;
mod coupling;
mod fold;
mod hardware;
mod linear;
mod response;
mod signals;

use std::f64::consts::TAU;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use self::amounts::{Amounts, Character};
use self::amplifier::Amplifier;
use self::bank::Bank;
use self::circuit::CircuitLadder;
use self::coefficients::{Coefficients, INPUT_HIGHPASS_HZ, TRUSTED_CUTOFF};
use self::fold::Matrices;
use self::hardware::Operating;
use self::linear::LinearLadder;
pub use self::response::{FilterResponse, filter_response_db};
use self::signals::{OptionalAmplifier, Signals};
use super::cutoff::HIGHEST_HZ;
use super::decimator::{Decimator, States};
use crate::frame::{OVERSAMPLING, Oversampled, Quad, Row, groups, samples_in, steps};
use crate::hardware::Calibration;
use crate::highpass::{Highpass, leak_for};
use crate::math::ANTI_DENORMAL;
use crate::ramp::Ramp;
use crate::setting::{Setting, Settings, VoiceModel};

/// What a ladder needs only while it makes a frame.
#[derive(Default)]
pub struct FilterBuffers {
    matrices: Matrices,
    decimator_states: States,
}

#[derive(Clone)]
pub struct Ladder {
    sample_rate: f64,
    model: VoiceModel,
    calibration: Calibration,
    cutoff_scale: f32,
    /// The Resonance knob after its taper.
    resonance: Ramp,
    leak: Ramp,
    amounts: Amounts,
    coefficients: Coefficients,
    character: Character,
    highpass: Highpass,
    input: Oversampled,
    amplifier: Amplifier,
    decimator: Decimator,
    linear: LinearLadder,
    circuit: CircuitLadder,
    circuit_running: bool,
}

impl Ladder {
    pub fn new(sample_rate: f64, calibration: &Calibration) -> Self {
        Self {
            sample_rate,
            model: VoiceModel::Open303,
            calibration: *calibration,
            cutoff_scale: coefficients::cutoff_scale(sample_rate),
            resonance: Ramp::knob(sample_rate),
            leak: Ramp::knob(sample_rate),
            amounts: Amounts::new(sample_rate),
            coefficients: Coefficients::default(),
            character: Character::default(),
            highpass: Highpass::new(INPUT_HIGHPASS_HZ, sample_rate).inverting(),
            input: Oversampled::default(),
            amplifier: Amplifier::new(sample_rate, calibration),
            decimator: Decimator::new(sample_rate),
            linear: LinearLadder::default(),
            circuit: CircuitLadder::new(sample_rate),
            circuit_running: false,
        }
    }

    pub fn set_model(&mut self, model: VoiceModel) {
        self.model = model;
        self.decimator.set_model(model);
        self.amplifier = Amplifier::new(self.sample_rate, &self.calibration);
    }

    /// Takes in the new value of `setting`, if it is one of the ladder's.
    pub fn set(&mut self, setting: Setting, settings: &Settings) {
        use Setting::*;
        match setting {
            Resonance => {
                self.resonance.set(match self.model {
                    VoiceModel::Open303 => coefficients::taper(settings.share(setting)),
                    VoiceModel::Hardware => self.calibration.resonance_wiper(settings),
                });
                self.amounts.set(settings);
            }
            FeedbackHighpass => {
                let corner_hz = match self.model {
                    VoiceModel::Open303 => settings[setting],
                    VoiceModel::Hardware => self.calibration.loop_highpass_hz(settings),
                };
                self.leak.set(leak_for(corner_hz.into(), self.sample_rate));
            }
            LadderDrive | ResonanceBoost | Coupling | FilterFm | Circuit => self.amounts.set(settings),
            _ => {}
        }
    }

    pub fn settle(&mut self) {
        self.resonance.settle();
        self.leak.settle();
        self.amounts.settle();
    }

    /// Whether no setting calls for the circuit ladder.
    pub fn is_linear(&self) -> bool {
        self.amounts.are_zero()
    }

    pub fn horizon(&self) -> usize {
        self.amounts.horizon()
    }

    /// Works out a frame's coefficients. `level` is the amplifier's, which FM and clipping depend on.
    #[simd]
    pub fn tune<S: Simd>(&mut self, simd: S, len: usize, cutoff_hz: &Row, level: &Row) {
        let needs_circuit = !self.is_linear();
        match (self.circuit_running, needs_circuit) {
            (false, true) => self.circuit.take_over(self.linear.hand_over()),
            (true, false) => self.linear.take_over(self.circuit.hand_over()),
            _ => {}
        }
        self.circuit_running = needs_circuit;

        match self.model {
            VoiceModel::Open303 => self.tune_open303(simd, len, cutoff_hz),
            VoiceModel::Hardware => self.tune_hardware(simd, len, cutoff_hz, level),
        }
        if needs_circuit {
            self.tune_circuit(simd, len, cutoff_hz, level);
        }
    }

    /// Whether the sample rate is so low that the cutoff can pass the end of the curves.
    #[inline(always)]
    fn can_outrun_curves(&self) -> bool {
        HIGHEST_HZ * self.cutoff_scale > TRUSTED_CUTOFF
    }

    #[inline(always)]
    fn tune_open303<S: Simd>(&mut self, simd: S, len: usize, cutoff_hz: &Row) {
        let resonance = self.resonance.advance(len);
        let leak = self.leak.advance(len);
        for group in groups(len) {
            let cutoff = cutoff_hz.get(simd, group) * self.cutoff_scale;
            let (mut resonance, leak) = (resonance.get(simd, group), leak.get(simd, group));
            if self.can_outrun_curves() {
                resonance = resonance.min(coefficients::stable_resonance(cutoff));
            }
            self.coefficients.put(group, cutoff, leak, coefficients::gains(cutoff, resonance, leak));
        }
    }

    #[simd]
    fn tune_hardware<S: Simd>(&mut self, simd: S, len: usize, cutoff_hz: &Row, level: &Row) {
        let wiper = self.resonance.advance(len);
        let leak = self.leak.advance(len);
        let hz_per_leak = (OVERSAMPLING as f64 * self.sample_rate / TAU) as f32;
        for group in groups(len) {
            let leak = leak.get(simd, group);
            let operating = Operating {
                cutoff_hz: cutoff_hz.get(simd, group),
                wiper: wiper.get(simd, group),
                highpass_hz: leak * hz_per_leak,
            };
            let exact = operating.cutoff_hz * self.cutoff_scale;
            let mut cutoff = coefficients::without_offset(exact);
            let mut loop_gain = operating.loop_gain(&self.calibration);
            if self.circuit_running {
                let amounts = self.amounts.get(simd, group);
                loop_gain = operating.with_mods(loop_gain, amounts.boost, amounts.coupled);
                // Boost takes the offset out too, and must not do so twice.
                cutoff = (exact - cutoff).mul_add(amounts.boost, cutoff);
            }
            if self.can_outrun_curves() {
                loop_gain = loop_gain.min(coefficients::stable_resonance(cutoff));
            }
            let gains = operating.gains(&self.calibration, cutoff, loop_gain, leak);
            self.coefficients.put(group, cutoff, leak, gains);
            self.amplifier.set_level(group, level.get(simd, group));
        }
    }

    #[simd]
    fn tune_circuit<S: Simd>(&mut self, simd: S, len: usize, cutoff_hz: &Row, level: &Row) {
        let (amounts, trim) = (self.amounts.advance(len), self.circuit.coupling.feedback_trim);
        let fm_scale = if self.model == VoiceModel::Hardware { hardware::FM_SCALE } else { 1.0 };
        for group in groups(len) {
            let values = amounts.get(simd, group);
            values.retune(cutoff_hz.get(simd, group), trim, &mut self.coefficients);
            values.describe(&self.coefficients, level.get(simd, group) * fm_scale, trim, &mut self.character);
        }
    }

    /// Filters `wave` into `oversampled`, and decimates that into `out`.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        len: usize,
        wave: &Oversampled,
        buffers: &mut FilterBuffers,
        oversampled: &mut Row<Quad>,
        out: &mut Row,
    ) {
        self.feed(simd, len, wave);
        let signals = Signals {
            wave,
            input_gain: self.highpass.gain,
            input: &self.input,
            oversampled,
            amplifier: OptionalAmplifier((self.model == VoiceModel::Hardware).then_some(&mut self.amplifier)),
            decimator: &mut self.decimator,
            decimator_states: &mut buffers.decimator_states,
            out,
        };
        if self.circuit_running {
            self.circuit.process(simd, len, &self.coefficients, &self.character, signals);
        } else {
            self.linear.process(simd, len, &self.coefficients, &mut buffers.matrices, signals);
        }
    }

    /// Takes `wave` through the input highpass.
    #[inline(always)]
    pub fn feed<S: Simd>(&mut self, simd: S, len: usize, wave: &Oversampled) {
        for group in groups(len) {
            let mut steps = steps(simd, wave, group);
            self.highpass.process(&mut steps, samples_in(group, len));
            for (row, &step) in self.input.iter_mut().zip(&steps) {
                row.put(group, step + ANTI_DENORMAL);
            }
        }
    }

    /// Whether the frame that it has been tuned for can be made in a [`Bank`].
    pub fn can_join_bank(&self) -> bool {
        !self.circuit_running
    }

    /// Fills `oversampled` with what `lane` of `bank` has made for it, after the amplifier.
    #[inline(always)]
    pub fn take_from_bank<S: Simd>(
        &mut self,
        simd: S,
        len: usize,
        bank: &Bank,
        lane: usize,
        oversampled: &mut Row<Quad>,
    ) {
        self.linear.take_over(bank.hand_over(lane));
        for group in groups(len) {
            *oversampled.group_mut(group) = *bank.outputs[lane].group(group);
            if self.model == VoiceModel::Hardware {
                self.amplifier.process(simd, group, samples_in(group, len), oversampled.group_mut(group));
            }
        }
    }

    /// Decimates that into `out`.
    #[simd]
    pub fn decimate<S: Simd>(
        &mut self,
        simd: S,
        len: usize,
        oversampled: &Row<Quad>,
        buffers: &mut FilterBuffers,
        out: &mut Row,
    ) {
        self.decimator.process(simd, len, oversampled, &mut buffers.decimator_states, out);
    }
}
