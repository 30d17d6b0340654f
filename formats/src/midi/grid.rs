//! Finds the steps that a line of notes was played on: sixteenths, swung or not, or triplets.

use std::ops::Range;

use super::notes::Note;

/// Within this many quarter notes a time is on the grid: about a tick of a coarse file.
pub(super) const EXACT: f64 = 0.011;
const STRAIGHT: f64 = 0.5;
const MOST_SWING: f64 = 0.75;
/// Less than this is loose playing, unless every note agrees on it.
const LEAST_LOOSE_SWING: f64 = 0.56;

/// How a beat is divided.
#[derive(Clone, Copy, PartialEq)]
enum Division {
    /// With the share of each eighth note that its first sixteenth takes.
    Sixteenths {
        swing: f64,
    },
    Triplets,
}

impl Division {
    fn steps_per_beat(self) -> f64 {
        if self == Self::Triplets { 3.0 } else { 4.0 }
    }

    fn start(self, step: usize) -> f64 {
        match self {
            Self::Triplets => step as f64 / 3.0,
            Self::Sixteenths { swing } => ((step / 2) as f64 + swing * (step % 2) as f64) / 2.0,
        }
    }

    /// How far `time` is from the nearest step.
    fn distance(self, time: f64) -> f64 {
        (0..=4).map(|step| (self.start(step) - time.fract()).abs()).fold(f64::INFINITY, f64::min)
    }

    fn misfit(self, notes: &[Note], lag: f64) -> f64 {
        let squares = notes.iter().map(|note| self.distance(note.start + 1.0 - lag).powi(2));
        (squares.sum::<f64>() / notes.len() as f64).sqrt()
    }
}

/// The steps of a whole line.
pub(super) struct Grid {
    /// When each step starts, then when the last ends.
    starts: Vec<f64>,
    pub(super) bars: Vec<Bar>,
    /// 50 if there is none.
    pub(super) swing_pct: f64,
    /// How far behind the beat the line is played.
    lag: f64,
}

/// The steps of one pattern.
pub(super) struct Bar {
    pub(super) steps: Range<usize>,
    pub(super) triplet: bool,
}

impl Grid {
    /// The grid that best fits `notes`, reaching a bar past `end`. A bar is at most four quarters.
    pub(super) fn fit(notes: &[Note], bar_quarters: f64, end: f64) -> Self {
        let allows_triplets = bar_quarters.fract() == 0.0;
        let bar_of = |note: &Note| ((note.start + EXACT) / bar_quarters) as usize;
        let mut is_triplet = vec![false; (end / bar_quarters) as usize + 2];
        let mut others = Vec::new();
        for bar in notes.chunk_by(|note, next| bar_of(note) == bar_of(next)) {
            if allows_triplets && are_surely_triplets(bar) {
                is_triplet[bar_of(&bar[0])] = true;
            } else {
                others.extend(bar);
            }
        }
        // Notes that all fall on beats fit any grid, so then the triplet bars have their say.
        let is_telling = others.iter().any(|note: &Note| distance_to_multiple(note.start, 1.0) > EXACT);
        let (usual, lag) = best_division(if is_telling { &others } else { notes }, allows_triplets);

        let (mut starts, mut bars) = (Vec::new(), Vec::new());
        for (index, is_triplet) in is_triplet.into_iter().enumerate() {
            let division = if is_triplet { Division::Triplets } else { usual };
            let step_at =
                |bar: usize| (bar as f64 * bar_quarters * division.steps_per_beat()).round() as usize;
            let first = starts.len();
            starts.extend((step_at(index)..step_at(index + 1)).map(|step| division.start(step)));
            bars.push(Bar { steps: first..starts.len(), triplet: division == Division::Triplets });
        }
        starts.push(bars.len() as f64 * bar_quarters);
        let swing = if let Division::Sixteenths { swing } = usual { swing } else { STRAIGHT };
        Self { starts, bars, swing_pct: 100.0 * swing, lag }
    }

    /// `time` in steps: 2.5 is the middle of the third.
    pub(super) fn position(&self, time: f64) -> f64 {
        let step = self.starts.partition_point(|start| *start <= time).clamp(1, self.starts.len() - 1) - 1;
        step as f64 + (time - self.starts[step]) / (self.starts[step + 1] - self.starts[step])
    }

    /// As [`Grid::position`] for the start or end of a note, which shares the line's lag.
    pub(super) fn played_position(&self, time: f64) -> f64 {
        self.position(time - self.lag)
    }

    /// The bar that holds `step`, from 0.
    pub(super) fn bar_of(&self, step: usize) -> usize {
        self.bars.partition_point(|bar| bar.steps.end <= step).min(self.bars.len() - 1)
    }
}

fn distance_to_multiple(time: f64, unit: f64) -> f64 {
    (time - (time / unit).round() * unit).abs()
}

/// The second triplet of a beat may be a swung sixteenth, but the third can be nothing else.
fn are_surely_triplets(bar: &[Note]) -> bool {
    bar.iter().all(|note| Division::Triplets.distance(note.start) < EXACT)
        && bar.iter().any(|note| (note.start.fract() - 2.0 / 3.0).abs() < EXACT)
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// The division that fits best, and the lag of the notes behind it.
fn best_division(notes: &[Note], allows_triplets: bool) -> (Division, f64) {
    // Nothing but a note on the beat comes within a tenth of a quarter note of it.
    let off_beat = notes.iter().map(|note| note.start - note.start.round());
    let lag = median(off_beat.filter(|off| off.abs() < 0.1)).unwrap_or(0.0);
    let swing = swing(notes, lag);
    let sixteenths = Division::Sixteenths { swing };
    let (straight_misfit, triplet_misfit) =
        (sixteenths.misfit(notes, lag), Division::Triplets.misfit(notes, lag));
    let is_triplet = if straight_misfit.max(triplet_misfit) < EXACT {
        // Both fit. Triplets need no swing, and show in gates that close on sixths of a beat.
        let all_end_on = |unit| notes.iter().all(|note| distance_to_multiple(note.end, unit) < EXACT);
        swing != STRAIGHT || (all_end_on(1.0 / 6.0) && !all_end_on(1.0 / 8.0))
    } else {
        // Sixteenths are far more common, so triplets must fit clearly better.
        triplet_misfit < 0.7 * straight_misfit
    };
    (if is_triplet && allows_triplets { Division::Triplets } else { sixteenths }, lag)
}

/// Where within their eighth notes the second sixteenths typically fall.
fn swing(notes: &[Note], lag: f64) -> f64 {
    let phases = notes.iter().map(|note| (2.0 * (note.start + 1.0 - lag)).fract());
    let second_sixteenths = phases.filter(|phase| (0.3..0.86).contains(phase));
    let swing = median(second_sixteenths.clone()).unwrap_or(STRAIGHT).clamp(STRAIGHT, MOST_SWING);
    let is_unanimous = second_sixteenths.into_iter().all(|phase| (phase - swing).abs() < EXACT);
    let least = if is_unanimous { STRAIGHT + EXACT } else { LEAST_LOOSE_SWING };
    if swing < least { STRAIGHT } else { swing }
}
