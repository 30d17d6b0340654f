//! The instrument as its callers see it.
//!
//! ```text
//! voice ─► amplifier ─► distortion ─► expression ─► delay ─► volume ─► limiter
//! ```

use fearless_simd::Simd as Vectors;
use fearless_simd_macros::simd;

use crate::effects::{Delay, Distortion, Limiter, Stereo};
use crate::frame::{FRAME, LANES, Row, groups};
use crate::math::{gain_of, limited, samples};
use crate::ramp::Ramp;
use crate::simd::on_path;
use crate::voice::{Stage, Voice};
use crate::{Setting, Settings, Simd};

/// How long all-sound-off takes.
const SILENCE_SECONDS: f64 = 0.01;
/// How long a new note's expression takes to replace that of a note which still sounds. The attack is slower.
const TAKEOVER_SECONDS: f64 = 0.001;
/// The amplifier's level under which a jump in gain cannot be heard.
const QUIET_LEVEL: f32 = 1e-4;
const FURTHEST_EXPRESSION_OCTAVES: f64 = 10.0;
const HIGHEST_EXPRESSION_GAIN: f64 = 4.0;

/// The voice and its effects.
///
/// Only the constructors allocate. No other method locks or panics, whatever its arguments: values out of range are
/// limited. Each call acts from the next sample rendered.
pub struct Synth(Box<Parts>);

struct Parts {
    simd: Simd,
    sample_rate: f64,
    settings: Settings,
    voice: Voice,
    distortion: Distortion,
    delay: Delay,
    limiter: Limiter,
    expression_octaves: f32,
    expression_gain: f32,
    /// Expression, or the fade of all-sound-off.
    gain: Ramp,
    volume: Ramp,
    /// All-sound-off is in force until the next note.
    silenced: bool,
    /// No sample has been made since the trigger.
    just_triggered: bool,
    /// The voice was silent in the last frame, so the parts that follow it may start with no ramp.
    voice_was_silent: bool,
    /// The whole synth was.
    was_asleep: bool,
    mono: Row,
    stereo: Stereo,
}

impl Synth {
    /// A silent synth for `sample_rate`, 8 to 384 kHz.
    ///
    /// It runs on the fastest [`Simd`] path, or on the one that the environment variable `MORDANT_SIMD` names.
    pub fn new(sample_rate: f64, settings: &Settings) -> Self {
        Self::with_simd(sample_rate, settings, Simd::preferred())
    }

    /// As [`Synth::new`], on a chosen path.
    pub fn with_simd(sample_rate: f64, settings: &Settings, simd: Simd) -> Self {
        let sample_rate = limited(sample_rate, 8_000.0, 384_000.0, 48_000.0);
        let mut synth = Self(Box::new(Parts {
            simd,
            sample_rate,
            settings: *settings,
            voice: Voice::new(sample_rate),
            distortion: Distortion::new(sample_rate),
            delay: Delay::new(sample_rate),
            limiter: Limiter::new(sample_rate),
            expression_octaves: 0.0,
            expression_gain: 1.0,
            gain: Ramp::knob(sample_rate),
            volume: Ramp::knob(sample_rate),
            silenced: false,
            just_triggered: false,
            voice_was_silent: true,
            was_asleep: true,
            mono: Row::default(),
            stereo: Stereo::default(),
        }));
        synth.reset();
        synth
    }

    /// Changes a setting. It is smoothed, unless nothing has sounded since a reset or a sleep.
    pub fn set(&mut self, setting: Setting, value: f32) {
        let before = self.0.settings[setting];
        self.0.settings.set(setting, value);
        if self.0.settings[setting] != before {
            self.0.apply(setting);
        }
    }

    /// Makes it as new, keeping the settings and the tempo.
    pub fn reset(&mut self) {
        let parts = &mut *self.0;
        parts.voice.reset();
        parts.delay.clear();
        (parts.expression_octaves, parts.expression_gain) = (0.0, 1.0);
        (parts.silenced, parts.just_triggered) = (false, false);
        (parts.voice_was_silent, parts.was_asleep) = (true, true);
        Setting::ALL.iter().for_each(|&setting| parts.apply(setting));
    }

    /// Sets the tempo that the delay follows, 1 to 999 beats a minute. It is 120 until set.
    pub fn set_tempo(&mut self, bpm: f64) {
        self.0.delay.set_tempo(bpm);
    }

    /// Opens the gate and restarts the envelopes. `note` is a MIDI note number, and need not be whole.
    pub fn trigger(&mut self, note: f64, accent: bool) {
        let parts = &mut *self.0;
        on_path!(parts.simd, simd => parts.voice.wake(simd, &parts.settings));
        parts.voice.trigger(note, accent);
        (parts.silenced, parts.just_triggered) = (false, true);
        parts.apply_expression();
    }

    /// Glides to `note` with no new attack. With the gate closed it is a trigger.
    pub fn slide_to(&mut self, note: f64, accent: bool) {
        if self.0.voice.is_gated() {
            self.0.voice.slide_to(note, None, accent)
        } else {
            self.trigger(note, accent)
        }
    }

    /// As [`Synth::slide_to`], to a note with a bend of its own. The change of bend goes through the glide too.
    pub fn slide_to_bent(&mut self, note: f64, bend: f64, accent: bool) {
        if self.0.voice.is_gated() {
            self.0.voice.slide_to(note, Some(bend), accent);
        } else {
            self.trigger(note, accent);
            self.set_bend(bend);
        }
    }

    /// Adds `semitones` to the pitch, outside the glide. It takes 2 ms, or no time on the sample of a trigger.
    pub fn set_bend(&mut self, semitones: f64) {
        self.0.voice.pitch.set_bend(semitones);
    }

    /// Ties the sounding note to another. Only the pitch changes, as a bend would, and only if `note + bend` has.
    pub fn rename(&mut self, note: f64, bend: f64) {
        self.0.voice.pitch.rename(note, bend);
    }

    /// Moves the cutoff by up to 10 octaves, and multiplies the level after the distortion by `gain`, 0 to 4.
    /// Both are smoothed, except on the sample of a trigger.
    pub fn set_expression(&mut self, cutoff_octaves: f32, gain: f32) {
        let furthest = FURTHEST_EXPRESSION_OCTAVES;
        self.0.expression_octaves = limited(cutoff_octaves.into(), -furthest, furthest, 0.0) as f32;
        self.0.expression_gain = limited(gain.into(), 0.0, HIGHEST_EXPRESSION_GAIN, 1.0) as f32;
        self.0.apply_expression();
    }

    /// Closes the gate.
    pub fn release(&mut self) {
        self.0.voice.release();
    }

    /// Fades the voice and the echoes out in 10 ms.
    pub fn silence(&mut self) {
        let parts = &mut *self.0;
        let fade = samples(SILENCE_SECONDS, parts.sample_rate);
        parts.voice.silence(fade);
        parts.delay.silence(fade);
        parts.gain.set_within(0.0, fade);
        parts.silenced = true;
    }

    /// Overwrites both channels, as far as the shorter one reaches. The audio is the same however it is cut up.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        let parts = &mut *self.0;
        on_path!(parts.simd, simd => parts.render(simd, left, right));
    }

    /// Whether the output is exactly zero until the next note.
    pub fn is_asleep(&self) -> bool {
        self.0.voice.is_silent() && self.0.delay.is_idle()
    }

    /// How long after the gate closes it is asleep at the latest, with the present settings and tempo.
    pub fn tail_samples(&self) -> u32 {
        self.0.voice.tail_samples().saturating_add(self.0.delay.tail_samples())
    }

    /// Where the knob, the envelopes, key tracking and expression have the cutoff now.
    pub fn cutoff_hz(&self) -> f32 {
        self.0.voice.cutoff_hz()
    }

    /// Runs one stage of the voice by itself over about `samples` samples, for the benchmark.
    #[doc(hidden)]
    pub fn repeat_stage(&mut self, stage: Stage, samples: usize) {
        let Parts { simd, voice, settings, .. } = &mut *self.0;
        on_path!(simd, simd => for _ in 0..samples / FRAME {
            voice.run(simd, stage, std::hint::black_box(FRAME), settings);
        });
    }
}

impl Parts {
    fn apply(&mut self, setting: Setting) {
        match setting {
            Setting::Volume => self.volume.set(gain_of(self.settings[setting])),
            Setting::Limiter => self.limiter.amount.set(self.settings[setting]),
            _ => {
                self.voice.set(setting, &self.settings);
                self.distortion.set(setting, &self.settings);
                self.delay.set(setting, &self.settings);
            }
        }
    }

    fn apply_expression(&mut self) {
        self.voice.set_expression(self.expression_octaves, self.just_triggered);
        if self.silenced {
            return;
        }
        if !self.just_triggered {
            self.gain.set(self.expression_gain);
            return;
        }
        self.gain.set_within(self.expression_gain, samples(TAKEOVER_SECONDS, self.sample_rate));
        if self.voice.level().abs() < QUIET_LEVEL {
            self.gain.settle();
        }
    }

    #[simd]
    fn render<S: Vectors>(&mut self, simd: S, left: &mut [f32], right: &mut [f32]) {
        let (total, mut done) = (left.len().min(right.len()), 0);
        while done < total {
            let len = self.prepare().min(total - done);
            let (left, right) = (&mut left[done..][..len], &mut right[done..][..len]);
            self.voice.process(simd, len, &self.settings);
            if self.was_asleep {
                left.fill(0.0);
                right.fill(0.0);
            } else {
                self.finish_frame(simd, left, right);
            }
            done += len;
        }
    }

    /// Readies the next frame, and returns how long it may be.
    #[inline(always)]
    fn prepare(&mut self) -> usize {
        let is_sounding = !self.voice.is_silent();
        if self.voice_was_silent && is_sounding {
            self.distortion.restart();
            self.delay.settle_send();
            self.gain.settle();
        }
        if self.was_asleep && is_sounding {
            self.volume.settle();
            self.limiter.restart();
        }
        let mut horizon = self.voice.prepare().min(self.delay.prepare(is_sounding));
        if is_sounding {
            horizon = horizon.min(self.distortion.prepare());
        }
        self.just_triggered = false;
        self.voice_was_silent = !is_sounding;
        self.was_asleep = !is_sounding && self.delay.is_idle();
        if self.was_asleep { horizon } else { horizon.min(self.limiter.amount.horizon()) }
    }

    /// Takes the voice's frame through the rest of the signal path.
    #[simd]
    fn finish_frame<S: Vectors>(&mut self, simd: S, left: &mut [f32], right: &mut [f32]) {
        let len = left.len();
        if self.voice_was_silent {
            self.mono = Row::default();
        } else {
            let (voice, gain) = (&self.voice.frame, self.gain.advance(len));
            for group in groups(len) {
                self.mono.put(group, voice.filtered.get(simd, group) * voice.contours.level.get(simd, group));
            }
            self.distortion.process(simd, len, voice, &mut self.mono);
            if !gain.rests_at(1.0) {
                scale(simd, len, &mut self.mono, &gain);
            }
        }

        let volume = self.volume.advance(len);
        if self.delay.is_idle() {
            scale(simd, len, &mut self.mono, &volume);
            self.stereo = [self.mono; 2];
        } else {
            self.delay.process(simd, len, &self.mono, &mut self.stereo);
            for channel in &mut self.stereo {
                scale(simd, len, channel, &volume);
            }
        }
        if !self.limiter.amount.rests_at(0.0) {
            self.limiter.process(simd, len, &mut self.stereo);
        }
        copy_out(&self.stereo[0], left);
        copy_out(&self.stereo[1], right);
    }
}

#[inline(always)]
fn scale<S: Vectors>(simd: S, len: usize, signal: &mut Row, gain: &Ramp) {
    for group in groups(len) {
        signal.put(group, signal.get(simd, group) * gain.get(simd, group));
    }
}

/// Whole groups are copied as vectors, which saves a call to `memcpy` in most frames.
#[inline(always)]
fn copy_out(row: &Row, out: &mut [f32]) {
    let (whole, rest) = out.as_chunks_mut::<LANES>();
    for group in groups(whole.len() * LANES) {
        whole[group] = *row.group(group);
    }
    if !rest.is_empty() {
        rest.copy_from_slice(&row.group(whole.len())[..rest.len()]);
    }
}
