//! Distortion, fed from the ladder at its own high rate, so that it adds no latency.
//!
//! Between the ladder's steps the signal is drawn as a quadratic B-spline and shaped at several points. The same
//! spline averages those back into steps, and a second decimator takes them to the sample rate.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::shaper::{Diode, Fold, Fuzz, Shaper, Tube};
use crate::frame::{LANES, Lanes, OVERSAMPLING, Row, Transposed, from_quads, groups, samples_in};
use crate::math::{ANTI_DENORMAL, gain_of, pole};
use crate::ramp::Ramp;
use crate::voice::Frame;
use crate::voice::decimator::Decimator;
use crate::{Setting, Settings};

/// Points shaped in each step of the ladder.
const POINTS: usize = 6;
/// The RMS level of a plain note at the amplifier, which the distortion keeps at any drive.
const USUAL_LEVEL: f32 = 0.33;
const DARKEST_HZ: f64 = 500.0;
const BRIGHTEST_HZ: f64 = 20_000.0;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Diode,
    Tube,
    Fuzz,
    Fold,
}

/// In the order of the setting's choices.
const KINDS: [Option<Kind>; 5] =
    [None, Some(Kind::Diode), Some(Kind::Tube), Some(Kind::Fuzz), Some(Kind::Fold)];

/// The last sample's value of a signal, for looking back across the start of a group.
#[derive(Clone, Copy, Default)]
struct Carry(f32);

impl Carry {
    /// Each lane's value from the sample before. The group has `count` samples.
    #[inline(always)]
    fn delayed<S: Simd>(&mut self, values: Lanes<S>, count: usize) -> Lanes<S> {
        let before = std::mem::replace(&mut self.0, values[(count + LANES - 1) % LANES]);
        Lanes::splat(values.simd, before).slide::<{ LANES - 1 }>(values)
    }
}

pub struct Distortion {
    sample_rate: f64,
    wanted: Option<Kind>,
    wanted_mix: f32,
    /// A change of kind fades this one out first.
    playing: Option<Kind>,
    mix: Ramp,
    drive: Ramp,
    tone_pole: Ramp,
    /// The last two steps of the input, and what the last two steps of the output leave to the next.
    carries: [Carry; 4],
    decimator: Decimator,
    tone_memory: f32,
    makeup: Row,
    wet: Row,
}

impl Distortion {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            wanted: None,
            wanted_mix: 0.0,
            playing: None,
            mix: Ramp::fade(sample_rate),
            drive: Ramp::fade(sample_rate),
            tone_pole: Ramp::knob(sample_rate),
            carries: Default::default(),
            decimator: Decimator::new(sample_rate),
            tone_memory: 0.0,
            makeup: Row::default(),
            wet: Row::default(),
        }
    }

    /// Takes in the new value of `setting`, if it is one of the distortion's.
    pub fn set(&mut self, setting: Setting, settings: &Settings) {
        match setting {
            Setting::Distortion => self.wanted = KINDS[settings[setting] as usize],
            Setting::DistortionMix => self.wanted_mix = settings.share(setting),
            Setting::DistortionDrive => self.drive.set(gain_of(settings[setting])),
            Setting::DistortionTone => {
                let corner_hz = DARKEST_HZ * (BRIGHTEST_HZ / DARKEST_HZ).powf(settings.share(setting).into());
                self.tone_pole.set(pole(corner_hz, self.sample_rate) as f32);
            }
            _ => {}
        }
    }

    /// Starts afresh with the present settings.
    pub fn restart(&mut self) {
        self.switch_kind();
        self.prepare();
        self.mix.settle();
    }

    fn switch_kind(&mut self) {
        (self.playing, self.carries, self.tone_memory) = (self.wanted, Default::default(), 0.0);
        self.decimator.clear();
        self.drive.settle();
        self.tone_pole.settle();
    }

    /// Readies the next frame, and returns how long it may be.
    pub fn prepare(&mut self) -> usize {
        if self.playing != self.wanted && self.mix.rests_at(0.0) {
            self.switch_kind();
        }
        self.mix.set(if self.playing.is_some() && self.playing == self.wanted {
            self.wanted_mix
        } else {
            0.0
        });
        self.mix.horizon()
    }

    /// Mixes the distorted voice into `signal`, which holds the clean one.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, len: usize, voice: &Frame, signal: &mut Row) {
        match self.playing {
            None => return,
            Some(Kind::Diode) => self.distort::<S, Diode>(simd, len, voice),
            Some(Kind::Tube) => self.distort::<S, Tube>(simd, len, voice),
            Some(Kind::Fuzz) => self.distort::<S, Fuzz>(simd, len, voice),
            Some(Kind::Fold) => self.distort::<S, Fold>(simd, len, voice),
        }
        self.blend(simd, len, signal);
    }

    #[simd]
    fn distort<S: Simd, T: Shaper>(&mut self, simd: S, len: usize, voice: &Frame) {
        let drive = self.drive.advance(len);
        let mut decimator = self.decimator.start(simd);
        let mut shaped = Transposed::default();
        for group in groups(len) {
            let (level, count) = (voice.contours.level.get(simd, group), samples_in(group, len));
            let wanted = drive.get(simd, group) * T::DRIVE;
            let slew = wanted * level * voice.cutoff_hz.get(simd, group) * T::SLEW_LIMIT_HZ.recip();
            // Like an op-amp that runs out of bandwidth, it gives up gain as the filter opens.
            let loss = slew.mul_add(slew, 1.0).sqrt() / wanted;
            self.makeup.put(group, loss.mul_add(loss, (USUAL_LEVEL / T::CEILING).powi(2)).sqrt());

            let mut steps = from_quads(simd, voice.oversampled.group(group));
            for step in &mut steps {
                *step = step.mul_add(level / loss, ANTI_DENORMAL.sqrt());
            }
            shaped.put(shape_steps::<S, T>(steps, count, &mut self.carries));
            for sample in 0..count {
                decimator.push(group * LANES + sample, &shaped.get(sample));
            }
        }
        decimator.finish(len, &mut self.wet);
    }

    #[simd]
    fn blend<S: Simd>(&mut self, simd: S, len: usize, signal: &mut Row) {
        let (mix, tone_pole) = (self.mix.advance(len), self.tone_pole.advance(len));
        for group in groups(len) {
            let pole = tone_pole.get(simd, group);
            let wet = self.wet.get(simd, group) * self.makeup.get(simd, group);
            let mut toned = wet.mul_add(-pole + 1.0, ANTI_DENORMAL).to_array();
            for (sample, pole) in toned.iter_mut().zip(pole.to_array()).take(samples_in(group, len)) {
                self.tone_memory = self.tone_memory * pole + *sample;
                *sample = self.tone_memory;
            }
            let clean = signal.get(simd, group);
            signal.put(group, (Lanes::load_array(simd, toned) - clean).mul_add(mix.get(simd, group), clean));
        }
    }
}

/// Shapes each step of a group of `count` samples.
#[inline(always)]
fn shape_steps<S: Simd, T: Shaper>(
    [a, b, c, d]: [Lanes<S>; OVERSAMPLING],
    count: usize,
    carries: &mut [Carry; 4],
) -> [Lanes<S>; OVERSAMPLING] {
    let inputs = [carries[0].delayed(c, count), carries[1].delayed(d, count), a, b, c, d];
    let mut shares = [[a; 3]; OVERSAMPLING];
    for (step, shares) in shares.iter_mut().enumerate() {
        *shares = shape_between::<S, T>(inputs[step], inputs[step + 1], inputs[step + 2]);
    }
    let [first, second, third, fourth] = shares;
    [
        first[0] + carries[2].delayed(fourth[1] + third[2], count),
        second[0] + first[1] + carries[3].delayed(fourth[2], count),
        third[0] + second[1] + first[2],
        fourth[0] + third[1] + second[2],
    ]
}

/// Shapes the piece of spline around `middle`, and returns its shares in three steps of the output.
#[inline(always)]
fn shape_between<S: Simd, T: Shaper>(before: Lanes<S>, middle: Lanes<S>, after: Lanes<S>) -> [Lanes<S>; 3] {
    let slope = (after - before) * 0.5;
    let curve = (after + before).mul_sub(0.5, middle);
    let centre = curve.mul_add(0.25, middle);
    // The means of the output, and of it times the time from the centre, and times that squared.
    let mut moments = [Lanes::splat(middle.simd, 0.0); 3];
    for pair in 0..POINTS / 2 {
        let time = (pair as f32 + 0.5) / POINTS as f32;
        let even = curve.mul_add(time * time, centre);
        let (early, late) = (T::shape(slope.mul_add(-time, even)), T::shape(slope.mul_add(time, even)));
        moments[0] += late + early;
        moments[1] = (late - early).mul_add(time, moments[1]);
        moments[2] = (late + early).mul_add(time * time, moments[2]);
    }
    let half = 0.5 / POINTS as f32;
    let outer = moments[0].mul_add(0.25, moments[2]) * half;
    [
        moments[1].mul_add(-half, outer),
        moments[0].mul_sub(2.0 * half, outer + outer),
        moments[1].mul_add(half, outer),
    ]
}
