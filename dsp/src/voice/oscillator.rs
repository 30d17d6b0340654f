//! Reads the saw, the square and the sub-oscillator at four times the sample rate, and mixes them.

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::pitch::Phases;
use super::reader::{Cycles, Reader, levels};
use super::wavetable::{SAW, SUB, Square};
use crate::frame::{Lanes, Oversampled, groups};
use crate::ramp::Ramp;

/// Open303 plays its square at half the height of its saw.
const SQUARE_GAIN: f32 = 0.5;
const SUB_GAIN: f32 = 0.7;

pub struct Oscillator {
    pub waveform: Ramp,
    pub sub_level: Ramp,
    pub drive_db: f32,
    /// The square in use and the one before it, with their drives. A change of drive fades between the two.
    squares: [(Square, f32); 2],
    crossfade: Ramp,
    pub reader: Reader,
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
        reader.start(simd, len, phases);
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
            reader.locate(simd, len, phases, Cycles::One);
            for group in groups(len) {
                reader.gain.put(group, sub.get(simd, group) * SUB_GAIN);
            }
            reader.add(simd, len, &SUB, out);
        }
    }
}
