//! How much of its last step a note lasts.
//!
//! Distortion and the hardware model both draw a release out, so with them the same recording means a shorter gate.

use std::ops::RangeInclusive;

use super::sound::{Switches, VoiceModel};
use crate::timing::Grid;

/// A 303's gate.
pub const USUAL_GATE: f64 = 0.5;
/// Another gate is one more thing to fit with, so it must come this much nearer than the usual one to be believed.
pub const UNUSUAL_GATE_HANDICAP: f32 = 1.1;
/// A gate this near to the usual one is the usual one.
const TOLERANCE_SECONDS: f64 = 0.004;
/// How far off the measurement of a gate may be.
const CLEAN_ERROR_SECONDS: f64 = 0.0065;
const DISTORTED_ERROR_SECONDS: f64 = 0.012;

/// The gate that the recording has, for each kind of sound that may have played it.
pub struct Gates {
    step_seconds: f64,
    /// Where the recording's notes seem to end.
    apparent: f64,
    /// The gates that have been set.
    known: Vec<(Switches, f64)>,
}

impl Gates {
    pub fn new(grid: &Grid) -> Self {
        Self { step_seconds: grid.step_seconds, apparent: grid.gate, known: Vec::new() }
    }

    /// Until it is set, it is the usual gate if any release of such a sound allows that.
    pub fn of(&self, switches: Switches) -> f64 {
        if let Some((_, gate)) = self.known.iter().find(|(other, _)| *other == switches) {
            return *gate;
        }
        let (shortest, longest) = release_seconds(switches).into_inner();
        let excess_seconds = (self.apparent - USUAL_GATE) * self.step_seconds;
        self.before_release(excess_seconds.clamp(shortest, longest))
    }

    pub fn set(&mut self, switches: Switches, gate: f64) {
        self.known.retain(|(other, _)| *other != switches);
        self.known.push((switches, gate));
    }

    /// Whether a measured `gate` is near enough to the usual one for the measurement to be at fault.
    pub fn may_be_usual(&self, gate: f64, switches: Switches) -> bool {
        let error_seconds =
            if switches.is_distorted() { DISTORTED_ERROR_SECONDS } else { CLEAN_ERROR_SECONDS };
        (gate - USUAL_GATE).abs() * self.step_seconds < error_seconds
    }

    fn before_release(&self, release_seconds: f64) -> f64 {
        let gate = self.apparent - release_seconds / self.step_seconds;
        let is_usual = (gate - USUAL_GATE).abs() * self.step_seconds < TOLERANCE_SECONDS;
        if is_usual { USUAL_GATE } else { playable(gate) }
    }
}

/// The nearest gate that the sequencer can play.
pub fn playable(gate: f64) -> f64 {
    gate.clamp(0.05, 1.0)
}

/// How much longer than its gate a note may seem.
fn release_seconds(switches: Switches) -> RangeInclusive<f64> {
    match (switches.model, switches.is_distorted()) {
        (VoiceModel::Open303, false) => 0.0..=0.003,
        (VoiceModel::Open303, true) => 0.0..=0.016,
        (VoiceModel::Hardware, false) => 0.006..=0.01,
        (VoiceModel::Hardware, true) => 0.006..=0.024,
    }
}
