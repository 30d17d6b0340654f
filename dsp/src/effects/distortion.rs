//! Distortion, fed from the ladder at its own high rate, so that it adds no latency.
//!
//! Between the ladder's steps the signal is drawn as a quadratic B-spline and shaped at several points. The same
//! spline averages those back into steps, and a second decimator takes them to the sample rate.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::shaper::{Diode, Fold, Fuzz, Shaper, Tube};
use crate::frame::{History, LANES, Lanes, OVERSAMPLING, Quad, Row, groups, samples_in, steps};
use crate::highpass::Highpass;
use crate::math::{ANTI_DENORMAL, gain_of, multiply_add, pole};
use crate::mix::Mix;
use crate::ramp::Ramp;
use crate::setting::{Setting, Settings, VoiceModel};
use crate::transpose::{from_quads, to_quads};
use crate::voice::Frame;
use crate::voice::decimator::{Decimator, States};

/// Points shaped in each step of the ladder.
const POINTS: usize = 4;
/// The RMS level of a plain note at the amplifier, which the distortion keeps at any drive.
const USUAL_LEVEL: f32 = 0.33;
/// FM leaves DC in the ladder, which would push the whole wave onto the flat of a curve.
const DC_BLOCKER_HZ: f64 = 10.0;
/// Like a pedal, the diode clipper cuts the bass first. The resonance then swings through zero, and screams.
const PEDAL_HIGHPASS_HZ: f64 = 120.0;
/// At one level and cutoff, the hardware model's spikier wave crosses a curve about this much faster.
const HARDWARE_SLEW: f32 = 2.0;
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

/// What is distorted.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// One voice, which has yet to pass the highpass and its amplifier.
    Voice(&'a Frame),
    Mix(&'a Mix),
}

pub struct Distortion {
    sample_rate: f64,
    wanted: Option<Kind>,
    wanted_mix: f32,
    /// A change of kind fades this one out first.
    playing: Option<Kind>,
    mix: Ramp,
    drive: Ramp,
    /// What the model multiplies the estimate of the signal's slew by.
    slew_factor: Ramp,
    tone_pole: Ramp,
    highpass: Highpass,
    /// The last two steps of the input, and what the last two steps of the output leave to the next.
    history: [History; 4],
    decimator: Decimator,
    decimator_states: States,
    tone_memory: f32,
    shaped: Row<Quad>,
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
            slew_factor: Ramp::fade(sample_rate),
            tone_pole: Ramp::knob(sample_rate),
            highpass: Highpass::new(DC_BLOCKER_HZ, sample_rate),
            history: Default::default(),
            decimator: Decimator::new(sample_rate),
            decimator_states: States::default(),
            tone_memory: 0.0,
            shaped: Row::default(),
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
            Setting::Model => self.slew_factor.set(match settings.model() {
                VoiceModel::Open303 => 1.0,
                VoiceModel::Hardware => HARDWARE_SLEW,
            }),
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

    #[cold]
    fn switch_kind(&mut self) {
        self.playing = self.wanted;
        self.history = Default::default();
        self.tone_memory = 0.0;
        let corner_hz = if self.playing == Some(Kind::Diode) { PEDAL_HIGHPASS_HZ } else { DC_BLOCKER_HZ };
        self.highpass = Highpass::new(corner_hz, self.sample_rate);
        self.decimator.clear();
        self.drive.settle();
        self.slew_factor.settle();
        self.tone_pole.settle();
    }

    /// Readies the next frame, and returns how long it may be.
    #[inline]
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

    /// While it plays, the highpass that the main voice passes on its way in.
    pub fn highpass(&mut self) -> Option<&mut Highpass> {
        self.playing.is_some().then_some(&mut self.highpass)
    }

    /// Mixes the distorted `input` into `signal`, which holds the clean one.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, len: usize, input: Input, signal: &mut Row) {
        match self.playing {
            None => return,
            Some(Kind::Diode) => self.distort::<S, Diode>(simd, len, input),
            Some(Kind::Tube) => self.distort::<S, Tube>(simd, len, input),
            Some(Kind::Fuzz) => self.distort::<S, Fuzz>(simd, len, input),
            Some(Kind::Fold) => self.distort::<S, Fold>(simd, len, input),
        }
        self.blend(simd, len, signal);
    }

    #[simd]
    fn distort<S: Simd, T: Shaper>(&mut self, simd: S, len: usize, input: Input) {
        let drive = self.drive.advance(len);
        let slew_factor = self.slew_factor.advance(len);
        for group in groups(len) {
            let count = samples_in(group, len);
            let (mut steps, level, cutoff_hz) = match input {
                Input::Voice(voice) => {
                    let mut steps = from_quads(simd, voice.oversampled.group(group));
                    self.highpass.process(&mut steps, count);
                    (steps, voice.contours.level.get(simd, group), voice.cutoff_hz.get(simd, group))
                }
                Input::Mix(mix) => {
                    (steps(simd, &mix.steps, group), Lanes::splat(simd, 1.0), mix.slew_hz.get(simd, group))
                }
            };
            let wanted = drive.get(simd, group) * T::DRIVE;
            let slew = wanted * level * cutoff_hz * T::SLEW_LIMIT_HZ.recip() * slew_factor.get(simd, group);
            // Like an op-amp that runs out of bandwidth, it gives up gain as the filter opens.
            let loss = slew.mul_add(slew, 1.0).sqrt() / wanted;
            self.makeup.put(group, loss.mul_add(loss, (USUAL_LEVEL / T::CEILING).powi(2)).sqrt());

            for step in &mut steps {
                *step = step.mul_add(level / loss, ANTI_DENORMAL.sqrt());
            }
            to_quads(shape_steps::<S, T>(steps, count, &mut self.history), self.shaped.group_mut(group));
        }
    }

    #[simd]
    fn blend<S: Simd>(&mut self, simd: S, len: usize, signal: &mut Row) {
        self.decimator.process(simd, len, &self.shaped, &mut self.decimator_states, &mut self.wet);

        let (mix, poles) = (self.mix.advance(len), self.tone_pole.row(simd, len));
        for group in groups(len) {
            let wet = self.wet.get(simd, group) * self.makeup.get(simd, group);
            self.wet.put(group, wet.mul_add(-poles.get(simd, group) + 1.0, ANTI_DENORMAL));
        }
        let mut memory = self.tone_memory;
        for (sample, pole) in self.wet.0.iter_mut().zip(&poles.0).take(len) {
            memory = multiply_add(simd, memory, *pole, *sample);
            *sample = memory;
        }
        self.tone_memory = memory;
        for group in groups(len) {
            let clean = signal.get(simd, group);
            signal.put(group, (self.wet.get(simd, group) - clean).mul_add(mix.get(simd, group), clean));
        }
    }
}

/// Shapes each step of a group of `count` samples.
#[inline(always)]
fn shape_steps<S: Simd, T: Shaper>(
    [a, b, c, d]: [Lanes<S>; OVERSAMPLING],
    count: usize,
    history: &mut [History; 4],
) -> [Lanes<S>; OVERSAMPLING] {
    let inputs = [
        history[0].delay::<S, { LANES - 1 }>(c, count),
        history[1].delay::<S, { LANES - 1 }>(d, count),
        a,
        b,
        c,
        d,
    ];
    let mut shares = [[a; 3]; OVERSAMPLING];
    for (step, shares) in shares.iter_mut().enumerate() {
        *shares = shape_between::<S, T>(inputs[step], inputs[step + 1], inputs[step + 2]);
    }
    let [first, second, third, fourth] = shares;
    [
        first[0] + history[2].delay::<S, { LANES - 1 }>(fourth[1] + third[2], count),
        second[0] + first[1] + history[3].delay::<S, { LANES - 1 }>(fourth[2], count),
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
