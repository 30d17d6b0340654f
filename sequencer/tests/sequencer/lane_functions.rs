//! Each step function, and the order within an instant.

use mordant_dsp::Setting;
use mordant_sequencer::lanes::*;
use mordant_sequencer::midi::Channel;
use mordant_sequencer::*;

use crate::rig::*;

const ONE: Target = Target::Lane(LaneNo::FIRST);

/// A lane of sixteenths that runs these actions on these steps.
fn script(actions: &[(usize, Action)]) -> Lane {
    let mut lane = Lane::default();
    actions.iter().for_each(|(step, action)| lane.steps[*step] = *action);
    lane
}

fn order(target: Target, command: Command) -> Action {
    Action::new(Function::Command { target, command }, 0.0)
}

/// Eight steps of a lane that counts to four, while a later lane runs `actions`.
fn steered(change: impl FnOnce(&mut LaneSettings), actions: &[(usize, Action)]) -> Vec<i32> {
    let mut lane = counting(4);
    change(&mut lane.settings);
    Rig::new(&[], &setup([lane, script(actions)])).play(8 * STEP).lane_steps()
}

fn ordered(change: impl FnOnce(&mut LaneSettings), commands: &[(usize, Command)]) -> Vec<i32> {
    steered(change, &commands.iter().map(|(step, command)| (*step, order(ONE, *command))).collect::<Vec<_>>())
}

fn levels(rig: &Rig) -> Vec<(u64, Option<f32>)> {
    rig.log
        .iter()
        .filter_map(
            |(at, output)| if let Output::Sound(_, value) = output { Some((*at, *value)) } else { None },
        )
        .collect()
}

#[test]
fn play_stop_pause_and_mute_act_on_the_step_that_gives_them() {
    use Command::{Mute, Pause, Play, Record, Stop, Unmute};
    assert_eq!(ordered(|_| (), &[(2, Stop), (5, Play)]), [1, 2, 0, 0, 0, 1, 2, 3]);
    assert_eq!(ordered(|_| (), &[(2, Pause), (5, Play)]), [1, 2, 0, 0, 0, 3, 4, 1]);
    assert_eq!(ordered(|_| (), &[(2, Mute), (5, Unmute)]), [1, 2, 0, 0, 0, 2, 3, 4]);
    assert_eq!(ordered(|lane| lane.state = State::Stop, &[(6, Record)]), [0, 0, 0, 0, 0, 0, 1, 2]);
    assert_eq!(ordered(|lane| lane.loop_mode = LoopMode::OneShot, &[(4, Play)]), [1, 2, 3, 4, 1, 2, 3, 4]);
}

#[test]
fn functions_supply_what_a_clock_patch_leaves_out() {
    use Command::{Advance, Trigger};
    assert_eq!(ordered(|_| (), &[(2, Advance)]), [1, 2, 4, 1, 2, 3, 4, 1]);
    assert_eq!(
        ordered(|lane| lane.patch = ClockPatch::Advance, &[(2, Trigger), (5, Trigger)]),
        [0, 0, 3, 0, 0, 2, 0, 0]
    );
    assert_eq!(
        ordered(|lane| lane.patch = ClockPatch::Play, &[(2, Advance), (5, Advance)]),
        [1, 1, 2, 2, 2, 3, 3, 3]
    );
    let by_hand = [(1, Trigger), (2, Advance), (3, Advance), (6, Trigger)];
    assert_eq!(ordered(|lane| lane.patch = ClockPatch::Neither, &by_hand), [0, 1, 0, 0, 0, 0, 3, 0]);
    assert_eq!(ordered(|lane| lane.state = State::Stop, &by_hand), [0, 1, 0, 0, 0, 0, 3, 0]);
    assert_eq!(ordered(|lane| lane.muted = true, &by_hand), [0; 8]);
}

#[test]
fn play_sync_waits_for_its_clock() {
    let quarters = Some(ClockNo::at(2));
    let waiting = |lane: &mut LaneSettings| (lane.state, lane.play_sync) = (State::Stop, quarters);
    assert_eq!(ordered(waiting, &[(1, Command::Play)]), [0, 0, 0, 0, 1, 2, 3, 4]);
    let on_eighths = |lane: &mut LaneSettings| {
        (lane.state, lane.play_sync, lane.clock) = (State::Stop, Some(ClockNo::at(5)), Some(ClockNo::at(1)));
    };
    assert_eq!(
        ordered(on_eighths, &[(1, Command::Play)]),
        [0, 0, 0, 0, 1, 0, 2, 0],
        "synced at 3.2, on its own clock at 4"
    );
}

#[test]
fn position_is_absolute_or_relative_and_wraps() {
    let position = Function::Position { target: ONE };
    assert_eq!(
        steered(|_| (), &[(1, Action::new(position, 4.0)), (5, Action::by(position, -5.0))]),
        [1, 4, 1, 2, 3, 3, 4, 1]
    );
    let mut looping = counting(4);
    looping.steps[2] = Action::new(position, 2.0);
    assert_eq!(
        Rig::new(&[], &setup([looping])).play(6 * STEP).lane_steps(),
        [1, 2, 0, 2, 0, 2],
        "a lane can send itself back"
    );
}

#[test]
fn every_setting_of_a_lane_can_be_changed() {
    let with = |field, value| {
        steered(|_| (), &[(4, Action::new(Function::SetLane { target: ONE, field }, value))])[4..].to_vec()
    };
    assert_eq!(with(LaneField::Clock, 2.0), [1, 0, 2, 0]);
    assert_eq!(with(LaneField::Start, 3.0), [3, 4, 3, 4]);
    assert_eq!(with(LaneField::End, 2.0), [1, 2, 1, 2]);
    assert_eq!(with(LaneField::Muted, 1.0), [0; 4]);
    assert_eq!(with(LaneField::Reverse, 1.0), [4, 3, 2, 1]);
    assert_eq!(with(LaneField::Patch, 2.0), [1; 4]);
    assert_eq!(with(LaneField::BaseNote, 46.0), [11, 12, 13, 14]);
    assert_eq!(with(LaneField::Scale, 1.0), [0, 2, 2, 4]);
    let set = |field, value| Action::new(Function::SetLane { target: ONE, field }, value);
    assert_eq!(steered(|_| (), &[(1, set(LaneField::LoopMode, 1.0))]), [1, 2, 3, 4, 4, 3, 2, 1]);
    let synced = [(0, set(LaneField::PlaySync, 3.0)), (1, order(ONE, Command::Play))];
    assert_eq!(steered(|lane| lane.state = State::Stop, &synced), [0, 0, 0, 0, 1, 2, 3, 4]);
    let toggle = Action::by(Function::SetLane { target: ONE, field: LaneField::Muted }, 1.0);
    assert_eq!(steered(|_| (), &[(1, toggle), (3, toggle)])[..4], [1, 0, 0, 4]);
}

#[test]
fn a_changed_clock_ticks_on_its_new_grid_from_that_instant() {
    let quarters = |lane: &mut LaneSettings| lane.clock = Some(ClockNo::at(2));
    let set = |field| Function::SetClock { clock: ClockNo::at(2), field };
    assert_eq!(steered(quarters, &[(2, Action::new(set(ClockField::Times), 2.0))]), [1, 0, 2, 0, 3, 0, 4, 0]);
    assert_eq!(steered(quarters, &[(5, Action::by(set(ClockField::Steps), 12.0))]), [1, 0, 0, 0, 2, 3, 4, 1]);
    assert_eq!(steered(quarters, &[(1, Action::new(set(ClockField::Bars), 2.0))]), [1, 0, 0, 0, 0, 0, 0, 0]);
}

#[test]
fn a_step_is_heard_as_rewritten_in_the_same_instant() {
    let set = |field| Function::SetStep { lane: LaneNo::FIRST, step: StepNo::at(1), field };
    assert_eq!(
        steered(
            |_| (),
            &[(1, Action::new(set(StepField::Value), 9.0)), (5, Action::by(set(StepField::Value), 2.0))]
        ),
        [1, 9, 3, 4, 1, 11, 3, 4]
    );
    assert_eq!(steered(|_| (), &[(5, Action::new(set(StepField::Off), 1.0))]), [1, 2, 3, 4, 1, 0, 3, 4]);
    assert_eq!(steered(|_| (), &[(5, Action::new(set(StepField::Channel), 5.0))]), [1, 2, 3, 4, 1, 0, 3, 4]);
    assert_eq!(steered(|_| (), &[(5, Action::new(set(StepField::Relative), 1.0))]), [1, 2, 3, 4, 1, 3, 3, 4]);
    let copy = Function::CopyStep { lane: LaneNo::FIRST, step: StepNo::at(1), from: LaneNo::FIRST };
    assert_eq!(steered(|_| (), &[(5, Action::new(copy, 4.0))]), [1, 2, 3, 4, 1, 4, 3, 4]);
}

#[test]
fn each_argument_reads_back_what_was_written_and_each_function_has_words() {
    for function in Function::KINDS {
        for field in StepField::ALL {
            let mut action = Action::new(*function, 1.0);
            let Some(range) = field.range(&action) else { continue };
            for value in [range.min, range.max] {
                field.write(&mut action, value);
                assert_eq!(field.read(&action).unwrap().0, value, "{function:?} {field:?}");
                assert!(action.describe(&Setup::default()).len() > 8);
            }
        }
    }
    let ramp = Action::by(Function::Sound { setting: Setting::Cutoff, ramp_pct: 50 }, -200.0);
    assert_eq!(ramp.describe(&Setup::default()), "Ramp Cutoff by -200 Hz");
}

#[test]
fn notes_on_the_voice_overlap_when_long_and_end_first_when_they_touch() {
    let note =
        |length_pct, offset| Action::new(Function::Note { velocity: 110, length_pct, channel: None }, offset);
    let mut rig =
        Rig::new(&[], &setup([script(&[(0, note(100, 0.0)), (1, note(150, 3.0)), (2, note(25, 5.0))])]));
    let (on, off) = (|key| Output::VoiceOn { key, velocity: 110 }, |key| Output::VoiceOff { key });
    let expected = [
        (0, on(36)),
        (STEP, off(36)),
        (STEP, on(39)),
        (2 * STEP, on(41)),
        (13_500, off(41)),
        (15_000, off(39)),
    ];
    assert_eq!(rig.play(4 * STEP).log, expected);
}

#[test]
fn controllers_and_nrpns_are_absolute_or_relative() {
    let (cc, nrpn) = (
        Function::Cc { channel: Channel::at(3), number: 74 },
        Function::Nrpn { channel: Channel::FIRST, number: 130 },
    );
    let lane = Lane::of([
        Action::new(cc, 100.0),
        Action::by(cc, 20.0),
        Action::by(cc, 20.0),
        Action::new(nrpn, 1000.0),
    ]);
    let sent: Vec<_> =
        Rig::new(&[], &setup([lane])).play(4 * STEP).midi().into_iter().map(|(_, message)| message).collect();
    assert_eq!(
        sent,
        [
            [0xB3, 74, 100],
            [0xB3, 74, 120],
            [0xB3, 74, 127],
            [0xB0, 99, 1],
            [0xB0, 98, 2],
            [0xB0, 6, 7],
            [0xB0, 38, 104]
        ]
    );
}

#[test]
fn a_sound_parameter_is_the_lanes_until_its_knob_moves_or_the_song_stops() {
    let cutoff = Function::Sound { setting: Setting::Cutoff, ramp_pct: 0 };
    let mut rig = Rig::new(&[], &setup([Lane::of([Action::by(cutoff, 100.0)])]));
    rig.play(2 * STEP).sequencer.set_knob(Setting::Cutoff, 2000.0);
    rig.play(STEP).stop();
    assert_eq!(
        levels(&rig),
        [(0, Some(800.0)), (STEP, Some(900.0)), (2 * STEP, Some(2100.0)), (3 * STEP, None)]
    );
}

#[test]
fn a_ramp_follows_the_knobs_curve_and_a_jump_lands_on_it() {
    let ramp = |ramp_pct, hz| Action::new(Function::Sound { setting: Setting::Cutoff, ramp_pct }, hz);
    let lanes = setup([script(&[(0, ramp(0, 400.0)), (1, ramp(400, 6400.0))])]);
    let sent = levels(Rig::new(&[], &lanes).play(8 * STEP));
    assert_eq!((sent.len(), sent.last()), (97, Some(&(5 * STEP, Some(6400.0)))));
    for (at, hz) in &sent[1..] {
        assert!((hz.unwrap() / (400.0 * 2_f32.powf(*at as f32 / STEP as f32 - 1.0)) - 1.0).abs() < 1e-4);
    }
    let mut rig = Rig::new(&[], &lanes);
    rig.position = 0.75;
    assert!((levels(rig.play(1)).last().unwrap().1.unwrap() - 1600.0).abs() < 1.0);
}

#[test]
fn selecting_and_transposing_are_heard_on_their_own_step() {
    let transposer =
        script(&[(1, Action::new(Function::Transpose, 12.0)), (4, Action::by(Function::Transpose, -1.0))]);
    let selector = script(&[
        (2, Action::by(Function::SelectPattern, 1.0)),
        (3, Action::new(Function::SelectPattern, 2.0)),
    ]);
    let mut rig = Rig::new(&[rising(24, 16), rising(40, 16)], &setup([transposer, selector]));
    assert_eq!(rig.play(5 * STEP).notes(), [24, 37, 52, 53, 53]);
    rig.stop().position = 0.0;
    assert_eq!(rig.play(STEP).notes()[5], 24, "stopping restores the set-up");
}

#[test]
fn a_slide_leads_into_the_pattern_that_a_lane_is_about_to_select() {
    let lanes = setup([script(&[(2, Action::new(Function::SelectPattern, 2.0))])]);
    let signals = Rig::new(&[pattern("-G", "c(s)"), pattern("G", "g")], &lanes).play(2 * STEP + 1).signals();
    assert_eq!(signals[1..], [(2 * STEP, Signal::Slide { note: 43, accent: false })]);
}

#[test]
fn a_lane_can_trigger_and_advance_the_pattern() {
    let (trigger, advance) =
        (order(Target::Pattern, Command::Trigger), order(Target::Pattern, Command::Advance));
    let mut lanes = setup([Lane::of([trigger, advance, Action::default()])]);
    lanes.pattern.patch = ClockPatch::Neither;
    assert_eq!(
        Rig::new(&[rising(36, 16)], &lanes).play(7 * STEP).onsets(),
        [(0, 36), (3 * STEP, 37), (6 * STEP, 38)]
    );
}

#[test]
fn a_call_runs_several_steps_with_control_before_sound() {
    let base = Action::new(Function::SetLane { target: ONE, field: LaneField::BaseNote }, 46.0);
    let mut called = Lane::of([midi_note(1), midi_note(2), base, midi_note(3)]);
    called.settings.state = State::Stop;
    let call =
        Action::new(Function::Call { lane: LaneNo::FIRST, first: StepNo::FIRST, last: StepNo::at(2) }, 0.0);
    let onsets = Rig::new(&[], &setup([called, script(&[(1, call)])])).play(4 * STEP).lane_onsets();
    assert_eq!(onsets, [(STEP, 11), (STEP, 12)]);
}

#[test]
fn a_chain_of_calls_is_cut_eight_deep() {
    let call = |lane, last| {
        Action::new(
            Function::Call { lane: LaneNo::at(lane), first: StepNo::FIRST, last: StepNo::at(last) },
            0.0,
        )
    };
    let mut looping = Lane::of([Action::by(Function::Transpose, 1.0), call(0, 1)]);
    looping.settings.state = State::Stop;
    let lanes = setup([looping, script(&[(0, call(0, 1))])]);
    assert_eq!(Rig::new(&[rising(36, 1)], &lanes).play(STEP).notes(), [44]);
}

#[test]
fn a_lane_started_by_a_later_one_runs_its_control_step_before_any_sound() {
    let mut started = Lane::of([Action::new(Function::Transpose, 5.0)]);
    started.settings.state = State::Stop;
    let lanes = setup([started, script(&[(1, order(ONE, Command::Play))])]);
    assert_eq!(Rig::new(&[rising(36, 1)], &lanes).play(2 * STEP).notes(), [36, 41]);
}
