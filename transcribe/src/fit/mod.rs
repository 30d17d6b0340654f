//! Fits a line and a sound to the recording, by rendering guesses and measuring how near they come.
//!
//! The sound is fitted to the line and the line to the sound, in the turns that [`search`] orders. Each passage has
//! knobs of its own, so they may move during the recording, while all passages share one line, so its repeats
//! correct each other.

mod accents;
mod bands;
mod budget;
mod doubts;
mod gates;
mod knobs;
mod passage;
mod release;
mod renderer;
mod search;
mod sound;
mod steps;
mod switches;

use std::ops::Range;

use mordant_dsp::{Setting, Settings};

use self::bands::StepPowers;
pub use self::budget::Budget;
use self::doubts::Rival;
use self::gates::{UNUSUAL_GATE_HANDICAP, USUAL_GATE};
use self::knobs::KnobFit;
use self::passage::Passage;
use self::release::release_of;
pub use self::renderer::Renderer;
use self::sound::{Knob, Sound};
use self::steps::{RunnerUp, StepFit};
use self::switches::Check;
use crate::Error;
use crate::line::Line;
use crate::math::{decibels, largest, mean, median};
use crate::pitch::{PitchEvidence, Tuning};
use crate::progress::Progress;
use crate::reading::Reading;

/// The most repeats of the loop that are rendered. They are spread over the recording.
const MOST_REPEATS: usize = 5;
/// The steps that a passage has at least, if the recording does, and at most.
const PASSAGE_STEPS: [usize; 2] = [12, 20];
/// A step whose second reading is within this margin gets a closer look.
const CLOSE_MARGIN: f32 = 0.2;
/// The peak that the fitted Volume stays under.
const HEADROOM_DB: f32 = -1.0;

/// What the fit arrives at.
pub struct Fitted {
    pub reading: Reading,
    pub settings: Settings,
    /// How much of its last step a note lasts.
    pub gate: f64,
    /// The first step of the passage that the settings suit best.
    pub typical_step: usize,
    /// The mean distance of a step from the recording, each passage with its own knobs.
    pub distance: f32,
}

struct Fit<'a, 'grid> {
    signal: &'a [f32],
    renderer: Renderer<'grid>,
    evidence: &'a [PitchEvidence],
    passages: Vec<Passage>,
    line: Line,
    runners_up: Vec<Option<RunnerUp>>,
    /// The other accents that the last correction tried, each with its distance over that of the best.
    other_accents: Vec<Rival>,
    /// Whether the last correction left the line as it was.
    is_settled: bool,
    /// The share of the budget that it took.
    correction_share: f32,
    /// The line after every correction.
    rivals: Vec<Rival>,
    steps_per_beat: usize,
    measured_tuning: Tuning,
}

/// Fits `draft` and a sound to `signal`. `stage` is its span in the progress.
pub fn fit(
    signal: &[f32],
    mut renderer: Renderer,
    evidence: &[PitchEvidence],
    draft: Line,
    steps_per_beat: usize,
    progress: &mut Progress,
    stage: [f32; 2],
) -> Result<Fitted, Error> {
    let spans = passage_spans(renderer.grid.len(), draft.len());
    let passages = spans.into_iter().map(|steps| Passage::new(signal, steps, &mut renderer)).collect();
    let runners_up = vec![None; draft.len()];
    let measured_tuning = renderer.tuning;
    let mut fit = Fit {
        signal,
        renderer,
        evidence,
        passages,
        line: draft,
        runners_up,
        other_accents: Vec::new(),
        is_settled: false,
        correction_share: 0.0,
        rivals: Vec::new(),
        steps_per_beat,
        measured_tuning,
    };

    let [from, to] = stage;
    search::run(&mut fit, &mut |share_spent| progress.report(from + (to - from) * share_spent.min(1.0)))?;
    Ok(fit.finish())
}

impl<'grid> Fit<'_, 'grid> {
    fn share_spent(&self) -> f32 {
        self.renderer.budget.share_spent()
    }

    fn has_corrected_line(&self) -> bool {
        !self.rivals.is_empty()
    }

    /// Corrects the accents, then the knobs, then each step.
    fn correct_line(&mut self, check: Check) -> Result<(), Error> {
        let spent_before = self.share_spent();
        let line_before = self.line.clone();
        self.regroup_accents(check)?;
        self.fit_knobs(check)?;
        self.correct_steps(check)?;
        let distance = self.distance();
        self.rivals.push(Rival { line: self.line.clone(), distance });
        self.is_settled = self.line == line_before;
        self.correction_share = self.share_spent() - spent_before;
        Ok(())
    }

    /// The index of the passage on which the switches are chosen.
    fn lead(&self) -> usize {
        self.passages.len() / 2
    }

    fn knob_fit_for(&mut self, index: usize) -> KnobFit<'_, 'grid> {
        KnobFit { renderer: &mut self.renderer, passage: &self.passages[index], line: &self.line }
    }

    /// The clean sound that is nearest to the passage at `index`.
    fn clean_sound_of(&mut self, index: usize, check: Check) -> Result<Sound, Error> {
        let passage = self.passages[index].for_search();
        switches::clean_sound(&mut self.knob_fit_for(index).on(&passage), check)
    }

    fn choose_clean_sound(&mut self, check: Check) -> Result<(), Error> {
        let sound = self.clean_sound_of(self.lead(), check)?;
        for passage in &mut self.passages {
            passage.sound = sound;
        }
        Ok(())
    }

    /// Takes up a nearer sound, if search number `search` finds one, and says whether it has.
    fn choose_any_sound(&mut self, search: usize, check: Check) -> Result<bool, Error> {
        let lead = self.lead();
        let passage = self.passages[lead].for_search();
        match switches::nearer_sound(&mut self.knob_fit_for(lead).on(&passage), passage.sound, search, check)?
        {
            Some(sound) => self.adopt_if_nearer(sound, check),
            None => Ok(false),
        }
    }

    /// Fits all passages from `sound` on the lead, and keeps that if it is nearer to them all. Says whether it has.
    fn adopt_if_nearer(&mut self, sound: Sound, check: Check) -> Result<bool, Error> {
        let passages_before = self.passages.clone();
        let tuning_before = self.renderer.tuning;
        let rank_before = self.rank();
        let lead = self.lead();
        self.passages[lead].sound = sound;
        self.calibrate();
        self.fit_knobs(check)?;
        let is_nearer = self.rank() < rank_before;
        if !is_nearer {
            self.passages = passages_before;
            self.renderer.tuning = tuning_before;
        }
        Ok(is_nearer)
    }

    /// The distance by which fits with different switches are compared.
    fn rank(&mut self) -> f32 {
        let count = self.passages.len();
        let distance_of = |index: usize| {
            let passage = self.passages[index].for_search();
            self.knob_fit_for(index).on(&passage).try_sound(passage.sound).distance
        };
        let distance = mean((0..count).map(distance_of));
        distance * self.renderer.handicap(self.passages[self.lead()].sound.switches)
    }

    /// Corrects the tuning and the gate for the lead's sound, which biases how both are measured.
    fn calibrate(&mut self) {
        let lead = &self.passages[self.lead()];
        let switches = lead.sound.switches;
        let guess = lead.guess(&self.line, lead.sound);
        self.renderer.correct_tuning(guess, lead.steps.clone(), self.measured_tuning);

        let recorded = release_of(self.signal, 0, self.renderer.grid, &self.line, lead.steps.clone());
        let rendered = self.renderer.release_of(guess, lead.steps.clone());
        let (Some(recorded), Some(rendered)) = (recorded, rendered) else { return };
        let gate = gates::playable(self.renderer.gates.of(switches) + recorded - rendered);
        self.renderer.gates.set(switches, USUAL_GATE);
        let usual_distance = self.lead_distance();
        self.renderer.gates.set(switches, gate);
        let is_clearly_nearer = self.lead_distance() * UNUSUAL_GATE_HANDICAP < usual_distance;
        if !is_clearly_nearer && self.renderer.gates.may_be_usual(gate, switches) {
            self.renderer.gates.set(switches, USUAL_GATE);
        }
    }

    fn lead_distance(&mut self) -> f32 {
        let sound = self.passages[self.lead()].sound;
        self.knob_fit_for(self.lead()).try_sound(sound).distance
    }

    fn regroup_accents(&mut self, check: Check) -> Result<(), Error> {
        // Any run of passages that is as long as the loop holds all of its steps.
        let mut order: Vec<usize> = (0..self.passages.len()).collect();
        order.rotate_left(self.lead());
        let mut steps_done = 0;
        self.other_accents.clear();
        for index in order {
            check(self.share_spent())?;
            let passage = &mut self.passages[index];
            let regrouped = accents::regroup(&mut self.renderer, passage, &self.line);
            self.line = regrouped.line;
            self.other_accents.extend(regrouped.others);
            passage.sound = regrouped.sound;
            steps_done += passage.steps.len();
            if steps_done >= self.line.len() {
                break;
            }
        }
        Ok(())
    }

    /// Fits each passage's knobs, from the lead outwards, and then what no knob explains.
    fn fit_knobs(&mut self, check: Check) -> Result<(), Error> {
        let lead = self.lead();
        for passage in &mut self.passages {
            passage.set_background(&[StepPowers::default()]);
        }
        for index in (lead..self.passages.len()).chain((0..lead).rev()) {
            check(self.share_spent())?;
            let neighbour = self.passages[if index > lead { index - 1 } else { lead.min(index + 1) }].sound;
            let mut own = self.passages[index].sound.with_switches(neighbour.switches);
            own.has_foreign_accents = neighbour.has_foreign_accents;
            let turned = |by: f32| neighbour.with(Knob::Cutoff, neighbour[Knob::Cutoff] + by);
            let mut fit = self.knob_fit_for(index);
            let start = fit.nearest([own, neighbour, turned(-0.4), turned(0.4)]);
            self.passages[index].sound = fit.improve(start, 2).sound;
        }
        self.match_levels();
        Ok(())
    }

    /// Matches each passage's level and tone, and takes what is left over on most beats to be drums.
    fn match_levels(&mut self) {
        let mut unexplained: Vec<Vec<StepPowers>> = vec![Vec::new(); self.steps_per_beat];
        for passage in &mut self.passages {
            let rendered =
                passage.render(&mut self.renderer, &self.line, passage.sound, passage.steps.clone());
            passage.match_level(&rendered);
            for (step, powers) in passage.steps.clone().zip(passage.unexplained(&rendered)) {
                unexplained[step % self.steps_per_beat].push(powers);
            }
        }
        let usual = |steps: &Vec<StepPowers>| -> StepPowers {
            std::array::from_fn(|window| {
                std::array::from_fn(|band| median(steps.iter().map(|step| step[window][band])))
            })
        };
        let beat: Vec<StepPowers> = unexplained.iter().map(usual).collect();
        for passage in &mut self.passages {
            passage.set_background(&beat);
        }
    }

    /// Corrects every step, and then once more those beside a step that has changed.
    fn correct_steps(&mut self, check: Check) -> Result<(), Error> {
        let distance = self.distance();
        let mut fit = StepFit {
            renderer: &mut self.renderer,
            passages: &self.passages,
            evidence: self.evidence,
            distance,
        };
        let length = self.line.len();
        let before = self.line.clone();
        for is_first_sweep in [true, false] {
            for place in 0..length {
                let is_beside_change =
                    (length - 1..=length + 1).any(|by| before.at(place + by) != self.line.at(place + by));
                if is_first_sweep || (is_beside_change && !fit.renderer.budget.is_spent()) {
                    check(fit.renderer.budget.share_spent())?;
                    self.runners_up[place] = fit.correct(&mut self.line, place);
                }
            }
        }
        Ok(())
    }

    /// Takes a closer look at the steps with a close second reading, the closest first, while the budget lasts.
    fn reconsider_steps(&mut self, check: Check) -> Result<(), Error> {
        let distance = self.distance();
        let margin_at =
            |place: usize| self.runners_up[place].as_ref().map_or(f32::INFINITY, |second| second.margin);
        let mut places: Vec<usize> =
            (0..self.line.len()).filter(|place| margin_at(*place) < CLOSE_MARGIN).collect();
        places.sort_by(|a, b| margin_at(*a).total_cmp(&margin_at(*b)));
        let mut fit = StepFit {
            renderer: &mut self.renderer,
            passages: &self.passages,
            evidence: self.evidence,
            distance,
        };
        for place in places {
            if fit.renderer.budget.is_spent() {
                break;
            }
            check(fit.renderer.budget.share_spent())?;
            self.runners_up[place] = fit.reconsider(&mut self.line, place);
        }
        Ok(())
    }

    /// See [`Fitted::distance`].
    fn distance(&mut self) -> f32 {
        mean(self.distances_from(|passage| passage.sound))
    }

    fn finish(mut self) -> Fitted {
        let sound = self.steady_sound();
        let distances = self.distances_from(|_| sound);
        let nearest =
            (0..distances.len()).min_by(|a, b| distances[*a].total_cmp(&distances[*b])).unwrap_or(0);
        let sound = accents::playable(&mut self.knob_fit_for(nearest), sound);
        let typical = &self.passages[nearest];

        let rendered = typical.render(&mut self.renderer, &self.line, sound, typical.steps.clone());
        let peak = largest(self.renderer.audio().iter().map(|sample| sample * sample));
        let gain_db = decibels(typical.best_gain(&rendered)).min(HEADROOM_DB - decibels(peak));
        let mut settings = sound.settings(self.renderer.tuning);
        settings.set(Setting::Volume, settings[Setting::Volume] + gain_db);
        let typical_step = typical.steps.start;
        let distance = self.distance();
        for other in self.other_accents {
            self.rivals.push(Rival { distance: other.distance * distance, ..other });
        }
        let alternatives = doubts::alternatives(&self.line, distance, &self.runners_up, &self.rivals);
        let mut reading = Reading { line: self.line, alternatives }.shortened(4 * self.steps_per_beat);
        // Correcting the tuning may have taken it nearer to another key.
        let semitones = self.renderer.tuning.semitones.round();
        if let Some(moved) = reading.moved_by(semitones as i8) {
            reading = moved;
            settings
                .set(Setting::Tuning, Tuning { semitones: self.renderer.tuning.semitones - semitones }.hz());
        }
        Fitted { reading, settings, gate: self.renderer.gates.of(sound.switches), typical_step, distance }
    }

    /// The one position of the knobs that is nearest to all passages: one of theirs, or the median of them.
    fn steady_sound(&mut self) -> Sound {
        let mut sounds: Vec<Sound> = self.passages.iter().map(|passage| passage.sound).collect();
        let mut middle = sounds[0];
        for knob in Knob::ALL {
            middle[knob] = median(sounds.iter().map(|sound| sound[knob]));
        }
        sounds.push(middle);
        let mut best = (f32::INFINITY, middle);
        for sound in sounds {
            let still = sound.with(Knob::CutoffMotion, 0.0);
            let distance = mean(self.distances_from(|_| still));
            if distance < best.0 {
                best = (distance, still);
            }
        }
        best.1
    }

    /// How far each passage is from the line with the sound that `sound_for` gives it.
    fn distances_from(&mut self, sound_for: impl Fn(&Passage) -> Sound) -> Vec<f32> {
        let count = self.passages.len();
        let distance = |index: usize| {
            let sound = sound_for(&self.passages[index]);
            self.knob_fit_for(index).try_sound(sound).distance
        };
        (0..count).map(distance).collect()
    }
}

/// The steps of each passage, where a loop of `length` steps repeats through `total` steps.
fn passage_spans(total: usize, length: usize) -> Vec<Range<usize>> {
    let [fewest, most] = PASSAGE_STEPS;
    let repeat = fewest.next_multiple_of(length);
    // A last repeat that is cut short counts if it is long enough to fit knobs to.
    let available = ((total + repeat - fewest / 2) / repeat).max(1);
    let used = available.min(MOST_REPEATS);
    let spans_in = |index: usize| {
        let start = repeat * ((2 * index + 1) * available / (2 * used));
        let steps = repeat.min(total - start);
        let parts = steps.div_ceil(most);
        (0..parts).map(move |part| start + steps * part / parts..start + steps * (part + 1) / parts)
    };
    (0..used).flat_map(spans_in).collect()
}
