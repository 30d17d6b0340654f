//! Pairs a song's note-ons and note-offs, and parts the notes into lines.

use std::collections::VecDeque;

use super::{CONTROLLER, NOTE_OFF, NOTE_ON, PITCH_BEND, Song};
use crate::problem::Warnings;

/// General MIDI's drums, counted from 0.
const DRUM_CHANNEL: u8 = 9;
const CHANNELS: u8 = 16;
const KEYS: usize = 128;
/// From here up, controllers are commands such as all-notes-off.
const FIRST_MODE_MESSAGE: u8 = 120;
/// Notes that start within this many quarter notes are struck together.
const TOGETHER: f64 = 1.0 / 16.0;

/// A note, timed in quarter notes.
#[derive(Clone, Copy)]
pub(super) struct Note {
    pub(super) start: f64,
    pub(super) end: f64,
    pub(super) channel: u8,
    pub(super) key: u8,
    pub(super) velocity: u8,
}

/// The notes in order of their start. As in the plugin, a note-off ends the oldest of its key.
pub(super) fn pair(song: &Song) -> Vec<Note> {
    let mut notes: Vec<Note> = Vec::new();
    let mut held = vec![VecDeque::new(); usize::from(CHANNELS) * KEYS];
    for event in &song.events {
        let [status, key, velocity] = event.message;
        let channel = status & 0x0f;
        let held = &mut held[usize::from(channel) * KEYS + usize::from(key)];
        match (status & 0xf0, velocity) {
            (NOTE_ON, 1..) => {
                held.push_back(notes.len());
                notes.push(Note { start: event.quarters, end: song.quarters, channel, key, velocity });
            }
            (NOTE_ON | NOTE_OFF, _) => {
                held.pop_front().into_iter().for_each(|index| notes[index].end = event.quarters)
            }
            _ => {}
        }
    }
    notes
}

/// One line for each channel, or a single one if the channels take turns, as those of MPE do.
pub(super) fn lines(mut notes: Vec<Note>, warnings: &mut Warnings) -> Vec<Vec<Note>> {
    let clash =
        |pair: &[Note]| pair[0].channel != pair[1].channel && pair[1].start - pair[0].start < TOGETHER;
    if !notes.windows(2).any(clash) {
        return vec![notes];
    }
    if notes.iter().any(|note| note.channel == DRUM_CHANNEL) {
        warnings.add("the drums on channel 10 are left out");
        notes.retain(|note| note.channel != DRUM_CHANNEL);
    }
    let line = |channel| notes.iter().copied().filter(|note| note.channel == channel).collect::<Vec<_>>();
    (0..CHANNELS).map(line).filter(|line| !line.is_empty()).collect()
}

/// Warns of what moves while the notes play. Controllers that only set up the sound are not news.
pub(super) fn warn_of_expression(song: &Song, warnings: &mut Warnings) {
    let bend = song
        .events
        .iter()
        .find(|event| event.message[0] & 0xf0 == PITCH_BEND && event.message[1..] != [0, 0x40]);
    let controller = song.events.iter().find(|event| {
        event.message[0] & 0xf0 == CONTROLLER && event.message[1] < FIRST_MODE_MESSAGE && event.quarters > 0.0
    });
    for (event, what) in [(bend, "pitch bend is"), (controller, "controller moves are")] {
        if let Some(event) = event {
            warnings.add(format_args!("{what} left out, from beat {} on", event.quarters.floor() + 1.0));
        }
    }
}
