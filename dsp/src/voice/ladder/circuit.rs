//! The ladder with what Open303 leaves out: saturation, self-oscillation, FM and the coupling network.
//!
//! It is written in terms of the currents between the stages. Each transistor pair passes tanh of the voltage across
//! it, which is taken here as that voltage times a conductance, tanh(v)/v, from the step before (mystran's method).
//! With every amount at zero it is the linear ladder, so either can take over from the other at any sample.

use fearless_simd::{f32x4, prelude::*};
use fearless_simd_macros::simd;

use super::amounts::Character;
use super::coefficients::Coefficients;
use super::coupling::Coupling;
use super::{Memory, Signals};
use crate::frame::{LANES, OVERSAMPLING, Transposed, groups, samples_in};

/// tanh(v)/v is close to (3 + v²/9)/(3 + v²). This is the least conductance that leaves, and since it is above zero
/// no stage can wind up without bound.
const LEAST_CONDUCTANCE: f32 = 1.0 / 9.0;

pub struct CircuitLadder {
    pub coupling: Coupling,
    /// Of the three pairs between the stages, and of the input pair.
    conductances: [f32; 4],
    /// What FM multiplies the currents by.
    speed: f32,
    /// The voltages between the stages, and that of the last. Rounding would show if they were converted each frame.
    voltages: [f32; 4],
}

/// What each current adds to the voltages in a step, with what runs on down the ladder within that step.
struct Currents<S: Simd> {
    input: f32x4<S>,
    between: [f32x4<S>; 3],
    load: f32x4<S>,
}

impl<S: Simd> Currents<S> {
    #[inline(always)]
    fn new(simd: S, rate: f32) -> Self {
        let into_fourth = f32x4::load_array(simd, [0.0, 0.0, -1.0, 1.0]) * rate;
        let into_third = (into_fourth + f32x4::load_array(simd, [0.0, -1.0, 1.0, 0.0])) * rate;
        let into_second = (into_third + f32x4::load_array(simd, [-1.0, 1.0, 0.0, 0.0])) * rate;
        let into_first = (into_second + f32x4::load_array(simd, [1.0, 0.0, 0.0, 0.0])) * (2.0 * rate);
        let between = [into_second - into_first, into_third - into_second, into_fourth - into_third];
        Self { input: into_first, between, load: -into_fourth }
    }

    #[inline(always)]
    fn charge(&self, voltages: f32x4<S>, currents: f32x4<S>, load: f32x4<S>) -> f32x4<S> {
        let first = self.between[0].mul_add(currents[0], self.load.mul_add(load, voltages));
        let second = self.input.mul_add(currents[3], self.between[2] * currents[2]);
        self.between[1].mul_add(currents[1], first) + second
    }
}

impl CircuitLadder {
    pub fn new(sample_rate: f64) -> Self {
        Self { coupling: Coupling::new(sample_rate), conductances: [1.0; 4], speed: 1.0, voltages: [0.0; 4] }
    }

    /// Carries on from where the linear ladder is.
    pub fn take_over(&mut self, [y1, y2, y3, y4]: [f32; 4]) {
        self.coupling.clear();
        (self.conductances, self.speed, self.voltages) = ([1.0; 4], 1.0, [y1 - y2, y2 - y3, y3 - y4, y4]);
    }

    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        len: usize,
        (coefficients, character): (&Coefficients, &Character),
        memory: &mut Memory,
        signals: Signals,
    ) {
        let last_lane = f32x4::load_array(simd, [0.0, 0.0, 0.0, 1.0]);
        let other_lanes = f32x4::load_array(simd, [1.0, 1.0, 1.0, 0.0]);
        let mut voltages = f32x4::load_array(simd, self.voltages);
        let mut conductances = f32x4::load_array(simd, self.conductances);
        let mut speed = f32x4::splat(simd, self.speed);
        let mut charge = last_lane * memory.charge;
        let mut decimator = memory.decimator.start(simd);
        let (mut inputs, mut knees) = (Transposed::default(), Transposed::default());
        for group in groups(len) {
            let input = memory.input.process(simd, signals.wave, group, len);
            let (level, coupled) =
                (character.input_gain.get(simd, group), character.coupled.get(simd, group));
            let mut steps = input.filtered;
            for (step, removed) in steps.iter_mut().zip(input.removed) {
                *step = removed.mul_add(coupled, *step) * level;
            }
            inputs.put(steps);
            let mut whole = input.filtered[0] + input.removed[0];
            for step in 1..OVERSAMPLING {
                whole += input.filtered[step] + input.removed[step];
            }
            let mean_inputs = (whole * level * (1.0 / OVERSAMPLING as f32)).to_array();
            let stage_knee = character.stage_knee.get(simd, group);
            knees.put([stage_knee, stage_knee, stage_knee, character.input_knee.get(simd, group)]);

            for (sample, &mean_input) in mean_inputs[..samples_in(group, len)].iter().enumerate() {
                let index = group * LANES + sample;
                let currents = Currents::new(simd, coefficients.rate.0[index]);
                let (feedback, leak) = (coefficients.feedback.0[index], coefficients.leak.0[index]);
                let (coupled, fm) = (character.coupled.0[index], character.fm.0[index]);
                let across = last_lane.mul_add(-feedback, other_lanes);
                let leak_gain = last_lane * (leak * feedback * character.highpassed.0[index]);
                let knee = f32x4::load_array(simd, knees.get(sample));
                let input =
                    f32x4::load_array(simd, inputs.get(sample)) + coupled * self.coupling.correction(simd);
                let mut last = [0.0; OVERSAMPLING];
                for step in 0..OVERSAMPLING {
                    let y4 = f32x4::splat(simd, voltages[3]);
                    let pairs = voltages.mul_add(across, last_lane.mul_add(input[step], charge));
                    charge = voltages.mul_add(leak_gain, charge * (1.0 - leak));
                    voltages = currents.charge(voltages, pairs * conductances * speed, y4 * speed);
                    conductances =
                        (pairs * LEAST_CONDUCTANCE).mul_add(pairs, knee) / pairs.mul_add(pairs, knee);
                    let swing = (y4 * fm).max(-1.0).min(1.0);
                    speed = (swing * swing)
                        .mul_add(-1.0 / 3.0, 1.0)
                        .mul_add(swing * character.fm_range.0[index], 1.0);
                    last[step] = voltages[3];
                }
                let mean_output = ((last[0] + last[1]) + (last[2] + last[3])) * (1.0 / OVERSAMPLING as f32);
                self.coupling.push(simd, mean_input, mean_output * character.coupled_feedback.0[index]);
                (f32x4::load_array(simd, last) * coefficients.gain.0[index])
                    .store_array(&mut signals.oversampled.0[index]);
                decimator.push_bypassing(index, &signals.oversampled.0[index], coupled);
            }
        }
        decimator.finish(len, signals.out);
        (self.voltages, self.conductances, self.speed) =
            (voltages.to_array(), conductances.to_array(), speed[0]);
        let [d1, d2, d3, y4] = self.voltages;
        (memory.stages, memory.charge) = ([y4 + d3 + d2 + d1, y4 + d3 + d2, y4 + d3, y4], charge[3]);
    }
}
