//! The ladder with what Open303 leaves out: saturation, self-oscillation, FM and the coupling network.
//!
//! It is written in terms of the currents between the stages. Each transistor pair passes tanh of the voltage across
//! it, which is taken here as that voltage times a conductance, tanh(v)/v, from the step before (mystran's method).
//! With every amount at zero it is the linear ladder, so either can take over from the other at any sample.
//!
//! Under FM at full boost it can be chaotic. A change of rounding in it, or in what feeds it, then gives a saved song
//! another waveform.

use fearless_simd::{f32x4, prelude::*};
use fearless_simd_macros::simd;

use super::amounts::Character;
use super::coefficients::Coefficients;
use super::coupling::Coupling;
use super::signals::{Handover, Signals};
use crate::frame::{LANES, Lanes, OVERSAMPLING, Oversampled, Quad, groups, samples_in};
use crate::math::ANTI_DENORMAL;
use crate::transpose::{Transposed, broadcast};

/// tanh(v)/v is close to (3 + v²/9)/(3 + v²). This is the least conductance that leaves, and since it is above zero
/// no stage can wind up without bound.
const LEAST_CONDUCTANCE: f32 = 1.0 / 9.0;

// The quads that each sample is given.
const INPUTS: usize = 0;
const KNEES: usize = 1;

#[derive(Clone)]
pub struct CircuitLadder {
    pub coupling: Coupling,
    /// The voltages between the stages, and that of the last.
    voltages: Quad,
    /// Of the three pairs between the stages, and of the input pair.
    conductances: Quad,
    /// The feedback highpass's, in the input pair's lane.
    charge: Quad,
    /// What FM multiplies the currents by at each step of the next two samples. Being known so early, it costs no wait.
    speeds: [Quad; 2],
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

    /// The voltages after a step. The sum is a tree, since the next step waits for it.
    #[inline(always)]
    fn flow(&self, voltages: f32x4<S>, currents: f32x4<S>, load: f32x4<S>) -> f32x4<S> {
        let first = self.between[0].mul_add(broadcast(currents, 0), self.load.mul_add(load, voltages));
        let rest = self.between[1] * broadcast(currents, 1) + self.between[2] * broadcast(currents, 2);
        (first + self.input * broadcast(currents, 3)) + rest
    }
}

/// The ladder's state during a frame, in registers.
struct Running<S: Simd> {
    voltages: f32x4<S>,
    conductances: f32x4<S>,
    charge: f32x4<S>,
}

/// What the ladder is given for one sample.
struct Sample<S: Simd> {
    rate: f32,
    feedback: f32,
    leak: f32,
    highpassed_feedback: f32,
    knees: f32x4<S>,
    inputs: f32x4<S>,
    speeds: f32x4<S>,
    /// The speeds one step on, which go with the conductances that each step works out.
    next_speeds: f32x4<S>,
}

impl<S: Simd> Running<S> {
    /// Takes the four steps of a sample, and returns the last stage after each.
    #[inline(always)]
    fn advance(&mut self, simd: S, sample: Sample<S>) -> f32x4<S> {
        let input_lane = f32x4::load_array(simd, [0.0, 0.0, 0.0, 1.0]);
        let across_pairs = input_lane.mul_add(-sample.feedback, [1.0, 1.0, 1.0, 0.0]);
        let into_charge = input_lane * (sample.leak * sample.highpassed_feedback);
        let currents = Currents::new(simd, sample.rate);
        let bending = sample.knees * (1.0 - LEAST_CONDUCTANCE);
        let mut after = [self.voltages; OVERSAMPLING];
        for (step, after) in after.iter_mut().enumerate() {
            let pairs = self
                .voltages
                .mul_add(across_pairs, input_lane.mul_add(broadcast(sample.inputs, step), self.charge));
            let load = broadcast(self.voltages, 3) * broadcast(sample.speeds, step);
            self.charge = self.voltages.mul_add(into_charge, self.charge * (1.0 - sample.leak));
            self.voltages = currents.flow(self.voltages, pairs * self.conductances, load);
            let speed = broadcast(sample.next_speeds, step);
            self.conductances =
                bending * speed / pairs.mul_add(pairs, sample.knees) + speed * LEAST_CONDUCTANCE;
            *after = self.voltages;
        }
        after[0].zip_high(after[2]).zip_high(after[1].zip_high(after[3]))
    }
}

/// How FM turns the last stage's voltage into a speed: along a line that rounds off at both ends.
#[inline(always)]
fn fm_speeds<S: Simd>(last: f32x4<S>, depth: f32, range: f32) -> f32x4<S> {
    let swing = (last * depth).max(-1.0).min(1.0);
    (swing * swing).mul_add(-1.0 / 3.0, 1.0).mul_add(swing * range, 1.0)
}

/// The inputs of each sample of a group, and their means without Open303's highpass, which coupling replaces.
#[inline(always)]
fn coupled_inputs<S: Simd>(
    simd: S,
    group: usize,
    (wave, input_gain): (&Oversampled, f32),
    input: &Oversampled,
    character: &Character,
) -> ([Lanes<S>; OVERSAMPLING], [f32; LANES]) {
    let (gain, coupled) = (character.input_gain.get(simd, group), character.coupled.get(simd, group));
    let (mut steps, mut sum) = ([gain; OVERSAMPLING], Lanes::splat(simd, 0.0));
    for (step, out) in steps.iter_mut().enumerate() {
        let whole = wave[step].get(simd, group).mul_add(input_gain, ANTI_DENORMAL);
        let filtered = input[step].get(simd, group);
        *out = (whole - filtered).mul_add(coupled, filtered).mul_add(gain, ANTI_DENORMAL);
        sum += whole;
    }
    (steps, (sum * gain * (1.0 / OVERSAMPLING as f32)).to_array())
}

impl CircuitLadder {
    pub fn new(sample_rate: f64) -> Self {
        let coupling = Coupling::new(sample_rate);
        Self { coupling, voltages: [0.0; 4], conductances: [1.0; 4], charge: [0.0; 4], speeds: [[1.0; 4]; 2] }
    }

    pub fn hand_over(&self) -> Handover {
        let [d1, d2, d3, y4] = self.voltages;
        Handover { stages: [y4 + d3 + d2 + d1, y4 + d3 + d2, y4 + d3, y4], charge: self.charge[3] }
    }

    pub fn take_over(&mut self, Handover { stages: [y1, y2, y3, y4], charge }: Handover) {
        self.coupling.clear();
        (self.voltages, self.charge) = ([y1 - y2, y2 - y3, y3 - y4, y4], [0.0, 0.0, 0.0, charge]);
        (self.conductances, self.speeds) = ([1.0; 4], [[1.0; 4]; 2]);
    }

    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        len: usize,
        coefficients: &Coefficients,
        character: &Character,
        mut signals: Signals,
    ) {
        let mut ladder = Running {
            voltages: f32x4::load_array(simd, self.voltages),
            conductances: f32x4::load_array(simd, self.conductances),
            charge: f32x4::load_array(simd, self.charge),
        };
        let mut speeds = (f32x4::load_array(simd, self.speeds[0]), f32x4::load_array(simd, self.speeds[1]));
        let mut decimator = signals.decimator.start(simd, signals.amplifier.lag(), signals.decimator_states);
        let mut quads = Transposed::<2>::default();
        for group in groups(len) {
            let (inputs, means) =
                coupled_inputs(simd, group, (signals.wave, signals.input_gain), signals.input, character);
            quads.put(INPUTS, inputs);
            let stage_knee = character.stage_knee.get(simd, group);
            quads.put(KNEES, [stage_knee, stage_knee, stage_knee, character.input_knee.get(simd, group)]);

            for (lane, &mean_input) in means[..samples_in(group, len)].iter().enumerate() {
                let index = group * LANES + lane;
                let coupled = character.coupled.0[index];
                let sample = Sample {
                    rate: coefficients.rate.0[index],
                    feedback: coefficients.feedback.0[index],
                    leak: coefficients.leak.0[index],
                    highpassed_feedback: character.highpassed_feedback.0[index],
                    knees: quads.sample(lane).get(simd, KNEES),
                    inputs: quads.sample(lane).get(simd, INPUTS) + coupled * self.coupling.correction(simd),
                    speeds: speeds.0,
                    next_speeds: speeds.0.slide::<1>(speeds.1),
                };
                let last = ladder.advance(simd, sample);
                speeds = (speeds.1, fm_speeds(last, character.fm.0[index], character.fm_range.0[index]));
                let mean_feedback =
                    last.reduce_sum() * (character.coupled_feedback.0[index] / OVERSAMPLING as f32);
                self.coupling.push(simd, mean_input, mean_feedback);
                (last * coefficients.gain.0[index]).store_array(&mut signals.oversampled.0[index]);
                decimator.follow(index, signals.oversampled);
            }
            signals.amplifier.process(simd, group, samples_in(group, len), signals.oversampled);
        }
        decimator.finish(len, signals.oversampled, Some(&character.coupled), signals.out);
        (self.voltages, self.conductances) = (ladder.voltages.to_array(), ladder.conductances.to_array());
        (self.charge, self.speeds) = (ladder.charge.to_array(), [speeds.0.to_array(), speeds.1.to_array()]);
    }
}
