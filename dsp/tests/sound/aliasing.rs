//! Heavy drive makes no audible aliases.

use mordant_dsp::Setting::{self, *};

use crate::line::{Event, Line, choice, steady};
use crate::measure::{Spectrum, hz_of};

const RATE: f64 = 44_100.0;

/// Checks the strongest alias under 16 kHz over notes, waves and filter settings.
fn assert_clean(what: &str, drive: &[(Setting, f32)]) {
    let mut worst = (f64::MIN, String::new());
    for note in [28.0, 45.0, 57.0, 59.0, 60.0] {
        for cutoff in [400.0, 1000.0, 2400.0, 5000.0, 10_000.0] {
            for (waveform, resonance) in [(0.0, 0.0), (0.0, 70.0), (0.0, 100.0), (1.0, 0.0), (1.0, 100.0)] {
                let filter = [(Cutoff, cutoff), (Waveform, waveform), (Resonance, resonance)];
                let line = Line::default().and(0.0, Event::Trigger(note, false));
                let audio = line.play(&steady(&[&filter, drive].concat()), RATE, 1.5);
                let spectrum = Spectrum::of(&audio[audio.len() - 32_768..], RATE);
                let alias = spectrum.stray_db(hz_of(note), 20.0..16_000.0);
                if alias > worst.0 {
                    worst = (alias, format!("note {note}, {filter:?}"));
                }
            }
        }
    }
    println!("{what}: worst alias {:.1} dB at {}", worst.0, worst.1);
    assert!(worst.0 < -70.0);
}

fn assert_distortion_clean(kind: &str) {
    assert_clean(
        kind,
        &[(Distortion, choice(Distortion, kind)), (DistortionDrive, 36.0), (DistortionTone, 100.0)],
    );
}

#[test]
fn ladder_drive() {
    assert_clean("ladder drive", &[(LadderDrive, 100.0)]);
}

#[test]
fn diode() {
    assert_distortion_clean("diode");
}

#[test]
fn tube() {
    assert_distortion_clean("tube");
}

#[test]
fn fuzz() {
    assert_distortion_clean("fuzz");
}

#[test]
fn fold() {
    assert_distortion_clean("fold");
}
