//! What the sequencer shows of itself.

use super::Sequencer;
use crate::lanes::{ClockNo, State, Target};
use crate::{Selection, Slot};

/// Where a lane's running copy is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LaneStatus {
    /// Its current step, counted from 0; for the pattern, through the whole chain.
    pub step: usize,
    /// Whether it moves.
    pub state: State,
    /// Whether it is muted.
    pub muted: bool,
    /// Whether it waits for its play sync.
    pub waiting: bool,
}

/// A picture of the sequencer for an editor. It does not change while the song is stopped.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Status {
    /// Whether the song plays, with the host or without.
    pub running: bool,
    /// Whether the host's transport plays.
    pub host_playing: bool,
    /// The chain that plays, or would.
    pub selection: Selection,
    /// The chain that waits to take over.
    pub queued: Option<Selection>,
    /// The pattern and its step, counted from 0, while the pattern is heard.
    pub playhead: Option<(Slot, usize)>,
    /// The pattern's transposition from all sources, in semitones.
    pub transpose: i32,
    /// For each clock, how far the song is from its last tick to its next, 0 to 1; 1 when stopped.
    pub clock_phases: [f32; ClockNo::COUNT],
    lanes: [LaneStatus; Target::COUNT],
}

impl Status {
    /// Where a lane, or the pattern, is.
    pub fn lane(&self, target: Target) -> LaneStatus {
        self.lanes[target.index()]
    }
}

impl Sequencer {
    /// How things stand at sample `now`.
    pub fn status(&self, now: u64) -> Status {
        let (score, context) = (&self.live, &self.context);
        let (place, step) = score.chain(context).split(score.current_step(Target::Pattern, context));
        let selection = score.selection();
        Status {
            running: self.running,
            host_playing: self.follower.host_playing(),
            selection,
            queued: score.queued(),
            playhead: (self.running && self.audible)
                .then_some((Slot::at(selection.slot.index() + place), step)),
            transpose: context.transpose + score.lane_transpose(),
            clock_phases: match self.running && score.has_lanes {
                true => score.clock_phases(self.follower.position_at(now)),
                false => [1.0; ClockNo::COUNT],
            },
            lanes: std::array::from_fn(|index| score.lane_status(Target::at(index), context)),
        }
    }
}
