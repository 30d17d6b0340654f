//! What a host says about musical time.

/// The host's transport at the first sample of a block. Any part may be missing or nonsense.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Transport {
    /// Whether the song is playing.
    pub playing: bool,
    /// Quarter notes from the song's start; negative in a count-in.
    pub position: Option<f64>,
    /// Quarter notes a minute.
    pub bpm: Option<f64>,
    /// The time signature's upper and lower number.
    pub signature: Option<(i32, i32)>,
    /// Where the present bar began.
    pub bar_start: Option<f64>,
    /// The start and end of the host's loop, if it is on.
    pub loop_range: Option<(f64, f64)>,
}

impl Transport {
    /// A song that plays at `position`, in 4/4 with no loop.
    pub fn playing_at(position: f64, bpm: f64) -> Self {
        Self { playing: true, position: Some(position), bpm: Some(bpm), ..Self::default() }
    }
}

/// The sample on which something at `samples` happens.
///
/// Halves are common (a sixteenth at 120 BPM and 44.1 kHz is 5512.5 samples), so they go up with a
/// margin: rounding noise in a host's position must not decide them.
pub fn nearest_sample(samples: f64) -> i64 {
    (samples + 0.501).floor() as i64
}

/// Two times closer than this, in quarter notes, are one instant. It is above the resolution of
/// CLAP's positions (2⁻³¹) and below the gap between different ticks of any two clocks.
pub(crate) const INSTANT: f64 = 1e-8;

/// `quarters` on the grid of an exported MIDI file, so that the file plays what the sequencer does.
pub(crate) fn on_export_grid(quarters: f64) -> f64 {
    const TICKS_PER_QUARTER: f64 = 960.0;
    (quarters * TICKS_PER_QUARTER).round() / TICKS_PER_QUARTER
}

/// Where the bar lines are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Meter {
    pub beats: u32,
    pub beat_unit: u32,
    /// The first bar line at or after 0. Other than 0 only after a change of signature.
    pub origin: f64,
}

impl Default for Meter {
    fn default() -> Self {
        Self { beats: 4, beat_unit: 4, origin: 0.0 }
    }
}

impl Meter {
    /// The host's meter, or `self` where it says nothing usable.
    pub fn updated(self, transport: &Transport, jumped: bool) -> Self {
        /// Hosts that keep time in samples report bar lines this far off, in quarter notes.
        const SLACK: f64 = 0.004;
        /// No bar is shorter than a 64th note.
        const GRID: f64 = 16.0;

        let mut meter = match transport.signature {
            Some((beats @ 1..=255, unit @ 1..=64)) => {
                Self { beats: beats as u32, beat_unit: unit as u32, ..self }
            }
            _ => self,
        };
        let origin = transport.bar_start.filter(|start| start.is_finite()).map_or(0.0, |start| {
            let offset = (start + SLACK).rem_euclid(meter.bar()) - SLACK;
            (offset * GRID).round().abs() / GRID
        });
        // In the later parts of a split block nice-plug reports bars as if the signature had never
        // changed, so an origin of 0 is believed only when something else has changed too.
        if origin != 0.0 || jumped || meter != self {
            meter.origin = origin;
        }
        meter
    }

    /// A bar's length in quarter notes.
    pub fn bar(self) -> f64 {
        f64::from(4 * self.beats) / f64::from(self.beat_unit)
    }

    /// The first bar line at or after `time`.
    pub fn bar_line_from(self, time: f64) -> f64 {
        self.origin + ((time - self.origin - INSTANT) / self.bar()).ceil() * self.bar()
    }
}
