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

    /// A clock that nothing uses. It does not tick, so that replays have fewer instants.
    pub fn idle(grid: Grid) -> Self {
        Self { grid, next_tick: 0, next_time: f64::INFINITY }
    }

    pub fn is_idle(&self) -> bool {
        self.next_time == f64::INFINITY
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

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::nearest_sample;

    #[test]
    fn every_clock_is_within_a_sample_after_a_thousand_bars() {
        // 384 kHz at 61 BPM, where a sample is shortest against a beat.
        let (samples, quarters): (u128, u128) = (384_000 * 60, 61);
        let numbers = || (1..=Clock::MAX).flat_map(|a| (1..=Clock::MAX).map(move |b| (a, b)));
        let products: BTreeMap<u128, (u8, u8)> =
            numbers().map(|(a, b)| (u128::from(a) * u128::from(b), (a, b))).collect();
        for (beats, beat_unit) in [(4, 4), (3, 4), (7, 8), (5, 4)] {
            for ((&n, &(steps, times)), (&o, &(bars, over))) in
                products.iter().flat_map(|n| products.iter().map(move |o| (n, o)))
            {
                if n > 32 * o || o > 32 * n {
                    continue;
                }
                let meter = Meter { beats, beat_unit, origin: 0.0 };
                let ticker =
                    Ticker::from(Grid::of(Clock { steps, bars, times, over }, meter), 1000.0 * meter.bar());
                let tick = (1000 * n).div_ceil(o);
                assert_eq!(ticker.next_tick as u128, tick);
                let played = nearest_sample(ticker.next_time * samples as f64 / quarters as f64) as u128;
                let divisor = n * u128::from(beat_unit) * quarters;
                assert!((played * divisor).abs_diff(tick * o * 4 * u128::from(beats) * samples) < divisor);
            }
        }
    }
}
