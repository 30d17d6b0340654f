//! Note, slide, bend and tuning, and the oscillator phase that they drive.

use std::f64::consts::LN_2;

use fearless_simd::{prelude::*, u64x8};
use fearless_simd_macros::simd;

use super::vibrato::Vibrato;
use crate::frame::{LANES, OVERSAMPLING, Row, groups};
use crate::math::{limited, samples};
use crate::setting::{Setting, Settings, VoiceModel};

/// The phase wraps after two cycles, which is one cycle of the sub-oscillator.
const CYCLE: f64 = (1u64 << 63) as f64;
const A4_NOTE: f64 = 69.0;
const A4_HZ: f64 = 440.0;
const HIGHEST_HZ: f64 = 20_000.0;
/// Notes and bends are limited to this many semitones, which is past hearing either way.
const FURTHEST_SEMITONES: f64 = 240.0;
const BEND_SECONDS: f64 = 0.002;
/// Open303's time constant is a fifth of the slide setting: 12 ms at the stock 60.
const OPEN303_SLIDE_SHARE: f64 = 12.0 / 60.0;
/// The 303 slides through 100 kΩ into 220 nF: 22 ms.
const CIRCUIT_SLIDE_SHARE: f64 = 22.0 / 60.0;
/// Recorded slides take 23 ms.
const HARDWARE_SLIDE_SHARE: f64 = 23.0 / 60.0;
/// Time constants after which a slide has no more effect on the phase.
const SLIDE_SPAN: f64 = 18.0;

/// How slides move.
#[derive(Clone, Copy, Default)]
struct Slide {
    seconds: f64,
    in_semitones: bool,
}

impl Slide {
    fn new(settings: &Settings) -> Self {
        let (share, in_semitones) = match (settings.is_on(Setting::CircuitSlide), settings.model()) {
            (true, _) => (CIRCUIT_SLIDE_SHARE, true),
            (false, VoiceModel::Hardware) => (HARDWARE_SLIDE_SHARE, true),
            (false, VoiceModel::Open303) => (OPEN303_SLIDE_SHARE, false),
        };
        Self { seconds: share * f64::from(settings[Setting::Slide]) / 1000.0, in_semitones }
    }
}

/// The note that a slide from `from_note` to `to_note` has reached after `seconds`.
pub fn glide(settings: &Settings, from_note: f64, to_note: f64, seconds: f64) -> f64 {
    let slide = Slide::new(settings);
    let left = (-seconds.max(0.0) / slide.seconds).exp();
    let gap = from_note - to_note;
    to_note + if slide.in_semitones { left * gap } else { semitones_of(1.0 + left * (ratio_of(gap) - 1.0)) }
}

fn ratio_of(semitones: f64) -> f64 {
    (semitones / 12.0).exp2()
}

fn semitones_of(ratio: f64) -> f64 {
    12.0 * ratio.log2()
}

/// [`ratio_of`] in a few multiplications: exact at 0, and within 0.1 cent over 14 octaves.
#[inline(always)]
fn quick_ratio_of(semitones: f64) -> f64 {
    let x = semitones * (LN_2 / 12.0 / 64.0);
    let root = (1.0 + x) + x * x * ((1.0 / 2.0 + x * (1.0 / 6.0)) + x * x * (1.0 / 24.0));
    (0..6).fold(root, |power, _| power * power)
}

fn semitones(value: f64) -> f64 {
    limited(value, -FURTHEST_SEMITONES, FURTHEST_SEMITONES, 0.0)
}

/// Where the oscillator is at each sample, and how far it moves in each oversampled step. 2³² is two cycles.
#[derive(Default)]
pub struct Phases {
    pub phase: Row<u32>,
    pub step: Row<u32>,
}

/// The step in [`Phases`] that gives a pitch of `hz`.
pub fn step_for(hz: f64, sample_rate: f64) -> f32 {
    (hz / (OVERSAMPLING as f64 * sample_rate) * f64::from(1u32 << 31)) as f32
}

/// The pitch is held as where it is heading, and gaps that close on their way there.
#[derive(Clone, Copy, Default)]
pub struct Pitch {
    sample_rate: f64,
    note: f64,
    bend: f64,
    tuning_semitones: f64,
    /// The phase step of note, bend and tuning together.
    target_step: f64,
    highest_step: f64,

    slide: Slide,
    slide_factor: f64,
    slide_left: u32,
    /// Open303's slide: how far the frequency is from its target, as a share of it.
    ratio_gap: f64,
    /// The circuit's slide.
    semitone_gap: f64,

    bend_slope: f64,
    bend_left: u32,
    /// No sample has been made since the trigger, so a bend needs no smoothing.
    just_triggered: bool,
    phase: u64,
}

impl Pitch {
    pub fn new(sample_rate: f64) -> Self {
        let highest_step = HIGHEST_HZ * CYCLE / (OVERSAMPLING as f64 * sample_rate);
        Self { sample_rate, highest_step, ..Self::default() }
    }

    pub fn set_slide(&mut self, settings: &Settings) {
        self.slide = Slide::new(settings);
        self.slide_factor = (-1.0 / (self.slide.seconds * self.sample_rate)).exp();
        if self.is_sliding() {
            self.start_slide(self.slide_gap());
        }
    }

    pub fn set_tuning(&mut self, tuning_hz: f32) {
        let before = self.target();
        self.tuning_semitones = semitones_of(f64::from(tuning_hz) / A4_HZ);
        self.bend_from(before + self.bend_gap());
    }

    pub fn trigger(&mut self, note: f64) {
        self.note = semitones(note);
        self.start_slide(0.0);
        self.just_triggered = true;
        self.bend_from(self.target());
    }

    /// Slides to `note`, and to `bend` if there is one.
    pub fn slide_to(&mut self, note: f64, bend: Option<f64>) {
        let from = self.target() + self.slide_gap();
        (self.note, self.bend) = (semitones(note), bend.map_or(self.bend, semitones));
        self.start_slide(from - self.target());
        self.aim();
    }

    pub fn set_bend(&mut self, bend: f64) {
        let before = self.target();
        self.bend = semitones(bend);
        if self.target() != before {
            self.bend_from(before + self.bend_gap());
        }
    }

    pub fn rename(&mut self, note: f64, bend: f64) {
        /// Rounding in the caller's sum of note and bend.
        const SAME_SEMITONES: f64 = 1e-9;
        let before = self.target();
        (self.note, self.bend) = (semitones(note), semitones(bend));
        if (self.target() - before).abs() > SAME_SEMITONES {
            self.bend_from(before + self.bend_gap() + self.slide_gap());
            self.start_slide(0.0);
        }
    }

    pub fn is_sliding(&self) -> bool {
        self.slide_left > 0
    }

    pub fn horizon(&self) -> usize {
        if self.is_sliding() { self.slide_left as usize } else { usize::MAX }
    }

    fn target(&self) -> f64 {
        self.note + self.bend + self.tuning_semitones
    }

    fn slide_gap(&self) -> f64 {
        self.semitone_gap + semitones_of((1.0 + self.ratio_gap).max(f64::EPSILON))
    }

    fn bend_gap(&self) -> f64 {
        self.bend_slope * f64::from(self.bend_left)
    }

    fn aim(&mut self) {
        let hz = A4_HZ * ratio_of(self.target() - A4_NOTE);
        self.target_step = hz * CYCLE / (OVERSAMPLING as f64 * self.sample_rate);
    }

    fn start_slide(&mut self, gap: f64) {
        let gap = semitones(gap);
        (self.ratio_gap, self.semitone_gap) =
            if self.slide.in_semitones { (0.0, gap) } else { (ratio_of(gap) - 1.0, 0.0) };
        let span = SLIDE_SPAN + self.ratio_gap.max(1.0).ln();
        self.slide_left = if gap == 0.0 { 0 } else { samples(span * self.slide.seconds, self.sample_rate) };
    }

    fn bend_from(&mut self, from: f64) {
        let length = samples(BEND_SECONDS, self.sample_rate);
        self.bend_slope = semitones(from - self.target()) / f64::from(length);
        self.bend_left = if self.just_triggered { 0 } else { length };
        self.aim();
    }

    #[inline(always)]
    fn step_at(&self, ratio: f64) -> u64 {
        let step = self.target_step * ratio;
        (if step < self.highest_step { step } else { self.highest_step }) as i64 as u64
    }

    /// How far a steady pitch moves the phase in `count` samples.
    fn travel(&self, count: u64) -> u64 {
        self.step_at(1.0).wrapping_mul(OVERSAMPLING as u64).wrapping_mul(count)
    }

    /// Moves on by `count` samples at a steady pitch.
    pub fn skip(&mut self, count: u64) {
        self.phase = self.phase.wrapping_add(self.travel(count));
    }

    /// The one among `counts` of samples that is nearest to a whole number of cycles.
    pub fn nearest_whole_cycles(&self, counts: std::ops::RangeInclusive<u64>) -> u64 {
        counts.min_by_key(|&count| ((self.travel(count) << 1) as i64).unsigned_abs()).unwrap_or(0)
    }

    /// The length of a cycle in samples.
    pub fn period(&self) -> f64 {
        CYCLE / (OVERSAMPLING as f64 * self.target_step)
    }

    #[simd]
    pub fn process<S: Simd>(&mut self, simd: S, len: usize, vibrato: &mut Vibrato, out: &mut Phases) {
        self.just_triggered = false;
        if !vibrato.is_off() {
            let ratios = vibrato.process(simd, len);
            self.moving(len, ratios.0.iter().map(|&ratio| f64::from(ratio)), out);
        } else if self.moves_in_semitones() || self.is_sliding() {
            self.moving(len, std::iter::repeat(1.0), out);
        } else {
            self.steady(simd, len, out);
        }
        self.slide_left = self.slide_left.saturating_sub(len as u32);
        if !self.is_sliding() {
            (self.ratio_gap, self.semitone_gap) = (0.0, 0.0);
        }
    }

    #[inline(always)]
    fn steady<S: Simd>(&mut self, simd: S, len: usize, out: &mut Phases) {
        let mut phases = u64x8::from_fn(simd, |lane| self.phase.wrapping_add(self.travel(lane as u64)));
        for group in groups(len) {
            let later = phases + self.travel(LANES as u64 / 2);
            (phases >> 32).narrow(later >> 32).store_array(out.phase.group_mut(group));
            *out.step.group_mut(group) = [(self.step_at(1.0) >> 32) as u32; LANES];
            phases += self.travel(LANES as u64);
        }
        self.skip(len as u64);
    }

    fn moves_in_semitones(&self) -> bool {
        self.semitone_gap != 0.0 || self.bend_left > 0
    }

    /// `vibrato` gives a factor for each sample's frequency.
    #[inline(always)]
    fn moving(&mut self, len: usize, vibrato: impl Iterator<Item = f64>, out: &mut Phases) {
        if self.moves_in_semitones() {
            let ratios = self.close_semitone_gaps(len);
            self.step_through(len, ratios.0.iter().copied(), vibrato, out);
        } else {
            self.step_through(len, std::iter::repeat(1.0), vibrato, out);
        }
    }

    /// Moves the bend and the circuit's slide on by `len` samples, and returns their factor on each one's frequency.
    #[inline(always)]
    fn close_semitone_gaps(&mut self, len: usize) -> Row<f64> {
        // A copy, which can stay in registers.
        let mut this = *self;
        let mut gaps = Row::default();
        for gap in gaps.0.iter_mut().take(len) {
            this.semitone_gap *= this.slide_factor;
            this.bend_left = this.bend_left.saturating_sub(1);
            *gap = this.semitone_gap + this.bend_gap();
        }
        self.semitone_gap = this.semitone_gap;
        self.bend_left = this.bend_left;
        // In a loop of its own, this is done for many samples at once.
        for group in groups(len) {
            for gap in gaps.group_mut(group) {
                *gap = quick_ratio_of(*gap);
            }
        }
        gaps
    }

    #[inline(always)]
    fn step_through(
        &mut self,
        len: usize,
        ratios: impl Iterator<Item = f64>,
        vibrato: impl Iterator<Item = f64>,
        out: &mut Phases,
    ) {
        // A copy, which can stay in registers.
        let mut this = *self;
        let places = out.phase.0.iter_mut().zip(&mut out.step.0).take(len);
        for ((phase, step), (ratio, vibrato)) in places.zip(ratios.zip(vibrato)) {
            this.ratio_gap *= this.slide_factor;
            let exact_step = this.step_at((1.0 + this.ratio_gap) * ratio * vibrato);
            *phase = (this.phase >> 32) as u32;
            *step = (exact_step >> 32) as u32;
            this.phase = this.phase.wrapping_add(exact_step.wrapping_mul(OVERSAMPLING as u64));
        }
        self.ratio_gap = this.ratio_gap;
        self.phase = this.phase;
    }
}
