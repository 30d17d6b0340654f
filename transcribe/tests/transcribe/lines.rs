//! Lines come back as they were played.

use std::ops::ControlFlow;

use mordant_dsp::Setting;
use mordant_engine::{Control, Param, Preset};
use mordant_formats::read;
use mordant_transcribe::{Error, Recording, Tempo, Transcription, transcribe};

use crate::clips::{Clip, RATE, samples_in};
use crate::score::sounding;
use crate::transcribed;

const LINE: &str = "TM: GGGOG-GGG-GGGGOG\nPM: c c(ua) d#(s) g(d) a#(a) f(s) f#(u) C(a) g d#(as) d c";

/// `text` twice at 140 BPM, on the default sound.
fn clip(text: &str) -> Clip {
    let mut preset = Preset::default();
    preset.song.tempo_bpm = 140.0;
    let patterns = read(text.as_bytes()).unwrap().entries.remove(0).patterns;
    Clip { patterns, preset, repeats: 2.0, silence_seconds: 0.0, noise_db: None, has_drums: false, seed: 1 }
}

#[track_caller]
fn check(clip: &Clip, tempo: Tempo) -> Transcription {
    let transcription = transcribed(&clip.render(), tempo).unwrap();
    assert_eq!(sounding(&transcription.patterns()), sounding(&clip.patterns));
    assert!(
        (transcription.tempo_bpm() - clip.preset.song.tempo_bpm).abs() < 0.1,
        "{}",
        transcription.tempo_bpm()
    );
    transcription
}

#[test]
fn a_line_comes_back_with_its_knobs_through_silence_and_noise() {
    let mut clip = Clip { silence_seconds: 0.7, noise_db: Some(-35.0), ..clip(LINE) };
    let knobs = [
        (Setting::Model, 0.0, 0.0),
        (Setting::Waveform, 1.0, 0.0),
        (Setting::Tuning, 446.0, 1.5),
        (Setting::Cutoff, 1100.0, 100.0),
        (Setting::Resonance, 85.0, 6.0),
        (Setting::EnvMod, 30.0, 8.0),
        (Setting::Decay, 400.0, 120.0),
        (Setting::Accent, 75.0, 8.0),
        (Setting::Volume, -22.0, 1.0),
        (Setting::Distortion, 0.0, 0.0),
    ];
    for (setting, value, _) in knobs {
        clip.preset.patch.set(setting, value);
    }
    let transcription = check(&clip, Tempo::Unknown);
    let preset = transcription.preset();
    for (setting, value, tolerance) in knobs {
        assert!(
            (preset.patch[setting] - value).abs() <= tolerance,
            "{setting:?} is {}",
            preset.patch[setting]
        );
    }
    assert_eq!(Param::from(Control::PlayMode).format(preset.patch[Control::PlayMode]), "Pattern");
    assert_eq!([preset.patch[Control::Gate], preset.patch[Control::Swing]], [50.0, 50.0]);
    assert!((transcription.span_seconds().start - 0.7).abs() < 0.005);
    assert_eq!(Preset::from_json(&preset.to_json()).unwrap(), preset);
}

#[test]
fn swing_and_distortion_are_found_in_a_single_bar() {
    let mut clip = Clip { repeats: 1.0, ..clip(LINE) };
    clip.preset.patch.set(Control::Swing, 62.0);
    clip.preset.patch.set(Setting::Distortion, 1.0);
    let patch = check(&clip, Tempo::Unknown).preset().patch;
    assert!((patch[Control::Swing] - 62.0).abs() < 1.0, "{}", patch[Control::Swing]);
    assert_ne!(patch[Setting::Distortion], 0.0);
}

#[test]
fn the_hardware_model_is_told_from_open303() {
    let mut clip = Clip { repeats: 1.0, ..clip(LINE) };
    clip.preset.patch.set(Setting::Model, 1.0);
    assert_eq!(check(&clip, Tempo::Unknown).preset().patch[Setting::Model], 1.0);
}

#[test]
fn the_slow_release_of_the_hardware_is_not_taken_for_a_longer_gate() {
    for gate in [50.0, 75.0] {
        let mut clip = Clip { repeats: 1.0, ..clip(LINE) };
        clip.preset.song.tempo_bpm = 180.0;
        clip.preset.patch.set(Setting::Model, 1.0);
        clip.preset.patch.set(Control::Gate, gate);
        let found = transcribed(&clip.render(), Tempo::Bpm(180.0)).unwrap().preset().patch[Control::Gate];
        assert!((found - gate).abs() <= 3.0, "{found} for {gate}");
    }
}

#[test]
fn the_first_note_is_step_one_though_the_last_slides_into_it() {
    check(&clip("TM: G-GGGG-G\nPM: g d#(a) f C a# g(s)"), Tempo::Unknown);
}

#[test]
fn a_recording_that_starts_within_a_tie_gets_no_attack_there() {
    let mut clip = Clip { repeats: 3.0, ..clip("TM: GOGG-GGG\nPM: g(a) c f d# c(u) a#") };
    clip.preset.patch.set(Setting::Accent, 100.0);
    let audio = clip.render();
    let found = transcribed(&audio[samples_in(0.7 * clip.beat_seconds() / 4.0)..], Tempo::Unknown).unwrap();
    let mut expected = sounding(&clip.patterns);
    expected.rotate_left(1);
    assert_eq!(sounding(&found.patterns()), expected);
}

#[test]
fn a_slide_that_changes_only_the_accent_keeps_its_key() {
    check(&clip("TM: GGGG-GG-\nPM: c a(as) a f g(s) g(a)"), Tempo::Unknown);
}

#[test]
fn bars_that_differ_in_one_note_are_a_chain() {
    let mut clip = Clip { repeats: 1.0, ..clip(LINE) };
    clip.patterns.extend(self::clip(&LINE.replace("C(a)", "e(a)")).patterns);
    check(&clip, Tempo::Unknown);
}

#[test]
fn a_line_comes_back_while_cutoff_is_turned() {
    const CUTOFF_CHANGE: [u8; 2] = [0xB0, 74];
    let clip = clip(LINE);
    let [status, controller] = CUTOFF_CHANGE;
    let turn = (0..60).map(|step| (f64::from(step) / 60.0 * clip.seconds(), [status, controller, 20 + step]));
    let audio = clip.render_with(|render| render.with_midi(turn.collect::<Vec<_>>()));
    assert_eq!(sounding(&transcribed(&audio, Tempo::Unknown).unwrap().patterns()), sounding(&clip.patterns));
}

#[test]
fn drums_do_not_become_notes() {
    check(
        &Clip { has_drums: true, ..clip("TM: GG-G-GGO-G------\nPM: c g(a) d#(s) f c(u) a#") },
        Tempo::Unknown,
    );
}

#[test]
fn a_given_tempo_tells_triplets_from_sixteenths() {
    let mut clip = clip("TM: GGGG-G-\nPM: c g(a) d#(s) f c(u)");
    clip.patterns[0].set_triplet(true);
    assert!(check(&clip, Tempo::Bpm(140.0)).patterns()[0].is_triplet());
}

#[test]
fn a_file_that_is_cut_to_one_bar_of_triplets_is_that_bar() {
    let mut clip = Clip { repeats: 1.0, ..clip("TM: GGGG-GGOGGGG\nPM: c g(a) d#(s) f c(u) a# d f# g C") };
    clip.patterns[0].set_triplet(true);
    check(&clip, Tempo::Unknown);
}

#[test]
fn a_line_above_the_keys_is_transposed() {
    let mut clip = clip("TM: GGGGG\nPM: c g(u) d#(u) f a(u)");
    clip.preset.patch.set(Control::Transpose, 12.0);
    assert_eq!(check(&clip, Tempo::Unknown).preset().patch[Control::Transpose], 12.0);
}

/// A real 303 that is tuned up reaches past the highest key, and still has the lowest within three octaves.
#[test]
fn a_line_of_three_octaves_keeps_its_highest_note() {
    let mut clip = clip("TM: GGGGG\nPM: c(d) g C(u) f a");
    clip.preset.patch.set(Control::Transpose, 3.0);
    let transcription = check(&clip, Tempo::Unknown);
    assert_eq!(transcription.preset().patch[Control::Transpose], 3.0);
    let in_key = sounding(&transcription.patterns_in_key());
    assert_eq!(in_key.iter().flatten().map(|note| note.key).collect::<Vec<_>>(), [27, 46, 51, 44, 48]);
}

#[test]
fn shifting_step_one_turns_the_loop_round() {
    let clip = clip("TM: GOGG-G\nPM: c(s) g d#(a) f");
    let mut transcription = check(&clip, Tempo::Unknown);
    let mut expected = sounding(&clip.patterns);
    for _ in 0..expected.len() {
        transcription.shift(1);
        expected.rotate_left(1);
        assert_eq!(sounding(&transcription.patterns()), expected);
    }
    transcription.shift(-13);
    expected.rotate_right(1);
    assert_eq!(sounding(&transcription.patterns()), expected);
}

#[test]
fn progress_only_rises_and_can_cancel() {
    let recording = Recording::from_samples(&clip(LINE).render(), RATE).unwrap();
    let mut shares = Vec::new();
    let result = transcribe(&recording, Tempo::Unknown, |share| {
        shares.push(share);
        if share < 0.4 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    assert!(matches!(result, Err(Error::Cancelled)));
    assert!(shares.is_sorted() && shares.len() > 10);
}
