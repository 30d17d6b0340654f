use fastrand::Rng;
use mordant_sequencer::VoiceCommand::{Release, Silence};
use mordant_sequencer::midi::{Channel, Message};
use mordant_sequencer::*;

use crate::rig::*;

const fn on(key: u8, velocity: u8) -> Message {
    [0x90, key, velocity]
}

const fn off(key: u8) -> Message {
    [0x80, key, 127]
}

const fn cc(number: u8, value: u8) -> Message {
    [0xB0, number, value]
}

/// The commands for messages that come one a sample.
fn in_turn(messages: &[Message]) -> Vec<VoiceCommand> {
    let timed: Vec<_> = (0..).zip(messages.iter().copied()).collect();
    hear(&timed).into_iter().map(|(_, command)| command).collect()
}

#[test]
fn the_accent_threshold_is_100_and_adjustable() {
    assert_eq!(in_turn(&[on(40, 99), on(41, 100)]), [trigger(40, false), slide(41, true)]);
    let (mut input, mut options) = (NoteInput::new(RATE), InputOptions::default());
    options.accent_velocity = 60;
    input.set_options(options, &mut |_| {});
    assert_eq!(hear_events(&mut input, &events(&[(0, on(40, 60))])), [(0, trigger(40, true))]);
}

#[test]
fn lifting_the_newest_slides_back_with_the_older_notes_accent() {
    let heard = in_turn(&[on(40, 127), on(43, 60), on(45, 60), off(43), off(45), on(40, 0)]);
    assert_eq!(heard, [trigger(40, true), slide(43, false), slide(45, false), slide(40, true), Release]);
}

#[test]
fn a_note_off_takes_the_oldest_of_its_pitch_and_channel() {
    let heard = hear(&[(0, on(40, 60)), (1, on(40, 127)), (2, off(40)), (3, [0x81, 40, 0]), (4, off(40))]);
    assert_eq!(heard, [(0, trigger(40, false)), (1, slide(40, true)), (4, Release)]);
}

#[test]
fn a_note_id_picks_its_own_entry_and_wildcards_pick_all() {
    let with_id = |id| NoteRef { id: Some(id), ..NoteRef::new(Channel::FIRST, 40) };
    let by_id_alone = NoteRef { id: Some(3), ..NoteRef::default() };
    let played = [
        Event::NoteOn(with_id(1), 60),
        Event::NoteOn(with_id(2), 127),
        Event::NoteOff(with_id(2)),
        Event::NoteOn(with_id(3), 127),
        Event::NoteOff(by_id_alone),
        Event::NoteOn(with_id(4), 127),
        Event::NoteOff(NoteRef::default()),
    ];
    let heard = hear_events(&mut NoteInput::new(RATE), &(0..).zip(played).collect::<Vec<_>>());
    let (plain, accented) = (slide(40, false), slide(40, true));
    assert_eq!(
        heard,
        (0..)
            .zip([trigger(40, false), accented, plain, accented, plain, accented, Release])
            .collect::<Vec<_>>()
    );
}

#[test]
fn notes_that_touch_retrigger_in_either_order() {
    for key in [40, 43] {
        for order in [[off(40), on(key, 60)], [on(key, 60), off(40)]] {
            let heard = hear(&[(0, on(40, 60)), (9, order[0]), (9, order[1])]);
            assert_eq!(heard, [(0, trigger(40, false)), (9, Release), (9, trigger(key, false))]);
        }
    }
}

#[test]
fn notes_that_end_together_release_on_the_newest_pitch() {
    assert_eq!(hear(&[(0, on(40, 127)), (1, on(43, 60)), (2, off(43)), (2, off(40))])[2..], [(2, Release)]);
}

#[test]
fn a_note_of_zero_length_never_sticks() {
    assert_eq!(hear(&[(0, on(40, 60)), (0, off(40))]), [(0, trigger(40, false)), (0, Release)]);
    assert_eq!(hear(&[(0, off(40)), (0, on(40, 60))]), [(0, trigger(40, false)), (24_000, Release)]);
    let next = hear(&[(0, off(40)), (0, on(40, 60)), (50, on(45, 60))]);
    assert_eq!(next[1..], [(50, Release), (50, trigger(45, false))], "nor does it make the next note slide");
}

#[test]
fn a_stray_note_off_does_nothing() {
    assert_eq!(in_turn(&[off(40), on(43, 60), off(40)]), [trigger(43, false)]);
    assert_eq!(
        hear(&[(0, off(40)), (0, on(40, 60)), (3000, off(40))]),
        [(0, trigger(40, false)), (3000, Release)]
    );
}

#[test]
fn a_full_list_drops_its_oldest() {
    let messages: Vec<Message> = (0..100).map(|key| on(key, 60)).chain((36..100).rev().map(off)).collect();
    assert_eq!(in_turn(&messages)[162..], [slide(36, false), Release]);
}

#[test]
fn the_pedal_holds_lifted_keys_only() {
    let heard = hear(&[
        (0, cc(64, 127)),
        (1, on(40, 60)),
        (2, on(43, 60)),
        (3, off(43)),
        (4, cc(64, 0)),
        (5, off(40)),
    ]);
    assert_eq!(heard, [(1, trigger(40, false)), (2, slide(43, false)), (4, slide(40, false)), (5, Release)]);
    assert_eq!(in_turn(&[cc(64, 127), on(40, 60), off(40), cc(121, 0)]), [trigger(40, false), Release]);
}

#[test]
fn channel_mode_messages_and_chokes_end_notes_despite_the_pedal() {
    for number in 123..=127 {
        assert_eq!(
            in_turn(&[cc(64, 127), on(40, 60), off(40), on(41, 60), cc(number, 0)]).last(),
            Some(&Release)
        );
    }
    assert_eq!(in_turn(&[on(40, 60), cc(120, 0)]), [trigger(40, false), Release, Silence]);
    assert_eq!(in_turn(&[on(40, 60), [0xB5, 120, 0], [0xB5, 123, 0]]), [trigger(40, false)]);
    let mut played = events(&[(0, cc(64, 127)), (1, on(40, 60))]);
    played.push((2, Event::Choke(NoteRef::default())));
    assert_eq!(hear_events(&mut NoteInput::new(RATE), &played)[1..], [(2, Release)]);
}

#[test]
fn all_notes_off_spares_only_the_notes_that_follow_it() {
    assert_eq!(hear(&[(0, cc(123, 0)), (0, on(40, 60))]), [(0, trigger(40, false))]);
    assert_eq!(hear(&[(0, on(40, 60)), (0, cc(123, 0))]), [(0, trigger(40, false)), (0, Release)]);
}

#[test]
fn nothing_sticks_under_random_streams() {
    let mut rng = Rng::with_seed(909);
    for _ in 0..1500 {
        let (mut messages, channels) = (Vec::new(), rng.u8(1..=16));
        for _ in 0..rng.usize(1..90) {
            let (at, channel, key) = (rng.u64(..40) * 700, rng.u8(..channels), rng.u8(40..44));
            let control = |number, value| (at, [0xB0 | channel, number, value]);
            match rng.u8(..12) {
                0 => messages.extend([control(99, 9), control(98, 0x47), control(6, key)]),
                1 => messages.extend([
                    control(101, 0),
                    control(100, rng.u8(..2) * 6),
                    control(6, rng.u8(..128)),
                ]),
                2 => messages.push(control([64, 64, 11, 74, 120, 121, 123][rng.usize(..7)], rng.u8(..128))),
                3 => messages
                    .push((at, [[0xE0, 0xD0, 0xA0, 0x80][rng.usize(..4)] | channel, key, rng.u8(..128)])),
                _ => messages.extend([
                    (at, [0x90 | channel, key, rng.u8(1..128)]),
                    (at + rng.u64(..9) * 700, [0x80 | channel, key, 0]),
                ]),
            }
        }
        messages.extend((0..16).map(|channel| (40_000, [0xB0 | channel, 64, 0])));
        rng.shuffle(&mut messages);
        messages.sort_by_key(|(at, _)| *at);
        let mut gate = false;
        for (_, command) in hear(&messages) {
            match command {
                VoiceCommand::Trigger { .. } => assert!(!std::mem::replace(&mut gate, true)),
                VoiceCommand::Slide { .. } | VoiceCommand::Rename { .. } => assert!(gate),
                Release => assert!(std::mem::take(&mut gate)),
                _ => {}
            }
        }
        assert!(!gate, "{messages:x?}");
    }
}
