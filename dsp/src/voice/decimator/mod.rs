//! From four times the sample rate down to it, through Open303's elliptic lowpass and its three output filters.
//!
//! Together they have six pairs of complex poles and four real ones. Split into partial fractions, each pole is a
//! filter by itself, so the 16 fill one vector, take four inputs in one step, and yield only the sample that is kept.

mod design;

use fearless_simd::prelude::*;

use self::design::{Design, Mix};
use crate::frame::{FRAME, LANES, Lanes, OVERSAMPLING, Quad, Row, groups};
use crate::setting::VoiceModel;
use crate::transpose::{from_quads, sum_each};

/// A ladder may feed it in runs of this many samples. Every lag is a whole number of them.
pub const RUN: usize = 4;
/// It works at least this many samples behind the loop that feeds it, so that its input is ready when it is asked for.
pub const SHORTEST_LAG: usize = RUN;

#[derive(Clone)]
pub struct Decimator {
    design: Design,
    /// The output filters in use.
    output: Mix,
    state: [f32; LANES],
}

/// A decimator's state after each sample of a frame.
pub type States = Row<[f32; LANES]>;

/// A [`Decimator`] during a frame, with what it needs in registers.
pub struct Running<'a, S: Simd> {
    decimator: &'a mut Decimator,
    states: &'a mut States,
    lag: usize,
    state: Lanes<S>,
    taps: [Lanes<S>; OVERSAMPLING],
    keep: Lanes<S>,
    turn: Lanes<S>,
}

impl Decimator {
    pub fn new(sample_rate: f64) -> Self {
        let design = Design::new(sample_rate);
        Self { output: design.filtered, design, state: [0.0; LANES] }
    }

    pub fn set_model(&mut self, model: VoiceModel) {
        self.output = match model {
            VoiceModel::Open303 => self.design.filtered,
            VoiceModel::Hardware => self.design.highpassed,
        };
    }

    pub fn clear(&mut self) {
        self.state = [0.0; LANES];
    }

    /// Starts a frame. A ladder feeds it from its own loop, where the work fills time that would be spent waiting.
    /// It keeps `lag` samples behind that loop.
    #[inline(always)]
    pub fn start<'a, S: Simd>(&'a mut self, simd: S, lag: usize, states: &'a mut States) -> Running<'a, S> {
        let Design { taps: [a, b, c, d], keep, turn, .. } = self.design;
        Running {
            state: self.state.simd_into(simd),
            taps: [a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)],
            keep: keep.simd_into(simd),
            turn: turn.simd_into(simd),
            lag,
            states,
            decimator: self,
        }
    }

    /// Takes in a whole frame of `len` samples that is ready, and writes them to `out`.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        len: usize,
        input: &Row<Quad>,
        states: &mut States,
        out: &mut Row,
    ) {
        let mut running = self.start(simd, 0, states);
        for index in 0..len.min(FRAME) {
            running.step(index, input);
        }
        running.finish(len, input, None, out);
    }
}

impl<S: Simd> Running<'_, S> {
    /// Call when sample number `newest` of `input` has been written.
    #[inline(always)]
    pub fn follow(&mut self, newest: usize, input: &Row<Quad>) {
        if let Some(index) = newest.checked_sub(self.lag) {
            self.step(index % FRAME, input);
        }
    }

    /// The start of the run to [`Self::step`] through while the run from sample `first` on is written, if any.
    #[inline(always)]
    pub fn run_behind(&self, first: usize) -> Option<usize> {
        // Written so that the compiler can see that the whole run lies in the frame.
        first.checked_sub(self.lag).map(|behind| behind % FRAME / RUN * RUN)
    }

    /// Takes in sample number `index` of `input`.
    #[inline(always)]
    pub fn step(&mut self, index: usize, input: &Row<Quad>) {
        let ([a, b, c, d], steps) = (self.taps, &input.0[index]);
        let gained = d.mul_add(steps[3], c.mul_add(steps[2], b.mul_add(steps[1], a * steps[0])));
        let (real, imaginary) = self.state.split();
        self.state = imaginary.combine(real).mul_add(self.turn, self.state.mul_add(self.keep, gained));
        self.state.store_array(&mut self.states.0[index]);
    }

    /// Ends a frame of `len` samples and writes them to `out`. `bypass` holds the share of the output filters to leave
    /// out at each sample.
    #[inline(always)]
    pub fn finish(mut self, len: usize, input: &Row<Quad>, bypass: Option<&Row>, out: &mut Row) {
        for index in len.saturating_sub(self.lag)..len {
            self.step(index % FRAME, input);
        }
        let simd = self.state.simd;
        let states = self.states;
        let Decimator { design, output, state } = self.decimator;
        self.state.store_array(state);
        for group in groups(len) {
            let mut sum = sum_each(states.group(group), Lanes::load_array(simd, output.states));
            if let Some(bypass) = bypass {
                let plain = sum_each(states.group(group), Lanes::load_array(simd, design.plain.states));
                sum = (plain - sum).mul_add(bypass.get(simd, group), sum);
            }
            let [.., newest] = from_quads(simd, input.group(group));
            out.put(group, newest.mul_add(output.direct, sum));
        }
    }
}
