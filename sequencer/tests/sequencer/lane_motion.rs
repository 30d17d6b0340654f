//! Clocks, and the ways in which lanes and the pattern move.

use mordant_sequencer::lanes::*;
use mordant_sequencer::*;

use crate::rig::*;

fn steps_with(count: u64, change: impl FnOnce(&mut LaneSettings)) -> Vec<i32> {
    let mut lane = counting(4);
    change(&mut lane.settings);
    Rig::new(&[], &setup([lane])).play(count * STEP).lane_steps()
}

fn pattern_with(line: Pattern, steps: u64, change: impl FnOnce(&mut LaneSettings)) -> Vec<(u64, Signal)> {
    let mut setup = Setup::default();
    change(&mut setup.pattern);
    Rig::new(&[line], &setup).play(steps * STEP).signals()
}

#[test]
fn lanes_of_different_lengths_make_a_polymeter() {
    let mut rig = Rig::new(&[], &setup([counting(4), Lane::of((11..=15).map(midi_note))]));
    let offsets: Vec<i32> = rig.play(21 * STEP).lane_onsets().iter().map(|(_, offset)| *offset).collect();
    assert_eq!(offsets, (0..21).flat_map(|step| [1 + step % 4, 11 + step % 5]).collect::<Vec<_>>());
}

#[test]
fn both_fractions_of_a_clock_count_and_its_rate_is_limited() {
    let ticks_in_four_bars = |[steps, bars, times, over]: [u8; 4]| {
        let mut setup = setup([counting(1)]);
        (setup.clocks[0], setup.lanes[0].settings.clock) =
            (Clock { steps, bars, times, over }, Some(ClockNo::FIRST));
        Rig::new(&[], &setup).play(4 * BAR).lane_onsets().len()
    };
    let clocks = [[4, 1, 1, 1], [4, 1, 3, 1], [4, 1, 1, 8], [32, 1, 32, 1], [1, 32, 1, 32], [0, 0, 0, 0]];
    assert_eq!(clocks.map(ticks_in_four_bars), [16, 48, 2, 128, 1, 4]);
}

#[test]
fn a_lane_ticks_on_the_nearest_sample_for_a_thousand_bars() {
    for (beats, unit) in [(4, 4), (3, 4), (7, 8), (5, 4)] {
        let mut setup = setup([counting(1)]);
        (setup.clocks[0], setup.lanes[0].settings.clock) =
            (Clock { steps: 7, bars: 3, times: 11, over: 5 }, Some(ClockNo::FIRST));
        let (mut rig, bar) = (Rig::new(&[], &setup), (BAR * beats / unit));
        while rig.now < 1000 * bar {
            let mut transport = Transport::playing_at(rig.now as f64 / 24_000.0, 120.0);
            transport.signature = Some((beats as i32, unit as i32));
            rig.block(4000, &transport);
        }
        let onsets = rig.lane_onsets();
        assert_eq!(onsets.len(), 5134);
        for (tick, (at, _)) in (0..).zip(onsets) {
            assert!((at * 77).abs_diff(tick * bar * 15) <= 39, "tick {tick} in {beats}/{unit}");
        }
    }
}

#[test]
fn directions_and_loop_modes() {
    let of = |reverse, mode| steps_with(10, |lane| (lane.reverse, lane.loop_mode) = (reverse, mode));
    assert_eq!(of(false, LoopMode::Loop), [1, 2, 3, 4, 1, 2, 3, 4, 1, 2]);
    assert_eq!(of(true, LoopMode::Loop), [4, 3, 2, 1, 4, 3, 2, 1, 4, 3]);
    assert_eq!(of(false, LoopMode::PingPong), [1, 2, 3, 4, 4, 3, 2, 1, 1, 2]);
    assert_eq!(of(true, LoopMode::PingPong), [4, 3, 2, 1, 1, 2, 3, 4, 4, 3]);
    assert_eq!(of(false, LoopMode::OneShot), [1, 2, 3, 4, 0, 0, 0, 0, 0, 0]);
    assert_eq!(of(true, LoopMode::OneShot), [4, 3, 2, 1, 0, 0, 0, 0, 0, 0]);
}

#[test]
fn range_and_first_step() {
    assert_eq!(steps_with(5, |lane| (lane.start, lane.end) = (Nth::at(1), Nth::at(2))), [2, 3, 2, 3, 2]);
    assert_eq!(steps_with(5, |lane| lane.first_step = Some(Nth::at(2))), [3, 4, 1, 2, 3]);
    assert_eq!(
        steps_with(3, |lane| (lane.start, lane.first_step) = (Nth::at(2), Some(Nth::at(0)))),
        [3, 4, 3]
    );
}

#[test]
fn stopped_paused_and_muted_lanes_are_silent() {
    assert_eq!(steps_with(2, |lane| lane.state = State::Stop), [0, 0]);
    assert_eq!(steps_with(2, |lane| lane.state = State::Pause), [0, 0]);
    assert_eq!(steps_with(2, |lane| lane.muted = true), [0, 0]);
    assert_eq!(steps_with(2, |lane| lane.state = State::Record), [1, 2]);
}

#[test]
fn notes_are_offsets_from_the_base_locked_to_the_scale() {
    assert_eq!(steps_with(4, |lane| (lane.base_note, lane.scale) = (38, Scale::Minor)), [2, 4, 5, 5]);
    for scale in Scale::ALL {
        assert!(
            (-70..70).all(|note| scale.degrees().contains(&scale.lock(note).rem_euclid(12))),
            "{scale:?}"
        );
    }
}

#[test]
fn in_reverse_a_303_note_keeps_its_pitch_flags_and_tied_length() {
    let signals = pattern_with(pattern("GOO-GG", "c(a) e g(s)"), 6, |lane| lane.reverse = true);
    let expected = [
        (0, Signal::Trigger { note: 43, accent: false }),
        (STEP, Signal::Slide { note: 40, accent: false }),
        (9000, Signal::Release),
        (3 * STEP, Signal::Trigger { note: 36, accent: true }),
        (33_000, Signal::Release),
    ];
    assert_eq!(signals, expected);
}

#[test]
fn in_reverse_a_tie_over_the_end_keeps_its_length_too() {
    let times: Vec<u64> =
        pattern_with(pattern("O-G", "c"), 5, |lane| lane.reverse = true).iter().map(|(at, _)| *at).collect();
    assert_eq!(times, [2 * STEP, 21_000]);
}

#[test]
fn in_ping_pong_a_tied_note_at_the_turn_plays_whole_both_ways() {
    let signals = pattern_with(pattern("GGO", "c g"), 6, |lane| lane.loop_mode = LoopMode::PingPong);
    let times: Vec<u64> = signals.iter().map(|(at, _)| *at).collect();
    assert_eq!(times, [0, 3000, STEP, 15_000, 3 * STEP, 27_000, 5 * STEP, 33_000]);
}

#[test]
fn the_pattern_takes_a_clock_a_range_a_base_note_and_a_scale() {
    let mut setup = Setup::default();
    let lane = &mut setup.pattern;
    (lane.clock, lane.start, lane.end) = (Some(ClockNo::at(5)), Nth::at(1), Nth::at(3));
    (lane.base_note, lane.scale) = (48, Scale::Major);
    let onsets = Rig::new(&[rising(36, 16)], &setup).play(BAR).onsets();
    assert_eq!(onsets, [(0, 48), (19_200, 50), (38_400, 50), (57_600, 48), (76_800, 50)]);
}

#[test]
fn a_one_shot_pattern_ends_its_last_note() {
    let signals = pattern_with(pattern("G", "c(s)"), 4, |lane| lane.loop_mode = LoopMode::OneShot);
    assert_eq!(signals, [(0, Signal::Trigger { note: 36, accent: false }), (3000, Signal::Release)]);
}

#[test]
fn an_edit_while_playing_lands_where_playing_from_the_top_would_be() {
    let mut rig = Rig::new(&[], &Setup::default());
    rig.play(7 * STEP + 10).sequencer.load(&Bank::default(), &setup([counting(5)]));
    let mut edited = setup([counting(5)]);
    edited.lanes[0].steps[0] = midi_note(9);
    rig.play(2 * STEP).sequencer.load(&Bank::default(), &edited);
    assert_eq!(rig.play(2 * STEP).lane_steps()[7..], [0, 4, 5, 9, 2]);
}

#[test]
fn every_template_does_something_and_a_full_set_up_refuses() {
    for template in Template::ALL {
        let mut setup = Setup::default();
        assert_eq!(template.add_to(&mut setup, Slot::FIRST), Some(LaneNo::FIRST));
        let log = |setup: &Setup| {
            std::mem::take(&mut Rig::new(&[rising(36, 16), rising(24, 16)], setup).play(4 * BAR).log)
        };
        assert_ne!(log(&setup), log(&Setup::default()), "{template:?}");
    }
    assert_eq!(Template::Fill.add_to(&mut setup([counting(1); 12]), Slot::FIRST), None);
}
