//! About a bar of the recording, with knobs of its own, and how far a guess is from it.

use std::cmp::Reverse;
use std::ops::Range;

use super::bands::{BANDS, BandPowers, CELLS, GAP, StepPowers, WINDOWS};
use super::renderer::{Guess, Renderer};
use super::sound::Sound;
use crate::line::{Line, Note};
use crate::math::{largest, mean, median, quantile};

/// Differences further than this under the strongest cell do not count: 45 dB. Fainter cells depend more on the
/// phase of the oscillator than on the knobs.
const RANGE: f32 = 3e-5;
/// Up to this error, the logarithm of a ratio of powers, a cell costs its square. Past it, only its size.
const SMALL_ERROR: f32 = 0.5;
/// A power counts as other instruments' only as far as it passes this many times the render's.
const RENDER_MARGIN: f32 = 2.5;
/// The most that the tone of a recording is corrected by, as the logarithm of a ratio of powers: 13 dB.
const MOST_CORRECTION: f32 = 3.0;

/// What a cell's error costs.
pub fn cost_of(error: f32) -> f32 {
    (error * error + SMALL_ERROR * SMALL_ERROR).sqrt() - SMALL_ERROR
}

/// The weight with which least squares comes to minimise [`cost_of`].
pub fn weight_of(error: f32) -> f32 {
    (cost_of(error) + SMALL_ERROR).recip()
}

#[derive(Clone)]
pub struct Passage {
    pub steps: Range<usize>,
    pub sound: Sound,
    /// Whether it is a few steps cut from another: see [`Passage::excerpt`].
    pub is_excerpt: bool,
    /// Whether a sound is forgiven a few steps that it fits badly, since the line may be wrong there.
    pub forgives_steps: bool,
    /// The step at which the sound's Cutoff holds.
    middle_step: f32,
    recorded: Vec<StepPowers>,
    /// Added to both sides, so that what lies under the noise or out of range counts for nothing.
    floor: BandPowers,
    /// For each step, what sounds beside the line: noise and drums.
    background: Vec<StepPowers>,
    /// What each band of a render is multiplied by, once the sound has been fitted.
    gains: BandPowers,
    run_up: usize,
}

impl Passage {
    pub fn new(signal: &[f32], steps: Range<usize>, renderer: &mut Renderer) -> Self {
        let recorded: Vec<StepPowers> =
            steps.clone().map(|step| renderer.bands.measure(signal, 0, renderer.grid, step)).collect();
        let noise = noise_of(&recorded);
        let strongest = largest(recorded.iter().flatten().flatten().copied()).max(1e-20);
        Self {
            sound: Sound::default(),
            is_excerpt: false,
            forgives_steps: false,
            middle_step: (steps.start + steps.end - 1) as f32 / 2.0,
            floor: noise.map(|noise| noise + RANGE * strongest),
            background: vec![[noise; WINDOWS]; steps.len()],
            gains: [1.0; BANDS],
            // Each passage gets another phase, so that the errors which the phase causes average out.
            run_up: 80 + steps.start * 37 % 245,
            recorded,
            steps,
        }
    }

    /// The same, to choose switches on. Its background would have taken in whatever the present sound lacks, and
    /// favour that sound.
    pub fn for_search(&self) -> Self {
        let mut passage = Self { forgives_steps: true, ..self.clone() };
        passage.set_background(&[StepPowers::default()]);
        passage
    }

    /// A run of up to `length` steps in which `line` shows much of a sound. It is quicker to render, and enough to
    /// rule a sound out. The line may be wrong there, so each `choice` from 0 up gives another run.
    pub fn excerpt(&self, line: &Line, length: usize, choice: usize) -> Self {
        let length = length.min(self.steps.len());
        let merit = |first: &usize| {
            let notes = || (*first..first + length).filter_map(|step| line.at(step));
            let has_both_kinds = notes().any(|note| note.accent) && notes().any(|note| !note.accent);
            let attacks = notes().filter(|note| !note.legato).count();
            notes().count() + attacks + 2 * usize::from(has_both_kinds) + usize::from(!line.is_legato(*first))
        };
        let mut firsts: Vec<usize> = (self.steps.start..=self.steps.end - length).collect();
        firsts.sort_by_key(|first| Reverse(merit(first)));
        let mut distinct: Vec<usize> = Vec::new();
        for first in firsts {
            if distinct.iter().all(|other| 2 * first.abs_diff(*other) > length) {
                distinct.push(first);
            }
        }
        let first = distinct[choice % distinct.len()];
        let within = first - self.steps.start..first - self.steps.start + length;
        Self {
            steps: first..first + length,
            is_excerpt: true,
            recorded: self.recorded[within.clone()].to_vec(),
            background: self.background[within].to_vec(),
            ..*self
        }
    }

    /// The powers of `steps`, which lie in the passage, as `line` and `sound` play them.
    pub fn render(
        &self,
        renderer: &mut Renderer,
        line: &Line,
        sound: Sound,
        steps: Range<usize>,
    ) -> Vec<StepPowers> {
        renderer.measure(self.guess(line, sound), steps)
    }

    pub fn guess<'a>(&self, line: &'a Line, sound: Sound) -> Guess<'a> {
        Guess { line, sound, middle_step: self.middle_step, run_up: self.run_up }
    }

    /// Every cell's error for `line` and `sound`, at the level that suits them best.
    pub fn errors(&self, renderer: &mut Renderer, line: &Line, sound: Sound) -> Vec<f32> {
        let rendered = self.render(renderer, line, sound, self.steps.clone());
        let gains = [self.best_gain(&rendered); BANDS];
        let mut errors = Vec::new();
        for (step, powers) in self.steps.clone().zip(&rendered) {
            let weight = line.at(step).map_or(1.0, |note| weight_of_note(renderer, step, note));
            errors.extend(self.errors_in(step, powers, &gains).map(|error| weight * error));
        }
        errors
    }

    /// How far `rendered` is from `step` of the recording. Call [`Passage::match_level`] first.
    pub fn distance(&self, step: usize, rendered: &StepPowers) -> f32 {
        mean(self.errors_in(step, rendered, &self.gains).map(cost_of))
    }

    /// Sets the level of renders, and corrects the tone that no knob reaches, such as that of an equaliser.
    pub fn match_level(&mut self, rendered: &[StepPowers]) {
        let gain = self.best_gain(rendered);
        self.gains = std::array::from_fn(|band| {
            let cells = self.cells(rendered).skip(band).step_by(BANDS);
            let clear = cells.filter(|cell| cell.recorded.min(gain * cell.rendered) > 2.0 * cell.under);
            let correction =
                median(clear.map(|cell| (cell.recorded / (gain * cell.rendered + cell.under)).ln()));
            gain * correction.clamp(-MOST_CORRECTION, MOST_CORRECTION).exp()
        });
    }

    /// For each step, the power that `rendered` leaves unexplained. Call [`Passage::match_level`] first.
    pub fn unexplained(&self, rendered: &[StepPowers]) -> Vec<StepPowers> {
        let of_step = |(recorded, rendered): (&StepPowers, &StepPowers)| -> StepPowers {
            std::array::from_fn(|window| {
                std::array::from_fn(|band| {
                    recorded[window][band] - RENDER_MARGIN * self.gains[band] * rendered[window][band]
                })
            })
        };
        self.recorded.iter().zip(rendered).map(of_step).collect()
    }

    /// Takes `beat`, the powers that recur in each step of a beat, as part of the background.
    pub fn set_background(&mut self, beat: &[StepPowers]) {
        let noise = noise_of(&self.recorded);
        for (step, background) in self.steps.clone().zip(&mut self.background) {
            *background =
                beat[step % beat.len()].map(|bands| std::array::from_fn(|band| bands[band].max(noise[band])));
        }
    }

    /// The power by which `rendered` must be multiplied to be nearest to the recording.
    pub fn best_gain(&self, rendered: &[StepPowers]) -> f32 {
        let total = |steps: &[StepPowers]| steps.iter().flatten().flatten().sum::<f32>().max(1e-20);
        let mut gain = total(&self.recorded) / total(rendered);
        for _ in 0..3 {
            let mut pull = 0.0;
            let mut stiffness = 1e-3;
            for cell in self.cells(rendered) {
                let expected = gain * cell.rendered + cell.under;
                let error = (cell.recorded / expected).ln();
                let slope = gain * cell.rendered / expected;
                pull += weight_of(error) * slope * error;
                stiffness += weight_of(error) * slope * slope;
            }
            gain *= (pull / stiffness).clamp(-2.0, 2.0).exp();
        }
        gain
    }

    /// For each cell of `step`, the logarithm of its recorded power over its expected power.
    fn errors_in(&self, step: usize, rendered: &StepPowers, gains: &BandPowers) -> impl Iterator<Item = f32> {
        let cells = self.cells_in(step - self.steps.start, rendered).zip(gains.iter().cycle());
        cells.map(|(cell, gain)| (cell.recorded / (gain * cell.rendered + cell.under)).ln())
    }

    fn cells(&self, rendered: &[StepPowers]) -> impl Iterator<Item = Cell> {
        rendered.iter().enumerate().flat_map(|(index, powers)| self.cells_in(index, powers))
    }

    fn cells_in(&self, index: usize, rendered: &StepPowers) -> impl Iterator<Item = Cell> {
        (0..CELLS).map(move |cell| {
            let (window, band) = (cell / BANDS, cell % BANDS);
            Cell {
                recorded: self.recorded[index][window][band] + self.floor[band],
                rendered: rendered[window][band],
                under: self.background[index][window][band] + self.floor[band],
            }
        })
    }
}

/// The powers in one band of one window.
struct Cell {
    /// With the floor.
    recorded: f32,
    rendered: f32,
    /// The background and the floor.
    under: f32,
}

/// How much a note's errors count for when knobs are fitted. With few cycles in its gate, they depend on the phase.
fn weight_of_note(renderer: &Renderer, step: usize, note: Note) -> f32 {
    const FULL_CYCLES: f32 = 3.0;
    let cycles = renderer.grid.gate_of(step).len() as f32 / renderer.tuning.period(note.key.into());
    (cycles / FULL_CYCLES).powi(2).clamp(0.2, 1.0)
}

/// The steady noise: what the quietest gaps hold, unless the line sounds in those too.
fn noise_of(recorded: &[StepPowers]) -> BandPowers {
    let mut gaps: Vec<BandPowers> = recorded.iter().map(|step| step[GAP]).collect();
    gaps.sort_by(|a, b| a.iter().sum::<f32>().total_cmp(&b.iter().sum()));
    gaps.truncate(recorded.len().div_ceil(6));
    std::array::from_fn(|band| {
        let quiet = quantile(recorded.iter().flatten().map(|bands| bands[band]), 0.05);
        mean(gaps.iter().map(|gap| gap[band])).min(3.0 * quiet)
    })
}
