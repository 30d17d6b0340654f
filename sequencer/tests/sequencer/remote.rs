//! Remote control and recording.

use mordant_sequencer::lanes::*;
use mordant_sequencer::midi::Channel;
use mordant_sequencer::*;

use crate::rig::*;

fn touch(rig: &mut Rig, control: Control, value: u8) -> bool {
    rig.with(|sequencer, now, mut out| sequencer.remote(control, Channel::FIRST, value, now, &mut out))
}

#[test]
fn a_slider_picks_a_pattern_and_a_key_launches_it() {
    let (mut lanes, select) = (Setup::default(), Action::new(Function::SelectPattern, 1.0));
    lanes.remotes.extend([
        Remote::new(Control::Cc(1), RemoteMode::SetValue, select),
        Remote::new(Control::Note(60), RemoteMode::Call, select),
    ]);
    let mut rig = Rig::new(&[rising(24, 16), rising(30, 16), rising(40, 16)], &lanes);
    assert!(touch(rig.play(10), Control::Cc(1), 4));
    assert!(!touch(rig.play(STEP), Control::Note(61), 100));
    assert!(touch(&mut rig, Control::Note(60), 1));
    assert_eq!(rig.play(2 * STEP).notes(), [24, 25, 40, 41]);
}

#[test]
fn pads_jump_to_steps_and_a_knob_follows() {
    let mut lanes = setup([counting(8)]);
    let position = Action::new(Function::Position { target: Target::Lane(LaneNo::FIRST) }, 6.0);
    let base = Action::new(
        Function::SetLane { target: Target::Lane(LaneNo::FIRST), field: LaneField::BaseNote },
        0.0,
    );
    let mut elsewhere = Remote::new(Control::Cc(21), RemoteMode::Call, position);
    elsewhere.channel = Some(Channel::LAST);
    lanes.remotes.extend([
        Remote::new(Control::Cc(20), RemoteMode::Call, position),
        Remote::new(Control::Cc(2), RemoteMode::Follow, base),
        elsewhere,
    ]);
    let mut rig = Rig::new(&[], &lanes);
    for (control, value) in [(20, 127), (20, 0), (2, 46), (21, 127)] {
        touch(rig.play(10), Control::Cc(control), value);
        rig.play(STEP - 10);
    }
    assert_eq!(rig.play(STEP).lane_steps(), [1, 6, 7, 18, 11]);
}

#[test]
fn a_remote_change_outlasts_a_jump_but_not_a_stop() {
    let mut lanes = setup([counting(4)]);
    let mute = Function::Command { target: Target::Lane(LaneNo::FIRST), command: Command::Mute };
    lanes.remotes.push(Remote::new(Control::Note(60), RemoteMode::Call, Action::new(mute, 0.0)));
    let mut rig = Rig::new(&[], &lanes);
    touch(rig.play(STEP), Control::Note(60), 100);
    rig.position = 8.0;
    assert_eq!(rig.play(BAR).lane_onsets().len(), 1);
    assert_eq!(rig.stop().play(STEP).lane_onsets().len(), 2);
}

#[test]
fn a_note_called_while_stopped_ends() {
    let mut rig = Rig::new(&[], &Setup::default());
    rig.stop().with(|sequencer, now, mut out| sequencer.call(midi_note(4), now, &mut out));
    rig.block(STEP, &Transport::default());
    assert_eq!(rig.midi(), [(500, [0x91, 40, 90]), (3499, [0x81, 40, 90])]);
}

#[test]
fn recording_writes_to_the_nearest_step() {
    let (mut bank, mut lanes) = (Bank::default(), setup([counting(4)]));
    (lanes.pattern.state, lanes.lanes[0].settings.state) = (State::Record, State::Record);
    let (mut rig, mut edits) = (Rig::new(&[], &lanes), Vec::new());
    for (wait, key) in [(STEP + 500, 43), (2 * STEP - 1000, 46)] {
        let now = rig.play(wait).now;
        rig.sequencer.record(key, (90, true), now, &mut |edit| edits.push(edit));
    }
    edits.iter().for_each(|edit| edit.apply(&mut bank, &mut lanes));
    assert_eq!(bank[Slot::FIRST], pattern("-G-G ---- ---- ----", "g(a) a#(a)"));
    assert_eq!(lanes.lanes[0].steps[..4], [1, 7, 3, 10].map(midi_note));
}
