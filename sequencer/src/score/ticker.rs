//! The exact times of a clock's ticks.

use crate::lanes::Clock;
use crate::transport::{INSTANT, Meter};

/// Ticks at `origin + k * quarters / ticks`. Each time comes from one division of exact integers,
/// so no error builds up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    origin: f64,
    quarters: f64,
    ticks: f64,
}

impl Grid {
    pub const SIXTEENTHS: Self = Self { origin: 0.0, quarters: 1.0, ticks: 4.0 };

    pub fn of(clock: Clock, meter: Meter) -> Self {
        let (steps, bars) = clock.rate();
        let (quarters, ticks) = (bars * 4 * meter.beats, steps * meter.beat_unit);
        Self { origin: meter.origin, quarters: quarters.into(), ticks: ticks.into() }
    }

    pub fn period(&self) -> f64 {
        self.quarters / self.ticks
    }

    pub fn time_of(&self, tick: i64) -> f64 {
        self.origin + tick as f64 * self.quarters / self.ticks
    }

    /// The first tick at or after `time`.
    pub fn tick_from(&self, time: f64) -> i64 {
        ((time - INSTANT - self.origin) * self.ticks / self.quarters).ceil() as i64
    }
}

/// A running clock.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ticker {
    pub grid: Grid,
    pub next_tick: i64,
    pub next_time: f64,
}

impl Ticker {
    pub fn from(grid: Grid, time: f64) -> Self {
        let next_tick = grid.tick_from(time);
        Self { grid, next_tick, next_time: grid.time_of(next_tick) }
    }

    /// Passes the tick at `now`, if there is one.
    pub fn tick(&mut self, now: f64) -> bool {
        let due = self.next_time <= now + INSTANT;
        if due {
            self.next_tick += 1;
            self.next_time = self.grid.time_of(self.next_tick);
        }
        due
    }
}
