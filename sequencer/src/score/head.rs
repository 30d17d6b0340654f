//! A lane's playhead.

use crate::lanes::{LaneSettings, LoopMode};

/// Where a lane is. A tick first moves the head and then plays the step under it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Head {
    /// The current step; none until the lane has left from one end of its range.
    step: Option<usize>,
    /// The head was put here and has not played, so the next tick does not move it.
    pub fresh: bool,
    /// It is on the way back of a ping-pong.
    returning: bool,
    /// It has been told to play and waits for its play sync.
    pub waiting: bool,
}

impl Head {
    /// The head at the song's start.
    pub fn new(settings: &LaneSettings) -> Self {
        let waiting = settings.state.is_moving() && settings.play_sync.is_some();
        Self { step: settings.first_step.map(|step| step.index()), waiting, ..Self::rewound() }
    }

    pub fn rewound() -> Self {
        Self { fresh: true, ..Self::default() }
    }

    pub fn is_backward(&self, settings: &LaneSettings) -> bool {
        settings.reverse != self.returning
    }

    /// The current step of a lane of `length` steps.
    pub fn step(&self, settings: &LaneSettings, length: usize) -> usize {
        let (low, high) = settings.range(length);
        let entry = if self.is_backward(settings) { high } else { low };
        self.step.filter(|step| (low..=high).contains(step)).unwrap_or(entry)
    }

    /// Makes `step` the one that the next tick plays.
    pub fn place(&mut self, step: usize) {
        (self.step, self.fresh) = (Some(step), true);
    }

    /// Notes that the current step has had its tick.
    pub fn settle(&mut self, settings: &LaneSettings, length: usize) {
        (self.step, self.fresh) = (Some(self.step(settings, length)), false);
    }

    /// Moves on by a step, and returns whether that completed a lap.
    ///
    /// A new lap has no step yet: a function in the same instant may still reverse it or move its range.
    pub fn advance(&mut self, settings: &LaneSettings, length: usize) -> bool {
        let (low, high) = settings.range(length);
        let step = self.step.unwrap_or(self.step(settings, length));
        let next = if self.is_backward(settings) { step.checked_sub(1) } else { Some(step + 1) };
        self.step = next.filter(|next| (low..=high).contains(next));
        if self.step.is_some() {
            return false;
        }
        self.returning = settings.loop_mode == LoopMode::PingPong && !self.returning;
        !self.returning
    }
}
