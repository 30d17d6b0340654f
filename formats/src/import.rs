//! What reading a file gives.

use mordant_dsp::Setting;
use mordant_sequencer::Pattern;

use crate::{Format, Warning};

/// The contents of a file, a paste or a SysEx message.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Import {
    /// What it turned out to be.
    pub format: Format,
    /// One entry, or many for a bank, whose blank slots are kept. Never empty.
    pub entries: Vec<Entry>,
    /// What could not be carried over.
    pub warnings: Vec<Warning>,
    /// The tempo that the file names, within 1 to 999.
    pub bpm: Option<f64>,
}

impl Import {
    pub(crate) fn new(format: Format, entries: Vec<Entry>, warnings: Vec<Warning>) -> Self {
        Self { format, entries, warnings, bpm: None }
    }

    /// Every pattern of every entry, in order.
    pub fn patterns(&self) -> impl Iterator<Item = Pattern> + '_ {
        self.entries.iter().flat_map(|entry| entry.patterns.iter().copied())
    }
}

/// A pattern or a chain.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// Its name or slot in the file. Empty if the file holds one entry and names none.
    pub name: String,
    /// A chain of 1 to 4 patterns.
    pub patterns: Vec<Pattern>,
    /// The knob settings saved with it, to offer to the user. Most formats have none.
    pub knobs: Vec<(Setting, f32)>,
}

impl Entry {
    /// An entry with no knob settings.
    pub fn new(name: impl Into<String>, patterns: Vec<Pattern>) -> Self {
        Self { name: name.into(), patterns, knobs: Vec::new() }
    }

    /// Whether it holds nothing but rests.
    pub fn is_blank(&self) -> bool {
        self.patterns.iter().all(Pattern::is_blank)
    }
}

/// Names the unnamed entries of a bank by their position.
pub(crate) fn number_unnamed(entries: &mut [Entry]) {
    if entries.len() > 1 {
        for (index, entry) in entries.iter_mut().enumerate().filter(|(_, entry)| entry.name.is_empty()) {
            entry.name = format!("Pattern {}", index + 1);
        }
    }
}
