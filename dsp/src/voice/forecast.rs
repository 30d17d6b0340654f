//! Runs a small linear system a group of samples at a time.
//!
//! Each state, any number of samples on, is a weighted sum of the states now. So the 16 samples of a group come
//! from one origin with no recursion, and only the origin needs the precision of 64-bit floats.

use fearless_simd::{f64x8, prelude::*};

use crate::frame::{LANES, Lanes, Row, groups, samples_in};

pub const STATES: usize = 8;
pub type State = [f64; STATES];
/// What becomes of each state by itself.
type Transition = [State; STATES];

/// A state this small is set to zero before it can become denormal.
const NEGLIGIBLE: f64 = 1e-15;

/// The rule that takes a [`State`] to the next sample. It must be linear.
pub trait System: Copy {
    fn step(&self, state: State) -> State;
}

/// A state to report, and the states that it depends on.
pub type Output = (usize, &'static [usize]);

/// `TERMS` is how many sources its outputs have in all.
#[derive(Clone)]
pub struct Forecast<T, const TERMS: usize> {
    system: T,
    /// The state at the start of the present group. Groups are counted from the last edit.
    origin: State,
    /// Samples of that group which are past.
    past: usize,
    /// The tables below describe an earlier system.
    stale: bool,
    /// For each source of each output in turn, its weight at each sample of a group. They stand
    /// twice over, since a group of the frame may start anywhere in one of these and run on into the next.
    weights: [[f32; 2 * LANES]; TERMS],
    across_group: Transition,
}

impl<T: System, const TERMS: usize> Forecast<T, TERMS> {
    pub fn new(system: T, origin: State) -> Self {
        let weights = [[0.0; 2 * LANES]; TERMS];
        Self { system, origin, past: 0, stale: true, weights, across_group: Transition::default() }
    }

    pub fn system(&self) -> &T {
        &self.system
    }

    /// The state after the last sample made.
    pub fn state(&self) -> State {
        (0..self.past).fold(self.origin, |state, _| self.system.step(state))
    }

    /// The system and its state, to be changed from the next sample.
    pub fn edit(&mut self) -> (&mut T, &mut State) {
        (self.origin, self.past, self.stale) = (flushed(self.state()), 0, true);
        (&mut self.system, &mut self.origin)
    }

    /// Moves on by any number of samples, in time that grows with its logarithm.
    pub fn skip(&mut self, count: u64) {
        let (system, state) = self.edit();
        let mut transition = identity().map(|unit| system.step(unit));
        for bit in 0..u64::BITS - count.leading_zeros() {
            if count >> bit & 1 == 1 {
                *state = apply(&transition, *state);
            }
            transition = transition.map(|column| apply(&transition, column));
        }
    }

    fn tabulate(&mut self, outputs: &[Output]) {
        let mut transition = identity();
        for lane in 0..LANES {
            transition.iter_mut().for_each(|column| *column = self.system.step(*column));
            let mut term = 0;
            for &(state, sources) in outputs {
                for &source in sources {
                    let weight = transition[source][state] as f32;
                    self.weights[term][lane] = weight;
                    self.weights[term][lane + LANES] = weight;
                    term += 1;
                }
            }
        }
        (self.across_group, self.stale) = (transition, false);
    }

    /// Fills a row for each of `outputs`, which must be the same in every call.
    #[inline(always)]
    pub fn process<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        len: usize,
        outputs: [Output; N],
        mut rows: [&mut Row; N],
    ) {
        if self.stale {
            self.tabulate(&outputs);
        }
        for group in groups(len) {
            let end = self.past + samples_in(group, len);
            let origin = self.origin;
            if end >= LANES {
                self.cross_group(simd);
            }
            let mut first_term = 0;
            for (row, &(_, sources)) in rows.iter_mut().zip(&outputs) {
                let mut values = self.predict(simd, &origin, first_term, sources);
                if end > LANES {
                    let is_early =
                        Lanes::from_fn(simd, |lane| lane as f32).simd_lt((LANES - self.past) as f32);
                    values = is_early.select(values, self.predict(simd, &self.origin, first_term, sources));
                }
                row.put(group, values);
                first_term += sources.len();
            }
            self.past = end % LANES;
        }
    }

    #[inline(always)]
    fn predict<S: Simd>(&self, simd: S, origin: &State, first_term: usize, sources: &[usize]) -> Lanes<S> {
        let mut sum = Lanes::splat(simd, 0.0);
        for (nth, &source) in sources.iter().enumerate() {
            let weights =
                Lanes::from_slice(simd, &self.weights[first_term + nth][self.past % LANES..][..LANES]);
            sum = weights.mul_add(origin[source] as f32, sum);
        }
        sum
    }

    #[inline(always)]
    fn cross_group<S: Simd>(&mut self, simd: S) {
        let mut sums = [f64x8::splat(simd, 0.0); 2];
        for source in 0..STATES {
            let column = f64x8::load_array(simd, self.across_group[source]);
            sums[source % 2] = column.mul_add(self.origin[source], sums[source % 2]);
        }
        let sum = sums[0] + sums[1];
        sum.abs().simd_gt(NEGLIGIBLE).select(sum, f64x8::splat(simd, 0.0)).store_array(&mut self.origin);
    }
}

fn identity() -> Transition {
    std::array::from_fn(|column| std::array::from_fn(|row| f64::from(row == column)))
}

fn flushed(state: State) -> State {
    state.map(|value| if value.abs() > NEGLIGIBLE { value } else { 0.0 })
}

fn apply(transition: &Transition, state: State) -> State {
    flushed(std::array::from_fn(|row| transition.iter().zip(state).map(|(column, x)| column[row] * x).sum()))
}
