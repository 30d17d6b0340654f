//! Pitch bend, RPN 0, MPE, note expression and note ties, measured on the audio.

use clack_host::events::event_types::NoteExpressionType;
use clack_host::events::{Match, Pckn};
use mordant_tests::{Event, Timed, level_db, null_db, peak};

use crate::analysis::{CENT, brightness_hz, pitch};
use crate::support::*;

const KEY: u8 = 57;

fn rpn(channel: u8, number: u8, coarse: u8, fine: u8) -> Vec<Event> {
    [(101, 0), (100, number), (6, coarse), (38, fine)]
        .map(|(cc, value)| Event::cc(channel, cc, value))
        .to_vec()
}

/// Makes the first channel the master of an MPE zone with all the others as members.
fn mpe_zone() -> Vec<Event> {
    rpn(0, 6, 15, 0)
}

/// A steady tone's settled part, after `events` have come one a frame.
fn settled(events: impl IntoIterator<Item = Event>) -> Vec<f32> {
    between(&play(STEADY, 0.6, &events.into_iter().enumerate().collect::<Vec<_>>()), 0.25..0.6).to_vec()
}

#[track_caller]
fn assert_bent(events: impl IntoIterator<Item = Event>, semitones: f64) {
    assert_near(pitch(&settled(events)), f64::from(KEY) + semitones, CENT);
}

#[test]
fn the_wheel_spans_two_semitones() {
    for amount in [-8192, -3000, 1, 8191] {
        assert_bent([Event::on(0, KEY, PLAIN), Event::bend(0, amount)], 2.0 * f64::from(amount) / 8192.0);
    }
}

#[test]
fn rpn_0_sets_the_range_with_cents_for_its_own_channel() {
    for (semitones, cents, amount) in [(12, 0, 8191), (7, 50, -4096), (96, 0, 1001)] {
        let bent_on = |channel| [Event::bend(channel, amount), Event::on(channel, KEY, PLAIN)];
        let wheel = f64::from(amount) / 8192.0;
        let range = f64::from(semitones) + f64::from(cents) / 100.0;
        assert_bent(rpn(3, 0, semitones, cents).into_iter().chain(bent_on(3)), range * wheel);
        assert_bent(rpn(3, 0, semitones, cents).into_iter().chain(bent_on(4)), 2.0 * wheel);
    }
}

#[test]
fn an_mpe_member_bends_by_48_semitones_and_its_master_adds_two() {
    let member = [mpe_zone(), vec![Event::bend(5, 1024), Event::on(5, KEY, PLAIN)]].concat();
    assert_bent(member.clone(), 6.0);
    assert_bent(member.iter().cloned().chain([Event::bend(0, -4096)]), 5.0);
    assert_bent(member.into_iter().chain([Event::bend(6, 8191)]), 6.0);
}

#[test]
fn a_just_tetrachord_on_d_is_in_tune_one_note_to_a_channel() {
    for (channel, ratio) in (1..).zip([1.0, 13.0 / 12.0, 6.0 / 5.0, 4.0 / 3.0]) {
        let wanted = 50.0 + 12.0 * f64::log2(ratio);
        let amount = ((wanted - wanted.round()) / 48.0 * 8192.0).round() as i16;
        let events = [Event::bend(channel, amount), Event::on(channel, wanted.round() as u8, PLAIN)];
        assert_near(pitch(&settled(mpe_zone().into_iter().chain(events))), wanted, CENT);
    }
}

#[test]
fn pressure_and_slide_on_an_mpe_member_open_the_filter_of_its_note_alone() {
    let with = |events: &[Event]| settled([&mpe_zone(), &[Event::on(2, 45, PLAIN)][..], events].concat());
    let untouched = with(&[]);
    for touch in [|channel: u8| Event::Midi([0xD0 | channel, 127, 0]), |channel| Event::cc(channel, 74, 127)]
    {
        assert!(brightness_hz(&with(&[touch(2)])) > brightness_hz(&untouched) * 1.1, "{:?}", touch(2));
        assert_same(&with(&[touch(3)]), &untouched, touch(3));
    }
}

#[test]
fn tuning_expression_moves_its_own_note_and_adds_to_the_bend() {
    let note = Pckn::new(0u16, 0u16, u16::from(KEY), 7u32);
    let by_id = |id: u32| Pckn::new(Match::All, Match::All, Match::All, id);
    let tuned = |note, semitones| Event::Expression(note, NoteExpressionType::Tuning, semitones);
    let on = || Event::NoteOn(note, 0.6);
    assert_bent([on(), tuned(note, 0.37)], 0.37);
    assert_bent([on(), tuned(by_id(7), 19.02)], 19.02);
    assert_bent([on(), tuned(Event::note(0, KEY), -7.5), Event::bend(0, 4096)], -6.5);
    assert_bent([on(), tuned(by_id(8), 5.0), tuned(Event::note(0, KEY + 1), 5.0)], 0.0);
}

#[test]
fn a_tuning_sent_with_its_note_is_there_from_the_start() {
    let tuning = Event::Expression(Event::note(0, KEY), NoteExpressionType::Tuning, 12.0);
    let tuned = play(STEADY, 0.2, &[(100, Event::on(0, KEY, PLAIN)), (100, tuning)]);
    assert!(null_db(&tuned, &play(STEADY, 0.2, &[(100, Event::on(0, KEY + 12, PLAIN))])) < -60.0);
}

#[test]
fn the_other_note_expressions_are_heard() {
    let with =
        |kind, value| settled([Event::on(0, 45, PLAIN), Event::Expression(Event::note(0, 45), kind, value)]);
    let plain = settled([Event::on(0, 45, PLAIN)]);
    assert!(brightness_hz(&with(NoteExpressionType::Pressure, 1.0)) > brightness_hz(&plain) * 1.1);
    assert!(brightness_hz(&with(NoteExpressionType::Brightness, 1.0)) > brightness_hz(&plain) * 1.1);
    assert!(level_db(&with(NoteExpressionType::Expression, 0.5)) < level_db(&plain) - 3.0);
    assert!(level_db(&with(NoteExpressionType::Volume, 0.5)) < level_db(&plain) - 3.0);
}

fn announced_end(frame: usize) -> Vec<Timed> {
    let events = [Event::cc(0, 99, 9), Event::cc(0, 98, 71), Event::cc(0, 6, KEY), Event::off(0, KEY)];
    [(0, Event::on(0, KEY, PLAIN))].into_iter().chain(events.map(|event| (frame, event))).collect()
}

#[test]
fn a_tie_between_equal_pitches_is_inaudible() {
    let unbroken = play(&[], 0.6, &[(0, Event::on(0, KEY, PLAIN))]);
    for gap in [0, frames(0.003)] {
        let handover =
            [Event::bend(1, -4096), Event::on(1, KEY + 1, PLAIN)].map(|event| (frames(0.3) + gap, event));
        let tied = play(&[], 0.6, &[announced_end(frames(0.3)), handover.to_vec()].concat());
        assert!(null_db(&tied, &unbroken) < -50.0, "with a gap of {gap} frames");
    }
}

#[test]
fn an_announced_tie_with_no_note_on_releases() {
    let audio = play(STEADY, 0.8, &announced_end(frames(0.3)));
    assert!(peak(between(&audio, 0.33..0.345)) > 0.01 && peak(between(&audio, 0.7..0.8)) < SILENT);
}

#[test]
fn a_members_note_ends_although_its_zone_has_gone_and_its_channel_is_filtered_out() {
    let start = [mpe_zone(), vec![Event::cc(4, 64, 127), Event::on(4, KEY, PLAIN)]].concat();
    let end = [rpn(0, 6, 0, 0), vec![Event::off(4, KEY), Event::cc(4, 64, 0)]].concat();
    let events: Vec<_> = (0..).zip(start).chain((frames(0.2)..).zip(end)).collect();
    let audio = play(&[STEADY, &[("Input Channel", "1")]].concat(), 0.7, &events);
    assert!(peak(between(&audio, 0.1..0.2)) > 0.01 && peak(between(&audio, 0.6..0.7)) < SILENT);
}
