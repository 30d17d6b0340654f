//! Pitch, slides, ties, expression, timing and sleep.

use mordant_dsp::Setting::*;
use mordant_dsp::{Settings, Synth, glide};

use crate::line::{Event, Line, RATE, changed, patch, steady};
use crate::measure::{Spectrum, between, cents, cycles, db, hz_of, null_db, peak, rms, sharpness};

/// Nearly a sine on high notes.
fn mellow() -> Settings {
    steady(&[(Cutoff, 200.0), (Resonance, 0.0)])
}

#[test]
fn pitch_is_within_a_cent() {
    for (note, bend, tuning) in
        [(21.0, 0.0, 440.0), (60.0, 1.37, 400.0), (48.5, -24.0, 480.0), (24.0, 96.0, 432.0)]
    {
        let expected = hz_of(note + bend) * f64::from(tuning) / 440.0;
        let line = Line::held(note).and(0.1, Event::Bend(bend));
        let audio = line.play(&steady(&[(Tuning, tuning), (Cutoff, 10_000.0)]), RATE, 1.5);
        let (found, _) =
            Spectrum::of(between(&audio, RATE, 0.5, 1.5), RATE).strongest(|hz| hz < 1.5 * expected);
        assert!(cents(found, expected).abs() < 0.2, "{found} Hz for {expected}");
    }
}

#[test]
fn slides_follow_the_glide_at_any_rate() {
    for rate in [44_100.0, 96_000.0, 192_000.0] {
        for (circuit, slide) in [
            (0.0, Event::Slide(96.0, false)),
            (1.0, Event::Slide(96.0, false)),
            (0.0, Event::SlideBent(90.0, 6.0)),
        ] {
            let settings = changed(&mellow(), &[(CircuitSlide, circuit), (Slide, 300.0), (Cutoff, 3000.0)]);
            let audio = Line::held(84.0).and(0.5, slide).play(&settings, rate, 1.0);
            for (seconds, hz) in cycles(between(&audio, rate, 0.5, 1.0), rate) {
                let error = cents(hz, hz_of(glide(&settings, 84.0, 96.0, seconds)));
                assert!(
                    error.abs() < if seconds < 0.02 { 20.0 } else { 4.0 },
                    "{error} cents after {seconds} s"
                );
            }
        }
    }
}

#[test]
fn the_two_glides_have_their_time_constants() {
    let left = (-1f64).exp();
    assert!((hz_of(glide(&Settings::default(), 57.0, 69.0, 0.012)) - (440.0 - 220.0 * left)).abs() < 1e-6);
    for switch in [CircuitSlide, Circuit] {
        assert!((glide(&patch(&[(switch, 1.0)]), 57.0, 69.0, 0.022) - (69.0 - 12.0 * left)).abs() < 1e-6);
    }
}

#[test]
fn envelope_times_do_not_depend_on_the_rate() {
    for rate in [44_100.0, 48_000.0, 96_000.0, 192_000.0] {
        let mut synth = Synth::new(rate, &patch(&[(Decay, 100.0)]));
        let mut octaves_after = |line: Line, seconds| {
            line.play_on(&mut synth, rate, seconds, || 64);
            f64::from(synth.cutoff_hz()).log2()
        };
        let readings = [
            octaves_after(Line::held(60.0), 0.1),
            octaves_after(Line::default(), 0.1),
            octaves_after(Line::default(), 1.8),
        ];
        let fall = (readings[1] - readings[2]) / (readings[0] - readings[2]);
        assert!((fall.ln() + 1.0).abs() < 0.002, "filter at {rate} Hz: {fall}");

        let audio = Line::held(69.0).play(&steady(&[(AmpSustain, 0.0), (AmpDecay, 200.0)]), rate, 0.7);
        let fall = rms(between(&audio, rate, 0.6, 0.7)) / rms(between(&audio, rate, 0.4, 0.5));
        assert!((fall.ln() + 1.0).abs() < 0.002, "volume at {rate} Hz: {fall}");
    }
}

#[test]
fn a_bend_on_the_sample_of_a_trigger_starts_at_its_value() {
    let earlier = Line::held(40.0).and(0.1, Event::Release);
    let expected = earlier.clone().and(0.2, Event::Trigger(57.0, false)).play(&mellow(), RATE, 0.4);
    let (trigger, bend) = (Event::Trigger(50.0, false), Event::Bend(7.0));
    for [first, second] in [[trigger, bend], [bend, trigger]] {
        assert!(earlier.clone().and(0.2, first).and(0.2, second).play(&mellow(), RATE, 0.4) == expected);
    }
}

#[test]
fn a_tie_between_equal_pitches_changes_nothing_even_in_a_slide() {
    let line = Line::held(40.0).and(0.1, Event::Slide(50.0, true)).and(0.1, Event::Bend(2.0));
    let tied = line.clone().and(0.11, Event::Rename(54.0, -2.0)).and(0.2, Event::Rename(51.9, 0.1));
    assert!(tied.play(&Settings::default(), RATE, 0.4) == line.play(&Settings::default(), RATE, 0.4));
}

#[test]
fn bends_and_ties_arrive_in_milliseconds_without_a_click() {
    let settings = changed(&mellow(), &[(Slide, 3000.0)]);
    for event in [Event::Bend(2.0), Event::Rename(85.0, 1.0)] {
        let audio = Line::held(84.0).and(0.5, event).play(&settings, RATE, 0.6);
        let found = cycles(between(&audio, RATE, 0.53, 0.6), RATE);
        assert!(found.iter().all(|&(_, hz)| cents(hz, hz_of(86.0)).abs() < 2.0), "{found:?}");
        assert!(
            sharpness(between(&audio, RATE, 0.5, 0.6)) < 1.05 * sharpness(between(&audio, RATE, 0.4, 0.5))
        );
    }
}

#[test]
fn expression_scales_the_level_and_moves_the_cutoff_from_the_first_sample() {
    let settings = steady(&[(KeyTracking, 100.0)]);
    let expressive = Line::held(36.0).and(0.0, Event::Expression(1.0, 0.5)).play(&settings, RATE, 0.2);
    let higher = Line::held(36.0).and(0.0, Event::Expression(1.0, 1.0));
    let halved: Vec<_> = higher.play(&settings, RATE, 0.2).iter().map(|sample| sample * 0.5).collect();
    assert!(null_db(&halved, &expressive) < -120.0);
    assert!(
        (higher.cutoff_octaves(&settings, 1)[0] - Line::held(36.0).cutoff_octaves(&settings, 1)[0] - 1.0)
            .abs()
            < 1e-4
    );
}

#[test]
fn it_sleeps_within_its_tail_and_is_inaudible_by_then() {
    let echoing =
        patch(&[(DelayLevel, 100.0), (DelayFeedback, 70.0), (Distortion, 3.0), (DistortionDrive, 36.0)]);
    for settings in [Settings::default(), echoing, patch(&[(Decay, 3000.0), (ResonanceBoost, 100.0)])] {
        let mut synth = Synth::new(RATE, &settings);
        assert!(synth.is_asleep());
        Line::default().and(0.0, Event::Trigger(40.0, true)).play_on(&mut synth, RATE, 0.2, || 64);
        assert!(!synth.is_asleep());
        let tail = f64::from(synth.tail_samples()) / RATE;
        let [audio, _] = Line::default().and(0.0, Event::Release).play_on(&mut synth, RATE, tail, || 64);
        let end = audio.iter().rposition(|&sample| sample != 0.0).unwrap();
        assert!(synth.is_asleep() && db(peak(&audio[end - 4800..])) < -120.0);
        assert_eq!(peak(&Line::default().play_on(&mut synth, RATE, 1.0, || 64)[0]), 0.0);
    }
}

#[test]
fn silence_fades_everything_out_and_spares_the_next_note() {
    let settings = changed(
        &mellow(),
        &[(DelayLevel, 100.0), (DelayTime, 2.0), (Distortion, 2.0), (DistortionDrive, 0.0)],
    );
    let line = Line::held(45.0).and(0.5, Event::Silence);
    let audio = line.play(&settings, RATE, 1.0);
    assert_eq!(peak(between(&audio, RATE, 0.511, 1.0)), 0.0);
    assert!(sharpness(between(&audio, RATE, 0.499, 0.52)) < 0.01 * peak(&audio));
    for at in [0.5, 0.505, 0.6] {
        let again = line.clone().and(at, Event::Trigger(45.0, false)).play(&settings, RATE, 1.5);
        let level = |audio: &[f32], from: f64| rms(between(audio, RATE, from + 0.3, from + 0.5));
        assert!(db(level(&again, at) / level(&audio, 0.0)).abs() < 1.0, "at {at} s");
    }
}
