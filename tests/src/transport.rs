//! The host's timeline.

use std::ops::Range;

use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::{EventFlags, EventHeader};
use clack_host::utils::{BeatTime, SecondsTime};

/// How a host tells of a loop's end that falls inside a block. All three are in use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wrap {
    /// It ends the block there.
    SplitsBlock,
    /// It sends a transport event on that frame.
    SendsEvent,
    /// It leaves the plugin to work it out from the loop's range.
    SaysNothing,
}

/// A loop on the timeline.
#[derive(Clone, Debug)]
pub struct Cycle {
    /// From where to where, in quarter notes.
    pub beats: Range<f64>,
    /// How its end is told.
    pub wrap: Wrap,
}

/// The state of the transport, in 4/4. Change it between renders to start, stop or jump.
#[derive(Clone, Debug)]
pub struct Transport {
    /// Whether the position moves.
    pub playing: bool,
    /// Quarter notes a minute.
    pub bpm: f64,
    /// The position in quarter notes.
    pub beats: f64,
    /// The loop, if one is on.
    pub cycle: Option<Cycle>,
}

impl Default for Transport {
    fn default() -> Self {
        Self { playing: false, bpm: 120.0, beats: 0.0, cycle: None }
    }
}

const BEATS_PER_BAR: u16 = 4;
/// Keeps rounding from pushing a loop's end that lies on a frame to the next one.
const FRAME_EPSILON: f64 = 1e-4;

impl Transport {
    /// Playing from the top at `bpm`.
    pub fn playing_at(bpm: f64) -> Self {
        Self { playing: true, bpm, ..Self::default() }
    }

    /// The frames that play before the loop starts again, if it is going to.
    pub(crate) fn frames_to_wrap(&self, rate: f64) -> Option<usize> {
        let end = self.cycle.as_ref().filter(|cycle| self.playing && self.beats < cycle.beats.end)?.beats.end;
        Some((((end - self.beats) * 60.0 / self.bpm * rate - FRAME_EPSILON).ceil() as usize).max(1))
    }

    /// Moves on by `frames`, which reach no further than the loop's end.
    pub(crate) fn advance(&mut self, frames: usize, rate: f64) {
        let wraps = self.frames_to_wrap(rate) == Some(frames);
        if self.playing {
            self.beats += frames as f64 / rate * self.bpm / 60.0;
        }
        if let Some(cycle) = self.cycle.as_ref().filter(|_| wraps) {
            self.beats -= cycle.beats.end - cycle.beats.start;
        }
    }

    pub(crate) fn event(&self) -> TransportEvent {
        let mut flags = TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::HAS_SECONDS_TIMELINE
            | TransportFlags::HAS_TIME_SIGNATURE;
        flags.set(TransportFlags::IS_PLAYING, self.playing);
        flags.set(TransportFlags::IS_LOOP_ACTIVE, self.cycle.is_some());
        let cycle = self.cycle.as_ref().map_or(0.0..0.0, |cycle| cycle.beats.clone());
        let seconds = |beats: f64| SecondsTime::from_float(beats * 60.0 / self.bpm);
        let bar = (self.beats / f64::from(BEATS_PER_BAR)).floor();
        TransportEvent {
            header: EventHeader::new_core(0, EventFlags::empty()),
            flags,
            song_pos_beats: BeatTime::from_float(self.beats),
            song_pos_seconds: seconds(self.beats),
            tempo: self.bpm,
            tempo_inc: 0.0,
            loop_start_beats: BeatTime::from_float(cycle.start),
            loop_end_beats: BeatTime::from_float(cycle.end),
            loop_start_seconds: seconds(cycle.start),
            loop_end_seconds: seconds(cycle.end),
            bar_start: BeatTime::from_float(bar * f64::from(BEATS_PER_BAR)),
            bar_number: bar as i32,
            time_signature_numerator: BEATS_PER_BAR,
            time_signature_denominator: 4,
        }
    }
}
