//! Slides as overlapping notes, after Anton Savov's "The 303 and MIDI".

use super::velocity;
use crate::Signal;
use crate::midi::{self, Channel, Message};

/// The note-ons that are still open.
#[derive(Debug, Default)]
pub(crate) struct Overlapping {
    /// The note that was slid from. It lasts until the middle of the step that it slid into.
    older: Option<Message>,
    newer: Option<Message>,
}

impl Overlapping {
    pub fn send(&mut self, signal: Signal, channel: Channel, out: &mut impl FnMut(Message)) {
        match signal {
            Signal::Trigger { note, accent } | Signal::Slide { note, accent } => {
                let on = midi::message(midi::NOTE_ON, channel, note, velocity(accent));
                if self.newer != Some(on) {
                    end(&mut self.older, out);
                    self.older = self.newer.replace(on);
                    out(on);
                }
            }
            Signal::Hold => end(&mut self.older, out),
            Signal::Release => self.end_all(out),
        }
    }

    pub fn end_all(&mut self, out: &mut impl FnMut(Message)) {
        end(&mut self.older, out);
        end(&mut self.newer, out);
    }
}

fn end(note: &mut Option<Message>, out: &mut impl FnMut(Message)) {
    if let Some([status, key, velocity]) = note.take() {
        out([status - midi::NOTE_ON + midi::NOTE_OFF, key, velocity]);
    }
}
