//! The four steps of a sample, folded into one matrix.
//!
//! The matrices of several samples are found side by side, one to a lane. A step of the ladder is
//!
//! ```text
//! y1' = kept·y1 + 2·rate·(y2 + input + charge − feedback·y4)
//! y2' = kept·y2 + rate·(y1' + y3)
//! y3' = kept·y3 + rate·(y2' + y4)
//! y4' = kept·y4 + rate·y3'
//! charge' = charge + leak·(feedback·y4 − charge)
//! ```
//!
//! Stepping each of the five states alone would give the matrix's columns, but every product would wait for the last.
//! So it is built from rows. What a stage takes in during a step is the sum of its two neighbours, and so a stage's row
//! gives the row of the stage before it, one step later, with little work.

use fearless_simd::prelude::*;

use super::coefficients::Coefficients;
use crate::frame::{LANES, Native, OVERSAMPLING, Oversampled};
use crate::transpose::Transposed;

/// The four stages, and the feedback highpass's charge.
const STATES: usize = 5;
// The matrix has a column for each state, and then one for the input.
const Y1: usize = 0;
const Y2: usize = 1;
const Y3: usize = 2;
const Y4: usize = 3;
const CHARGE: usize = 4;
pub const INPUT: usize = STATES;

/// The matrices of a group.
pub type Matrices = Transposed<{ 2 * (STATES + 1) }>;

/// Each column of a matrix is two quads.
#[derive(Clone, Copy)]
pub enum Half {
    /// What it adds to the first three stages and the charge.
    Inner,
    /// What it adds to the last stage after each step.
    Last,
}

impl Half {
    /// The number of this half of `column` among a sample's quads.
    #[inline(always)]
    pub fn of(self, column: usize) -> usize {
        2 * column + self as usize
    }
}

type State<S> = [Native<S>; STATES];

/// A row of the matrix: the weight in some later value of each state at the start of the sample.
#[derive(Clone, Copy)]
struct Weights<S: Simd>(State<S>);

impl<S: Simd> Weights<S> {
    #[inline(always)]
    fn times(self, factor: Native<S>) -> Self {
        let [a, b, c, d, e] = self.0;
        Self([a * factor, b * factor, c * factor, d * factor, e * factor])
    }

    /// `self` times `factor`, plus `other`.
    #[inline(always)]
    fn mul_add(mut self, factor: Native<S>, other: Self) -> Self {
        for (weight, other) in self.0.iter_mut().zip(other.0) {
            *weight = weight.mul_add(factor, other);
        }
        self
    }

    #[inline(always)]
    fn plus_in(mut self, column: usize, weight: Native<S>) -> Self {
        self.0[column] += weight;
        self
    }

    #[inline(always)]
    fn minus(mut self, other: Self) -> Self {
        for (weight, other) in self.0.iter_mut().zip(other.0) {
            *weight -= other;
        }
        self
    }
}

/// The ladder's equations, for as many samples as a register holds.
#[derive(Clone, Copy)]
struct Equations<S: Simd> {
    rate: Native<S>,
    /// The share of itself that a stage keeps in a step.
    kept: Native<S>,
    feedback: Native<S>,
    leak: Native<S>,
    leak_per_rate: Native<S>,
}

impl<S: Simd> Equations<S> {
    #[inline(always)]
    fn new(rate: Native<S>, feedback: Native<S>, leak: Native<S>) -> Self {
        Self { rate, kept: rate.mul_add(-2.0, 1.0), feedback, leak, leak_per_rate: leak / rate }
    }

    /// What `value` takes in during one more step: its new value, less what it keeps, over the rate.
    #[inline(always)]
    fn intake(self, value: Weights<S>) -> Weights<S> {
        let Self { rate, kept, feedback, leak_per_rate, .. } = self;
        let [y1, y2, y3, y4, charge] = value.0;
        // Within a step, a change in a stage runs on down the ladder.
        let y3 = y4.mul_add(rate, y3);
        let y2 = y3.mul_add(rate, y2);
        let y1 = y2.mul_add(rate, y1);
        let driven = y1 + y1;
        let returned = charge.mul_sub(leak_per_rate, driven);
        Weights([
            kept * y2,
            kept.mul_add(y3, driven),
            kept.mul_add(y4, y2),
            returned.mul_add(feedback, y3),
            charge.mul_sub(2.0, returned),
        ])
    }

    /// The third stage after the first step.
    #[inline(always)]
    fn first_y3(self) -> Weights<S> {
        let Self { rate, kept, feedback, .. } = self;
        let squared = rate * rate;
        let driven = squared * (rate + rate);
        Weights([
            kept * squared,
            kept.mul_add(rate, driven),
            kept + squared,
            rate - driven * feedback,
            driven,
        ])
    }

    /// The last stage after a step, given what it was before and what the third is after.
    #[inline(always)]
    fn next_y4(self, y4: Weights<S>, y3: Weights<S>) -> Weights<S> {
        y3.mul_add(self.rate, y4.times(self.kept))
    }

    /// What a stage's weight in itself lacks after four steps, because `kept` is rounded. The ring's length hangs on it.
    #[inline(always)]
    fn drift(self) -> Native<S> {
        let Self { rate, kept, .. } = self;
        let error = (-kept + 1.0) - (rate + rate);
        error * (kept * kept) * (kept * 4.0)
    }

    /// The charge after the sample, given the last stage after each of the first three steps.
    #[inline(always)]
    fn final_charge(self, [first, second, third]: [Weights<S>; 3]) -> Weights<S> {
        let Self { feedback, leak, .. } = self;
        let held = -leak + 1.0;
        let from_third = leak * feedback;
        let from_second = from_third * held;
        let from_first = from_second * held;
        let mut charge = third.mul_add(from_third, second.mul_add(from_second, first.times(from_first)));
        charge.0[Y4] = from_first.mul_add(held, charge.0[Y4]);
        // One less `held` to the fourth power, in a form that keeps the digits of a small leak.
        let lost = leak * (held + 1.0) * held.mul_add(held, 1.0);
        charge.0[CHARGE] = (charge.0[CHARGE] - lost) + 1.0;
        charge
    }

    /// The state after the first step, if it started empty.
    #[inline(always)]
    fn first_step(self, input: Native<S>) -> State<S> {
        let rate = self.rate;
        let y1 = input * (rate + rate);
        let y2 = y1 * rate;
        let y3 = y2 * rate;
        [y1, y2, y3, y3 * rate, Native::<S>::splat(rate.token(), 0.0)]
    }

    #[inline(always)]
    fn step(self, [y1, y2, y3, y4, charge]: State<S>, input: Native<S>) -> State<S> {
        let Self { rate, kept, feedback, leak, .. } = self;
        let returned = feedback.mul_sub(y4, charge);
        let y1 = ((y2 + input) - returned).mul_add(rate + rate, kept * y1);
        let y2 = y1.mul_add(rate, y3.mul_add(rate, kept * y2));
        let y3 = y2.mul_add(rate, y4.mul_add(rate, kept * y3));
        let y4 = y3.mul_add(rate, kept * y4);
        [y1, y2, y3, y4, leak.mul_add(returned, charge)]
    }
}

/// Works out the matrices of a group.
#[inline(always)]
pub fn fold<S: Simd>(
    simd: S,
    group: usize,
    coefficients: &Coefficients,
    input: &Oversampled,
    matrices: &mut Matrices,
) {
    for part in 0..LANES / Native::<S>::LEN {
        let equations = Equations::<S>::new(
            coefficients.rate.get_part(simd, group, part),
            coefficients.feedback.get_part(simd, group, part),
            coefficients.leak.get_part(simd, group, part),
        );
        let [a, b, c, d] = input;
        let inputs = [
            a.get_part(simd, group, part),
            b.get_part(simd, group, part),
            c.get_part(simd, group, part),
            d.get_part(simd, group, part),
        ];
        fold_part(equations, inputs, part, matrices);
    }
}

/// A name such as `y3_2` is the row for the third stage after the second step.
#[inline(always)]
fn fold_part<S: Simd>(
    equations: Equations<S>,
    inputs: [Native<S>; OVERSAMPLING],
    part: usize,
    matrices: &mut Matrices,
) {
    let drift = equations.drift();
    let y4_1 = equations.first_y3().times(equations.rate).plus_in(Y4, equations.kept);
    let y3_2 = equations.intake(y4_1);
    let y4_2 = equations.next_y4(y4_1, y3_2);
    let y3_3 = equations.intake(y4_2);
    let y2_3 = equations.intake(y3_2).minus(y4_2);
    let y4_3 = equations.next_y4(y4_2, y3_3);
    let y3_4 = equations.intake(y4_3);
    let y4_4 = equations.next_y4(y4_3, y3_4).plus_in(Y4, drift);
    let charge_4 = equations.final_charge([y4_1, y4_2, y4_3]);
    put_rows(matrices, part, Half::Last, [y4_1, y4_2, y4_3, y4_4]);
    let y1_4 = equations.intake(y2_3).minus(y3_3).plus_in(Y1, drift);
    let y2_4 = equations.intake(y3_3).minus(y4_3).plus_in(Y2, drift);
    put_rows(matrices, part, Half::Inner, [y1_4, y2_4, y3_4.plus_in(Y3, drift), charge_4]);

    let first = equations.first_step(inputs[0]);
    let second = equations.step(first, inputs[1]);
    let third = equations.step(second, inputs[2]);
    let [y1, y2, y3, y4, charge] = equations.step(third, inputs[3]);
    matrices.put_part::<S>(Half::Inner.of(INPUT), part, [y1, y2, y3, charge]);
    matrices.put_part::<S>(Half::Last.of(INPUT), part, [first[Y4], second[Y4], third[Y4], y4]);
}

#[inline(always)]
fn put_rows<S: Simd>(matrices: &mut Matrices, part: usize, half: Half, [a, b, c, d]: [Weights<S>; 4]) {
    // A loop would not be unrolled, and would take the rows through memory.
    matrices.put_part::<S>(half.of(Y1), part, [a.0[Y1], b.0[Y1], c.0[Y1], d.0[Y1]]);
    matrices.put_part::<S>(half.of(Y2), part, [a.0[Y2], b.0[Y2], c.0[Y2], d.0[Y2]]);
    matrices.put_part::<S>(half.of(Y3), part, [a.0[Y3], b.0[Y3], c.0[Y3], d.0[Y3]]);
    matrices.put_part::<S>(half.of(Y4), part, [a.0[Y4], b.0[Y4], c.0[Y4], d.0[Y4]]);
    matrices.put_part::<S>(half.of(CHARGE), part, [a.0[CHARGE], b.0[CHARGE], c.0[CHARGE], d.0[CHARGE]]);
}
