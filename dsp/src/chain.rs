//! The signal path.
//!
//! ```text
//! voice ─► amplifier ─► distortion ─► expression ─► delay ─► volume ─► limiter ─► ceiling
//! ```
//!
//! With more than one voice, each has its own expression, and so that comes before the distortion:
//!
//! ```text
//! main voice ────► amplifier ─► expression ─┬─► distortion ─► delay ─► …
//! pool's voices ─► amplifier ─► expression ─┘
//! ```

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::effects::{Delay, Distortion, Input, Limiter, Stereo, apply_ceiling};
use crate::expression::{Expression, take_over};
use crate::frame::{FRAME, Row, groups};
use crate::hardware::Calibration;
use crate::math::{gain_of, samples};
use crate::mix::Mix;
use crate::pool::{Pool, fade_samples};
use crate::ramp::Ramp;
use crate::setting::{Setting, Settings};
use crate::voice::{Core, Voice, Workspace};

/// How long all-sound-off takes.
const SILENCE_SECONDS: f64 = 0.01;

pub struct Chain {
    sample_rate: f64,
    pub settings: Settings,
    /// The main voice.
    pub voice: Voice,
    pub pool: Pool,
    /// What a voice starts from. Copying it is much quicker than making one.
    new_core: Core,
    pub workspace: Workspace,
    distortion: Distortion,
    pub delay: Delay,
    limiter: Limiter,
    mod_wheel: f32,
    /// The main voice's.
    expression: Expression,
    /// Its gain, with more than one voice.
    voice_gain: Ramp,
    /// Its gain with one voice, or the fade of all-sound-off.
    gain: Ramp,
    volume: Ramp,
    /// All-sound-off is in force until the next note.
    silenced: bool,
    /// No sample has been made since the main voice's trigger.
    just_triggered: bool,
    /// The main voice was silent in the last frame.
    voice_was_silent: bool,
    /// Every voice was, so the parts that follow them may start with no ramp.
    all_were_silent: bool,
    /// The whole synth was.
    was_asleep: bool,
    mix: Mix,
    mono: Row,
    stereo: Stereo,
}

impl Chain {
    pub fn new(sample_rate: f64, settings: &Settings, calibration: &Calibration) -> Self {
        let new_core = Core::new(sample_rate, calibration);
        let mut voice = Voice::new(sample_rate, calibration, &new_core);
        voice.leaving_core = Some(Box::new(new_core.clone()));
        let mut chain = Self {
            sample_rate,
            settings: *settings,
            voice,
            pool: Pool::new(sample_rate, calibration, &new_core),
            new_core,
            workspace: Workspace::new(sample_rate, calibration),
            distortion: Distortion::new(sample_rate),
            delay: Delay::new(sample_rate),
            limiter: Limiter::new(sample_rate),
            mod_wheel: 0.0,
            expression: Expression::NEUTRAL,
            voice_gain: Ramp::knob(sample_rate),
            gain: Ramp::knob(sample_rate),
            volume: Ramp::knob(sample_rate),
            silenced: false,
            just_triggered: false,
            voice_was_silent: true,
            all_were_silent: true,
            was_asleep: true,
            mix: Mix::default(),
            mono: Row::default(),
            stereo: Stereo::default(),
        };
        chain.reset();
        chain
    }

    pub fn reset(&mut self) {
        self.voice.reset(&self.new_core);
        self.pool.reset();
        self.delay.clear();
        self.mod_wheel = 0.0;
        self.expression = Expression::NEUTRAL;
        self.silenced = false;
        self.just_triggered = false;
        self.voice_was_silent = true;
        self.all_were_silent = true;
        self.was_asleep = true;
        Setting::ALL.iter().for_each(|&setting| self.apply(setting));
    }

    /// Readies the main voice for a trigger.
    #[inline(always)]
    pub fn wake<S: Simd>(&mut self, simd: S) {
        self.settle_unheard_squares();
        self.voice.wake(simd, &self.settings, &mut self.workspace);
    }

    /// Call [`Chain::wake`] first.
    pub fn trigger(&mut self, note: f64, accent: bool) {
        self.voice.trigger(note, accent);
        self.silenced = false;
        self.just_triggered = true;
        self.apply_expression();
    }

    pub fn trigger_in_pool(&mut self, number: usize, note: f64, accent: bool) {
        self.pool.trigger(number, note, accent, &self.settings, &self.new_core);
        self.set_mod_wheel(self.mod_wheel);
        if self.silenced {
            self.silenced = false;
            let (_, after) = self.gains_around_distortion();
            take_over(&mut self.gain, after, false, self.sample_rate);
        }
    }

    pub fn set_expression(&mut self, expression: Expression) {
        self.expression = expression;
        self.apply_expression();
    }

    pub fn set_mod_wheel(&mut self, position: f32) {
        self.mod_wheel = position;
        for voice in std::iter::once(&mut self.voice).chain(self.pool.voices_mut()) {
            voice.vibrato.set_wheel(position, &self.settings);
        }
    }

    pub fn silence(&mut self) {
        if !self.silenced {
            self.silenced = true;
            let fade = samples(SILENCE_SECONDS, self.sample_rate);
            // A note in the pool would end the fade, so among several the main voice must die away by itself.
            self.voice.silence(if self.settings.is_polyphonic() {
                fade_samples(self.sample_rate)
            } else {
                fade
            });
            self.pool.silence();
            self.delay.silence(fade);
            self.gain.set_within(0.0, fade);
        }
    }

    /// Passes the new value of `setting` on.
    pub fn apply(&mut self, setting: Setting) {
        match setting {
            Setting::Volume => self.volume.set(gain_of(self.settings[setting])),
            Setting::Limiter => self.limiter.amount.set(self.settings[setting]),
            Setting::Voices => self.apply_expression(),
            _ => {
                self.voice.set(setting, &self.settings);
                for voice in self.pool.voices_mut() {
                    voice.set(setting, &self.settings);
                }
                self.workspace.squares.set(setting, &self.settings);
                self.distortion.set(setting, &self.settings);
                self.delay.set(setting, &self.settings);
            }
        }
    }

    /// The gains that the main voice's expression asks for, before the distortion and after it.
    fn gains_around_distortion(&self) -> (f32, f32) {
        if self.settings.is_polyphonic() { (self.expression.gain, 1.0) } else { (1.0, self.expression.gain) }
    }

    fn apply_expression(&mut self) {
        self.voice.set_expression(self.expression.cutoff_octaves, self.just_triggered);
        if self.silenced {
            return;
        }
        let (before, after) = self.gains_around_distortion();
        if self.just_triggered {
            let is_quiet = self.voice.is_quiet();
            take_over(&mut self.voice_gain, before, is_quiet, self.sample_rate);
            take_over(&mut self.gain, after, is_quiet && self.pool.is_silent(), self.sample_rate);
        } else {
            self.voice_gain.set(before);
            self.gain.set(after);
        }
    }

    /// A change of the square's shape needs no fade while no voice is running.
    #[inline(always)]
    fn settle_unheard_squares(&mut self) {
        if self.voice.is_starting() && !self.pool.is_running() {
            self.workspace.squares.settle();
        }
    }

    #[simd]
    pub fn render<S: Simd>(&mut self, simd: S, left: &mut [f32], right: &mut [f32]) {
        let (total, mut done) = (left.len().min(right.len()), 0);
        while done < total {
            let len = self.prepare().min(total - done);
            let (left, right) = (&mut left[done..][..len], &mut right[done..][..len]);
            self.voice.process(simd, len, &self.settings, &mut self.workspace);
            if !self.pool.is_silent() {
                self.pool.process(simd, len, &self.settings, &mut self.workspace);
            }
            self.workspace.squares.advance(len);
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
        let is_sounding = !self.voice.is_silent() || !self.pool.is_silent();
        if self.all_were_silent && is_sounding {
            self.distortion.restart();
            self.delay.settle_send();
            self.gain.settle();
        }
        if self.was_asleep && is_sounding {
            self.volume.settle();
            self.limiter.restart();
        }
        let mut horizon = self.prepare_voices().min(self.delay.prepare(is_sounding));
        if is_sounding {
            horizon = horizon.min(self.distortion.prepare());
        }
        self.just_triggered = false;
        self.all_were_silent = !is_sounding;
        self.was_asleep = !is_sounding && self.delay.is_idle();
        if self.was_asleep { horizon } else { horizon.min(self.limiter.amount.horizon()) }
    }

    #[inline(always)]
    fn prepare_voices(&mut self) -> usize {
        if self.voice_was_silent {
            self.voice_gain.settle();
        }
        self.voice_was_silent = self.voice.is_silent();
        self.settle_unheard_squares();
        let horizon = self.workspace.squares.prepare().min(self.voice_gain.horizon());
        let horizon = horizon.min(self.voice.prepare(&self.settings));
        if self.pool.is_silent() { horizon } else { horizon.min(self.pool.prepare(&self.settings)) }
    }

    /// Takes the main voice, which sounds alone and at full gain, through the distortion.
    #[inline(always)]
    fn distort_voice<S: Simd>(&mut self, simd: S, len: usize) {
        let voice = self.voice.frame();
        for group in groups(len) {
            self.mono.put(group, voice.filtered.get(simd, group) * voice.contours.level.get(simd, group));
        }
        self.distortion.process(simd, len, Input::Voice(voice), &mut self.mono);
    }

    /// Sums the voices, and takes them through the distortion.
    #[simd]
    fn distort_mix<S: Simd>(&mut self, simd: S, len: usize) {
        self.mix.clear();
        if !self.voice_was_silent {
            let gain = self.voice_gain.advance(len);
            self.mix.add(simd, len, self.voice.frame(), &gain, self.distortion.highpass());
        }
        self.pool.add_to(simd, len, &mut self.mix, self.distortion.highpass().as_deref());
        self.mono = self.mix.clean;
        self.distortion.process(simd, len, Input::Mix(&self.mix), &mut self.mono);
    }

    /// Takes the voices' frames through the rest of the signal path.
    #[simd]
    fn finish_frame<S: Simd>(&mut self, simd: S, left: &mut [f32], right: &mut [f32]) {
        let len = left.len();
        if self.all_were_silent {
            self.mono = Row::default();
        } else {
            if self.pool.is_silent() && self.voice_gain.rests_at(1.0) {
                self.distort_voice(simd, len);
            } else {
                self.distort_mix(simd, len);
            }
            let gain = self.gain.advance(len);
            if !gain.rests_at(1.0) {
                scale(simd, len, &mut self.mono, &gain);
            }
        }

        let volume = self.volume.advance(len);
        if self.delay.is_idle() && self.limiter.amount.rests_at(0.0) {
            scale(simd, len, &mut self.mono, &volume);
            apply_ceiling(simd, len, &mut self.mono);
            copy_out([&self.mono, &self.mono], left, right);
        } else {
            self.finish_stereo(simd, len, &volume);
            copy_out([&self.stereo[0], &self.stereo[1]], left, right);
        }
    }

    /// Takes the distortion's output through the parts that have two channels.
    #[simd]
    fn finish_stereo<S: Simd>(&mut self, simd: S, len: usize, volume: &Ramp) {
        if self.delay.is_idle() {
            self.stereo = [self.mono; 2];
        } else {
            self.delay.process(simd, len, &self.mono, &mut self.stereo);
        }
        for channel in &mut self.stereo {
            scale(simd, len, channel, volume);
        }
        if !self.limiter.amount.rests_at(0.0) {
            self.limiter.process(simd, len, &mut self.stereo);
        }
        for channel in &mut self.stereo {
            apply_ceiling(simd, len, channel);
        }
    }
}

#[inline(always)]
fn scale<S: Simd>(simd: S, len: usize, signal: &mut Row, gain: &Ramp) {
    for group in groups(len) {
        signal.put(group, signal.get(simd, group) * gain.get(simd, group));
    }
}

#[inline(always)]
fn copy_out(rows: [&Row; 2], left: &mut [f32], right: &mut [f32]) {
    for (row, out) in rows.into_iter().zip([left, right]) {
        // A whole frame is copied as vectors, with no call to `memcpy`.
        match <&mut [f32; FRAME]>::try_from(&mut *out) {
            Ok(frame) => *frame = row.0,
            Err(_) => out.copy_from_slice(&row.0[..out.len()]),
        }
    }
}
