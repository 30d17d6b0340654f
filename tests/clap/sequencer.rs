//! The sequencer under a running transport. The patterns are those of `fixtures/bank.json`.

use mordant_tests::{Blocks, Cycle, Event, Recording, Timed, Transport, Wrap, peak};

use crate::blocks::awkward_blocks;
use crate::support::*;

/// A tempo at which steps fall between samples.
const BPM: f64 = 137.0;
const STEP_FRAMES: f64 = RATE * 15.0 / BPM;

/// The first pattern's notes, worked out from its text: start and end in steps, key, velocity.
pub const LINE: [(f64, f64, u8, u8); 11] = [
    (0.0, 0.5, 36, 127),
    (1.0, 1.5, 48, 63),
    (2.0, 3.5, 39, 63),
    (3.0, 3.5, 43, 63),
    (4.0, 5.5, 34, 127),
    (7.0, 7.5, 41, 63),
    (8.0, 8.5, 48, 127),
    (10.0, 11.5, 43, 63),
    (11.0, 11.5, 42, 127),
    (12.0, 13.5, 36, 63),
    (15.0, 15.5, 48, 63),
];
/// The only key in the second pattern.
const SECOND_PATTERN_KEY: u8 = 40;

fn at(steps: f64) -> usize {
    (steps * STEP_FRAMES).round() as usize
}

fn keys(recording: &Recording) -> Vec<u8> {
    recording.note_ons().iter().map(|&(_, key, _)| key).collect()
}

pub fn line_keys() -> Vec<u8> {
    LINE.map(|(_, _, key, _)| key).to_vec()
}

/// The first pattern as a piano roll would hold it.
fn line_as_notes() -> Vec<Timed> {
    let mut events = Vec::new();
    for (start, end, key, velocity) in LINE {
        let (note, velocity) = (Event::note(0, key), f64::from(f32::from(velocity) / 127.0));
        events.push((at(start), Event::NoteOn(note, velocity)));
        events.push((at(end), Event::NoteOff(note, velocity)));
    }
    events.sort_by_key(|&(frame, _)| frame);
    events
}

#[test]
fn notes_go_out_on_their_samples_and_sound_like_the_piano_roll_at_any_block_size() {
    let notes = line_as_notes();
    let from_notes = track(&[]).render(at(16.0), &notes).left;
    for blocks in awkward_blocks() {
        let mut track = sequencer(&[], BPM);
        track.audio.blocks = blocks.clone();
        let recording = track.render(at(16.0), &[]);
        assert_eq!(recording.events, notes, "{blocks:?}");
        assert_same(&recording.left, &from_notes, blocks);
    }
}

#[test]
fn a_loop_plays_each_step_once_however_the_host_tells_of_the_wrap() {
    const LAPS: usize = 12;
    for wrap in [Wrap::SplitsBlock, Wrap::SendsEvent, Wrap::SaysNothing] {
        for (first, length) in [(0.0, 4.0), (1.0, 3.7), (7.0, 1.25)] {
            let in_loop = LINE.iter().filter(|(start, ..)| (first..first + length).contains(start));
            let lap = |lap| in_loop.clone().map(move |note| (note.0 - first + lap as f64 * length, note.2));
            let expected: Vec<_> = (0..LAPS).flat_map(lap).collect();
            for blocks in
                [Blocks::Fixed(4096), Blocks::Fixed(100), Blocks::Random(fastrand::Rng::with_seed(7))]
            {
                let case = format!("{wrap:?}, {length} steps from step {first}, {blocks:?}");
                let mut track = sequencer(&[], BPM);
                let cycle = Some(Cycle { beats: first / 4.0..(first + length) / 4.0, wrap });
                track.audio.transport =
                    Some(Transport { beats: first / 4.0, cycle, ..Transport::playing_at(BPM) });
                track.audio.blocks = blocks;
                // Automation splits the blocks once more, before and after the wrap.
                let cutoff = track.plugin.param("Cutoff").id;
                let frames = at(LAPS as f64 * length) - 2;
                let sweep: Vec<_> =
                    (0..frames).step_by(701).map(|frame| (frame, Event::Param(cutoff, 0.3))).collect();
                let played = track.render(frames, &sweep);

                assert_eq!(keys(&played), expected.iter().map(|note| note.1).collect::<Vec<_>>(), "{case}");
                for ((frame, ..), (step, _)) in played.note_ons().into_iter().zip(&expected) {
                    assert!(frame.abs_diff(at(*step)) <= 1, "{case}: step {step} came at frame {frame}");
                }
                track.audio.transport = Some(Transport::default());
                assert_eq!(played.open_notes() + track.render(512, &[]).open_notes(), 0, "{case}");
            }
        }
    }
}

#[test]
fn starting_anywhere_plays_what_playing_from_the_top_would() {
    for start_step in [7.0, 16.0 * 250.0 + 7.0, -9.0] {
        let mut track = sequencer(&[], BPM);
        track.audio.transport = Some(Transport { beats: start_step / 4.0, ..Transport::playing_at(BPM) });
        let expected: Vec<_> =
            LINE[5..].iter().map(|&(step, _, key, velocity)| (at(step - 7.0), key, velocity)).collect();
        assert_eq!(track.render(at(8.9), &[]).note_ons(), expected, "from step {start_step}");
    }
}

#[test]
fn stopping_or_changing_the_mode_in_a_slide_ends_both_notes_and_the_sound() {
    for stops in [true, false] {
        let mut track = sequencer(&[("Amp Sustain", "100 %")], BPM);
        assert_eq!(track.render(at(3.2), &[]).open_notes(), 2);
        let to_notes_mode = [(0, track.plugin.change("Play Mode", "notes"))];
        track.audio.transport.as_mut().unwrap().playing = !stops;
        let after = track.render(frames(0.5), if stops { &[] } else { &to_notes_mode });
        assert_eq!((after.open_notes(), after.events.last().unwrap().0), (-2, 0));
        assert!(peak(between(&after.left, 0.4..0.5)) < SILENT);
    }
}

#[test]
fn a_parameter_a_program_change_or_a_low_key_queues_the_next_pattern() {
    let selectors = [plugin(&[]).change("Pattern", "2"), Event::Midi([0xC0, 1, 0]), Event::on(0, 1, PLAIN)];
    for selector in selectors {
        for frame in [at(5.3), at(16.0)] {
            let played = sequencer(&[], BPM).render(at(19.0), &[(frame, selector.clone())]);
            assert_eq!(
                keys(&played),
                [line_keys(), vec![SECOND_PATTERN_KEY; 2]].concat(),
                "{selector:?} at {frame}"
            );
            assert_eq!(played.note_ons()[LINE.len()].0, at(16.0));
        }
    }
}

#[test]
fn a_pattern_chosen_by_program_change_is_saved_with_the_project() {
    let mut chosen = sequencer(&[], BPM);
    chosen.render(512, &[(0, Event::Midi([0xC0, 1, 0]))]);
    let mut reopened = sequencer(&[], BPM);
    assert!(reopened.plugin.restore(&chosen.plugin.save()));
    assert_eq!(keys(&reopened.render(at(3.0), &[])), [SECOND_PATTERN_KEY; 2]);
}

#[test]
fn a_chain_plays_as_one_with_triplets_in_their_own_time() {
    let played = sequencer(&[("Pattern", "2"), ("Chain Length", "2")], BPM).render(at(20.5), &[]);
    let ending = [(14.0, 40), (16.0, 45), (16.0 + 4.0 / 3.0, 47), (16.0 + 8.0 / 3.0, 38), (20.0, 40)];
    assert_eq!(played.note_ons()[7..], ending.map(|(step, key)| (at(step), key, 63)));
}

#[test]
fn keys_transpose_the_pattern_and_in_keys_mode_run_it() {
    let fifth_up: Vec<_> = line_keys()[..4].iter().map(|key| key + 7).collect();
    let key = [(0, Event::on(0, 43, PLAIN)), (at(3.8), Event::off(0, 43))];
    assert_eq!(keys(&sequencer(&[], BPM).render(at(3.9), &key)), fifth_up);
    assert_eq!(keys(&sequencer(&[("Transpose", "7")], BPM).render(at(3.9), &[])), fifth_up);
    assert_eq!(keys(&sequencer(&[("Play Mode", "keys")], BPM).render(at(16.0), &key)), fifth_up);
}

#[test]
fn a_host_that_puts_quiet_plugins_to_sleep_loses_no_step() {
    let mut track = sequencer(&[("Pattern", "2")], 20.0);
    track.audio.allows_sleep = true;
    assert_eq!(track.render(frames(3.1), &[]).note_ons().len(), 3);
}

#[test]
fn sysex_that_nobody_asked_for_changes_nothing() {
    let pattern = [&[0xF0, 0x7D, 0x33, 0x30, 0x33, 1, 1][..], &[0; 32], &[0xF7]].concat();
    let long = [&[0xF0][..], &[0x41; 10_000], &[0xF7]].concat();
    let mut track = sequencer(&[], BPM);
    let saved = track.plugin.save();
    let messages =
        [pattern[..20].to_vec(), pattern, long, vec![0xF0], Vec::new()].map(|bytes| (9, Event::SysEx(bytes)));
    assert_eq!(track.render(at(16.0), &messages).events, line_as_notes());
    assert!(track.plugin.save() == saved);
}

#[test]
fn fretless_notes_out_played_back_in_follow_the_same_pitch() {
    let tone = [
        STEADY,
        &[("Transpose", "24"), ("Slide", "400 ms"), ("Notes Out", "fretless"), ("Out Bend Range", "2")],
    ];
    let sent = sequencer(&tone.concat(), 30.0).render(frames(1.75), &[]);
    let echoed = play(STEADY, 1.75, &sent.events);
    let pitches = |audio| {
        [1.2, 1.55, 1.6, 1.7].map(|start| crate::analysis::pitch(between(audio, start..start + 0.05)))
    };
    let (ours, theirs) = (pitches(&sent.left), pitches(&echoed));
    assert!(ours[1] > ours[0] + 1.0 && ours[3] > ours[1] + 0.5, "no slide in {ours:?}");
    // While the pitch moves fast, the bend's smoothing shows as a small lag.
    for (index, tolerance) in [0.02, 0.1, 0.1, 0.02].into_iter().enumerate() {
        assert_near(theirs[index], ours[index], tolerance);
    }
}
