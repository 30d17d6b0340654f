//! Latency, tails and sleep, as the host is told them.

use clack_extensions::latency::PluginLatency;
use clack_extensions::tail::TailLength;
use mordant_tests::{Event, Transport, peak};

use crate::support::*;

const ECHOES: Patch = &[("Delay Level", "80 %"), ("Delay Time", "1/4"), ("Delay Feedback", "50 %")];

#[test]
fn latency_is_zero_as_reported_and_as_measured() {
    for distortion in ["off", "diode", "tube", "fuzz", "fold"] {
        let mut track = track(&[ECHOES, &[("Distortion", distortion), ("Limiter", "on")]].concat());
        let audio = track.render(frames(0.1), &[(1000, Event::on(0, 48, PLAIN))]).left;
        assert!((1000..=1001).contains(&onset(&audio)), "{distortion}: the sound began at {}", onset(&audio));
        let (latency, handle) = track.plugin.extension::<PluginLatency>();
        assert_eq!(latency.get(&handle), 0);
    }
}

#[test]
fn the_reported_tail_covers_what_still_sounds_and_little_more() {
    for (patch, least_seconds) in [(&[][..], 0.0), (ECHOES, 2.0)] {
        let mut track = track(patch);
        track.render(frames(0.101), &note(0.0..0.1, 48, ACCENT));
        let TailLength::Finite(tail) = track.audio.tail() else { panic!("the tail of a note is endless") };
        let tail = tail as usize;
        let audio = track.render(tail + frames(1.0), &[]).left;
        let last_heard = audio.iter().rposition(|sample| sample.abs() > SILENT).unwrap();
        assert!(last_heard > frames(least_seconds));
        assert!(last_heard <= tail, "the tail is {tail} frames but sound went on for {last_heard}");
        assert!(tail < 3 * last_heard + frames(1.0), "a tail of {tail} frames for {last_heard} of sound");
    }
}

#[test]
fn a_host_that_puts_quiet_plugins_to_sleep_loses_no_echo() {
    let events = [note(0.0..0.05, 48, PLAIN), note(2.0..2.05, 50, PLAIN)].concat();
    let mut thrifty = track(ECHOES);
    thrifty.audio.allows_sleep = true;
    let recording = thrifty.render(frames(3.0), &events);
    let awake = track(ECHOES).render(frames(3.0), &events);
    assert_same(&recording.left, &awake.left, "sleep");
}

#[test]
fn echoes_follow_the_hosts_tempo() {
    for bpm in [90.0, 140.0] {
        let mut track = track(ECHOES);
        track.audio.transport = Some(Transport::playing_at(bpm));
        let audio = track.render(frames(1.0), &note(0.0..0.05, 60, PLAIN)).left;
        let from = frames(0.3);
        let threshold = peak(&audio[from..]) / 100.0;
        let echo = from + audio[from..].iter().position(|sample| sample.abs() > threshold).unwrap();
        assert_near(echo as f64 / RATE, 60.0 / bpm, 0.001);
    }
}
