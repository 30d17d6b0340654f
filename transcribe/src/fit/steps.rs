//! Corrects a line a step at a time: each other reading of the step is rendered, and the nearest is kept.

use std::ops::Range;

use super::passage::Passage;
use super::renderer::Renderer;
use crate::line::{Line, Note};
use crate::math::{distinct, mean};
use crate::pitch::{KeyScores, PitchEvidence};

/// How many of the keys that the wave suggests are rendered.
const KEYS_TRIED: usize = 3;
/// How many readings are matched to the phase of the recorded wave, and at how many phases.
const SHORTLIST: usize = 4;
const PHASES: usize = 6;
/// A change is judged over up to this many steps on each side.
const LONGEST_REACH: usize = 3;
/// A reading that is this much further from the recording than another has lost.
const CLEAR_MARGIN: f32 = 0.25;
/// A key's score counts in full against a step's distance once the whole fit is this far. The nearer the fit is, the
/// more a render is to be trusted, and the score counts for less, down to the second.
const FULL_PITCH_DISTANCE: f32 = 0.15;
const LEAST_PITCH_WEIGHT: f32 = 0.25;
/// What each of these costs, so that the plainest reading wins where the recording cannot tell.
const NOTE_COST: f32 = 0.01;
const ACCENT_COST: f32 = 0.002;
const SLIDE_COST: f32 = 0.02;
/// A slide that changes only the accent is rare, but would often make up for an accent that decays unlike ours. So
/// it costs more, by this many times the distance of the whole fit.
const ACCENT_SLIDE_COST: f32 = 1.0;

/// The reading that came second for a step.
#[derive(Clone, Debug)]
pub struct RunnerUp {
    pub line: Line,
    /// How much further it is from the recording.
    pub margin: f32,
}

/// Fits steps to passages whose sounds and levels have been fitted.
pub struct StepFit<'a, 'grid> {
    pub renderer: &'a mut Renderer<'grid>,
    pub passages: &'a [Passage],
    pub evidence: &'a [PitchEvidence],
    /// That of the whole fit.
    pub distance: f32,
}

impl StepFit<'_, '_> {
    /// Gives `line` the best reading of the step at `place`.
    pub fn correct(&mut self, line: &mut Line, place: usize) -> Option<RunnerUp> {
        let ranking = self.ranked(line, place, self.readings(line, place), 1);
        take_best(ranking, line, place)
    }

    /// As [`StepFit::correct`], but the best few readings are then matched to the phase of the recorded wave. A low
    /// note has only a few edges in its step, and where they fall can count for more than its key or its accent.
    pub fn reconsider(&mut self, line: &mut Line, place: usize) -> Option<RunnerUp> {
        let ranking = self.ranked(line, place, self.readings(line, place), 1);
        let shortlist = ranking.into_iter().take(SHORTLIST).map(|(_, reading)| reading).collect();
        let ranking = self.ranked(line, place, shortlist, PHASES);
        take_best(ranking, line, place)
    }

    /// `line` and its `readings` at `place`, the nearest first, each with how much further it is than `line`.
    fn ranked(&mut self, line: &Line, place: usize, readings: Vec<Line>, phases: usize) -> Vec<(f32, Line)> {
        let mut ranking = vec![(0.0, line.clone())];
        if place >= self.renderer.grid.len() {
            return ranking;
        }
        let mut spans = Vec::new();
        for steps in self.steps_around(line, place) {
            spans.push(Span {
                present_distance: self.distance_over(line, steps.clone(), phases),
                steps,
                phases,
            });
        }
        let present_cost = self.cost(line);
        for reading in readings.into_iter().filter(|reading| reading != line) {
            let extra_cost = self.cost(&reading) - present_cost;
            ranking.push((self.margin_of(&reading, extra_cost, &spans), reading));
        }
        ranking.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranking
    }

    /// `line` itself, and the lines that differ from it in one way at `place`.
    fn readings(&self, line: &Line, place: usize) -> Vec<Line> {
        let ties = line.ties_after(place);
        let mut readings = vec![line.clone(), line.with(place, None, 0)];
        let mut add = |note: Note, ties: usize| readings.push(line.with(place, Some(note), ties));
        let best_keys =
            |note: Note| self.evidence[place].scores_in(&line.with(place, Some(note), 0), place).ranking();
        let with_best_key = |note: Note| Note { key: best_keys(note)[0], ..note };

        let present = line.at(place).unwrap_or(Note { key: 36, accent: false, legato: false });
        for accent in [false, true] {
            add(with_best_key(Note { accent, legato: false, ..present }), ties);
            add(with_best_key(Note { accent, legato: true, ..present }), ties);
        }
        if let Some(before) = line.before(place) {
            add(Note { legato: true, ..before }, ties);
        }
        if line.at(place).is_some() {
            add(Note { accent: !present.accent, ..present }, ties);
            add(Note { accent: !present.accent, ..present }, 0);
            let ranking = best_keys(present);
            // A filter that closes quickly makes a note seem flat.
            let near = [-12, 12, 1, 2].map(|semitones| present.key.saturating_add_signed(semitones));
            let keys = ranking[..KEYS_TRIED].iter().copied().chain(near);
            for key in keys.filter(|key| KeyScores::keys().contains(key)) {
                add(Note { key, ..present }, ties);
            }
            readings.push(line.with(place, None, ties));
        }

        if line.is_legato(place) {
            // What seems held may be the slow release of an accent, raised by distortion.
            let after_accent = line.with_accent_through(place + line.len() - 1, true);
            readings.push(after_accent.with(place, None, 0));
            for accent in [false, true] {
                let fresh = with_best_key(Note { accent, legato: false, ..present });
                readings.push(after_accent.with(place, Some(fresh), ties));
            }
        } else if let Some(before) = line.before(place).filter(|before| before.accent) {
            // And the other way round.
            let after_plain = line.with_accent_through(place + line.len() - 1, false);
            readings.push(after_plain.with(
                place,
                Some(with_best_key(Note { legato: true, ..present })),
                ties,
            ));
            readings.push(after_plain.with(
                place,
                Some(Note { accent: false, legato: true, ..before }),
                ties,
            ));
        }

        distinct(readings)
    }

    /// For each repeat of `place`, the steps that sound different if it is read in another way.
    fn steps_around(&self, line: &Line, place: usize) -> Vec<Range<usize>> {
        let reach = Reach::around(line, place);
        // The step after a passage decides how the passage ends.
        let steps = self.passages.iter().flat_map(|passage| passage.steps.start..=passage.steps.end);
        let mut repeats: Vec<usize> = steps.filter(|step| step % line.len() == place).collect();
        repeats.dedup();
        // The recording may start within a note, which no reading renders. A later repeat shows what leads up to it.
        if repeats.iter().any(|step| (1..self.renderer.grid.len()).contains(step)) {
            repeats.retain(|step| *step > 0);
        }
        repeats.into_iter().map(|step| step.saturating_sub(reach.before)..step + reach.after + 1).collect()
    }

    /// How much further `reading` is from the recording than the present line. Once it has clearly lost, the other
    /// spans are not rendered.
    fn margin_of(&mut self, reading: &Line, extra_cost: f32, spans: &[Span]) -> f32 {
        let present_distance = mean(spans.iter().map(|span| span.present_distance));
        let margin_if_exact = extra_cost - present_distance;
        if margin_if_exact > CLEAR_MARGIN {
            return margin_if_exact;
        }
        let mut excesses = Vec::new();
        for span in spans {
            excesses
                .push(self.distance_over(reading, span.steps.clone(), span.phases) - span.present_distance);
            let margin = extra_cost + mean(excesses.iter().copied());
            if margin * excesses.len() as f32 > CLEAR_MARGIN + present_distance {
                break;
            }
        }
        extra_cost + mean(excesses)
    }

    /// The summed distance of those of `steps` that lie in a passage, each at the best of `phases` phases.
    fn distance_over(&mut self, line: &Line, steps: Range<usize>, phases: usize) -> f32 {
        let mut sum = 0.0;
        for passage in self.passages {
            let shared = steps.start.max(passage.steps.start)..steps.end.min(passage.steps.end);
            if shared.is_empty() {
                continue;
            }
            let mut nearest = vec![f32::INFINITY; shared.len()];
            for phase in 0..phases {
                let guess = passage.guess(line, passage.sound).later_in_cycle(phase as f32 / phases as f32);
                let rendered = self.renderer.measure(guess, shared.clone());
                for ((nearest, step), powers) in nearest.iter_mut().zip(shared.clone()).zip(&rendered) {
                    *nearest = nearest.min(passage.distance(step, powers));
                }
            }
            sum += nearest.iter().sum::<f32>();
        }
        sum
    }

    /// What speaks against `line` without a render: keys that fit the wave worse than others, and its flags.
    fn cost(&self, line: &Line) -> f32 {
        let pitch_weight = (self.distance / FULL_PITCH_DISTANCE).clamp(LEAST_PITCH_WEIGHT, 1.0);
        let of_step = |(place, evidence): (usize, &PitchEvidence)| {
            let Some(note) = line.at(place) else { return 0.0 };
            let shortfall =
                evidence.best_score(line.is_legato(place + 1)) - evidence.scores_in(line, place)[note.key];
            let keeps_key = line.before(place).is_some_and(|before| before.key == note.key);
            let slide_cost = SLIDE_COST + if keeps_key { ACCENT_SLIDE_COST * self.distance } else { 0.0 };
            let flags =
                NOTE_COST + ACCENT_COST * f32::from(note.accent) + slide_cost * f32::from(note.legato);
            pitch_weight * shortfall + if line.is_tie(place) { NOTE_COST } else { flags }
        };
        self.evidence.iter().enumerate().map(of_step).sum()
    }
}

/// Gives `line` the first reading of `ranking`, and returns the next that differs from it at `place`.
fn take_best(ranking: Vec<(f32, Line)>, line: &mut Line, place: usize) -> Option<RunnerUp> {
    let mut ranking = ranking.into_iter();
    let (best_margin, best) = ranking.next()?;
    *line = best;
    let (margin, second) = ranking.find(|(_, other)| other.at(place) != line.at(place))?;
    Some(RunnerUp { line: second, margin: margin - best_margin })
}

/// The steps over which the readings of one repeat of a step are compared.
struct Span {
    steps: Range<usize>,
    /// At how many phases of the oscillator they are rendered.
    phases: usize,
    /// That of the line as it stands.
    present_distance: f32,
}

/// How many steps on each side of one sound different if it is read in another way.
#[derive(Clone, Copy)]
struct Reach {
    /// The note that may be held into it.
    before: usize,
    /// The steps that hold on from it, or a rest with its tail.
    after: usize,
}

impl Reach {
    fn around(line: &Line, place: usize) -> Self {
        let is_tied = |back: &usize| line.is_tie(place + LONGEST_REACH * line.len() - back);
        let holds_on = |later: &usize| line.is_legato(place + later) || line.at(place + later).is_none();
        Self {
            before: 1 + (1..LONGEST_REACH).take_while(is_tied).count(),
            after: (1..=LONGEST_REACH).take_while(holds_on).count(),
        }
    }
}
