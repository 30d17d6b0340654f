//! Reads the saw, the square and the sub-oscillator at four times the sample rate, and mixes them.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use fearless_simd::{i32x16, prelude::*, u32x16};
use fearless_simd_macros::simd;

use super::pitch::Phases;
use super::wavetable::{INDEX_MASK, LEVEL_STRIDE, POINTS, SAW, SILENT_LEVEL, SUB, Square, Table};
use crate::frame::{LANES, Lanes, OVERSAMPLING, Row, groups};
use crate::math::exponent;
use crate::ramp::Ramp;

/// Open303 plays its square at half the height of its saw.
const SQUARE_GAIN: f32 = 0.5;
const SUB_GAIN: f32 = 0.7;
/// The bits of a phase that lie below a table point, for the waves that make two cycles as it wraps.
const FRACTION_BITS: u32 = u32::BITS - 1 - POINTS.ilog2();

/// A row for each oversampled step of a sample.
pub type Oversampled = [Row; OVERSAMPLING];

pub struct Oscillator {
    pub waveform: Ramp,
    pub sub_level: Ramp,
    pub drive_db: f32,
    /// The square in use and the one before it, with their drives. A change of drive fades between the two.
    squares: [(Square, f32); 2],
    crossfade: Ramp,
    reader: Reader,
}

impl Oscillator {
    pub fn new(sample_rate: f64) -> Self {
        LazyLock::force(&SAW);
        LazyLock::force(&SUB);
        let knob = Ramp::knob(sample_rate);
        let squares = [(Square::new(), 0.0), (Square::new(), 0.0)];
        Self {
            waveform: knob,
            sub_level: knob,
            drive_db: 0.0,
            squares,
            crossfade: knob,
            reader: Reader::default(),
        }
    }

    pub fn settle(&mut self) {
        self.squares[0].1 = self.drive_db;
        for ramp in [&mut self.waveform, &mut self.sub_level, &mut self.crossfade] {
            ramp.settle();
        }
    }

    /// Starts on a change of drive if the last one is over, and returns the horizon.
    pub fn prepare(&mut self) -> usize {
        if self.squares[0].1 != self.drive_db && !self.crossfade.is_moving() {
            self.squares.swap(0, 1);
            self.squares[0].1 = self.drive_db;
            self.crossfade.restart();
        }
        self.crossfade.horizon()
    }

    /// Only the waves that can be heard are read.
    #[simd]
    pub fn process<S: Simd>(&mut self, simd: S, len: usize, phases: &Phases, out: &mut Oversampled) {
        let (blend, sub, crossfade) =
            (self.waveform.advance(len), self.sub_level.advance(len), self.crossfade.advance(len));
        let reader = &mut self.reader;
        reader.start(simd, len, phases, FRACTION_BITS);
        if !blend.rests_at(1.0) {
            for group in groups(len) {
                reader.gain.put(group, -blend.get(simd, group) + 1.0);
            }
            reader.add(simd, len, &SAW, out);
        }
        if !blend.rests_at(0.0) {
            let playing = if crossfade.is_moving() { 2 } else { 1 };
            for (age, (square, drive_db)) in self.squares.iter_mut().enumerate().take(playing) {
                for group in groups(len) {
                    let new = if crossfade.is_moving() {
                        crossfade.get(simd, group)
                    } else {
                        Lanes::splat(simd, 1.0)
                    };
                    let share = if age == 0 { new } else { -new + 1.0 };
                    reader.gain.put(group, blend.get(simd, group) * share * SQUARE_GAIN);
                }
                reader.add(simd, len, square.table(simd, *drive_db, levels(simd, len, phases)), out);
            }
        }
        if !sub.rests_at(0.0) {
            reader.locate(simd, len, phases, FRACTION_BITS + 1);
            for group in groups(len) {
                reader.gain.put(group, sub.get(simd, group) * SUB_GAIN);
            }
            reader.add(simd, len, &SUB, out);
        }
    }
}

/// The table level for each step. Its top harmonic lies between half the sample rate and the whole.
#[inline(always)]
fn level<S: Simd>(step: u32x16<S>) -> i32x16<S> {
    let octave = exponent(step.bitcast::<i32x16<S>>().to_float::<Lanes<S>>());
    (octave - (FRACTION_BITS as i32 - 2)).max(0).min(SILENT_LEVEL as i32)
}

/// The levels that a frame plays.
#[inline(always)]
fn levels<S: Simd>(simd: S, len: usize, phases: &Phases) -> RangeInclusive<usize> {
    let mut lowest = u32x16::splat(simd, phases.step.0[0]);
    let mut highest = lowest;
    for group in groups(len) {
        let step = u32x16::load_array_ref(simd, phases.step.group(group));
        (lowest, highest) = (lowest.min(step), highest.max(step));
    }
    level(lowest).reduce_min() as usize..=level(highest).reduce_max() as usize
}

/// Interpolates tables at the places that a frame passes.
#[derive(Default)]
struct Reader {
    indices: [Row<u32>; OVERSAMPLING],
    fractions: Oversampled,
    /// The points on either side of each place.
    neighbours: [Row<[f32; 2]>; OVERSAMPLING],
    /// The gain for the next table.
    gain: Row,
    has_output: bool,
}

impl Reader {
    #[inline(always)]
    fn start<S: Simd>(&mut self, simd: S, len: usize, phases: &Phases, fraction_bits: u32) {
        self.has_output = false;
        self.locate(simd, len, phases, fraction_bits);
    }

    #[inline(always)]
    fn locate<S: Simd>(&mut self, simd: S, len: usize, phases: &Phases, fraction_bits: u32) {
        for group in groups(len) {
            let mut phase = u32x16::load_array_ref(simd, phases.phase.group(group));
            let step = u32x16::load_array_ref(simd, phases.step.group(group));
            let level_start: u32x16<S> = (level(step) * LEVEL_STRIDE as i32).bitcast();
            for (indices, fractions) in self.indices.iter_mut().zip(&mut self.fractions) {
                (level_start + ((phase >> fraction_bits) & (POINTS as u32 - 1)))
                    .store_array(indices.group_mut(group));
                let fraction: i32x16<S> = (phase & ((1 << fraction_bits) - 1)).bitcast();
                fractions.put(group, fraction.to_float::<Lanes<S>>() * (1.0 / (1 << fraction_bits) as f32));
                phase += step;
            }
        }
    }

    /// Mixes `table` into `out`.
    #[simd]
    fn add<S: Simd>(&mut self, simd: S, len: usize, table: &Table, out: &mut Oversampled) {
        for group in groups(len) {
            for (indices, neighbours) in self.indices.iter().zip(&mut self.neighbours) {
                gather(table, indices.group(group), neighbours.group_mut(group));
            }
        }
        for group in groups(len) {
            let gain = self.gain.get(simd, group);
            for ((neighbours, fractions), out) in self.neighbours.iter().zip(&self.fractions).zip(&mut *out) {
                let (low, high) = neighbours.group(group).as_flattened().split_at(LANES);
                let (before, after) =
                    Lanes::from_slice(simd, low).deinterleave(Lanes::from_slice(simd, high));
                let wave = (after - before).mul_add(fractions.get(simd, group), before) * gain;
                out.put(group, if self.has_output { wave + out.get(simd, group) } else { wave });
            }
        }
        self.has_output = true;
    }
}

#[inline(always)]
fn gather(table: &Table, indices: &[u32; LANES], neighbours: &mut [[f32; 2]; LANES]) {
    for (&index, pair) in indices.iter().zip(neighbours) {
        pair.copy_from_slice(&table[index as usize & INDEX_MASK..][..2]);
    }
}
