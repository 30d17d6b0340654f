//! Finds all the accents at once.
//!
//! Accents and the Accent knob explain each other: with the accents wrong the knob is fitted wrongly, and then no
//! single accent is worth changing. So several positions of the knob are tried, each with the accents that suit it.

use super::doubts::Rival;
use super::knobs::KnobFit;
use super::passage::Passage;
use super::renderer::Renderer;
use super::sound::{Knob, Sound};
use crate::line::{Line, Note};
use crate::math::mean;

/// The positions that are tried of the Accent knob, and of [`Knob::AccentLift`] for foreign accents.
const POSITIONS: [f32; 4] = [0.03, 0.2, 0.45, 0.85];
const LIFTS: [f32; 2] = [0.05, 0.25];
/// A foreign accent has one more knob to fit with, so it must come this much nearer than ours to be believed.
const FOREIGN_HANDICAP: f32 = 1.05;
/// What a line of nothing but accents costs. It can sound much like a line with none.
const ALL_ACCENTED_COST: f32 = 0.04;
const FAINT_POSITION: f32 = 0.1;

/// What came nearest, and what else was tried.
pub struct Regrouped {
    pub line: Line,
    pub sound: Sound,
    /// Each with its distance over that of the nearest.
    pub others: Vec<Rival>,
}

/// The accents and the sound that are nearest to `passage`, which may be `line` and the passage's own.
pub fn regroup(renderer: &mut Renderer, passage: &Passage, line: &Line) -> Regrouped {
    let mut lines = vec![(line.clone(), passage.sound)];
    let own = POSITIONS.map(|position| passage.sound.with_own_accents(position));
    let foreign = LIFTS.map(|lift| passage.sound.with_foreign_accents(lift));
    for sound in own.into_iter().chain(foreign) {
        let accented = with_best_accents(renderer, passage, line, sound);
        let is_same = |(other_line, other): &(Line, Sound)| {
            *other_line == accented && other.has_foreign_accents == sound.has_foreign_accents
        };
        if !lines.iter().any(is_same) {
            lines.push((accented, sound));
        }
    }
    // With the Accent knob low, an accent differs only in its decay, and a fit may have swapped the two kinds.
    let swapped = line.map(|_, note| Note { accent: !note.accent, ..note });
    let quiet = passage.sound.with_own_accents(FAINT_POSITION);
    let decays = [0.1, 0.5, 0.9].map(|decay| quiet.with(Knob::Decay, decay));
    let sound = KnobFit { renderer, passage, line: &swapped }.nearest(decays).sound;
    lines.push((swapped, sound));

    let mut best = (f32::INFINITY, line.clone(), passage.sound);
    let mut others = Vec::new();
    for (line, sound) in lines {
        let mut fit = KnobFit { renderer, passage, line: &line };
        let start = fit.try_sound(sound);
        let trial = fit.improve(start, 1);
        let accented_share = mean(line.notes().map(|note| f32::from(note.accent)));
        let handicap = if sound.has_foreign_accents { FOREIGN_HANDICAP } else { 1.0 };
        let distance = handicap * trial.distance + ALL_ACCENTED_COST * accented_share.powi(6);
        others.push(Rival { line: line.clone(), distance });
        if distance < best.0 {
            best = (distance, line, trial.sound);
        }
    }
    let (distance, line, sound) = best;
    for other in &mut others {
        other.distance /= distance;
    }
    // Any accents that this has missed are faint, so the search of single steps is to look for faint ones.
    let has_accents = line.notes().any(|note| note.accent);
    let sound = if has_accents { sound } else { sound.with(Knob::Accent, FAINT_POSITION) };
    Regrouped { line, sound, others }
}

/// `sound` as a patch can play it: foreign accents give way to the nearest of ours.
pub fn playable(fit: &mut KnobFit, sound: Sound) -> Sound {
    if !sound.has_foreign_accents {
        return sound;
    }
    fit.nearest(POSITIONS.map(|position| sound.with_own_accents(position))).sound
}

/// `line` with each note in the form that is nearest to the passage: plain, accented, or accented and not held.
///
/// The last is there because distortion raises an accent's slow release until it passes for a slide.
fn with_best_accents(renderer: &mut Renderer, passage: &Passage, line: &Line, sound: Sound) -> Line {
    let forms = [
        line.map(|_, note| Note { accent: false, ..note }),
        line.map(|_, note| Note { accent: true, ..note }),
        line.map(|place, note| Note { accent: true, legato: line.is_tie(place), ..note }),
    ];
    let distances = forms.each_ref().map(|form| {
        let mut distances = vec![0.0; line.len()];
        let rendered = passage.render(renderer, form, sound, passage.steps.clone());
        for (step, powers) in passage.steps.clone().zip(&rendered) {
            distances[step % line.len()] += passage.distance(step, powers);
        }
        distances
    });

    let mut best = line.clone();
    for place in (0..line.len()).filter(|place| line.starts_note(*place)) {
        let ties = line.ties_after(place);
        let sum = |distances: &Vec<f32>| {
            (place..=place + ties).map(|step| distances[step % line.len()]).sum::<f32>()
        };
        let [plain, accented, released] = distances.each_ref().map(sum);
        let is_outside_passage = plain == 0.0;
        if is_outside_passage {
            continue;
        }
        let accent = accented.min(released) < plain;
        best = best.with(place, best.at(place).map(|note| Note { accent, ..note }), ties);
        if accent && released < accented {
            let next = place + ties + 1;
            best = best.with(next, best.at(next).map(|note| Note { legato: false, ..note }), 0);
        }
    }
    best
}
