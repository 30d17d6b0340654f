//! Bend, its range, MPE, expression and note ties, as commands to the voice.

use mordant_sequencer::VoiceCommand::{Bend, Release, Rename, Trigger};
use mordant_sequencer::midi::{Channel, Message};
use mordant_sequencer::*;

use crate::rig::*;

const HALF_UP: u16 = 12_288;

fn bend(channel: u8, value: u16) -> Message {
    [0xE0 | channel, value as u8 & 127, (value >> 7) as u8]
}

fn controls(channel: u8, pairs: &[(u8, u8)]) -> Vec<Message> {
    pairs.iter().map(|(number, value)| [0xB0 | channel, *number, *value]).collect()
}

fn rpn(channel: u8, number: u8, value: u8) -> Vec<Message> {
    controls(channel, &[(101, 0), (100, number), (6, value)])
}

fn tie(channel: u8, key: u8) -> Vec<Message> {
    controls(channel, &[(99, 9), (98, 0x47), (6, key)])
}

/// The commands for groups of messages, where each group shares a sample.
fn groups(groups: &[&[Message]]) -> Vec<VoiceCommand> {
    let timed: Vec<_> =
        (0..).zip(groups).flat_map(|(at, group)| group.iter().map(move |message| (at, *message))).collect();
    hear(&timed).into_iter().map(|(_, command)| command).collect()
}

fn expression(cutoff_octaves: f32, gain: f32) -> VoiceCommand {
    VoiceCommand::Expression { cutoff_octaves, gain }
}

#[test]
fn a_note_follows_its_own_channel_from_before_it_starts_until_after_it_ends() {
    let heard = groups(&[
        &[bend(2, HALF_UP)],
        &[[0x92, 40, 60]],
        &[bend(3, 0)],
        &[[0x82, 40, 0]],
        &[bend(3, 9)],
        &[bend(2, 8193)],
    ]);
    assert_eq!(heard, [Trigger { note: 40, bend: 1.0, accent: false }, Release, Bend(2.0 / 8192.0)]);
}

#[test]
fn rpn_0_sets_one_channels_range_with_cents_up_to_96() {
    let range_of = |setup: &[Message], channel: u8| match groups(&[
        setup,
        &[bend(channel, 0), [0x90 | channel, 40, 60]],
    ])[0]
    {
        Trigger { bend, .. } => -bend,
        other => panic!("{other:?}"),
    };
    assert_eq!(range_of(&[rpn(1, 0, 7), controls(1, &[(38, 25), (101, 127), (100, 127)])].concat(), 1), 7.25);
    assert_eq!(range_of(&rpn(1, 0, 7), 2), 2.0);
    assert_eq!(range_of(&rpn(1, 0, 127), 1), 96.0);
    assert_eq!(range_of(&controls(1, &[(6, 12), (100, 0), (101, 0)]), 1), 12.0, "in a VST3 host's order");
    assert_eq!(range_of(&controls(1, &[(99, 0), (98, 0), (6, 12)]), 1), 2.0);
    assert_eq!(range_of(&rpn(0, 6, 3), 3), 48.0);
    assert_eq!(range_of(&rpn(0, 6, 3), 4), 2.0);
    assert_eq!(range_of(&rpn(15, 6, 2), 13), 48.0);
    assert_eq!(range_of(&[rpn(0, 6, 3), rpn(1, 0, 24)].concat(), 3), 24.0, "one member sets the zone");
    assert_eq!(range_of(&[rpn(0, 6, 3), rpn(0, 6, 0)].concat(), 3), 2.0);
}

#[test]
fn an_mpe_master_adds_to_its_members() {
    let heard = groups(&[
        &rpn(0, 6, 15),
        &[bend(4, HALF_UP), [0x94, 40, 60]],
        &[bend(0, 0)],
        &[[0xB4, 74, 96]],
        &[[0xB0, 123, 0]],
    ]);
    assert_eq!(
        heard,
        [Trigger { note: 40, bend: 24.0, accent: false }, Bend(22.0), expression(1.0, 1.0), Release]
    );
}

#[test]
fn a_return_to_a_held_note_brings_back_its_bend_and_expression() {
    let heard = groups(&[
        &[bend(1, HALF_UP), [0xD1, 127, 0], [0x91, 40, 60]],
        &[[0xB2, 11, 0], [0x92, 45, 60]],
        &[[0x82, 45, 0]],
    ]);
    let back = VoiceCommand::Slide { note: 40, bend: 1.0, accent: false };
    assert_eq!(
        heard[1..],
        [expression(2.0, 1.0), slide(45, false), expression(0.0, 0.0), back, expression(2.0, 1.0)]
    );
}

#[test]
fn note_expression_on_the_same_sample_is_part_of_the_attack() {
    let note = NoteRef { id: Some(7), ..NoteRef::new(Channel::FIRST, 40) };
    let tuning = |id, semitones| {
        Event::Expression(NoteRef { id: Some(id), ..NoteRef::default() }, Expression::Tuning, semitones)
    };
    let played = [
        (0, Event::NoteOn(note, 60)),
        (0, tuning(7, 0.5)),
        (1, tuning(8, 3.0)),
        (2, tuning(7, f32::NAN)),
        (3, tuning(7, -1.0)),
    ];
    let heard = hear_events(&mut NoteInput::new(RATE), &played);
    assert_eq!(heard, [(0, Trigger { note: 40, bend: 0.5, accent: false }), (3, Bend(-1.0))]);
}

#[test]
fn a_tie_renames_the_note_however_it_is_announced_or_ordered() {
    let (start, off, new_bend, on) = ([0x90, 40, 127], [0x80, 40, 0], bend(1, 0), [0x91, 44, 20]);
    let expected = [trigger(40, true), Rename { note: 44, bend: -2.0 }, Release];
    let end: &[Message] = &[[0x81, 44, 0]];
    for announcement in [tie(0, 40), tie(1, 40), controls(0, &[(99, 0x47), (98, 9), (6, 40)])] {
        assert_eq!(groups(&[&[start], &announcement, &[off], &[new_bend], &[on], end]), expected);
        assert_eq!(groups(&[&[start], &announcement, &[new_bend, on], &[off], end]), expected);
        let mut together = [announcement, vec![off, new_bend, on]].concat();
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..200 {
            assert_eq!(groups(&[&[start], &together, end]), expected, "{together:x?}");
            rng.shuffle(&mut together);
        }
    }
}

#[test]
fn a_second_tie_works_when_the_host_drops_its_repeated_ccs() {
    let first =
        [tie(0, 40), vec![[0x80, 40, 0], [0x90, 42, 60]], controls(0, &[(101, 127), (100, 127)])].concat();
    let heard = groups(&[&[[0x90, 40, 60]], &first, &[[0xB0, 6, 42], [0x80, 42, 0], [0x90, 44, 60]]]);
    assert_eq!(heard[1..], [Rename { note: 42, bend: 0.0 }, Rename { note: 44, bend: 0.0 }]);
}

#[test]
fn a_tie_between_equal_pitches_keeps_expression_and_says_nothing() {
    let heard =
        groups(&[&[[0xD0, 127, 0], [0x90, 40, 60]], &tie(0, 40), &[[0x80, 40, 0]], &[[0x93, 40, 127]]]);
    assert_eq!(heard, [trigger(40, false), expression(2.0, 1.0)]);
}

#[test]
fn on_one_channel_the_next_notes_bend_does_not_move_the_old_note() {
    let heard = groups(&[&[[0x90, 40, 60]], &tie(0, 40), &[[0x80, 40, 0]], &[bend(0, 0)], &[[0x90, 42, 60]]]);
    assert_eq!(heard[1..], [Rename { note: 42, bend: -2.0 }]);
}

#[test]
fn an_announced_tie_with_no_note_on_releases_after_50_ms() {
    let mut messages = vec![(0, [0x90, 40, 60])];
    messages.extend(tie(0, 40).into_iter().chain([[0x80, 40, 0]]).map(|message| (100, message)));
    messages.push((9000, [0x90, 45, 60]));
    assert_eq!(hear(&messages), [(0, trigger(40, false)), (2500, Release), (9000, trigger(45, false))]);
}
