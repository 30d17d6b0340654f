//! The instrument as its callers see it.

use crate::model::Model;
use crate::{Setting, Settings};

/// A set of vector instructions that this machine can run.
#[derive(Clone, Copy, Debug)]
pub struct Simd(());

impl Simd {
    /// Every path that this machine can run, the fastest first.
    pub fn available() -> Vec<Self> {
        vec![Self(())]
    }

    /// The name that `MORDANT_SIMD` selects it by.
    pub fn name(self) -> &'static str {
        "portable"
    }
}

/// The voice and its effects. Only the constructors allocate.
pub struct Synth {
    model: Model,
    sample_rate: f64,
    gain: f32,
}

impl Synth {
    /// A silent synth for `sample_rate`, 8 to 384 kHz.
    pub fn new(sample_rate: f64, settings: &Settings) -> Self {
        Self { model: Model::new(sample_rate, settings), sample_rate, gain: 1.0 }
    }

    /// As [`Synth::new`], on a chosen path.
    pub fn with_simd(sample_rate: f64, settings: &Settings, _simd: Simd) -> Self {
        Self::new(sample_rate, settings)
    }

    /// Changes a setting from the next sample.
    pub fn set(&mut self, setting: Setting, value: f32) {
        self.model.settings.set(setting, value);
    }

    /// Makes it as new, keeping the settings.
    pub fn reset(&mut self) {
        self.model.release();
    }

    /// Sets the tempo that the delay follows.
    pub fn set_tempo(&mut self, _bpm: f64) {}

    /// Opens the gate on a MIDI note number.
    pub fn trigger(&mut self, note: f64, accent: bool) {
        self.model.trigger(note, accent);
    }

    /// Glides to `note` with the gate open.
    pub fn slide_to(&mut self, note: f64, accent: bool) {
        self.model.slide_to(note, accent);
    }

    /// Glides to a note that has a bend of its own.
    pub fn slide_to_bent(&mut self, note: f64, bend: f64, accent: bool) {
        self.model.slide_to(note + bend - self.model.bend, accent);
    }

    /// Bends the pitch, outside the glide.
    pub fn set_bend(&mut self, semitones: f64) {
        self.model.bend = semitones;
    }

    /// Gives the sounding note another name.
    pub fn rename(&mut self, note: f64, bend: f64) {
        self.slide_to_bent(note, bend, false);
    }

    /// Moves the cutoff and scales the level.
    pub fn set_expression(&mut self, _cutoff_octaves: f32, gain: f32) {
        self.gain = gain;
    }

    /// Closes the gate.
    pub fn release(&mut self) {
        self.model.release();
    }

    /// Fades all sound out.
    pub fn silence(&mut self) {
        self.model.release();
    }

    /// Overwrites both channels with the next samples.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        for (left, right) in left.iter_mut().zip(right) {
            *left = self.model.sample() as f32 * self.gain;
            *right = *left;
        }
    }

    /// Whether the output is silent until the next note.
    pub fn is_asleep(&self) -> bool {
        false
    }

    /// How long the sound can last once the gate has closed.
    pub fn tail_samples(&self) -> u32 {
        (2.0 * self.sample_rate) as u32
    }

    /// Where the envelopes have the cutoff now.
    pub fn cutoff_hz(&self) -> f32 {
        self.model.cutoff_hz() as f32
    }
}

/// The filter's gain at `frequency_hz` while its cutoff stands at `cutoff_hz`.
pub fn filter_response_db(settings: &Settings, cutoff_hz: f32, frequency_hz: f32) -> f32 {
    let s = realfft::num_complex::Complex::new(0.0, frequency_hz / cutoff_hz * 2f32.sqrt());
    let feedback = 17.0 * (1.0 - (-0.03 * settings[Setting::Resonance]).exp());
    20.0 * (4.0 / ((((s + 8.0) * s + 20.0) * s + 16.0) * s / 2.0 + 1.0 + feedback)).norm().log10()
}

/// The note that a slide has reached after `seconds`.
pub fn glide(settings: &Settings, from_note: f64, to_note: f64, seconds: f64) -> f64 {
    let left = (-5000.0 * seconds / f64::from(settings[Setting::Slide])).exp();
    to_note + 12.0 * (1.0 + left * (((from_note - to_note) / 12.0).exp2() - 1.0)).log2()
}
