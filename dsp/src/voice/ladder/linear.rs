//! Open303's ladder, with the four steps of each sample folded into one.
//!
//! Run as written, a sample is a chain of 16 multiplications that each wait for the last. But the ladder is linear,
//! so what four steps do to its state is a matrix, and only one product of matrix and state is left to be done in
//! sequence.

use fearless_simd::{f32x4, prelude::*};
use fearless_simd_macros::simd;

use super::coefficients::Coefficients;
use super::fold::{Half, INPUT, Matrices, fold};
use super::signals::{Handover, Signals};
use crate::frame::{LANES, Quad, groups, samples_in};
use crate::transpose::{Quads, broadcast};
use crate::voice::decimator::RUN;

#[derive(Clone, Default)]
pub struct LinearLadder {
    state: Handover,
}

impl LinearLadder {
    pub fn hand_over(&self) -> Handover {
        self.state
    }

    pub fn take_over(&mut self, state: Handover) {
        self.state = state;
    }

    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        len: usize,
        coefficients: &Coefficients,
        matrices: &mut Matrices,
        mut signals: Signals,
    ) {
        let mut ladder = Running::new(simd, self.state);
        let mut decimator = signals.decimator.start(simd, signals.amplifier.lag(), signals.decimator_states);
        let output = signals.oversampled;
        for group in groups(len) {
            fold(simd, group, coefficients, signals.input, matrices);
            let count = samples_in(group, len);
            let gains = coefficients.gain.group(group);
            // Whole runs have no branches or index arithmetic between their samples.
            for run in 0..count / RUN {
                let first = group * LANES + run * RUN;
                if let Some(behind) = decimator.run_behind(first) {
                    for offset in 0..RUN {
                        let sample = run * RUN + offset;
                        output.0[first + offset] =
                            ladder.advance(simd, matrices.sample(sample), gains[sample]);
                        decimator.step(behind + offset, output);
                    }
                } else {
                    for offset in 0..RUN {
                        let sample = run * RUN + offset;
                        output.0[first + offset] =
                            ladder.advance(simd, matrices.sample(sample), gains[sample]);
                    }
                }
            }
            for (sample, &gain) in gains.iter().enumerate().take(count).skip(count - count % RUN) {
                output.group_mut(group)[sample] = ladder.advance(simd, matrices.sample(sample), gain);
                decimator.follow(group * LANES + sample, output);
            }
            signals.amplifier.process(simd, group, count, output);
        }
        decimator.finish(len, output, None, signals.out);
        self.state = ladder.state();
    }
}

/// The ladder's state during a frame, in registers.
struct Running<S: Simd> {
    /// The first three stages and the charge.
    inner: f32x4<S>,
    /// The last stage after each of a sample's four steps.
    last: f32x4<S>,
}

impl<S: Simd> Running<S> {
    #[inline(always)]
    fn new(simd: S, Handover { stages: [y1, y2, y3, y4], charge }: Handover) -> Self {
        Self { inner: f32x4::load_array(simd, [y1, y2, y3, charge]), last: f32x4::splat(simd, y4) }
    }

    #[inline(always)]
    fn state(&self) -> Handover {
        let [y1, y2, y3, charge] = self.inner.to_array();
        Handover { stages: [y1, y2, y3, self.last[3]], charge }
    }

    /// Moves on by one sample, and returns the output at each of its steps.
    #[inline(always)]
    fn advance(&mut self, simd: S, matrix: Quads, gain: f32) -> Quad {
        let Self { inner, last } = *self;
        let state = [
            broadcast(inner, 0),
            broadcast(inner, 1),
            broadcast(inner, 2),
            broadcast(last, 3),
            broadcast(inner, 3),
        ];
        self.inner = multiply(simd, matrix, Half::Inner, state);
        self.last = multiply(simd, matrix, Half::Last, state);
        (self.last * gain).to_array()
    }
}

/// One half of the product of a sample's matrix and the state. It is summed as a tree, since the next sample waits
/// for it.
#[inline(always)]
fn multiply<S: Simd>(simd: S, matrix: Quads, half: Half, state: [f32x4<S>; 5]) -> f32x4<S> {
    let first = matrix.get(simd, half.of(0)).mul_add(state[0], matrix.get(simd, half.of(INPUT)));
    let second = matrix.get(simd, half.of(1)).mul_add(state[1], matrix.get(simd, half.of(2)) * state[2]);
    let third = matrix.get(simd, half.of(3)).mul_add(state[3], matrix.get(simd, half.of(4)) * state[4]);
    (first + second) + third
}
