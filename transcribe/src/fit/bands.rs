//! Measures a step as the power in a few dozen bands, at three moments.
//!
//! The oscillator runs freely, so a render never has the recording's phase. Long, flat windows that move with the
//! steps make the phase matter little.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::audio::{RATE, part};
use crate::spectrum::{Spectrum, hann_window};
use crate::timing::Grid;

pub const BANDS: usize = 28;
/// The start of the gate, the end of the gate, and the gap.
pub const WINDOWS: usize = 3;
/// The powers in a step.
pub const CELLS: usize = WINDOWS * BANDS;
/// The index of the gap among the windows.
pub const GAP: usize = 2;

/// The bands are evenly spaced in the logarithm of their frequency plus this.
const KNEE_HZ: f32 = 200.0;
const LOWEST_HZ: f32 = 20.0;
/// A window rises and falls over this many samples: 6 ms.
const TAPER: usize = 96;
/// The gate's windows end this many samples early, because distortion makes a gate seem about 10 ms too long.
const RELEASE_MARGIN: usize = 80;
/// Tilts the spectrum up from 130 Hz, so that the bass does not leak over the faint harmonics.
const PRE_EMPHASIS: f32 = 0.95;

/// A power for each band.
pub type BandPowers = [f32; BANDS];
/// The same for each window of a step.
pub type StepPowers = [BandPowers; WINDOWS];

pub struct Bands {
    bandwidth_hz: f32,
    taper: Vec<f32>,
    /// By size.
    analysers: BTreeMap<usize, Analyser>,
}

impl Bands {
    pub fn new(bandwidth_hz: f32) -> Self {
        Self { bandwidth_hz, taper: hann_window(2 * TAPER)[..TAPER].to_vec(), analysers: BTreeMap::new() }
    }

    /// Measures `step` in `signal`, whose first sample is sample `origin` of the grid.
    pub fn measure(&mut self, signal: &[f32], origin: isize, grid: &Grid, step: usize) -> StepPowers {
        let mut gate = grid.gate_of(step);
        gate.end -= RELEASE_MARGIN.min(gate.len() / 4);
        let window = gate.len() * 6 / 10;
        let windows = [gate.start..gate.start + window, gate.end - window..gate.end, grid.gap_of(step)];
        let in_signal = |sample: usize| sample.saturating_add_signed(-origin);
        windows.map(|Range { start, end }| self.powers(part(signal, &(in_signal(start)..in_signal(end)))))
    }

    fn powers(&mut self, samples: &[f32]) -> BandPowers {
        let size = samples.len().next_power_of_two().max(512);
        let analyser = self.analysers.entry(size).or_insert_with(|| Analyser::new(size, self.bandwidth_hz));
        let mut windowed: Vec<f32> =
            samples.windows(2).map(|pair| pair[1] - PRE_EMPHASIS * pair[0]).collect();
        for (sample, weight) in windowed.iter_mut().zip(&self.taper) {
            *sample *= weight;
        }
        for (sample, weight) in windowed.iter_mut().rev().zip(&self.taper) {
            *sample *= weight;
        }
        let scale = ((size * samples.len().max(1)) as f32).recip();
        analyser.powers(windowed).map(|power| power * scale)
    }
}

/// A transform, and the triangular bands over its bins.
struct Analyser {
    spectrum: Spectrum,
    /// For each band, its first bin and the weights from there on.
    triangles: [(usize, Vec<f32>); BANDS],
}

impl Analyser {
    fn new(size: usize, bandwidth_hz: f32) -> Self {
        let ratio = (bandwidth_hz + KNEE_HZ) / (LOWEST_HZ + KNEE_HZ);
        let corner_bin = |corner: usize| {
            let hz = (LOWEST_HZ + KNEE_HZ) * ratio.powf(corner as f32 / (BANDS + 1) as f32) - KNEE_HZ;
            hz * size as f32 / RATE as f32
        };
        let triangle = |band: usize| {
            let [low, middle, high] = [band, band + 1, band + 2].map(corner_bin);
            let weight = |bin: f32| ((bin - low) / (middle - low)).min((high - bin) / (high - middle));
            let first = low.ceil() as usize;
            (first, (first..=high as usize).map(|bin| weight(bin as f32)).collect())
        };
        Self { spectrum: Spectrum::new(size), triangles: std::array::from_fn(triangle) }
    }

    fn powers(&mut self, samples: Vec<f32>) -> BandPowers {
        let bins = self.spectrum.of(samples);
        self.triangles.each_ref().map(|(first, weights)| {
            bins[*first..].iter().zip(weights).map(|(bin, weight)| bin.norm_sqr() * weight).sum()
        })
    }
}
