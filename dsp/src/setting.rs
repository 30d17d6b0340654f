//! The one list of sound settings. Host parameters, patches, MIDI learn and lanes all read it.

use std::ops::Index;

use crate::Range;

/// What users and hosts are told about a control.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spec {
    /// The name in patches and saved state. It never changes.
    pub id: &'static str,
    /// The name that hosts show.
    pub name: &'static str,
    /// The group that hosts list it under.
    pub group: &'static str,
    /// The unit of its values, or nothing.
    pub unit: &'static str,
    /// The values it can take.
    pub range: Range,
    /// Its value in a patch that does not name it.
    pub default: f32,
    /// What it does, in a sentence.
    pub help: &'static str,
}

/// Declares an enum of controls, each with its [`Spec`].
#[doc(hidden)]
#[macro_export]
macro_rules! controls {
    ($(#[$meta:meta])* $table:ident { $($group:literal {
        $($variant:ident: $id:literal, $name:literal, $unit:literal, $range:expr, $default:expr, $help:literal;)*
    })* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $table { $($(#[doc = $help] $variant,)*)* }

        impl $table {
            /// Every one, in the order that hosts list them.
            pub const ALL: &'static [Self] = &[$($(Self::$variant,)*)*];

            /// Its names, range and default.
            pub const fn spec(self) -> &'static $crate::Spec {
                const SPECS: &[$crate::Spec] = &[$($($crate::Spec {
                    id: $id, name: $name, group: $group, unit: $unit,
                    range: $range, default: $default, help: $help,
                },)*)*];
                &SPECS[self as usize]
            }

            /// The one whose ID is `id`.
            pub fn from_id(id: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|control| control.spec().id == id)
            }
        }
    };
}

controls! {
    /// A setting of the voice or its effects.
    Setting {
        "Panel" {
            Waveform: "waveform", "Waveform", "", Range::linear(0.0, 1.0), 0.0,
                "Blends the oscillator from saw to square.";
            Tuning: "tuning_hz", "Tuning", "Hz", Range::linear(400.0, 480.0), 440.0,
                "The pitch of the A above middle C.";
            Cutoff: "cutoff_hz", "Cutoff", "Hz", Range::logarithmic(200.0, 10000.0), 700.0,
                "Where the filter starts to cut. A 303's knob spans 314 to 2394 Hz.";
            Resonance: "resonance_pct", "Resonance", "%", Range::PERCENT, 70.0,
                "How sharply the filter rings at the cutoff.";
            EnvMod: "env_mod_pct", "Env Mod", "%", Range::PERCENT, 50.0,
                "How far each note sweeps the filter.";
            Decay: "decay_ms", "Decay", "ms", Range::logarithmic(30.0, 3000.0), 500.0,
                "How long the filter sweep of a plain note lasts. A 303's knob spans 200 to 2000 ms.";
            Accent: "accent_pct", "Accent", "%", Range::PERCENT, 60.0,
                "How much louder and brighter accented notes are.";
            Volume: "volume_db", "Volume", "dB", Range::linear(-60.0, 0.0), -15.0,
                "The output level.";
        }
        "Mods" {
            AmpDecay: "amp_decay_ms", "Amp Decay", "ms", Range::logarithmic(30.0, 3000.0), 1230.0,
                "How long a held note takes to fade.";
            AccentDecay: "accent_decay_ms", "Accent Decay", "ms", Range::logarithmic(30.0, 3000.0), 200.0,
                "How long the filter sweep of an accented note lasts.";
            FeedbackHighpass: "feedback_hp_hz", "Feedback HP", "Hz", Range::logarithmic(30.0, 350.0), 150.0,
                "The highpass in the resonance loop. Lower values ring more at low cutoffs.";
            Attack: "attack_ms", "Attack", "ms", Range::logarithmic(0.3, 3000.0), 3.0,
                "How softly the filter sweep starts.";
            AccentAttack: "accent_attack_ms", "Accent Attack", "ms", Range::logarithmic(0.3, 3000.0), 15.0,
                "How softly an accent's extra sweep starts.";
            Slide: "slide_ms", "Slide", "ms", Range::logarithmic(2.0, 3000.0), 60.0,
                "How long a slide takes to reach its note.";
            SquareDrive: "square_drive_db", "Square Drive", "dB", Range::linear(25.0, 80.0), 36.9,
                "The width and edge of the square wave.";
        }
    }
}

/// A value for every [`Setting`], always within its range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings([f32; Setting::ALL.len()]);

impl Default for Settings {
    fn default() -> Self {
        Self(std::array::from_fn(|index| Setting::ALL[index].spec().default))
    }
}

impl Settings {
    /// Changes `setting` to the allowed value nearest to `value`.
    pub fn set(&mut self, setting: Setting, value: f32) {
        self.0[setting as usize] = setting.spec().range.limit(value);
    }
}

impl Index<Setting> for Settings {
    type Output = f32;

    fn index(&self, setting: Setting) -> &f32 {
        &self.0[setting as usize]
    }
}
