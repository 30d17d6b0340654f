//! Runs a small linear system a group of samples at a time.
//!
//! Each state, any number of samples on, is a weighted sum of the states now. So the 16 samples of a group come
//! from one origin with no recursion, and only the origin needs the precision of 64-bit floats.

use fearless_simd::{f64x8, prelude::*};

use crate::frame::{GROUPS, LANES, Lanes, Row, groups};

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

pub struct Forecast<T> {
    system: T,
    /// The state at the start of the present group. Groups are counted from the last edit.
    origin: State,
    /// Samples of that group which are past.
    past: usize,
    /// The tables below describe an earlier system.
    stale: bool,
    /// For each state, the weight of each state of the origin, at each sample of a group.
    weights: [[[f32; LANES]; STATES]; STATES],
    across_group: Transition,
}

impl<T: System> Forecast<T> {
    pub fn new(system: T, origin: State) -> Self {
        let (weights, across_group) = Default::default();
        Self { system, origin, past: 0, stale: true, weights, across_group }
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

    fn tabulate(&mut self) {
        for (source, mut state) in identity().into_iter().enumerate() {
            for lane in 0..LANES {
                state = self.system.step(state);
                for (weights, value) in self.weights.iter_mut().zip(state) {
                    weights[source][lane] = value as f32;
                }
            }
            self.across_group[source] = state;
        }
        self.stale = false;
    }

    /// Fills a row for each of `outputs`.
    #[inline(always)]
    pub fn process<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        len: usize,
        outputs: [Output; N],
        rows: [&mut Row; N],
    ) {
        if self.stale {
            self.tabulate();
        }
        let end = self.past + len;
        let mut ahead = [[[0.0; LANES]; GROUPS + 1]; N];
        for group in 0..end.div_ceil(LANES).min(GROUPS + 1) {
            for (values, (state, sources)) in ahead.iter_mut().zip(outputs) {
                self.predict(simd, state, sources).store_array(&mut values[group]);
            }
            if (group + 1) * LANES <= end {
                self.cross_group(simd);
            }
        }
        for (row, values) in rows.into_iter().zip(&ahead) {
            for group in groups(len) {
                let start = self.past % LANES + group * LANES;
                row.group_mut(group).copy_from_slice(&values.as_flattened()[start..start + LANES]);
            }
        }
        self.past = end % LANES;
    }

    #[inline(always)]
    fn predict<S: Simd>(&self, simd: S, state: usize, sources: &[usize]) -> Lanes<S> {
        let mut sum = Lanes::splat(simd, 0.0);
        for &source in sources {
            sum =
                Lanes::load_array(simd, self.weights[state][source]).mul_add(self.origin[source] as f32, sum);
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
