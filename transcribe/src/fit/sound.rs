//! The part of a patch that is fitted.

use std::ops::{Index, IndexMut, RangeInclusive};

use mordant_dsp::{Setting, Settings};

use crate::pitch::Tuning;

/// A quantity that is fitted. Its position runs from 0 to 1 over the travel of a 303's knob.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Knob {
    Cutoff,
    Resonance,
    EnvMod,
    Decay,
    Accent,
    /// How far Cutoff is turned in 16 steps. It serves the fit, and is no part of the patch.
    CutoffMotion,
    /// How far a foreign accent opens the filter: see [`Sound::has_foreign_accents`].
    AccentLift,
    Drive,
    Tone,
}

impl Knob {
    pub const ALL: [Self; 9] = [
        Self::Cutoff,
        Self::Resonance,
        Self::EnvMod,
        Self::Decay,
        Self::Accent,
        Self::CutoffMotion,
        Self::AccentLift,
        Self::Drive,
        Self::Tone,
    ];

    /// Where it is left if the recording says nothing about it.
    pub fn usual(self) -> f32 {
        match self {
            Self::CutoffMotion | Self::AccentLift => 0.0,
            Self::Tone => 0.7,
            _ => 0.5,
        }
    }

    /// What it costs to move it by its whole travel from there, in the units of a step's distance.
    pub fn stiffness(self) -> f32 {
        match self {
            Self::CutoffMotion => 0.05,
            // A pull towards the middle would make faint accents cost more than none.
            Self::Accent => 0.0005,
            _ => 0.004,
        }
    }
}

/// The choices of [`Setting::Model`], in order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum VoiceModel {
    #[default]
    Open303,
    Hardware,
}

/// The ends of [`Setting::Waveform`], in order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Waveform {
    #[default]
    Saw,
    Square,
}

/// The choices of [`Setting::Distortion`], in order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Distortion {
    #[default]
    Off,
    Diode,
    Tube,
    Fuzz,
    Fold,
}

/// The choices of a patch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Switches {
    pub model: VoiceModel,
    pub waveform: Waveform,
    pub distortion: Distortion,
}

impl Switches {
    pub fn all() -> impl Iterator<Item = Self> {
        use Distortion::*;
        [VoiceModel::Open303, VoiceModel::Hardware].into_iter().flat_map(|model| {
            [Waveform::Saw, Waveform::Square].into_iter().flat_map(move |waveform| {
                [Off, Diode, Tube, Fuzz, Fold].map(|distortion| Self { model, waveform, distortion })
            })
        })
    }

    pub fn is_distorted(self) -> bool {
        self.distortion != Distortion::Off
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sound {
    pub switches: Switches,
    /// Accents are those of a simpler 303: plain notes that are louder and brighter, with no decay or release of
    /// their own. This serves to find them, and is no part of the patch.
    pub has_foreign_accents: bool,
    positions: [f32; Knob::ALL.len()],
}

impl Default for Sound {
    fn default() -> Self {
        Self {
            switches: Switches::default(),
            has_foreign_accents: false,
            positions: Knob::ALL.map(Knob::usual),
        }
    }
}

impl Sound {
    /// The knobs that change it.
    pub fn knobs(&self) -> Vec<Knob> {
        let acts = |knob: &Knob| match knob {
            Knob::Drive | Knob::Tone => self.switches.is_distorted(),
            Knob::AccentLift => self.has_foreign_accents,
            _ => true,
        };
        Knob::ALL.into_iter().filter(acts).collect()
    }

    /// The positions of `knob`. Cutoff and Decay reach past a 303's, but the hardware's Decay not under an accent's,
    /// where plain notes and accents could pass for each other.
    pub fn travel(&self, knob: Knob) -> RangeInclusive<f32> {
        match knob {
            Knob::Cutoff => -0.22..=1.5,
            Knob::Decay if self.switches.model == VoiceModel::Hardware => 0.0..=1.17,
            Knob::Decay => -0.6..=1.17,
            Knob::CutoffMotion => -1.0..=1.0,
            _ => 0.0..=1.0,
        }
    }

    /// The same with `knob` as near to `position` as its travel allows.
    pub fn with(mut self, knob: Knob, position: f32) -> Self {
        self[knob] = position.clamp(*self.travel(knob).start(), *self.travel(knob).end());
        self
    }

    pub fn with_switches(self, switches: Switches) -> Self {
        Self { switches, ..self }.with(Knob::Decay, self[Knob::Decay])
    }

    /// The same with one of our own accents, at `position` of the Accent knob.
    pub fn with_own_accents(self, position: f32) -> Self {
        Self { has_foreign_accents: false, ..self }.with(Knob::AccentLift, 0.0).with(Knob::Accent, position)
    }

    /// The same with foreign accents of a few decibels, which open the filter by `lift` of [`Knob::AccentLift`]'s travel.
    pub fn with_foreign_accents(self, lift: f32) -> Self {
        Self { has_foreign_accents: true, ..self }.with(Knob::AccentLift, lift).with(Knob::Accent, 0.2)
    }

    /// How many octaves a foreign accent adds to the cutoff.
    pub fn accent_lift_octaves(&self) -> f32 {
        3.0 * self[Knob::AccentLift]
    }

    /// What a foreign accent multiplies the level by: up to 12 dB.
    pub fn accent_gain(&self) -> f32 {
        4_f32.powf(self[Knob::Accent])
    }

    pub fn on_other_model(self) -> Self {
        let model = match self.switches.model {
            VoiceModel::Open303 => VoiceModel::Hardware,
            VoiceModel::Hardware => VoiceModel::Open303,
        };
        self.with_switches(Switches { model, ..self.switches })
    }

    pub fn with_other_waveform(self) -> Self {
        let waveform = match self.switches.waveform {
            Waveform::Saw => Waveform::Square,
            Waveform::Square => Waveform::Saw,
        };
        self.with_switches(Switches { waveform, ..self.switches })
    }

    pub fn without_distortion(self) -> Self {
        let clean = self.with_switches(Switches { distortion: Distortion::Off, ..self.switches });
        clean.with(Knob::Drive, Knob::Drive.usual()).with(Knob::Tone, Knob::Tone.usual())
    }

    /// The Cutoff setting `steps` steps after the moment that the positions hold for.
    pub fn cutoff_hz(&self, steps: f32) -> f32 {
        314.0 * (2394.0_f32 / 314.0).powf(self[Knob::Cutoff] + self[Knob::CutoffMotion] * steps / 16.0)
    }

    pub fn settings(&self, tuning: Tuning) -> Settings {
        let mut settings = Settings::default();
        settings.set(Setting::Model, f32::from(self.switches.model as u8));
        settings.set(Setting::Waveform, f32::from(self.switches.waveform as u8));
        settings.set(Setting::Tuning, tuning.hz());
        settings.set(Setting::Cutoff, self.cutoff_hz(0.0));
        settings.set(Setting::Resonance, 100.0 * self[Knob::Resonance]);
        settings.set(Setting::EnvMod, 100.0 * self[Knob::EnvMod]);
        settings.set(Setting::Decay, 200.0 * 10_f32.powf(self[Knob::Decay]));
        settings.set(Setting::Accent, 100.0 * self[Knob::Accent]);
        if self.switches.is_distorted() {
            settings.set(Setting::Distortion, f32::from(self.switches.distortion as u8));
            settings.set(Setting::DistortionDrive, 36.0 * self[Knob::Drive]);
            settings.set(Setting::DistortionTone, 100.0 * self[Knob::Tone]);
        }
        settings
    }
}

impl Index<Knob> for Sound {
    type Output = f32;

    fn index(&self, knob: Knob) -> &f32 {
        &self.positions[knob as usize]
    }
}

impl IndexMut<Knob> for Sound {
    fn index_mut(&mut self, knob: Knob) -> &mut f32 {
        &mut self.positions[knob as usize]
    }
}
