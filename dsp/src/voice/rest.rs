//! When the voice falls silent, and when it stops working.
//!
//! Open303 never stops, so a note starts from whatever its oscillator and filters have been doing through the rest.
//! Once the envelopes have died away, that repeats with every cycle. The voice can then freeze, count the samples
//! that it misses, and make them up in a moment when the next note comes.

use crate::math::samples;

/// The slowest release is 300 dB down by then.
const SILENT_AFTER_SECONDS: f64 = 2.0;
/// How often a silent voice looks whether it can freeze.
const CHECK_SECONDS: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub enum Activity {
    /// No note has been played, and time stands still.
    Unplayed,
    Gated,
    /// The gate has closed, this many samples before the voice is silent.
    Releasing(u32),
    /// Silent but running, this many samples before the next check.
    Settling(u32),
    /// Silent and stopped, for this many samples so far.
    Frozen(u64),
}

impl Activity {
    /// How long a release lasts.
    pub fn tail_samples(sample_rate: f64) -> u32 {
        samples(SILENT_AFTER_SECONDS, sample_rate)
    }

    pub fn is_silent(self) -> bool {
        !matches!(self, Self::Gated | Self::Releasing(_))
    }

    pub fn is_stopped(self) -> bool {
        matches!(self, Self::Unplayed | Self::Frozen(_))
    }

    pub fn horizon(self) -> usize {
        match self {
            Self::Releasing(left) | Self::Settling(left) => left as usize,
            _ => usize::MAX,
        }
    }

    /// The activity `len` samples on, which must not be past the horizon.
    #[inline(always)]
    pub fn after(self, len: usize, sample_rate: f64, has_settled: impl FnOnce() -> bool) -> Self {
        match self {
            Self::Unplayed | Self::Gated => self,
            Self::Frozen(missed) => Self::Frozen(missed.saturating_add(len as u64)),
            Self::Releasing(left) if left as usize > len => Self::Releasing(left - len as u32),
            Self::Settling(left) if left as usize > len => Self::Settling(left - len as u32),
            _ if has_settled() => Self::Frozen(0),
            _ => Self::Settling(samples(CHECK_SECONDS, sample_rate)),
        }
    }
}
