//! Turns the knobs until a render is nearest to a passage, by the Levenberg-Marquardt method.
//!
//! Finding what each knob does takes a render for each. Several moves are therefore made on one such measurement,
//! and what each move did corrects it, as in Broyden's method.

use super::bands::CELLS;
use super::passage::{Passage, cost_of, weight_of};
use super::renderer::Renderer;
use super::sound::{Knob, Sound};
use crate::line::Line;
use crate::math::{distinct, dot, largest, mean, solve};

/// How far a knob is moved to see what it does.
const PROBE: f32 = 0.02;
/// The most that a knob turns in one move.
const LONGEST_MOVE: f32 = 0.4;
/// The most moves in a round, whether they help or not.
const MOVES: usize = 4;
/// A move that gains less than this share of the distance ends its round, and such a round is the last.
const LEAST_GAIN: f32 = 0.01;
/// How much a move is shortened, at first and after each move that made things worse.
const DAMPINGS: [f64; 3] = [0.005, 0.3, 4.0];
/// Reweighted least squares falls short when the errors are large, so it is repeated on the errors that it predicts.
const REWEIGHTINGS: usize = 3;

/// A sound, and how far it is from a passage.
#[derive(Clone)]
pub struct Trial {
    pub sound: Sound,
    /// The mean cost of a cell, and that of the knobs' positions.
    pub distance: f32,
    errors: Vec<f32>,
    /// How much each step counts for in the distance.
    step_weights: Vec<f32>,
}

/// Fits sounds to one passage and one line.
pub struct KnobFit<'a, 'grid> {
    pub renderer: &'a mut Renderer<'grid>,
    pub passage: &'a Passage,
    pub line: &'a Line,
}

impl<'grid> KnobFit<'_, 'grid> {
    /// The same fit to another passage.
    pub fn on<'b>(&'b mut self, passage: &'b Passage) -> KnobFit<'b, 'grid> {
        KnobFit { renderer: self.renderer, passage, line: self.line }
    }

    pub fn try_sound(&mut self, sound: Sound) -> Trial {
        let errors = self.passage.errors(self.renderer, self.line, sound);
        let strain = |knob: Knob| 0.5 * knob.stiffness() * (sound[knob] - knob.usual()).powi(2);
        let step_cost = |cells: &[f32]| mean(cells.iter().copied().map(cost_of));
        let costs: Vec<f32> = errors.chunks(CELLS).map(step_cost).collect();
        let (cost, step_weights) = if self.passage.forgives_steps {
            forgiving_mean(&costs)
        } else {
            (mean(costs.iter().copied()), vec![1.0; costs.len()])
        };
        let distance = cost + Knob::ALL.map(strain).iter().sum::<f32>();
        Trial { sound, distance, errors, step_weights }
    }

    /// The nearest of `sounds`, of which there must be one at least.
    pub fn nearest(&mut self, sounds: impl IntoIterator<Item = Sound>) -> Trial {
        let trials = distinct(sounds).into_iter().map(|sound| self.try_sound(sound));
        trials.min_by(|a, b| a.distance.total_cmp(&b.distance)).expect("there is a sound to try")
    }

    /// Improves `trial` for up to `rounds` rounds, while the budget lasts.
    pub fn improve(&mut self, mut trial: Trial, rounds: usize) -> Trial {
        for _ in 0..rounds {
            if self.renderer.budget.is_spent() {
                break;
            }
            let before = trial.distance;
            trial = self.round(trial);
            if trial.distance > before * (1.0 - LEAST_GAIN) {
                break;
            }
        }
        trial
    }

    fn round(&mut self, mut trial: Trial) -> Trial {
        let knobs = self.knobs_to_fit(trial.sound);
        let rates = knobs.iter().map(|knob| self.rates_of(&trial, *knob)).collect();
        let mut slopes = Slopes { knobs, rates };
        let mut failures = 0;
        for _ in 0..MOVES {
            let Some(damping) = DAMPINGS.get(failures) else { break };
            let moved = self.try_sound(slopes.best_move(&trial, *damping));
            slopes.correct(&trial, &moved);
            let gain = 1.0 - moved.distance / trial.distance;
            if gain > 0.0 {
                trial = moved;
            } else {
                failures += 1;
            }
            if gain.abs() < LEAST_GAIN {
                break;
            }
        }
        trial
    }

    /// The knobs of `sound` that the passage can tell anything about.
    fn knobs_to_fit(&self, sound: Sound) -> Vec<Knob> {
        let has_accents = self.line.notes().any(|note| note.accent);
        let shows = |knob: &Knob| match knob {
            Knob::Accent | Knob::AccentLift => has_accents,
            Knob::CutoffMotion => !self.passage.is_excerpt,
            _ => true,
        };
        sound.knobs().into_iter().filter(shows).collect()
    }

    /// How fast each cell's error falls as `knob` is turned up.
    fn rates_of(&mut self, trial: &Trial, knob: Knob) -> Vec<f32> {
        let position = trial.sound[knob];
        let probe = if trial.sound.travel(knob).contains(&(position + PROBE)) { PROBE } else { -PROBE };
        let probed = self.try_sound(trial.sound.with(knob, position + probe));
        trial.errors.iter().zip(probed.errors).map(|(before, after)| (before - after) / probe).collect()
    }
}

/// The square of the mean root of `costs`, and how much each one counts for in it. A few large costs count for less
/// than in their mean, so a sound that fits most steps exactly beats one that fits all of them roughly.
fn forgiving_mean(costs: &[f32]) -> (f32, Vec<f32>) {
    /// Costs under this are all as good as exact.
    const LEAST_COST: f32 = 0.02;
    let roots: Vec<f32> = costs.iter().map(|cost| (cost + LEAST_COST).sqrt()).collect();
    let mean_root = mean(roots.iter().copied());
    let cost = (mean_root * mean_root - LEAST_COST).max(0.0);
    (cost, roots.into_iter().map(|root| mean_root / root).collect())
}

/// What the knobs do near one sound.
struct Slopes {
    knobs: Vec<Knob>,
    /// For each knob, how fast each cell's error falls as it is turned up.
    rates: Vec<Vec<f32>>,
}

impl Slopes {
    /// The sound within a move of `trial` that is predicted to be nearest.
    fn best_move(&self, trial: &Trial, damping: f64) -> Sound {
        let mut target = trial.sound;
        for _ in 0..REWEIGHTINGS {
            let turns = solve(self.normal_equations(trial, target, damping));
            for (knob, turn) in self.knobs.iter().zip(turns) {
                target = target.with(*knob, target[*knob] + turn as f32);
            }
        }
        let turns = self.turns(trial.sound, target);
        let longest = largest(turns.iter().map(|turn| turn.abs()));
        if longest > LONGEST_MOVE {
            for (knob, turn) in self.knobs.iter().zip(turns) {
                target[*knob] = trial.sound[*knob] + turn * LONGEST_MOVE / longest;
            }
        }
        target
    }

    /// Makes the least change with which the slopes would have predicted the errors of `moved`.
    fn correct(&mut self, trial: &Trial, moved: &Trial) {
        let turns = self.turns(trial.sound, moved.sound);
        let squared_length = dot(&turns, &turns).max(PROBE * PROBE);
        let predicted = self.predicted_errors(trial, moved.sound);
        for (rates, turn) in self.rates.iter_mut().zip(turns) {
            for ((rate, predicted), error) in rates.iter_mut().zip(&predicted).zip(&moved.errors) {
                *rate += (predicted - error) * turn / squared_length;
            }
        }
    }

    fn turns(&self, from: Sound, to: Sound) -> Vec<f32> {
        self.knobs.iter().map(|knob| to[*knob] - from[*knob]).collect()
    }

    fn predicted_errors(&self, trial: &Trial, sound: Sound) -> Vec<f32> {
        let mut errors = trial.errors.clone();
        for (rates, turn) in self.rates.iter().zip(self.turns(trial.sound, sound)) {
            for (error, rate) in errors.iter_mut().zip(rates) {
                *error -= rate * turn;
            }
        }
        errors
    }

    /// The equations whose solution is the best turn of each knob from `sound`, which is near that of `trial`. A knob
    /// that presses on its stop stays there.
    fn normal_equations(&self, trial: &Trial, sound: Sound, damping: f64) -> Vec<Vec<f64>> {
        let errors = &self.predicted_errors(trial, sound);
        let weight_at =
            |cell: usize| trial.step_weights[cell / CELLS] * weight_of(errors[cell]) / errors.len() as f32;
        let weights: Vec<f32> = (0..errors.len()).map(weight_at).collect();
        let row_of = |(index, knob): (usize, &Knob)| {
            let weighted: Vec<f32> =
                self.rates[index].iter().zip(&weights).map(|(rate, weight)| rate * weight).collect();
            let pull = dot(&weighted, errors) - knob.stiffness() * (sound[*knob] - knob.usual());
            let travel = sound.travel(*knob);
            let stop = if pull > 0.0 { *travel.end() } else { *travel.start() };
            let mut row: Vec<f64> = self.rates.iter().map(|other| dot(&weighted, other).into()).collect();
            row[index] += if sound[*knob] == stop { 1e6 } else { knob.stiffness().into() };
            row[index] *= 1.0 + damping;
            row.push(pull.into());
            row
        };
        self.knobs.iter().enumerate().map(row_of).collect()
    }
}
