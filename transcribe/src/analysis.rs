//! The stages of a transcription, in order, and the checks between them that refuse what is no 303 line.

use std::ops::ControlFlow;

use mordant_sequencer::Pattern;

use crate::audio::Recording;
use crate::draft::draft;
use crate::fit::{Budget, Renderer, fit};
use crate::line::Line;
use crate::math::{largest, mean};
use crate::pitch::{Correlator, PitchEvidence};
use crate::progress::Progress;
use crate::repeats::Repeats;
use crate::survey::{played_steps, survey};
use crate::timing::{Edges, Grid, Tempo};
use crate::{Error, Transcription};

const PATTERNS_IN_A_CHAIN: usize = 4;
/// A recording whose peak is lower is silent: -80 dBFS, a little above the dither of 16 bits.
const SILENT_PEAK: f32 = 1e-4;
/// How many clear onsets must fall on the steps, and what share of all the onsets.
const FEWEST_ONSETS: f32 = 2.5;
const LEAST_SHARE_ON_STEPS: f32 = 0.6;
/// The mean score that the notes' keys must have.
const LEAST_KEY_SCORE: f32 = 0.15;

/// Works out the line that `recording` plays, and its sound. The same recording always gives the same result.
///
/// `progress` is given the share that is done, 0 to 1, and may break off the work.
pub fn transcribe(
    recording: &Recording,
    tempo: Tempo,
    mut progress: impl FnMut(f32) -> ControlFlow<()>,
) -> Result<Transcription, Error> {
    analyse(recording, tempo, &mut Progress(&mut progress))
}

fn analyse(recording: &Recording, tempo: Tempo, progress: &mut Progress) -> Result<Transcription, Error> {
    tempo.check()?;
    let is_forced = matches!(tempo, Tempo::Forced { .. });
    let signal = recording.for_analysis();
    if largest(signal.iter().map(|sample| sample.abs())) < SILENT_PEAK {
        return Err(Error::Silent);
    }
    progress.report(0.02)?;

    let edges = Edges::find(&signal);
    let no_pulse = || tempo.given_bpm().map_or(Error::NoPulse, Error::NoPulseAt);
    let grid = Grid::find(&edges, recording.seconds(), tempo).ok_or_else(no_pulse)?;
    if !is_forced && (grid.onsets_on_steps < FEWEST_ONSETS || grid.share_on_steps < LEAST_SHARE_ON_STEPS) {
        return Err(no_pulse());
    }
    progress.report(0.05)?;

    let correlator = Correlator::new(&signal);
    let (steps, tuning) = survey(&signal, &edges, &correlator, &grid, progress, [0.08, 0.15])?;
    let played = played_steps(&steps).ok_or(Error::NoPitch)?;
    let must_be_triplets = tempo.is_triplet(grid.step_seconds, Pattern::MAX_STEPS);
    let longest = PATTERNS_IN_A_CHAIN * Pattern::max_length(must_be_triplets);
    let repeats = Repeats::find(&steps[played.clone()], longest, grid.len());
    let played = played.start..played.start + repeats.steps;
    let grid = grid.only(played.clone());

    let evidence = PitchEvidence::gather(&correlator, &grid, repeats.length, tuning);
    let draft = draft(&steps[played.clone()], &evidence);
    if draft.notes().next().is_none() || (!is_forced && key_score(&draft, &evidence) < LEAST_KEY_SCORE) {
        return Err(Error::NoPitch);
    }
    progress.report(0.2)?;

    let triplet = !grid.is_swung() && tempo.is_triplet(grid.step_seconds, repeats.length);
    let renderer = Renderer::new(&grid, tuning, recording.bandwidth_hz(), Budget::for_recorded(signal.len()));
    let fitted = fit(&signal, renderer, &evidence, draft, if triplet { 3 } else { 4 }, progress, [0.2, 1.0])?;
    let line = &fitted.reading.line;
    let is_near = fitted.distance <= furthest_distance(&grid, repeats, key_score(line, &evidence));
    if line.notes().next().is_none() || !(is_near || is_forced) {
        return Err(Error::UnlikeA303);
    }
    Ok(Transcription::new(fitted, grid, tempo, triplet))
}

/// How far the best fit may be from the recording. The surer it is that a sequencer plays, and that what it plays are
/// keys, the more is put down to effects and other instruments. Chanted syllables and a drum loop have the pulse, but
/// score little more than chance on any key.
fn furthest_distance(grid: &Grid, repeats: Repeats, key_score: f32) -> f32 {
    /// A dry recording of a real 303 is nearer than this.
    const ALWAYS_NEAR: f32 = 0.25;
    const PER_ROOT_OF_ONSETS: f32 = 0.4;
    /// Speech does not come round again.
    const FURTHEST_IF_HEARD_ONCE: f32 = 0.6;
    const FURTHEST: f32 = 1.6;
    const CHANCE_SCORE: f32 = 0.22;
    const CLEAR_SCORE: f32 = 0.38;
    let onsets_off_steps = grid.onsets_on_steps / grid.share_on_steps - grid.onsets_on_steps;
    let onsets_beyond_chance = (grid.onsets_on_steps - 1.5 * onsets_off_steps).max(0.0);
    let clarity = ((key_score - CHANCE_SCORE) / (CLEAR_SCORE - CHANCE_SCORE)).clamp(0.0, 1.0);
    let comes_round = 2 * repeats.steps >= 3 * repeats.length;
    let furthest = if comes_round { FURTHEST } else { FURTHEST_IF_HEARD_ONCE };
    ALWAYS_NEAR + clarity * (PER_ROOT_OF_ONSETS * onsets_beyond_chance.sqrt()).min(furthest - ALWAYS_NEAR)
}

/// The mean score of the keys of `line`.
fn key_score(line: &Line, evidence: &[PitchEvidence]) -> f32 {
    let of_step = |place: usize| {
        let parts = if line.is_legato(place + 1) { 2.0 } else { 1.0 };
        Some(evidence[place].scores_in(line, place)[line.at(place)?.key] / parts)
    };
    mean((0..line.len()).filter_map(of_step))
}
