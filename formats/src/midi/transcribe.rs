//! Reads a MIDI file as patterns: overlaps become slides, velocity accents and long notes ties.

use std::fmt;

use mordant_sequencer::{Pattern, Pitch, Step};

use super::Song;
use super::grid::{EXACT, Grid};
use super::notes::{self, Note};
use super::source::Source;
use crate::problem::{Warnings, counted};
use crate::rows::{fold, slide_from_last};
use crate::{BPM_RANGE, Entry, Error, Format, Import, MAX_CHAIN, check_duration, sysex};

/// As for notes played into the plugin.
const ACCENT_VELOCITY: u8 = 100;
/// How far into a later step a note must last to tie it. Less is a late release.
const TIE_SHARE: f64 = 0.25;
/// Notes that move further than this share of a step are reported.
const NOTICEABLE_SHIFT: f64 = 0.1;

pub(crate) fn import(bytes: &[u8]) -> Result<Import, Error> {
    let song = super::read(bytes)?;
    check_duration("the MIDI file", song.seconds)?;
    let mut warnings = Warnings::default();
    let source =
        song.extras.text.as_deref().and_then(Source::from_text).filter(|source| source.plays_as(&song));
    let entries = match (source, notes::pair(&song)) {
        (Some(Source { chain, feel, .. }), _) => {
            warn_of_feel("", "Swing", feel.swing_pct.into(), &mut warnings);
            warn_of_feel("", "Gate", feel.gate_pct.into(), &mut warnings);
            vec![Entry::new("", chain)]
        }
        // A dump that was recorded in a sequencer.
        (None, notes) if notes.is_empty() => {
            return sysex::read(&song.extras.sysex)
                .map_err(|_| Error::unsupported("the MIDI file holds no notes"));
        }
        (None, notes) => transcribe(&song, notes, &mut warnings),
    };
    // A file counts whole microseconds, so 130 comes back as 130.0001.
    let bpm = ((song.tempos[0].bpm * 100.0).round() / 100.0).min(*BPM_RANGE.end());
    Ok(Import {
        bpm: song.names_tempo.then_some(bpm),
        ..Import::new(Format::Midi, entries, warnings.unplaced())
    })
}

fn transcribe(song: &Song, notes: Vec<Note>, warnings: &mut Warnings) -> Vec<Entry> {
    notes::warn_of_expression(song, warnings);
    // A pattern is a bar, if a bar is a fair number of whole steps that fits in one.
    let fits = |quarters: &f64| (2.0..=4.0).contains(quarters) && (4.0 * quarters).fract() == 0.0;
    let bar_quarters = song.extras.bar_quarters.filter(fits).unwrap_or(4.0);
    let lines = notes::lines(notes, warnings);
    let mut entries = Vec::new();
    for notes in &lines {
        let channel = (lines.len() > 1).then(|| notes[0].channel + 1);
        let line = Line { grid: Grid::fit(notes, bar_quarters, song.quarters), channel };
        let placed = line.place(notes, warnings);
        entries.extend(line.entries(&line.steps(&placed, song.quarters, warnings)));
    }
    if let [only] = &mut entries[..] {
        only.name.clear();
    }
    entries
}

/// The notes of one channel, on their grid.
struct Line {
    grid: Grid,
    /// From 1, if the file has several lines.
    channel: Option<u8>,
}

/// A note and the steps that it holds.
struct Placed {
    note: Note,
    first: usize,
    last: usize,
}

impl Line {
    /// "channel 2, " or nothing.
    fn prefix(&self) -> String {
        self.channel.map(|channel| format!("channel {channel}, ")).unwrap_or_default()
    }

    /// "bar 2, step 5".
    fn describe(&self, step: usize) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let bar = self.grid.bar_of(step);
            write!(f, "{}bar {}, step {}", self.prefix(), bar + 1, step - self.grid.bars[bar].steps.start + 1)
        })
    }

    /// Puts each note on its nearest step. Of several on one step, the lowest stays.
    fn place(&self, notes: &[Note], warnings: &mut Warnings) -> Vec<Placed> {
        warn_of_feel(&self.prefix(), "Swing", self.grid.swing_pct, warnings);
        let mut placed: Vec<Placed> = Vec::new();
        let mut shifted = Vec::new();
        for &note in notes {
            let first = self.grid.played_position(note.start).round() as usize;
            let last = ((self.grid.played_position(note.end) - TIE_SHARE) as usize).max(first);
            if (self.grid.position(note.start) - first as f64).abs() > NOTICEABLE_SHIFT {
                shifted.push(first);
            }
            let mut new = Placed { note, first, last };
            let Some(rival) = placed.last_mut().filter(|rival| rival.first == first) else {
                placed.push(new);
                continue;
            };
            if note.key < rival.note.key {
                std::mem::swap(rival, &mut new);
            }
            let (step, dropped, kept) = (self.describe(first), new.note.key, rival.note.key);
            warnings.add(format_args!(
                "{step}: note {dropped} is dropped, since it shares the step with note {kept}"
            ));
        }
        if let Some(&first) = shifted.first() {
            let (step, count) = (self.describe(first), counted(shifted.len(), "note"));
            warnings.add(format_args!("from {step} on: {count} moved onto the nearest step"));
        }
        placed
    }

    /// What each step plays. As in the plugin, the newest held note sounds.
    fn steps(&self, placed: &[Placed], track_end: f64, warnings: &mut Warnings) -> Vec<Step> {
        let (length, wraps) = self.length(placed, track_end);
        let mut steps = Vec::new();
        let (mut coming, mut held) = (placed.iter().peekable(), Vec::<&Placed>::new());
        let mut latest_end = f64::NEG_INFINITY;
        for step in 0..length {
            let before = held.last().map(|placed| placed.first);
            while held.pop_if(|placed| placed.last < step).is_some() {}
            let mut is_legato = true;
            if let Some(new) = coming.next_if(|placed| placed.first == step) {
                is_legato = latest_end > new.note.start;
                latest_end = latest_end.max(new.note.end);
                held.push(new);
            }
            match held.last() {
                None => steps.push(Step::Rest),
                Some(placed) if Some(placed.first) == before => steps.push(Step::Tie),
                Some(Placed { note, .. }) => {
                    if is_legato {
                        slide_from_last(&mut steps);
                    }
                    let pitch = fold(note.key.into(), None, self.describe(step), warnings);
                    steps.push(Step::Note(Pitch { accent: note.velocity >= ACCENT_VELOCITY, ..pitch }));
                }
            }
        }
        if wraps {
            slide_from_last(&mut steps);
        }
        steps
    }

    /// How many steps the line has, and whether its last note slides over the end into its first.
    ///
    /// Many programs end a track with its last note, so that end means nothing and the bar is
    /// filled. A later end that falls on a step is the length of the loop.
    fn length(&self, placed: &[Placed], track_end: f64) -> (usize, bool) {
        let used = placed.iter().map(|placed| placed.last + 1).max().unwrap_or(1);
        let end = self.grid.position(track_end);
        let is_on_step = |position: f64| (position - position.round()).abs() < 4.0 * EXACT;
        let reaches_end = |placed: &Placed| placed.note.end > track_end - EXACT;
        // Among notes that all end mid-step, as a 303's do, one that lasts to the end was cut there.
        let ends_mid_step = |placed: &&Placed| is_on_step(self.grid.position(placed.note.end) + 0.5);
        let others = placed.iter().filter(|placed| !reaches_end(placed));
        let is_cut = others.clone().count() > 0 && others.clone().all(|placed| ends_mid_step(&placed));
        let is_held = placed.iter().any(reaches_end);
        let (whole_bars, stated) =
            (self.grid.bars[self.grid.bar_of(used - 1)].steps.end, end.round() as usize);
        if is_on_step(end) && stated >= used && (!is_held || is_cut) {
            (stated, is_held && placed[0].first == 0)
        } else {
            (whole_bars, false)
        }
    }

    /// A chain for up to four bars. A longer line is cut into chains, without the silent ones.
    fn entries(&self, steps: &[Step]) -> Vec<Entry> {
        let bars = &self.grid.bars[..=self.grid.bar_of(steps.len() - 1)];
        let pattern = |index: usize| {
            let range = &bars[index].steps;
            Pattern::from_steps(
                steps[range.start..range.end.min(steps.len())].iter().copied(),
                bars[index].triplet,
            )
        };
        let sounding_bar = |step: Option<usize>| self.grid.bar_of(step.unwrap_or(0));
        let (first, last) = match bars.len() {
            ..=MAX_CHAIN => (0, bars.len() - 1),
            _ => (
                sounding_bar(steps.iter().position(|step| *step != Step::Rest)),
                sounding_bar(steps.iter().rposition(|step| *step != Step::Rest)),
            ),
        };
        let channel = self.channel.map(|channel| format!("Channel {channel} ")).unwrap_or_default();
        let entry = |start: usize| {
            let end = last.min(start + MAX_CHAIN - 1);
            let name = if start == end {
                format!("Bar {}", start + 1)
            } else {
                format!("Bars {}-{}", start + 1, end + 1)
            };
            Entry::new(format!("{channel}{name}"), (start..=end).map(pattern).collect())
        };
        let is_silent = |start: &usize| {
            let end = bars[last.min(start + MAX_CHAIN - 1)].steps.end.min(steps.len());
            steps[bars[*start].steps.start..end].iter().all(|step| *step == Step::Rest)
        };
        (first..=last).step_by(MAX_CHAIN).filter(|start| !is_silent(start)).map(entry).collect()
    }
}

/// Swing and gate are controls of the plugin and no part of a pattern. Both rest at 50 %.
fn warn_of_feel(prefix: &str, control: &str, percent: f64, warnings: &mut Warnings) {
    if percent != 50.0 {
        let name = control.to_lowercase();
        warnings.add(format_args!(
            "{prefix}the {name} is dropped: set {control} to {percent:.0} % to get it back"
        ));
    }
}
