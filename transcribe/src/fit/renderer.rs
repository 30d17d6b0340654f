//! Renders a few steps of a guess on the recording's own grid, and measures them.

use std::ops::Range;

use mordant_dsp::{Setting, Settings, Synth};

use super::bands::{Bands, StepPowers};
use super::budget::Budget;
use super::gates::{Gates, UNUSUAL_GATE_HANDICAP, USUAL_GATE};
use super::release::release_of;
use super::sound::{Sound, Switches};
use crate::audio::RATE;
use crate::line::{Line, Note};
use crate::pitch::{Correlator, Tuning};
use crate::timing::Grid;

/// What the oscillator plays before the first step.
const RUN_UP_KEY: f32 = 36.0;
/// A render goes back by up to this many steps to the start of a held note.
const LONGEST_LOOK_BACK: usize = 6;

/// Distortion has two more knobs to fit with, so it must come this much nearer than a clean sound to be believed.
const DISTORTION_HANDICAP: f32 = 1.12;

/// The semitones by which a sound can seem out of tune. Any other measurement has found no pitch.
const TUNING_BIASES: Range<f32> = -0.48..0.1;

/// What to render.
#[derive(Clone, Copy)]
pub struct Guess<'a> {
    pub line: &'a Line,
    pub sound: Sound,
    /// The step at which the sound's Cutoff holds.
    pub middle_step: f32,
    /// How many samples the oscillator runs for beforehand, which sets its phase.
    pub run_up: usize,
}

impl Guess<'_> {
    /// The same with the oscillator `share` of a cycle further on.
    pub fn later_in_cycle(self, share: f32) -> Self {
        let cycle = Tuning::default().period(RUN_UP_KEY);
        Self { run_up: self.run_up + (share * cycle) as usize, ..self }
    }
}

pub struct Renderer<'a> {
    pub grid: &'a Grid,
    pub tuning: Tuning,
    pub budget: Budget,
    pub gates: Gates,
    pub bands: Bands,
    synth: Synth,
    left: Vec<f32>,
    right: Vec<f32>,
}

impl<'a> Renderer<'a> {
    pub fn new(grid: &'a Grid, tuning: Tuning, bandwidth_hz: f32, budget: Budget) -> Self {
        let synth = Synth::new(RATE as f64, &Settings::default());
        Self {
            grid,
            tuning,
            budget,
            gates: Gates::new(grid),
            bands: Bands::new(bandwidth_hz),
            synth,
            left: Vec::new(),
            right: Vec::new(),
        }
    }

    /// The powers of each of `steps`.
    pub fn measure(&mut self, guess: Guess, steps: Range<usize>) -> Vec<StepPowers> {
        let origin = self.render(guess, steps.clone());
        steps.map(|step| self.bands.measure(&self.left, origin, self.grid, step)).collect()
    }

    /// How much of a step the notes of `guess` seem to last for: see [`release_of`].
    pub fn release_of(&mut self, guess: Guess, steps: Range<usize>) -> Option<f64> {
        let origin = self.render(guess, steps.clone());
        release_of(&self.left, origin, self.grid, guess.line, steps)
    }

    /// Corrects the tuning for the bias of measuring it: a closing filter flattens a note. A render of `steps` is
    /// measured as the recording was, and what that adds to the render's true tuning is taken off the recording's.
    pub fn correct_tuning(&mut self, guess: Guess, steps: Range<usize>, measured_tuning: Tuning) {
        let origin = self.render(guess, steps.clone());
        let grid = self.grid.only(steps).earlier_by(origin as f64 / RATE as f64);

        let correlator = Correlator::new(&self.left);
        let gates: Vec<_> = (0..grid.len()).map(|step| correlator.normalised(grid.gate_of(step))).collect();
        let offset = Tuning::find(&gates).semitones - self.tuning.semitones;
        let bias = offset - offset.round();
        if TUNING_BIASES.contains(&bias) {
            self.tuning.semitones = measured_tuning.semitones - bias;
        }
    }

    /// What the distance of a sound with `switches` is multiplied by when it is compared with another's.
    pub fn handicap(&self, switches: Switches) -> f32 {
        let for_distortion = if switches.is_distorted() { DISTORTION_HANDICAP } else { 1.0 };
        let for_gate = if self.gates.of(switches) == USUAL_GATE { 1.0 } else { UNUSUAL_GATE_HANDICAP };
        for_distortion * for_gate
    }

    /// The audio of the last render.
    pub fn audio(&self) -> &[f32] {
        &self.left
    }

    /// Renders `steps` and what leads up to them. Returns where the audio starts among the grid's samples.
    fn render(&mut self, guess: Guess, steps: Range<usize>) -> isize {
        let first = first_step_to_play(guess.line, steps.start);
        let cutoff_at = |step: usize| guess.sound.cutoff_hz(step as f32 - guess.middle_step);
        let mut settings = guess.sound.settings(self.tuning);
        settings.set(Setting::Cutoff, cutoff_at(first));
        for setting in Setting::ALL {
            self.synth.set(*setting, settings[*setting]);
        }
        self.synth.reset();
        self.left.clear();

        self.synth.trigger(RUN_UP_KEY.into(), false);
        self.synth.release();
        self.run(guess.run_up);
        for step in first..steps.end {
            self.synth.set(Setting::Cutoff, cutoff_at(step));
            self.play_step(guess, step);
        }
        self.budget.spend(self.left.len(), guess.sound.switches);
        self.grid.sample_at(first, 0.0) as isize - guess.run_up as isize
    }

    fn play_step(&mut self, Guess { line, sound, .. }: Guess, step: usize) {
        if let Some(note) = line.at(step) {
            self.start_note(note, sound);
        }
        let [start, release, end] =
            [0.0, self.gates.of(sound.switches), 1.0].map(|share| self.grid.sample_at(step, share));
        self.run(release - start);
        if line.at(step).is_some() && !line.is_legato(step + 1) {
            self.synth.release();
        }
        self.run(end - release);
    }

    fn start_note(&mut self, note: Note, sound: Sound) {
        let has_our_accent = note.accent && !sound.has_foreign_accents;
        if note.legato {
            self.synth.slide_to(note.key.into(), has_our_accent);
        } else {
            self.synth.trigger(note.key.into(), has_our_accent);
        }
        if note.accent && sound.has_foreign_accents {
            self.synth.set_expression(sound.accent_lift_octaves(), sound.accent_gain());
        } else {
            self.synth.set_expression(0.0, 1.0);
        }
    }

    fn run(&mut self, samples: usize) {
        let start = self.left.len();
        self.left.resize(start + samples, 0.0);
        self.right.resize(samples, 0.0);
        self.synth.render(&mut self.left[start..], &mut self.right);
    }
}

/// The step to start on so that `step` sounds as it does in the line: a held note needs its start, and an accent
/// leaves a tail and a charged capacitor.
fn first_step_to_play(line: &Line, step: usize) -> usize {
    let depends_on_last =
        |step: usize| line.is_legato(step) || line.before(step).is_some_and(|note| note.accent);
    let earliest = step.saturating_sub(LONGEST_LOOK_BACK);
    (earliest..=step).rev().find(|step| !depends_on_last(*step)).unwrap_or(earliest)
}
