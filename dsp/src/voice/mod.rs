//! The voice, up to its amplifier.
//!
//! ```text
//! pitch ───────┬──────────────► oscillator ─► ladder ─► decimator ─►
//! envelopes ─► cutoff ─► coefficients ──────────┘
//! ```

mod accent_sweep;
mod cutoff;
pub(crate) mod decimator;
mod envelopes;
mod forecast;
mod ladder;
mod oscillator;
mod pitch;
mod reader;
mod rest;
mod wavetable;

use fearless_simd::prelude::*;

use self::cutoff::Cutoff;
use self::envelopes::{Contours, Envelopes};
use self::ladder::Ladder;
pub use self::ladder::filter_response_db;
use self::oscillator::Oscillator;
pub use self::pitch::glide;
use self::pitch::{Phases, Pitch};
use self::rest::Activity;
use crate::frame::{FRAME, Oversampled, Quad, Row};
use crate::math::samples;
use crate::{Setting, Settings};

/// The voice may freeze once its envelopes have fewer octaves than this left to move the cutoff.
const SETTLED_OCTAVES: f32 = 0.06;
/// The least of a rest that is really played on waking, for the filter to take up what has changed.
const WARM_UP_SECONDS: f64 = 0.03;
/// The most that is added to that, to find a whole number of cycles to leave out: one cycle of MIDI note 0.
const LONGEST_CYCLE_SECONDS: f64 = 0.125;

/// A stage of the voice, for the benchmark to time by itself.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug)]
pub enum Stage {
    Controls,
    Coefficients,
    Oscillator,
    Filter,
}

impl Stage {
    /// Every one, in the order that they run.
    pub const ALL: [Self; 4] = [Self::Controls, Self::Coefficients, Self::Oscillator, Self::Filter];
}

/// What the voice makes in a frame.
#[derive(Default)]
pub struct Frame {
    phases: Phases,
    pub contours: Contours,
    pub cutoff_hz: Row,
    wave: Oversampled,
    /// The filter's output at each step of each sample.
    pub oversampled: Row<Quad>,
    /// The same at the sample rate.
    pub filtered: Row,
    len: usize,
}

pub struct Voice {
    sample_rate: f64,
    activity: Activity,
    /// It has not run since it was stopped, so settings take effect with no ramp.
    starting: bool,
    pub pitch: Pitch,
    envelopes: Envelopes,
    cutoff: Cutoff,
    oscillator: Oscillator,
    ladder: Ladder,
    pub frame: Frame,
}

impl Voice {
    /// A voice that has yet to be given every setting.
    pub fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            activity: Activity::Unplayed,
            starting: true,
            pitch: Pitch::new(sample_rate),
            envelopes: Envelopes::new(sample_rate),
            cutoff: Cutoff::new(sample_rate),
            oscillator: Oscillator::new(sample_rate),
            ladder: Ladder::new(sample_rate),
            frame: Frame::default(),
        }
    }

    /// Makes it as [`Voice::new`] does, without allocating. The oscillator has no memory but its tables.
    pub fn reset(&mut self) {
        (self.activity, self.starting, self.frame) = (Activity::Unplayed, true, Frame::default());
        self.pitch = Pitch::new(self.sample_rate);
        self.envelopes = Envelopes::new(self.sample_rate);
        self.cutoff = Cutoff::new(self.sample_rate);
        self.ladder = Ladder::new(self.sample_rate);
    }

    /// Takes in the new value of `setting`, if it is one of the voice's.
    pub fn set(&mut self, setting: Setting, settings: &Settings) {
        use Setting::*;
        let value = settings[setting];
        match setting {
            Tuning => self.pitch.set_tuning(value),
            Slide | CircuitSlide => self.pitch.set_slide(settings),
            Decay | AccentDecay | Attack | AccentAttack | AmpDecay | AmpSustain => self.envelopes.refresh(),
            Cutoff => self.cutoff.set_knob(value),
            EnvMod => self.cutoff.env_mod.set(settings.share(setting)),
            KeyTracking => self.cutoff.key_tracking.set(settings.share(setting)),
            AccentSweep => self.cutoff.accent_sweep.set(settings.share(setting)),
            Waveform => self.oscillator.waveform.set(value),
            SquareDrive => self.oscillator.drive_db = value,
            SubLevel => self.oscillator.sub_level.set(settings.share(setting)),
            Resonance => {
                self.cutoff.resonance_pot.set(settings.share(setting));
                self.ladder.set_resonance(settings);
            }
            FeedbackHighpass => self.ladder.set_highpass(value),
            LadderDrive | ResonanceBoost | Coupling | FilterFm => self.ladder.set_amounts(settings),
            Distortion => self.oscillator.reader.smooth = settings.is_on(setting),
            Circuit => {
                [CircuitSlide, AccentSweep, Coupling].into_iter().for_each(|part| self.set(part, settings))
            }
            _ => {}
        }
    }

    /// Moves the cutoff by `octaves`.
    pub fn set_expression(&mut self, octaves: f32, at_once: bool) {
        self.cutoff.expression_octaves.set(octaves);
        if at_once {
            self.cutoff.expression_octaves.settle();
        }
    }

    /// Call [`Voice::wake`] first.
    pub fn trigger(&mut self, note: f64, accent: bool) {
        self.activity = Activity::Gated;
        self.pitch.trigger(note);
        self.envelopes.trigger(accent);
    }

    pub fn slide_to(&mut self, note: f64, bend: Option<f64>, accent: bool) {
        self.pitch.slide_to(note, bend);
        self.envelopes.slide(accent);
    }

    pub fn release(&mut self) {
        if self.is_gated() {
            self.activity = Activity::Releasing(self.tail_samples());
            self.envelopes.release();
        }
    }

    /// Closes the gate and falls silent after `fade` samples, over which the caller fades it out.
    pub fn silence(&mut self, fade: u32) {
        if !self.is_silent() {
            self.activity = Activity::Releasing(fade);
            self.envelopes.cut_short();
        }
    }

    pub fn is_gated(&self) -> bool {
        self.activity == Activity::Gated
    }

    pub fn is_silent(&self) -> bool {
        self.activity.is_silent()
    }

    /// Whether it is silent and does no work.
    pub fn is_stopped(&self) -> bool {
        self.activity.is_stopped()
    }

    pub fn tail_samples(&self) -> u32 {
        Activity::tail_samples(self.sample_rate)
    }

    /// The amplifier's level at the last sample.
    pub fn level(&self) -> f32 {
        self.frame.contours.level.0[self.frame.len.saturating_sub(1)]
    }

    /// The cutoff at the last sample.
    pub fn cutoff_hz(&self) -> f32 {
        let last = self.frame.len.saturating_sub(1);
        if self.starting {
            self.cutoff.resting_hz(self.frame.phases.step.0[last])
        } else {
            self.frame.cutoff_hz.0[last]
        }
    }

    /// Readies the next frame, and returns how long it may be.
    #[inline(always)]
    pub fn prepare(&mut self) -> usize {
        if self.is_stopped() {
            return usize::MAX;
        }
        if std::mem::take(&mut self.starting) {
            self.cutoff.settle();
            self.oscillator.settle();
            self.ladder.settle();
        }
        let controls = self.activity.horizon().min(self.pitch.horizon()).min(self.cutoff.horizon());
        controls.min(self.oscillator.prepare()).min(self.ladder.horizon()).min(FRAME)
    }

    /// Fills [`Voice::frame`], unless it is stopped.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, len: usize, settings: &Settings) {
        if !self.is_stopped() {
            self.run(simd, Stage::Controls, len, settings);
            self.run(simd, Stage::Coefficients, len, settings);
            self.run(simd, Stage::Oscillator, len, settings);
            self.run(simd, Stage::Filter, len, settings);
            self.frame.len = len;
        }
        self.activity = self.activity.after(len, self.sample_rate, || self.has_settled());
        self.starting = self.is_stopped();
    }

    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, stage: Stage, len: usize, settings: &Settings) {
        let Frame { phases, contours, cutoff_hz, wave, oversampled, filtered, .. } = &mut self.frame;
        match stage {
            Stage::Controls => {
                self.pitch.process(simd, len, phases);
                self.envelopes.process(simd, len, settings, contours);
            }
            Stage::Coefficients => {
                self.cutoff.process(simd, len, contours, phases, cutoff_hz);
                self.ladder.tune(simd, len, cutoff_hz, &contours.level);
            }
            Stage::Oscillator => self.oscillator.process(simd, len, phases, wave),
            Stage::Filter => self.ladder.process(simd, len, wave, oversampled, filtered),
        }
    }

    fn has_settled(&self) -> bool {
        !self.pitch.is_sliding() && self.envelopes.remainder() * self.cutoff.span() < SETTLED_OCTAVES
    }

    /// Makes up the samples missed while frozen: most by leaving out whole cycles, the last by playing them.
    #[inline(always)]
    pub fn wake<S: Simd>(&mut self, simd: S, settings: &Settings) {
        let Activity::Frozen(missed) = self.activity else { return };
        let skipped = self.samples_to_skip(missed);
        self.pitch.skip(skipped);
        self.envelopes.skip(skipped);
        let mut left = (missed - skipped) as usize;
        self.activity = Activity::Settling(u32::MAX);
        while left > 0 {
            let len = self.prepare().min(left);
            self.process(simd, len, settings);
            left -= len;
        }
        self.starting = true;
    }

    fn samples_to_skip(&self, missed: u64) -> u64 {
        // The circuit ladder has no Open303 to match, and costs too much to hurry.
        if !self.ladder.is_linear() {
            return missed;
        }
        let warm_up = u64::from(samples(WARM_UP_SECONDS, self.sample_rate));
        let cycle = self.pitch.period().min(LONGEST_CYCLE_SECONDS * self.sample_rate) as u64;
        let most = missed.saturating_sub(warm_up);
        self.pitch.nearest_whole_cycles(most.saturating_sub(cycle.max(warm_up))..=most)
    }
}
