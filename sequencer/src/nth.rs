//! Positions that are always valid.

use std::fmt;

use serde::{Deserialize, Serialize};

/// One of `COUNT` things: a slot, lane, step, clock or MIDI channel.
///
/// Code counts from 0 with [`Nth::index`]. People, and so saved files and `Display`, count from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "usize", try_from = "usize")]
pub struct Nth<const COUNT: usize>(u8);

impl<const COUNT: usize> Nth<COUNT> {
    /// How many there are.
    pub const COUNT: usize = COUNT;
    /// The first.
    pub const FIRST: Self = Self(0);
    /// The last.
    pub const LAST: Self = Self(COUNT as u8 - 1);

    /// The one at `index`, counted from 0, or the last.
    pub const fn at(index: usize) -> Self {
        if index < COUNT { Self(index as u8) } else { Self::LAST }
    }

    /// The one nearest to `number`, counted from 1.
    pub fn nearest(number: f32) -> Self {
        Self::at((number.round() - 1.0) as usize)
    }

    /// All of them, in order.
    pub fn all() -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        (0..COUNT).map(Self::at)
    }

    /// Its place, counted from 0.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// Its place, counted from 1, as a control's value.
    pub const fn number(self) -> f32 {
        (self.0 + 1) as f32
    }
}

impl<const COUNT: usize> fmt::Display for Nth<COUNT> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.0 + 1).fmt(f)
    }
}

impl<const COUNT: usize> From<Nth<COUNT>> for usize {
    fn from(nth: Nth<COUNT>) -> Self {
        nth.index() + 1
    }
}

impl<const COUNT: usize> TryFrom<usize> for Nth<COUNT> {
    type Error = String;

    fn try_from(number: usize) -> Result<Self, String> {
        if (1..=COUNT).contains(&number) {
            Ok(Self::at(number - 1))
        } else {
            Err(format!("{number} is outside 1 to {COUNT}"))
        }
    }
}
