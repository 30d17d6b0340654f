//! Steps and times within a chain of patterns.

use crate::{Pattern, Step};

/// The 303's clock runs at 24 ticks a quarter note.
pub(crate) const TICKS_PER_QUARTER: i64 = 24;
pub(crate) const SIXTEENTH_TICKS: i64 = TICKS_PER_QUARTER / 4;

/// One or more patterns, with their steps counted through.
#[derive(Clone, Copy)]
pub(crate) struct Chain<'a>(pub &'a [Pattern]);

impl Chain<'_> {
    pub fn length(self) -> usize {
        self.0.iter().map(Pattern::length).sum()
    }

    /// The pattern that holds step `index`, and the step within it.
    pub fn split(self, mut index: usize) -> (usize, usize) {
        for (place, pattern) in self.0.iter().enumerate() {
            if index < pattern.length() {
                return (place, index);
            }
            index -= pattern.length();
        }
        (0, 0)
    }

    pub fn step_ticks(self, index: usize) -> i64 {
        self.0.get(self.split(index).0).map_or(SIXTEENTH_TICKS, step_ticks)
    }

    pub fn step(self, index: usize) -> Step {
        let (place, step) = self.split(index);
        self.0.get(place).map_or(Step::Rest, |pattern| pattern.step(step))
    }

    /// Step `index` on the way down `low..=high`. A tied note starts at its last tie, and so keeps its
    /// pitch, flags and length. If the range `wraps`, that tie may lie at its other end.
    pub fn backward(self, index: usize, (low, high): (usize, usize), wraps: bool) -> Step {
        let around = (index + 1..=high).rev().filter(|_| wraps);
        let mut earlier = (low..=index).rev().chain(around).map(|step| self.step(step));
        match earlier.find(|step| *step != Step::Tie) {
            Some(Step::Note(_)) if index < high && self.step(index + 1) == Step::Tie => Step::Tie,
            Some(Step::Note(_)) if index == high && wraps && self.step(low) == Step::Tie => Step::Tie,
            Some(note @ Step::Note(_)) => note,
            _ => Step::Rest,
        }
    }

    /// The step that is under way at `tick` if the chain repeats from tick 0, and its first tick.
    pub fn locate(self, tick: i64) -> (usize, i64) {
        let ticks_of = |pattern: &Pattern| pattern.length() as i64 * step_ticks(pattern);
        let mut into = tick.rem_euclid(self.0.iter().map(ticks_of).sum::<i64>().max(1));
        let mut index = 0;
        for pattern in self.0 {
            if into < ticks_of(pattern) {
                return (index + (into / step_ticks(pattern)) as usize, tick - into % step_ticks(pattern));
            }
            into -= ticks_of(pattern);
            index += pattern.length();
        }
        (0, tick)
    }

    /// Whether the steps of both fall at the same times.
    pub fn same_shape(self, other: Chain<'_>) -> bool {
        let shape = |pattern: &Pattern| (pattern.length(), pattern.is_triplet());
        self.0.iter().map(shape).eq(other.0.iter().map(shape))
    }
}

fn step_ticks(pattern: &Pattern) -> i64 {
    TICKS_PER_QUARTER / pattern.steps_per_beat() as i64
}
