//! A pattern sent out as notes and fed to the note input gives the same four signals.

use fastrand::Rng;
use mordant_sequencer::VoiceCommand::Release;
use mordant_sequencer::midi::Message;
use mordant_sequencer::*;

use crate::rig::*;

fn exported(chain: &[Pattern], feel: Feel, quarters: f64) -> Vec<(u64, Message)> {
    let sample = |(time, message): (f64, Message)| (nearest_sample(time * 24_000.0) as u64, message);
    perform(chain, feel, quarters).into_iter().map(sample).collect()
}

fn round_trip(time: &str, pitch: &str) -> Vec<(u64, VoiceCommand)> {
    let pattern = pattern(time, pitch);
    hear(&exported(&[pattern], Feel::default(), pattern.length() as f64 / 4.0))
}

#[test]
fn case_1_two_triggers() {
    let expected = [(0, trigger(36, false)), (3000, Release), (6000, trigger(36, true)), (9000, Release)];
    assert_eq!(round_trip("GG--", "c c(a)"), expected);
}

#[test]
fn case_2_a_glide() {
    assert_eq!(
        round_trip("GG--", "c(s) d#(a)"),
        [(0, trigger(36, false)), (6000, slide(39, true)), (9000, Release)]
    );
}

#[test]
fn case_3_an_accent_on_the_same_pitch() {
    assert_eq!(
        round_trip("GG--", "c(s) c(a)"),
        [(0, trigger(36, false)), (6000, slide(36, true)), (9000, Release)]
    );
}

#[test]
fn case_4_then_a_glide() {
    let expected =
        [(0, trigger(36, false)), (6000, slide(36, true)), (12_000, slide(39, false)), (15_000, Release)];
    assert_eq!(round_trip("GGG-", "c(s) c(as) d#"), expected);
}

#[test]
fn case_5_accents_in_turn() {
    let slides = (1..5).map(|step| (step * STEP, slide(36, step % 2 == 1)));
    let expected: Vec<_> =
        [(0, trigger(36, false))].into_iter().chain(slides).chain([(27_000, Release)]).collect();
    assert_eq!(round_trip("GGGG G---", "c(s) c(as) c(s) c(as) c"), expected);
}

#[test]
fn notes_overlap_to_the_next_middle_and_offs_repeat_their_velocity() {
    let expected = [
        (0, [0x90, 36, 63]),
        (12_000, [0x90, 36, 127]),
        (15_000, [0x80, 36, 63]),
        (18_000, [0x90, 39, 63]),
        (21_000, [0x80, 36, 127]),
        (21_000, [0x80, 39, 63]),
    ];
    assert_eq!(exported(&[pattern("GGGG", "c(s) c(s) c(as) d#")], Feel::default(), 1.0), expected);
}

/// The 303's rules, written out over a list of steps with nothing taken from the sequencer.
fn by_the_rules(chain: &[Pattern], end: u64) -> Vec<(u64, VoiceCommand)> {
    let timed = |pattern: &Pattern| {
        let length = if pattern.is_triplet() { 8000 } else { 6000 };
        pattern.steps().map(move |step| (step, length))
    };
    let steps: Vec<(Step, u64)> = chain.iter().flat_map(timed).collect();
    let (mut commands, mut sounding, mut at) = (Vec::new(), None::<Pitch>, 0);
    for (index, (step, length)) in steps.iter().cycle().enumerate() {
        if at >= end {
            break;
        }
        if let Step::Note(pitch) = step {
            match sounding.replace(*pitch) {
                None => commands.push((at, trigger(pitch.note(), pitch.accent))),
                Some(old) if (old.note(), old.accent) == (pitch.note(), pitch.accent) => {}
                Some(_) => commands.push((at, slide(pitch.note(), pitch.accent))),
            }
        }
        let next = steps[(index + 1) % steps.len()].0;
        let holds = |pitch: &Pitch| next == Step::Tie || (pitch.slide && next != Step::Rest);
        if sounding.take_if(|pitch| !holds(pitch)).is_some() {
            commands.push((end.min(at + length / 2), Release));
        }
        at += length;
    }
    commands.extend(sounding.map(|_| (end, Release)));
    commands
}

fn random_chain(rng: &mut Rng) -> Vec<Pattern> {
    (0..rng.usize(1..=4)).map(|_| random_pattern(rng)).collect()
}

#[test]
fn random_chains_come_back_as_the_rules_say() {
    let mut rng = Rng::with_seed(303);
    for _ in 0..1000 {
        let chain: Vec<Pattern> = (0..rng.usize(1..=3)).flat_map(|_| random_chain(&mut rng)).collect();
        let messages = exported(&chain, Feel::default(), 40.0);
        assert_eq!(hear(&messages), by_the_rules(&chain, 10 * BAR), "{chain:?}");
        let mut open = 0;
        for (_, [status, ..]) in messages {
            open += if status == 0x90 { 1 } else { -1 };
            assert!((0..=2).contains(&open));
        }
        assert_eq!(open, 0);
    }
}

#[test]
fn the_live_port_sends_what_is_exported_and_any_feel_comes_back() {
    let mut rng = Rng::with_seed(606);
    for _ in 0..300 {
        let chain = random_chain(&mut rng);
        let feel = Feel {
            gate_pct: rng.f32().mul_add(110.0, 5.0).min(100.0),
            swing_pct: rng.f32().mul_add(25.0, 50.0),
        };
        let mut rig = Rig::of_chain(&chain);
        rig.sequencer.set_feel(feel);
        rig.play_in_blocks(5 * BAR, || rng.u64(1..3000)).stop();

        let (mut port, mut sent, mut direct, mut last) = (NotesOut::new(RATE), Vec::new(), Vec::new(), None);
        for (at, output) in &rig.log {
            let Output::Pattern(signal) = *output else { panic!("{output:?}") };
            port.send(signal, *at, &Default::default(), &mut |message| sent.push((*at, message)));
            direct.extend(match signal {
                Signal::Trigger { note, accent } => {
                    Some((*at, trigger(note, accent))).inspect(|_| last = Some((note, accent)))
                }
                Signal::Slide { note, accent } => {
                    (last.replace((note, accent)) != last).then_some((*at, slide(note, accent)))
                }
                Signal::Release => Some((*at, Release)),
                _ => None,
            });
        }
        assert_eq!(sent, exported(&chain, feel, 20.0), "{feel:?} {chain:?}");
        assert_eq!(hear(&sent), direct, "{feel:?} {chain:?}");
    }
}
