//! Mordant's patterns, clocks, lanes and note handling.

mod pattern;
mod pitch;

pub use pattern::{Pattern, Step, Time};
pub use pitch::{Key, Pitch};
