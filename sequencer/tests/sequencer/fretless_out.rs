//! The fretless style of notes out, fed back into the note input.

use fastrand::Rng;
use mordant_dsp::{Setting, Settings, glide};
use mordant_sequencer::midi::{Channel, Message};
use mordant_sequencer::*;

use crate::rig::*;

fn style(first: usize, last: usize, bend_range: u8, ties: bool) -> Fretless {
    Fretless { first: Channel::at(first), last: Channel::at(last), bend_range, ties }
}

fn send(signals: &[(u64, Signal)], style: Fretless, settings: &Settings) -> Vec<(u64, Message)> {
    let (mut port, mut sent) = (NotesOut::new(RATE), Vec::new());
    port.set_style(OutStyle::Fretless(style), &mut |_| {});
    for (at, signal) in signals {
        while port.next_sample() < *at {
            let now = port.next_sample();
            port.run(now, settings, &mut |message| sent.push((now, message)));
        }
        port.send(*signal, *at, settings, &mut |message| sent.push((*at, message)));
    }
    sent
}

fn line(time: &str, pitch: &str) -> Vec<(u64, Signal)> {
    Rig::of_chain(&[pattern(time, pitch)]).play(time.len() as u64 * STEP).stop().signals()
}

#[test]
fn notes_take_turns_on_the_span_with_range_expression_and_bend_first() {
    let sent = send(&line("GGGG", "c(a) c c c"), style(2, 4, 12, true), &Settings::default());
    let first: Vec<Message> = sent.iter().take(7).map(|(_, message)| *message).collect();
    assert_eq!(
        first,
        [
            [0xB2, 101, 0],
            [0xB2, 100, 0],
            [0xB2, 6, 12],
            [0xB2, 38, 0],
            [0xD2, 127, 0],
            [0xE2, 0, 64],
            [0x92, 36, 127]
        ]
    );
    let ons: Vec<u8> =
        sent.iter().map(|(_, message)| message[0]).filter(|status| status & 0xF0 == 0x90).collect();
    assert_eq!(ons, [0x92, 0x93, 0x94, 0x92]);
}

#[test]
fn ties_can_be_switched_off() {
    for ties in [true, false] {
        let sent = send(&line("GG-", "c(ds) C(u)"), style(0, 3, 2, ties), &Settings::default());
        assert_eq!(sent.iter().any(|(_, message)| message[0] & 0xF0 == 0xB0 && message[1] == 99), ties);
        let attacks =
            hear(&sent).iter().filter(|(_, command)| matches!(command, VoiceCommand::Trigger { .. })).count();
        assert_eq!(attacks, 1, "without ties the notes overlap");
    }
}

#[test]
fn fed_back_in_it_follows_the_voices_glide_with_the_same_attacks() {
    let mut rng = Rng::with_seed(1223);
    for _ in 0..200 {
        let mut settings = Settings::default();
        settings.set(Setting::Slide, [20.0, 60.0, 400.0][rng.usize(..3)]);
        let style = style(0, [0, 1, 15][rng.usize(..3)], [1, 2, 12, 48][rng.usize(..4)], true);
        let signals = Rig::of_chain(&[random_pattern(&mut rng)]).play(BAR).stop().signals();
        let sent = send(&signals, style, &settings);

        let mut open = std::collections::HashSet::new();
        for (_, [status, key, _]) in sent.iter().filter(|(_, message)| message[0] < 0xA0) {
            assert!(if *status >= 0x90 {
                open.insert((status & 15, *key))
            } else {
                open.remove(&(status & 15, *key))
            });
        }
        assert!(open.is_empty());

        let voice_at = |now: u64| {
            let (mut from, mut to, mut start) = (0.0, 0.0, 0);
            let reached = |from, to, samples: u64| glide(&settings, from, to, samples as f64 / RATE);
            for (at, signal) in signals.iter().take_while(|(at, _)| *at <= now) {
                match *signal {
                    Signal::Trigger { note, .. } => (from, to, start) = (note.into(), note.into(), *at),
                    Signal::Slide { note, .. } => {
                        (from, to, start) = (reached(from, to, at - start), note.into(), *at)
                    }
                    _ => {}
                }
            }
            reached(from, to, now - start)
        };
        let (mut key, mut gate, mut attacks) = (0, false, Vec::new());
        for (at, command) in hear(&sent) {
            let bend = match command {
                VoiceCommand::Trigger { note, bend, .. } | VoiceCommand::Rename { note, bend } => {
                    attacks.extend((!gate).then_some(at));
                    (key, gate) = (note, true);
                    bend
                }
                VoiceCommand::Bend(bend) if gate => bend,
                VoiceCommand::Slide { .. } => panic!("a 303 glide on top of the bends"),
                other => {
                    gate &= other != VoiceCommand::Release;
                    continue;
                }
            };
            assert!((f64::from(key) + bend - voice_at(at)).abs() < 0.02, "{style:?} at {at}");
        }
        let triggers = signals.iter().filter(|(_, signal)| matches!(signal, Signal::Trigger { .. }));
        assert_eq!(attacks, triggers.map(|(at, _)| *at).collect::<Vec<_>>());
    }
}
