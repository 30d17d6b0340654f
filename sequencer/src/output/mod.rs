//! The notes-out port: the pattern's signals as MIDI, in one of two styles.

mod fretless;
mod overlapping;

use mordant_dsp::Settings;

pub use fretless::Fretless;
pub(crate) use overlapping::Overlapping;

use crate::Signal;
use crate::midi::{Channel, Message};

/// How slides are sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutStyle {
    /// The pattern sends nothing.
    Off,
    /// As overlapping notes on this channel.
    Notes(Channel),
    /// As pitch bend.
    Fretless(Fretless),
}

/// The velocity of a note with or without accent.
const fn velocity(accent: bool) -> u8 {
    if accent { 127 } else { 63 }
}

/// Turns [`Signal`]s into MIDI whose note-ons and note-offs always balance.
#[derive(Debug)]
pub struct NotesOut {
    style: OutStyle,
    overlapping: Overlapping,
    fretless: fretless::Writer,
}

impl NotesOut {
    /// A port that sends overlapping notes on channel 1.
    pub fn new(sample_rate: f64) -> Self {
        let style = OutStyle::Notes(Channel::FIRST);
        Self { style, overlapping: Overlapping::default(), fretless: fretless::Writer::new(sample_rate) }
    }

    /// Changes the style, which ends the notes sent in the old one.
    pub fn set_style(&mut self, style: OutStyle, out: &mut impl FnMut(Message)) {
        if style != std::mem::replace(&mut self.style, style) {
            self.overlapping.end_all(out);
            self.fretless.end_all(out);
        }
    }

    /// Sends `signal` at sample `now`. The `settings` give a slide its shape.
    pub fn send(&mut self, signal: Signal, now: u64, settings: &Settings, out: &mut impl FnMut(Message)) {
        match self.style {
            OutStyle::Off => {}
            OutStyle::Notes(channel) => self.overlapping.send(signal, channel, out),
            OutStyle::Fretless(style) => self.fretless.send(signal, now, style, settings, out),
        }
    }

    /// The next sample on which [`NotesOut::run`] has something to send.
    pub fn next_sample(&self) -> u64 {
        self.fretless.next_sample()
    }

    /// Sends the bend that is due at sample `now`, if any.
    pub fn run(&mut self, now: u64, settings: &Settings, out: &mut impl FnMut(Message)) {
        if let OutStyle::Fretless(style) = self.style {
            self.fretless.run(now, style, settings, out);
        }
    }
}
