//! What the two ladders have in common: their connections, and the state that passes between them.

use fearless_simd::prelude::*;

use super::amplifier::Amplifier;
use crate::frame::{LANES, Oversampled, Quad, Row};
use crate::voice::decimator::{Decimator, SHORTEST_LAG, States};

/// What either ladder is connected to during a frame.
pub struct Signals<'a> {
    pub wave: &'a Oversampled,
    /// What the input highpass multiplies the wave by.
    pub input_gain: f32,
    /// The wave after the input highpass.
    pub input: &'a Oversampled,
    pub oversampled: &'a mut Row<Quad>,
    pub amplifier: OptionalAmplifier<'a>,
    pub decimator: &'a mut Decimator,
    pub decimator_states: &'a mut States,
    pub out: &'a mut Row,
}

/// The hardware model's amplifier, or none.
pub struct OptionalAmplifier<'a>(pub Option<&'a mut Amplifier>);

impl OptionalAmplifier<'_> {
    /// How many samples the decimator must keep behind the ladder. The amplifier works on whole groups.
    #[inline(always)]
    pub fn lag(&self) -> usize {
        if self.0.is_some() { LANES } else { SHORTEST_LAG }
    }

    /// Call when the ladder has written the `count` samples of a group.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, group: usize, count: usize, oversampled: &mut Row<Quad>) {
        if let Some(amplifier) = &mut self.0 {
            amplifier.process(simd, group, count, oversampled.group_mut(group));
        }
    }
}

/// The state that passes from one ladder to the other.
#[derive(Clone, Copy, Default)]
pub struct Handover {
    pub stages: Quad,
    /// What the feedback highpass takes away.
    pub charge: f32,
}
