//! The notes that lanes have started and must end.

use arrayvec::ArrayVec;

use crate::Output;
use crate::midi::{self, Channel};
use crate::transport::INSTANT;

#[derive(Clone, Copy, Debug)]
pub(crate) struct LaneNote {
    /// The MIDI channel, or none for the voice.
    pub channel: Option<Channel>,
    pub key: u8,
    pub velocity: u8,
    pub end: f64,
}

impl LaneNote {
    fn output(self, on: bool) -> Output {
        let Self { key, velocity, .. } = self;
        match (self.channel, on) {
            (None, true) => Output::VoiceOn { key, velocity },
            (None, false) => Output::VoiceOff { key },
            (Some(channel), true) => Output::Midi(midi::message(midi::NOTE_ON, channel, key, velocity)),
            (Some(channel), false) => Output::Midi(midi::message(midi::NOTE_OFF, channel, key, velocity)),
        }
    }
}

/// Oldest first.
#[derive(Debug, Default)]
pub(crate) struct LaneNotes(ArrayVec<LaneNote, 64>);

impl LaneNotes {
    /// Starts `note`. On a MIDI channel the same key ends first, and in a full list the oldest does.
    pub fn start(&mut self, note: LaneNote, out: &mut impl FnMut(Output)) {
        let same = self
            .0
            .iter()
            .position(|old| note.channel.is_some() && (old.channel, old.key) == (note.channel, note.key));
        if let Some(index) = same.or(self.0.is_full().then_some(0)) {
            out(self.0.remove(index).output(false));
        }
        out(note.output(true));
        self.0.push(note);
    }

    pub fn next_time(&self) -> f64 {
        self.0.iter().fold(f64::INFINITY, |time, note| time.min(note.end))
    }

    /// Ends the notes that last no longer than `time`.
    pub fn end_until(&mut self, time: f64, out: &mut impl FnMut(Output)) {
        self.0.retain(|note| {
            let over = note.end <= time + INSTANT;
            if over {
                out(note.output(false));
            }
            !over
        });
    }
}
