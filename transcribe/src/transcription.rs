//! What a recording was found to play.

use std::fmt;
use std::ops::Range;

use mordant_dsp::{Setting, Settings};
use mordant_engine::link::PlayMode;
use mordant_engine::{Control, Patch, PatternNames, Preset};
use mordant_sequencer::{Bank, Pattern, Pitch};

use crate::fit::Fitted;
use crate::line::Line;
use crate::reading::Reading;
use crate::timing::{Grid, Tempo};

/// A loop of up to four patterns, with its tempo and its sound.
#[derive(Clone, Debug)]
pub struct Transcription {
    tempo_bpm: f64,
    triplet: bool,
    settings: Settings,
    /// How much of its last step a note lasts.
    gate: f64,
    grid: Grid,
    /// The loop, counted from the grid's first step.
    line: Line,
    /// See [`Reading::alternatives`].
    alternatives: Vec<Option<Line>>,
    /// See [`Reading::transposition`].
    transposition: u8,
    /// The step of the line that is step 1.
    first_step: usize,
    /// A step of the grid at which the recording sounds most like the settings.
    typical_step: usize,
}

/// A step that may be wrong. It prints as what else the step could be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Doubt {
    /// The step, counted from 0 through the whole chain.
    pub step: usize,
    alternative: String,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.alternative)
    }
}

impl Transcription {
    pub(crate) fn new(fitted: Fitted, grid: Grid, tempo: Tempo, triplet: bool) -> Self {
        let Fitted { reading, settings, gate, typical_step, .. } = fitted;
        let transposition = reading.transposition();
        let Reading { line, alternatives } = reading;
        let first_note = (0..line.len()).find(|step| line.at(*step).is_some()).unwrap_or(0);
        // Swing delays a pattern's even-numbered steps, so a line that enters on a delayed step starts one earlier.
        let first_step = if grid.is_delayed(first_note) { first_note + line.len() - 1 } else { first_note };
        Self {
            tempo_bpm: tempo.bpm(grid.step_seconds, triplet, grid.len() as f64 * grid.step_seconds),
            first_step: first_step % line.len(),
            triplet,
            settings,
            gate,
            grid,
            line,
            alternatives,
            transposition,
            typical_step,
        }
    }

    /// The tempo in beats a minute.
    pub fn tempo_bpm(&self) -> f64 {
        self.tempo_bpm
    }

    /// The loop, as a chain of one to four patterns. The preset transposes it if the line is too high for a pattern.
    pub fn patterns(&self) -> Vec<Pattern> {
        self.line.starting_on(self.first_step).patterns(self.triplet, self.transposition)
    }

    /// The chain for a file that holds no transposition. Each note keeps its name, but may be an octave down.
    pub fn patterns_in_key(&self) -> Vec<Pattern> {
        let whole_octaves = self.transposition - self.transposition % 12;
        self.line.starting_on(self.first_step).patterns(self.triplet, whole_octaves)
    }

    /// The steps that may be wrong, in order.
    pub fn doubts(&self) -> Vec<Doubt> {
        let doubt_on = |step: usize| {
            let alternative = self.alternative_to((self.first_step + step) % self.line.len())?;
            Some(Doubt { step, alternative })
        };
        (0..self.line.len()).filter_map(doubt_on).collect()
    }

    /// The part of the recording that the loop was found in, in seconds.
    pub fn span_seconds(&self) -> Range<f64> {
        self.grid.times()[0]..self.grid.times()[self.grid.len()]
    }

    /// A preset that plays the loop: its chain in the first slots, its tempo and its sound.
    pub fn preset(&self) -> Preset {
        let patterns = self.patterns();
        let mut patch = Patch::default();
        for setting in self.fitted_settings() {
            patch.set(setting, rounded(self.settings[setting]));
        }
        for (control, value) in self.playing_controls() {
            patch.set(control, value);
        }
        patch.set(Control::ChainLength, patterns.len() as f32);
        patch.set(Control::PlayMode, PlayMode::Pattern.value());

        let mut preset = Preset::default();
        preset.patch = patch;
        preset.song.bank = Bank::starting_with(&patterns);
        preset.song.pattern_names = PatternNames::default();
        preset.song.tempo_bpm = self.tempo_bpm;
        preset
    }

    /// The settings that were fitted. The others are at their defaults.
    pub fn fitted_settings(&self) -> Vec<Setting> {
        use Setting::*;
        let mut fitted =
            vec![Model, Waveform, Tuning, Cutoff, Resonance, EnvMod, Decay, Accent, Volume, Distortion];
        if self.settings[Distortion] != 0.0 {
            fitted.extend([DistortionDrive, DistortionTone]);
        }
        fitted
    }

    /// The controls that the patterns need in order to play as the recording does, with their values.
    #[doc(hidden)]
    pub fn playing_controls(&self) -> [(Control, f32); 3] {
        [
            (Control::Gate, (100.0 * self.gate as f32).round()),
            (Control::Swing, rounded(100.0 * self.grid.swing as f32)),
            (Control::Transpose, self.transposition.into()),
        ]
    }

    /// Makes the step that is `steps` later step 1; an earlier one, if that is negative.
    #[doc(hidden)]
    pub fn shift(&mut self, steps: isize) {
        let later = steps.rem_euclid(self.line.len() as isize) as usize;
        self.first_step = (self.first_step + later) % self.line.len();
    }

    /// The order to read the recording again at `factor` times the tempo, if that is in range.
    #[doc(hidden)]
    pub fn tempo_times(&self, factor: f64) -> Option<Tempo> {
        let bpm = self.tempo_bpm * factor;
        Tempo::RANGE.contains(&bpm).then_some(Tempo::Forced { bpm, triplet: self.triplet })
    }

    /// The seconds of each step in the repeat that is most like the sound. Where the recording ends before that
    /// repeat does, the steps are taken from the repeat before.
    pub(crate) fn step_spans(&self) -> Vec<Range<f64>> {
        let length = self.line.len();
        let last_whole = self.grid.len().saturating_sub(self.first_step + length) / length;
        let first = self.first_step + length * (self.typical_step / length).min(last_whole);
        let time_of = |step: usize| {
            let known = step.min(self.grid.len());
            self.grid.times()[known] + (step - known) as f64 * self.grid.step_seconds
        };
        let wrapped =
            |step: usize| if step >= self.grid.len() && step >= length { step - length } else { step };
        (first..first + length).map(wrapped).map(|step| time_of(step)..time_of(step + 1)).collect()
    }

    /// What else the step at `place` in the line could be, if it is in doubt.
    fn alternative_to(&self, place: usize) -> Option<String> {
        let key = self.line.at(place).map(|note| note.key - self.transposition);
        if self.line.starts_note(place) && key > Some(Pitch::HIGHEST_NOTE) {
            return Some("is an octave higher than a pattern can hold".to_owned());
        }
        let other = self.alternatives[place].as_ref()?;
        let alternative = match (self.line.at(place), other.at(place)) {
            (_, None) => "may be a rest",
            _ if other.is_tie(place) && !self.line.is_tie(place) => "may be a tie",
            (Some(note), Some(other)) if note.key == other.key && note.accent != other.accent => {
                if other.accent { "may have an accent" } else { "may have no accent" }
            }
            (Some(note), Some(other)) if note.key == other.key && note.legato != other.legato => {
                if other.legato { "may be slid to" } else { "may start afresh" }
            }
            (_, Some(other)) => {
                let note = i32::from(other.key) - i32::from(self.transposition);
                return Some(format!("may be {}", Pitch::from_note(note)));
            }
        };
        Some(alternative.to_owned())
    }
}

/// No fit is finer than a tenth of any setting's unit.
fn rounded(value: f32) -> f32 {
    (value * 10.0).round() / 10.0
}
