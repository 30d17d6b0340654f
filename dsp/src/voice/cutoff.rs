//! Everything that moves the cutoff: the knob, the envelopes, the keys and expression.

use fearless_simd::{i32x16, prelude::*, u32x16};
use fearless_simd_macros::simd;

use super::accent_sweep::AccentSweep;
use super::envelopes::Contours;
use super::pitch::{Phases, step_for};
use crate::frame::{Lanes, Row, groups, samples_in};
use crate::math::{exp2, log2};
use crate::ramp::Ramp;

/// Octaves are counted from the top of the 303's knob. The ring is longest up there, and needs the finest floats.
const KNOB_TOP_HZ: f64 = 2394.411986817546;
/// The octaves between the knob's ends, the lower being 313.8152786059267 Hz.
const KNOB_OCTAVES: f32 = 2.931_684;
pub const LOWEST_HZ: f32 = 200.0;
pub const HIGHEST_HZ: f32 = 20_000.0;

// Open303's fit to a 303, at the bottom and the top of the Cutoff knob.
/// The octaves that the envelope sweeps with Env Mod at zero.
const LEAST_SPAN: [f32; 2] = [0.736_965_6, 0.864_344_9];
/// The octaves that full Env Mod adds.
const ADDED_SPAN: [f32; 2] = [3.773_996_4, 4.194_549];
/// The share of the sweep that lies below the knob's frequency.
const SHARE_BELOW: [f32; 2] = [0.294_391_2, 0.342_684_13];

/// The pitch at which key tracking leaves the cutoff alone: MIDI note 36.
const TRACKING_CENTRE_HZ: f64 = 65.406_391;

pub struct Cutoff {
    knob_octaves: Ramp,
    pub env_mod: Ramp,
    pub expression_octaves: Ramp,
    pub key_tracking: Ramp,
    /// How much of the accent goes through the circuit, in place of Open303's lag.
    pub accent_sweep: Ramp,
    pub resonance_pot: Ramp,
    sweep_circuit: AccentSweep,
    centre_step: f32,
}

impl Cutoff {
    pub fn new(sample_rate: f64) -> Self {
        let knob = Ramp::knob(sample_rate);
        Self {
            knob_octaves: knob,
            env_mod: knob,
            expression_octaves: knob,
            key_tracking: knob,
            accent_sweep: knob,
            resonance_pot: knob,
            sweep_circuit: AccentSweep::new(sample_rate),
            centre_step: step_for(TRACKING_CENTRE_HZ, sample_rate),
        }
    }

    pub fn set_knob(&mut self, hz: f32) {
        self.knob_octaves.set((f64::from(hz) / KNOB_TOP_HZ).log2() as f32);
    }

    pub fn settle(&mut self) {
        let Self {
            knob_octaves, env_mod, expression_octaves, key_tracking, accent_sweep, resonance_pot, ..
        } = self;
        for ramp in [knob_octaves, env_mod, expression_octaves, key_tracking, accent_sweep, resonance_pot] {
            ramp.settle();
        }
    }

    pub fn horizon(&self) -> usize {
        self.accent_sweep.horizon()
    }

    /// The octaves that the envelope sweeps, and those of them that lie below the knob.
    fn sweep_at_rest(&self) -> (f32, f32) {
        let at_knob =
            |[bottom, top]: [f32; 2]| top + self.knob_octaves.target() * (top - bottom) / KNOB_OCTAVES;
        let span = at_knob(LEAST_SPAN) + self.env_mod.target() * at_knob(ADDED_SPAN);
        (span, span * at_knob(SHARE_BELOW))
    }

    /// The octaves that the envelope sweeps.
    pub fn span(&self) -> f32 {
        self.sweep_at_rest().0
    }

    /// The cutoff once the envelopes have died away, with the oscillator moving by `step`.
    pub fn resting_hz(&self, step: u32) -> f32 {
        let key = if step == 0 { 0.0 } else { (step as f32 / self.centre_step).log2() };
        let octaves = self.knob_octaves.target() - self.sweep_at_rest().1
            + self.expression_octaves.target()
            + self.key_tracking.target() * key;
        (KNOB_TOP_HZ as f32 * octaves.exp2()).clamp(LOWEST_HZ, HIGHEST_HZ)
    }

    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        len: usize,
        contours: &Contours,
        phases: &Phases,
        hz: &mut Row,
    ) {
        let (knob, env_mod) = (self.knob_octaves.advance(len), self.env_mod.advance(len));
        let (expression, tracking) = (self.expression_octaves.advance(len), self.key_tracking.advance(len));
        let (circuit, pot) = (self.accent_sweep.advance(len), self.resonance_pot.advance(len));
        if circuit.rests_at(0.0) {
            self.sweep_circuit.discharge();
        }
        for group in groups(len) {
            let mut accent = contours.accent.get(simd, group) * contours.accent_depth;
            if !circuit.rests_at(0.0) {
                let envelope = contours.main.get(simd, group) * contours.accent_depth;
                let swept =
                    self.sweep_circuit.process(samples_in(group, len), envelope, pot.get(simd, group));
                accent = (swept - accent).mul_add(circuit.get(simd, group), accent);
            }
            let sweep = contours.sweep.get(simd, group);
            let mut octaves = swept_knob(knob.get(simd, group), env_mod.get(simd, group), sweep);
            octaves += accent + expression.get(simd, group);
            if !tracking.rests_at(0.0) {
                let step: i32x16<S> = u32x16::load_array_ref(simd, phases.step.group(group)).bitcast();
                let key = log2(step.to_float::<Lanes<S>>().max(1.0) * self.centre_step.recip());
                octaves = key.mul_add(tracking.get(simd, group), octaves);
            }
            hz.put(group, (exp2(octaves) * KNOB_TOP_HZ as f32).max(LOWEST_HZ).min(HIGHEST_HZ));
        }
    }
}

#[inline(always)]
fn swept_knob<S: Simd>(knob: Lanes<S>, env_mod: Lanes<S>, envelope: Lanes<S>) -> Lanes<S> {
    let span = at_knob(knob, ADDED_SPAN).mul_add(env_mod, at_knob(knob, LEAST_SPAN));
    span.mul_add(envelope - at_knob(knob, SHARE_BELOW), knob)
}

#[inline(always)]
fn at_knob<S: Simd>(knob: Lanes<S>, [bottom, top]: [f32; 2]) -> Lanes<S> {
    knob.mul_add((top - bottom) / KNOB_OCTAVES, top)
}
