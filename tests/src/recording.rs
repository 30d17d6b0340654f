//! What came out of the plugin, and the plainest measures of it.

use std::time::Duration;

use crate::{Event, Timed};

/// The result of one render. Frames count from its start.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    /// The left channel.
    pub left: Vec<f32>,
    /// The right channel.
    pub right: Vec<f32>,
    /// The events that the plugin sent.
    pub events: Vec<Timed>,
    /// How long the plugin took over each block.
    pub block_times: Vec<Duration>,
}

impl Recording {
    /// The frame, key and MIDI velocity of each note-on that the plugin sent.
    pub fn note_ons(&self) -> Vec<(usize, u8, u8)> {
        let note_on = |(frame, event): &Timed| match event {
            Event::NoteOn(note, velocity) => {
                Some((*frame, note.raw_key() as u8, (velocity * 127.0).round() as u8))
            }
            _ => None,
        };
        self.events.iter().filter_map(note_on).collect()
    }

    /// How many more notes the plugin started than it ended.
    pub fn open_notes(&self) -> isize {
        let change = |(_, event): &Timed| match event {
            Event::NoteOn(..) => 1,
            Event::NoteOff(..) => -1,
            _ => 0,
        };
        self.events.iter().map(change).sum()
    }
}

/// The largest magnitude in `audio`.
pub fn peak(audio: &[f32]) -> f32 {
    audio.iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
}

/// The RMS level of `audio` against full scale.
pub fn level_db(audio: &[f32]) -> f64 {
    10.0 * (audio.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / audio.len() as f64).log10()
}

/// The level of the difference between two renders, against the level of `expected`.
///
/// Silence is no reference: it gives infinity or NaN, and neither is under any limit.
pub fn null_db(actual: &[f32], expected: &[f32]) -> f64 {
    assert_eq!(actual.len(), expected.len(), "the renders differ in length");
    let difference: Vec<f32> = actual.iter().zip(expected).map(|(a, b)| a - b).collect();
    level_db(&difference) - level_db(expected)
}
