//! Plays a score silently from the top, a bounded piece at a time, to find its state anywhere.

use crate::score::{Context, Score};
use crate::transport::INSTANT;

#[derive(Clone, Debug)]
pub(crate) struct Replay {
    pub score: Score,
    /// Everything before this time is to be played through.
    pub target: f64,
}

impl Replay {
    /// A replay of `start`, which is a score at the song's start.
    pub fn new(start: &Score, target: f64, context: &Context) -> Self {
        let mut score = start.clone();
        // Lanes begin with the song; a plain pattern also plays through a count-in.
        if score.pattern_is_plain() && (!score.has_lanes || target < 0.0) {
            score.locate_pattern(target, context);
        }
        Self { score, target }
    }

    /// Whether running on from here is a way to reach `target`.
    pub fn leads_to(&self, target: f64) -> bool {
        self.score.has_lanes && self.score.now < target - INSTANT && self.target.min(target) >= 0.0
    }

    /// Runs until the target or until `budget` is spent. Returns the work done if it has arrived.
    pub fn run(&mut self, budget: u64, context: &Context) -> Result<u64, u64> {
        let mut work = 0;
        loop {
            let time = self.score.next_time(context);
            if time >= self.target - INSTANT {
                return Ok(work);
            }
            if work >= budget {
                return Err(work);
            }
            work += u64::from(self.score.advance(time, context, &mut |_| {}));
        }
    }
}
