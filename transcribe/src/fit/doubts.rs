//! Which steps are in doubt: those with another reading that comes nearly as close to the recording.

use super::steps::RunnerUp;
use crate::line::Line;

/// A step is in doubt if its next best reading is within this margin. The worse the whole fit is, the less a margin
/// proves.
const MARGIN: f32 = 0.025;
const MARGIN_PER_DISTANCE: f32 = 0.4;
/// So is a step that differs in a rival that is less than this many times as far.
const CLOSE_RATIO: f32 = 1.15;

/// Another line, with knobs of its own. The knobs have been fitted to the best line, so a change of one step may
/// seem clearly worse where a change of several, and of the knobs with them, does not.
#[derive(Clone)]
pub struct Rival {
    pub line: Line,
    pub distance: f32,
}

/// For each step of `line` that is in doubt, the line with its other reading. `distance` is that of `line`.
pub fn alternatives(
    line: &Line,
    distance: f32,
    runners_up: &[Option<RunnerUp>],
    rivals: &[Rival],
) -> Vec<Option<Line>> {
    let alternative = |(place, runner_up): (usize, &Option<RunnerUp>)| {
        if let Some(runner_up) = runner_up
            && runner_up.margin < MARGIN + MARGIN_PER_DISTANCE * distance
            && runner_up.line.at(place) != line.at(place)
        {
            return Some(runner_up.line.clone());
        }
        let differing = rivals.iter().filter(|rival| rival.line.at(place) != line.at(place));
        let nearest = differing.min_by(|a, b| a.distance.total_cmp(&b.distance))?;
        (nearest.distance < CLOSE_RATIO * distance).then(|| nearest.line.clone())
    };
    runners_up.iter().enumerate().map(alternative).collect()
}
