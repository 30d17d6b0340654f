//! The voice against Open303: its recorded output, and a plain model that matches those recordings.

use std::path::Path;

use fastrand::Rng;
use midly::{MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};
use mordant_dsp::Setting::*;
use mordant_dsp::{Setting, Settings, Simd, Synth};

use crate::line::{Event, Line, RATE, files, patch, random_settings, read_patch};
use crate::measure::{between, null_db};
use crate::model::Model;

const OPEN303_SETTINGS: [Setting; 15] = [
    Waveform,
    Tuning,
    Cutoff,
    Resonance,
    EnvMod,
    Decay,
    Accent,
    Volume,
    AmpDecay,
    AccentDecay,
    FeedbackHighpass,
    Attack,
    AccentAttack,
    Slide,
    SquareDrive,
];

struct Case {
    line: Line,
    settings: Settings,
    rate: f64,
    audio: Vec<f32>,
}

fn reference_cases() -> Vec<Case> {
    let read = |wav: std::path::PathBuf| {
        let mut reader = hound::WavReader::open(&wav).unwrap();
        Case {
            line: read_notes(&wav.with_extension("mid")),
            settings: read_patch(&wav.with_extension("json")),
            rate: reader.spec().sample_rate.into(),
            audio: reader.samples().map(Result::unwrap).collect(),
        }
    };
    let cases: Vec<_> = files("tests/reference", "wav").into_iter().map(read).collect();
    assert_eq!(cases.len(), 13);
    cases
}

/// Reads a one-track file in which the newest key is always the last to be lifted.
fn read_notes(path: &Path) -> Line {
    let bytes = std::fs::read(path).unwrap();
    let smf = Smf::parse(&bytes).unwrap();
    let Timing::Metrical(ticks_a_beat) = smf.header.timing else { panic!("{path:?} has no beats") };
    let (mut line, mut seconds, mut beat_seconds, mut held) = (Line::default(), 0.0, 0.5, 0);
    for event in &smf.tracks[0] {
        seconds += beat_seconds * f64::from(event.delta.as_int()) / f64::from(ticks_a_beat.as_int());
        match event.kind {
            TrackEventKind::Meta(MetaMessage::Tempo(micros)) => {
                beat_seconds = f64::from(micros.as_int()) / 1e6
            }
            TrackEventKind::Midi { message: MidiMessage::NoteOn { key, vel }, .. } if vel > 0 => {
                let start = if held > 0 { Event::Slide } else { Event::Trigger };
                line = line.and(seconds, start(key.as_int().into(), vel >= 100));
                held += 1;
            }
            TrackEventKind::Midi {
                message: MidiMessage::NoteOn { .. } | MidiMessage::NoteOff { .. },
                ..
            } => {
                held -= 1;
                if held == 0 {
                    line = line.and(seconds, Event::Release);
                }
            }
            _ => {}
        }
    }
    line
}

/// The shallowest null among the SIMD paths, from `from` seconds on.
fn worst_null(Case { line, settings, rate, audio }: &Case, from: f64) -> f64 {
    let seconds = audio.len() as f64 / rate;
    let on_path = |simd| {
        let [left, right] =
            line.play_on(&mut Synth::with_simd(*rate, settings, simd), *rate, seconds, || 512);
        assert!(left == right);
        null_db(between(audio, *rate, from, seconds), between(&left, *rate, from, seconds))
    };
    Simd::available().into_iter().map(on_path).fold(f64::MIN, f64::max)
}

fn modelled(line: Line, mut settings: Settings, rate: f64, seconds: f64) -> Case {
    // Open303 has no ceiling, and can reach +40 dBFS.
    settings.set(Volume, settings[Volume].min(-40.0));
    Case { audio: Model::new(rate, &settings).play(&line, seconds), line, settings, rate }
}

fn assert_nulls(what: &str, limit_db: f64, nulls: impl Iterator<Item = f64>) {
    let nulls: Vec<_> = nulls.collect();
    println!("{what}: worst null {:.1} dB", nulls.iter().copied().fold(f64::MIN, f64::max));
    assert!(nulls.iter().all(|&null| null < limit_db), "{nulls:.0?}");
}

#[test]
fn the_model_is_open303() {
    let null =
        |case: Case| null_db(&case.audio, &Model::new(case.rate, &case.settings).play(&case.line, 2.0));
    assert_nulls("model", -111.0, reference_cases().into_iter().map(null));
}

#[test]
fn the_reference_cases_null_on_every_path() {
    assert_nulls("reference cases", -98.2, reference_cases().iter().map(|case| worst_null(case, 0.0)));
}

#[test]
fn random_lines_null_at_any_settings_and_rate() {
    const RATES: [f64; 8] =
        [22_050.0, 32_000.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0, 384_000.0];
    let null = |seed: u64| {
        let mut rng = Rng::with_seed(seed);
        let line = Line::random(&mut rng, 0.6, if seed.is_multiple_of(3) { 0..=120 } else { 24..=60 });
        let settings = random_settings(&mut rng, &OPEN303_SETTINGS);
        worst_null(&modelled(line, settings, RATES[seed as usize % RATES.len()], 0.6), 0.0)
    };
    assert_nulls("random lines", -81.5, (0..96).map(null));
}

#[test]
fn the_lowest_rates_null_where_open303_is_stable() {
    let settings = patch(&[(Cutoff, 6000.0), (EnvMod, 100.0), (Resonance, 70.0)]);
    let null = |rate| worst_null(&modelled(Line::acid(), settings, rate, 2.0), 0.0);
    assert_nulls("low rates", -111.0, [8_000.0, 11_025.0, 16_000.0].into_iter().map(null));
}

#[test]
fn a_note_after_a_sleep_nulls() {
    let null = |seed: u64| {
        let mut rng = Rng::with_seed(seed);
        let mut settings = random_settings(&mut rng, &OPEN303_SETTINGS);
        // Short enough that the voice is sure to freeze.
        for setting in [Decay, AccentDecay, Attack, AccentAttack, Slide] {
            settings.set(setting, settings[setting].min(550.0));
        }
        let wake = 4.0 + rng.f64();
        let line = Line::random(&mut rng, 0.2, 12..=72).and(0.6, Event::Release);
        let line = line
            .and(wake, Event::Trigger(rng.u8(24..60).into(), rng.bool()))
            .and(wake + 0.06, Event::Release);
        worst_null(&modelled(line, settings, RATE, wake + 0.1), wake)
    };
    assert_nulls("after a sleep", -71.5, (0..32).map(null));
}
