//! Open303's ladder, with the four steps of each sample folded into one.
//!
//! Run as written, a sample is a chain of 16 multiplications that each wait for the last. But the ladder is linear,
//! so what four steps do to its state is a matrix. The matrices of 16 samples are found side by side, by stepping
//! each state alone, and then only one product of matrix and state is left to be done in sequence.

use fearless_simd::{f32x4, prelude::*};
use fearless_simd_macros::simd;

use super::coefficients::Coefficients;
use super::{Memory, Signals};
use crate::frame::{LANES, Lanes, OVERSAMPLING, Transposed, groups, samples_in};

/// What one state, or the input, contributes to each sample of a group.
#[derive(Default)]
struct Column {
    /// To the first three stages and the feedback highpass's charge.
    inner: Transposed,
    /// To the last stage, after each of the four steps.
    last: Transposed,
}

#[derive(Default)]
pub struct LinearLadder {
    /// For the four stages and the charge.
    states: [Column; 5],
    input: Column,
}

/// The ladder's equations for each sample of a group.
#[derive(Clone, Copy)]
struct Equations<S: Simd> {
    rate: Lanes<S>,
    feedback: Lanes<S>,
    leak: Lanes<S>,
}

impl<S: Simd> Equations<S> {
    /// One step. Each stage moves towards the new value of the stage before it and the old value of the next.
    #[inline(always)]
    fn step(self, [y1, y2, y3, y4, charge]: [Lanes<S>; 5], input: Option<Lanes<S>>) -> [Lanes<S>; 5] {
        let Self { rate, feedback, leak } = self;
        let kept = rate.mul_add(-2.0, 1.0);
        let returned = feedback.mul_sub(y4, charge);
        let driven = if let Some(input) = input { y2 + input } else { y2 };
        let y1 = ((driven - y1) - returned).mul_add(rate + rate, y1);
        let y2 = (y1 + y3).mul_add(rate, kept * y2);
        let y3 = (y2 + y4).mul_add(rate, kept * y3);
        let y4 = y3.mul_add(rate, kept * y4);
        [y1, y2, y3, y4, leak.mul_add(returned, charge)]
    }

    /// What the first step makes of each state by itself: [`Self::step`] without its many products with zero.
    #[inline(always)]
    fn first_steps(self) -> [[Lanes<S>; 5]; 5] {
        let Self { rate, feedback, leak } = self;
        let (zero, twice, kept) = (Lanes::splat(rate.simd, 0.0), rate + rate, rate.mul_add(-2.0, 1.0));
        let (from_y1, from_charge) = (self.ripple(kept), self.ripple(twice));
        let y2_from_y2 = twice.mul_add(rate, kept);
        let y3_from_y3 = rate.mul_add(rate, kept);
        let from_y4 = self.ripple(-(twice * feedback));
        let y3_from_y4 = from_y4[2] + rate;
        [
            [from_y1[0], from_y1[1], from_y1[2], from_y1[3], zero],
            [twice, y2_from_y2, y2_from_y2 * rate, y2_from_y2 * rate * rate, zero],
            [zero, rate, y3_from_y3, y3_from_y3 * rate, zero],
            [from_y4[0], from_y4[1], y3_from_y4, y3_from_y4.mul_add(rate, kept), leak * feedback],
            [from_charge[0], from_charge[1], from_charge[2], from_charge[3], -leak + 1.0],
        ]
    }

    /// How a new value of the first stage runs down an empty ladder within one step.
    #[inline(always)]
    fn ripple(self, y1: Lanes<S>) -> [Lanes<S>; 4] {
        let y2 = y1 * self.rate;
        let y3 = y2 * self.rate;
        [y1, y2, y3, y3 * self.rate]
    }

    /// Takes the three steps after the first, and stores the outcome.
    #[inline(always)]
    fn finish(self, mut state: [Lanes<S>; 5], input: Option<[Lanes<S>; OVERSAMPLING]>, column: &mut Column) {
        let mut last = [state[3]; OVERSAMPLING];
        for step in 1..OVERSAMPLING {
            state = self.step(state, input.map(|input| input[step]));
            last[step] = state[3];
        }
        column.inner.put([state[0], state[1], state[2], state[4]]);
        column.last.put(last);
    }
}

impl LinearLadder {
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        len: usize,
        coefficients: &Coefficients,
        memory: &mut Memory,
        signals: Signals,
    ) {
        let Memory { stages: [y1, y2, y3, y4], charge, .. } = *memory;
        let mut inner = f32x4::load_array(simd, [y1, y2, y3, charge]);
        let mut last = f32x4::splat(simd, y4);
        let mut decimator = memory.decimator.start(simd);
        for group in groups(len) {
            let input = memory.input.process(simd, signals.wave, group, len).filtered;
            self.fold(simd, coefficients, group, input);
            for sample in 0..samples_in(group, len) {
                (inner, last) = self.advance(sample, inner, last);
                let index = group * LANES + sample;
                (last * coefficients.gain.0[index]).store_array(&mut signals.oversampled.0[index]);
                decimator.push(index, &signals.oversampled.0[index]);
            }
        }
        decimator.finish(len, signals.out);
        (memory.stages, memory.charge) = ([inner[0], inner[1], inner[2], last[3]], inner[3]);
    }

    #[inline(always)]
    fn fold<S: Simd>(
        &mut self,
        simd: S,
        coefficients: &Coefficients,
        group: usize,
        input: [Lanes<S>; OVERSAMPLING],
    ) {
        let equations = Equations {
            rate: coefficients.rate.get(simd, group),
            feedback: coefficients.feedback.get(simd, group),
            leak: coefficients.leak.get(simd, group),
        };
        let [a, b, c, d, e] = equations.first_steps();
        equations.finish(a, None, &mut self.states[0]);
        equations.finish(b, None, &mut self.states[1]);
        equations.finish(c, None, &mut self.states[2]);
        equations.finish(d, None, &mut self.states[3]);
        equations.finish(e, None, &mut self.states[4]);
        let [y1, y2, y3, y4] = equations.ripple(input[0] * (equations.rate + equations.rate));
        equations.finish([y1, y2, y3, y4, Lanes::splat(simd, 0.0)], Some(input), &mut self.input);
    }

    /// The product of a sample's matrix and the state.
    #[inline(always)]
    fn advance<S: Simd>(&self, sample: usize, inner: f32x4<S>, last: f32x4<S>) -> (f32x4<S>, f32x4<S>) {
        let state = [inner[0], inner[1], inner[2], last[3], inner[3]];
        let [a, b, c, d, e] = &self.states;
        (
            weighted(
                inner.simd,
                sample,
                state,
                [&a.inner, &b.inner, &c.inner, &d.inner, &e.inner],
                &self.input.inner,
            ),
            weighted(
                inner.simd,
                sample,
                state,
                [&a.last, &b.last, &c.last, &d.last, &e.last],
                &self.input.last,
            ),
        )
    }
}

/// Summed as a tree, since this is the one wait that nothing can hide.
#[inline(always)]
fn weighted<S: Simd>(
    simd: S,
    sample: usize,
    state: [f32; 5],
    columns: [&Transposed; 5],
    input: &Transposed,
) -> f32x4<S> {
    let [a, b, c, d, e] = columns;
    let first = f32x4::load_array(simd, a.get(sample)).mul_add(state[0], input.get(sample));
    let second = f32x4::load_array(simd, b.get(sample)) * state[1];
    let second = f32x4::load_array(simd, c.get(sample)).mul_add(state[2], second);
    let third = f32x4::load_array(simd, d.get(sample)) * state[3];
    let third = f32x4::load_array(simd, e.get(sample)).mul_add(state[4], third);
    (first + second) + third
}
