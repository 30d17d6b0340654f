//! The filter and volume envelopes, with the lags and the de-clicker that round them off.

use std::f64::consts::{SQRT_2, TAU};

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::forecast::{Forecast, Output, STATES, State, System};
use crate::frame::Row;
use crate::math::decay_factor;
use crate::{Setting, Settings};

// Open303's values.
const PLAIN_RELEASE_MS: f64 = 1.0;
const ACCENT_RELEASE_MS: f64 = 50.0;
const DECLICK_HZ: f64 = 200.0;
/// How much of the main envelope is added to the volume while the gate is open.
const PLAIN_PUNCH: f64 = 0.45;
/// How much more a full accent adds.
const ACCENT_PUNCH: f64 = 4.0;

// The places in a `State`.
const MAIN: usize = 0;
const SWEEP: usize = 1;
const ACCENT: usize = 2;
const VOLUME: usize = 3;
const LEVEL: usize = 4;
const DECLICK: [usize; 2] = [5, 6];
/// Always 1, so that a linear system can settle on the sustain level.
const ONE: usize = 7;

/// The envelopes over a frame.
#[derive(Default)]
pub struct Contours {
    /// The main envelope: 1 at a trigger, then a decay.
    pub main: Row,
    /// The main envelope after the attack lag.
    pub sweep: Row,
    /// The main envelope of accented notes, after the accent's own lag.
    pub accent: Row,
    /// What the amplifier multiplies by.
    pub level: Row,
    /// How accented the note is, 0 to 1.
    pub accent_depth: f32,
}

/// The envelopes' equations between one event and the next. Times are held as decay factors.
#[derive(Clone, Copy, Default)]
struct Rates {
    decay: f64,
    attack: f64,
    accent_attack: f64,
    accent_input: f64,
    volume_decay: f64,
    sustain: f64,
    punch: f64,
    declick_tap: f64,
    declick_feedback: [f64; 2],
}

impl System for Rates {
    #[inline(always)]
    fn step(&self, old: State) -> State {
        let approach = |from: f64, to: f64, factor: f64| to + factor * (from - to);
        let mut new = old;
        new[MAIN] = self.decay * old[MAIN];
        new[SWEEP] = approach(old[SWEEP], new[MAIN], self.attack);
        new[ACCENT] = approach(old[ACCENT], self.accent_input * new[MAIN], self.accent_attack);
        new[VOLUME] = approach(old[VOLUME], self.sustain * old[ONE], self.volume_decay);

        let tapped = self.declick_tap * (new[VOLUME] + self.punch * new[MAIN]);
        new[LEVEL] = tapped + old[DECLICK[0]];
        new[DECLICK[0]] = 2.0 * tapped - self.declick_feedback[0] * new[LEVEL] + old[DECLICK[1]];
        new[DECLICK[1]] = tapped - self.declick_feedback[1] * new[LEVEL];
        new
    }
}

/// What the present note holds on to.
#[derive(Clone, Copy, Default)]
struct Note {
    gate: bool,
    accented: bool,
    accent_depth: f32,
    release_ms: f64,
}

pub struct Envelopes {
    sample_rate: f64,
    forecast: Forecast<Rates>,
    note: Note,
    // Events wait here for the next sample, so that their order among the settings of one instant is moot.
    rates_changed: bool,
    note_started: bool,
    triggered: bool,
}

impl Envelopes {
    pub fn new(sample_rate: f64) -> Self {
        // A Butterworth lowpass.
        let (sin, cos) = (TAU * DECLICK_HZ / sample_rate).sin_cos();
        let scale = 1.0 / (1.0 + sin / SQRT_2);
        let rates = Rates {
            declick_tap: scale * (1.0 - cos) / 2.0,
            declick_feedback: [scale * -2.0 * cos, scale * (1.0 - sin / SQRT_2)],
            ..Rates::default()
        };
        let mut state = [0.0; STATES];
        state[ONE] = 1.0;
        let (forecast, note) = (Forecast::new(rates, state), Note::default());
        Self { sample_rate, forecast, note, rates_changed: false, note_started: false, triggered: false }
    }

    /// Call when a setting that the envelopes read has changed.
    pub fn refresh(&mut self) {
        self.rates_changed = true;
    }

    pub fn trigger(&mut self, accented: bool) {
        self.triggered = true;
        self.slide(accented);
    }

    pub fn slide(&mut self, accented: bool) {
        let release_ms = if accented { ACCENT_RELEASE_MS } else { PLAIN_RELEASE_MS };
        self.note = Note { gate: true, accented, release_ms, ..self.note };
        (self.note_started, self.rates_changed) = (true, true);
    }

    pub fn release(&mut self) {
        self.rates_changed |= std::mem::take(&mut self.note.gate);
    }

    /// Releases as quickly as a plain note does.
    pub fn cut_short(&mut self) {
        (self.note.gate, self.note.release_ms, self.rates_changed) = (false, PLAIN_RELEASE_MS, true);
    }

    /// The most that the filter's envelopes still have to fall, from 1.
    pub fn remainder(&self) -> f32 {
        let state = self.forecast.state();
        state[MAIN].max(state[SWEEP]).max(state[ACCENT]) as f32
    }

    pub fn skip(&mut self, count: u64) {
        self.forecast.skip(count);
    }

    fn apply_events(&mut self, settings: &Settings) {
        self.rates_changed = false;
        if std::mem::take(&mut self.note_started) {
            self.note.accent_depth = if self.note.accented { settings.share(Setting::Accent) } else { 0.0 };
        }
        let new_rates = self.rates(settings);
        let (rates, state) = self.forecast.edit();
        *rates = new_rates;
        if std::mem::take(&mut self.triggered) {
            // One step above 1, so that the note's first sample is at 1.
            state[MAIN] = 1.0 / rates.decay;
            state[VOLUME] = rates.sustain + (1.0 - rates.sustain) / rates.volume_decay;
        }
    }

    fn rates(&self, settings: &Settings) -> Rates {
        let Note { gate, accented, accent_depth, release_ms } = self.note;
        let factor = |setting| decay_factor(settings[setting].into(), self.sample_rate);
        let (volume_decay, sustain, punch) = if gate {
            let punch = PLAIN_PUNCH + ACCENT_PUNCH * f64::from(accent_depth);
            (factor(Setting::AmpDecay), settings.share(Setting::AmpSustain).into(), punch)
        } else {
            (decay_factor(release_ms, self.sample_rate), 0.0, 0.0)
        };
        Rates {
            decay: factor(if accented { Setting::AccentDecay } else { Setting::Decay }),
            attack: factor(Setting::Attack),
            accent_attack: factor(Setting::AccentAttack),
            accent_input: f64::from(accent_depth > 0.0),
            volume_decay,
            sustain,
            punch,
            ..*self.forecast.system()
        }
    }

    #[simd]
    pub fn process<S: Simd>(&mut self, simd: S, len: usize, settings: &Settings, out: &mut Contours) {
        const OUTPUTS: [Output; 4] = [
            (MAIN, &[MAIN]),
            (SWEEP, &[MAIN, SWEEP]),
            (ACCENT, &[MAIN, ACCENT]),
            (LEVEL, &[MAIN, VOLUME, ONE, DECLICK[0], DECLICK[1]]),
        ];
        if self.rates_changed {
            self.apply_events(settings);
        }
        out.accent_depth = self.note.accent_depth;
        self.forecast.process(
            simd,
            len,
            OUTPUTS,
            [&mut out.main, &mut out.sweep, &mut out.accent, &mut out.level],
        );
    }
}
