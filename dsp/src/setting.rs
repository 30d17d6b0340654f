//! The one list of sound settings. Host parameters, patches, MIDI learn and lanes all read it.

use std::ops::Index;

use crate::range::Range;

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

/// The Ladder Drive that matches the level in a 303.
pub(crate) const CIRCUIT_DRIVE_PCT: f32 = 25.0;

/// The top of [`Setting::Voices`].
pub const MOST_VOICES: usize = 16;

const DELAY_TIME_NAMES: &[&str] =
    &["1/32", "1/16T", "1/16", "1/8T", "1/16D", "1/8", "1/4T", "1/8D", "1/4", "1/4D", "1/2", "1/2D", "1/1"];
/// The length of each delay time in quarter notes.
pub(crate) const DELAY_BEATS: [f64; DELAY_TIME_NAMES.len()] =
    [0.125, 1.0 / 6.0, 0.25, 1.0 / 3.0, 0.375, 0.5, 2.0 / 3.0, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0];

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
            Volume: "volume_db", "Volume", "dB", Range::linear(-60.0, 0.0), -18.0,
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
            AmpSustain: "amp_sustain_pct", "Amp Sustain", "%", Range::PERCENT, 0.0,
                "The level that a held note fades to, in place of silence.";
            KeyTracking: "key_tracking_pct", "Key Tracking", "%", Range::PERCENT, 0.0,
                "How far the cutoff follows the pitch. At 100 % it moves an octave for each octave from the C two below middle C.";
            FilterFm: "filter_fm_pct", "Filter FM", "%", Range::PERCENT, 0.0,
                "Lets the voice's own output shake the cutoff: an edge at first, then a growl, most of all on accents.";
            SubLevel: "sub_level_pct", "Sub Osc", "%", Range::PERCENT, 0.0,
                "Adds a square wave an octave down, ahead of the filter.";
        }
        "Circuit" {
            Circuit: "circuit", "Circuit", "", Range::SWITCH, 0.0,
                "Full coupling and at least 25 % ladder drive. In the open303 model, also full accent sweep and the circuit's slide.";
            AccentSweep: "accent_sweep_pct", "Accent Sweep", "%", Range::PERCENT, 0.0,
                "Sends accents through the 303's sweep capacitor, so that they go \"wow\" and climb in a row. The hardware model always does, and this deepens it.";
            LadderDrive: "ladder_drive_pct", "Ladder Drive", "%", Range::PERCENT, 0.0,
                "Saturates the filter's stages. The circuit's own level is 25 %.";
            ResonanceBoost: "resonance_boost_pct", "Resonance Boost", "%", Range::PERCENT, 0.0,
                "Extends the Resonance knob until the filter sings a sine at the cutoff.";
            Coupling: "coupling_pct", "Coupling", "%", Range::PERCENT, 0.0,
                "The circuit's coupling capacitors: a bass response that changes with resonance, and a second peak near 8 Hz.";
            CircuitSlide: "circuit_slide", "Circuit Slide", "", Range::SWITCH, 0.0,
                "Slides evenly in semitones and more slowly, as the circuit does. The hardware model always does.";
        }
        "Distortion" {
            Distortion: "distortion", "Distortion", "", Range::choice(&["off", "diode", "tube", "fuzz", "fold"]), 0.0,
                "The kind of distortion: a diode clipper, a warm tube, a lopsided fuzz or a wavefolder.";
            DistortionDrive: "distortion_drive_db", "Dist Drive", "dB", Range::linear(0.0, 36.0), 18.0,
                "How hard the distortion is hit. The level stays about the same.";
            DistortionTone: "distortion_tone_pct", "Dist Tone", "%", Range::PERCENT, 70.0,
                "Takes the distorted sound from dark to bright.";
            DistortionMix: "distortion_mix_pct", "Dist Mix", "%", Range::PERCENT, 100.0,
                "Blends from the clean sound to the distorted one.";
        }
        "Delay" {
            DelayLevel: "delay_level_pct", "Delay Level", "%", Range::PERCENT, 0.0,
                "How much is sent to the delay. At 0 % it is off, once its echoes have died away.";
            DelayTime: "delay_time", "Delay Time", "", Range::choice(DELAY_TIME_NAMES), 7.0,
                "The time between echoes as a note value at the host's tempo. T is a triplet and D is dotted.";
            DelayFeedback: "delay_feedback_pct", "Delay Feedback", "%", Range::linear(0.0, 95.0), 40.0,
                "How much of each echo comes round again.";
            DelayLowCut: "delay_low_cut_hz", "Delay Low Cut", "Hz", Range::logarithmic(20.0, 2000.0), 150.0,
                "Thins each echo, to keep the bass clear.";
            DelayHighCut: "delay_high_cut_hz", "Delay High Cut", "Hz", Range::logarithmic(500.0, 20000.0), 5000.0,
                "Darkens each echo.";
            DelayPingPong: "delay_ping_pong", "Ping-Pong", "", Range::SWITCH, 0.0,
                "Bounces the echoes between left and right.";
        }
        "Output" {
            Limiter: "limiter", "Limiter", "", Range::SWITCH, 0.0,
                "Keeps the output under full scale, softly and with no latency.";
        }
        // New settings go last, so that no discriminant changes.
        "Model" {
            Model: "model", "Model", "", Range::choice(&["open303", "hardware"]), 0.0,
                "Open303's voice, or one fitted to recordings of real TB-303s, whose knobs act as the pots do.";
        }
        "Vibrato" {
            VibratoRate: "vibrato_rate_hz", "Vibrato Rate", "Hz", Range::logarithmic(0.1, 20.0), 5.5,
                "How fast the vibrato swings.";
            VibratoDepth: "vibrato_depth_ct", "Vibrato Depth", "ct", Range::linear(0.0, 200.0), 0.0,
                "How far the pitch swings either way. 100 cents are a semitone.";
            VibratoWheel: "vibrato_wheel_ct", "Vibrato Wheel", "ct", Range::linear(0.0, 200.0), 0.0,
                "How much depth the mod wheel (CC 1) adds at its top.";
        }
        "Polyphony" {
            Voices: "voices", "Voices", "", Range::whole(1, MOST_VOICES as _), 1.0,
                "How many notes sound at once. At 1, overlapping notes slide. Above it, each gets a 303 of its own.";
        }
    }
}

/// The choices of [`Setting::Model`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum VoiceModel {
    Open303,
    Hardware,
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
    #[inline]
    pub fn set(&mut self, setting: Setting, value: f32) {
        self.0[setting as usize] = setting.spec().range.limit(value);
    }

    /// The value that sounds: the one set, or the circuit's if the Circuit switch is on and that is higher.
    ///
    /// The hardware model has an accent sweep and a slide of its own, which the switch leaves alone.
    pub fn heard(&self, setting: Setting) -> f32 {
        if self[Setting::Circuit] == 0.0 {
            return self[setting];
        }
        let in_circuit = match (setting, self.model()) {
            (Setting::AccentSweep | Setting::CircuitSlide, VoiceModel::Open303) | (Setting::Coupling, _) => {
                setting.spec().range.max
            }
            (Setting::LadderDrive, _) => CIRCUIT_DRIVE_PCT,
            _ => return self[setting],
        };
        self[setting].max(in_circuit)
    }

    pub(crate) fn model(&self) -> VoiceModel {
        if self[Setting::Model] == 0.0 { VoiceModel::Open303 } else { VoiceModel::Hardware }
    }

    pub(crate) fn is_polyphonic(&self) -> bool {
        self[Setting::Voices] > 1.0
    }

    /// The percentage that sounds, as a share of 1.
    pub(crate) fn share(&self, setting: Setting) -> f32 {
        self.heard(setting) / 100.0
    }

    pub(crate) fn is_on(&self, switch: Setting) -> bool {
        self.heard(switch) != 0.0
    }
}

impl Index<Setting> for Settings {
    type Output = f32;

    fn index(&self, setting: Setting) -> &f32 {
        &self.0[setting as usize]
    }
}
