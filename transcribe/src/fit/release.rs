//! Where in their last step the plain notes of a line die away.

use std::ops::Range;

use crate::audio::{part, samples_in};
use crate::line::Line;
use crate::math::{energy, index_of_largest, mean};
use crate::timing::Grid;

/// The parts that a step is cut into.
const PARTS: usize = 100;
/// The level is compared over this long on each side of a moment.
const SIDE_SECONDS: f64 = 0.01;
/// A fall counts down to this share of the notes' power, so that noise and drums under it do not move its place.
const FLOOR: f32 = 0.05;
/// The least fall that is a release, as a ratio of powers.
const LEAST_FALL: f32 = 3.0;
/// How many parts from the grid's gate the release is looked for.
const REACH: usize = 20;

/// The share of a step at which the notes within `steps` fall most steeply, if they do. The first sample of `signal`
/// is sample `origin` of the grid.
///
/// The notes are summed first, since the level of each one swings with its wave. Accents ring on, and are left out.
pub fn release_of(
    signal: &[f32],
    origin: isize,
    grid: &Grid,
    line: &Line,
    steps: Range<usize>,
) -> Option<f64> {
    let ends_plain_note =
        |step: &usize| line.at(*step).is_some_and(|note| !note.accent) && !line.is_legato(step + 1);
    let gate = (grid.gate * PARTS as f64) as usize;
    let mut powers = [0.0; PARTS];
    for step in steps.filter(ends_plain_note) {
        let start_of =
            |index: usize| grid.sample_at(step, index as f64 / PARTS as f64).saturating_add_signed(-origin);
        let own: [f32; PARTS] = std::array::from_fn(|index| {
            let samples = part(signal, &(start_of(index)..start_of(index + 1)));
            energy(samples) / samples.len().max(1) as f32
        });
        let level = mean(own[..gate.min(PARTS)].iter().copied()).max(f32::MIN_POSITIVE);
        for (sum, power) in powers.iter_mut().zip(own) {
            *sum += power / level;
        }
    }

    let floor = FLOOR * mean(powers[..gate.min(PARTS)].iter().copied()) + f32::MIN_POSITIVE;
    let side = (PARTS * samples_in(SIDE_SECONDS)).div_ceil(samples_in(grid.step_seconds));
    let level_of = |parts: Range<usize>| mean(powers[parts].iter().copied()) + floor;
    let fall_at =
        |index: usize| level_of(index.saturating_sub(side)..index) / level_of(index..PARTS.min(index + side));
    let first = gate.saturating_sub(REACH).max(1);
    let falls: Vec<f32> = (first..PARTS.min(gate + REACH)).map(fall_at).collect();
    let steepest = index_of_largest(&falls);
    (*falls.get(steepest)? > LEAST_FALL).then_some((first + steepest) as f64 / PARTS as f64)
}
