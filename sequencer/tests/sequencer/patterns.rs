use fastrand::Rng;
use mordant_sequencer::Signal::{Release, Slide, Trigger};
use mordant_sequencer::*;

use crate::rig::*;

const C: Signal = Trigger { note: 36, accent: false };

fn played(chain: &[Pattern], steps: u64) -> Vec<(u64, Signal)> {
    Rig::of_chain(chain).play(steps * STEP).signals()
}

#[test]
fn keys_and_octave_flags_give_the_303s_notes() {
    let notes = Rig::of_chain(&[pattern("GGGGGG", "c c(d) C(u) e(du) b(u)")]).play(6 * STEP).notes();
    assert_eq!(notes, [36, 24, 60, 40, 59, 36], "the missing sixth pitch is a plain c");
}

#[test]
fn a_time_edit_shifts_later_pitches_and_a_grid_edit_does_not() {
    let mut by_time = pattern("GGG", "c d e");
    let mut by_grid = by_time;
    by_time.set_time(0, Time::Rest);
    by_grid.set_step(0, Step::Rest);
    assert_eq!(by_time.trimmed(), pattern("-GG", "c d"));
    assert_eq!(by_time.pitches().len(), 3, "the surplus pitch is kept");
    assert_eq!(by_grid, pattern("-GG", "d e"));
}

#[test]
fn grid_edits_leave_every_other_step_alone_and_patterns_save_whole() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..2000 {
        let before = random_pattern(&mut rng);
        let (index, step) = (rng.usize(..16), random_pattern(&mut rng).step(0));
        let mut after = before;
        after.set_step(index, step);
        for other in 0..16 {
            assert_eq!(after.step(other), if other == index { step } else { before.step(other) });
        }
        assert_eq!(serde_json::from_str::<Pattern>(&serde_json::to_string(&after).unwrap()).unwrap(), after);
    }
}

#[test]
fn a_tie_holds_and_a_slide_into_a_rest_does_nothing() {
    assert_eq!(
        played(&[pattern("GO-G-", "c(s) c(s)")], 5),
        [(0, C), (9000, Release), (18_000, C), (21_000, Release)]
    );
}

#[test]
fn a_tie_with_nothing_sounding_is_a_rest_and_continues_a_note_over_the_end() {
    assert_eq!(played(&[pattern("O-OG", "c")], 6), [(3 * STEP, C), (27_000, Release)]);
}

#[test]
fn a_slide_flag_lasts_through_ties_and_into_the_next_pattern() {
    let signals = played(&[pattern("GO", "c(s)"), pattern("G-", "g(a)")], 4);
    assert_eq!(signals, [(0, C), (2 * STEP, Slide { note: 43, accent: true }), (15_000, Release)]);
}

#[test]
fn triplets_take_a_third_of_a_beat_and_chain_with_sixteenths() {
    let onsets = Rig::of_chain(&[pattern("GGGT", "c d e"), pattern("GG", "f g")]).play(7 * STEP).onsets();
    assert_eq!(onsets, [(0, 36), (8000, 38), (16_000, 40), (24_000, 41), (30_000, 43), (36_000, 36)]);
}

#[test]
fn swing_delays_offbeats_and_the_gate_is_a_share_of_each_swung_step() {
    let mut rig = Rig::of_chain(&[pattern("GGG", "")]);
    rig.sequencer.set_feel(Feel { gate_pct: 80.0, swing_pct: 75.0 });
    let times: Vec<u64> = rig.play(4 * STEP).signals().iter().map(|(at, _)| *at).collect();
    assert_eq!(
        times,
        [0, 7200, 9000, 11_400, 12_000, 19_200, 21_000, 23_400],
        "an odd length stays on the beat"
    );
}

#[test]
fn a_full_gate_still_retriggers() {
    let mut rig = Rig::of_chain(&[pattern("G", "c")]);
    rig.sequencer.set_feel(Feel { gate_pct: 100.0, swing_pct: 50.0 });
    assert_eq!(rig.play(STEP + 1).signals(), [(0, C), (STEP, Release), (STEP, C)]);
}

#[test]
fn stopping_closes_the_gate_and_forgets_the_slide() {
    let mut rig = Rig::of_chain(&[pattern("GG", "c(s) c")]);
    rig.play(5000).stop().position = 0.25;
    assert_eq!(rig.play(100).signals(), [(0, C), (5000, Release), (5500, C)]);
}

#[test]
fn a_step_edited_after_the_middle_still_ends_the_held_note() {
    let mut rig = Rig::of_chain(&[pattern("GO", "c")]);
    rig.play(5000).sequencer.load(&Bank::starting_with(&[pattern("G-", "c")]), &Default::default());
    assert_eq!(rig.play(STEP).signals(), [(0, C), (STEP, Release)]);
}

#[test]
fn running_free_starts_at_the_top_at_the_hosts_tempo_or_its_own() {
    for (bpm, step) in [(None, STEP), (Some(60.0), 2 * STEP)] {
        let (mut rig, mut transport) = (Rig::of_chain(&[rising(36, 16)]), Transport::default());
        (transport.bpm, transport.position) = (bpm, Some(7.3));
        rig.block(100, &transport);
        rig.sequencer.set_free_run(true);
        rig.block(2 * step + 1, &transport);
        rig.sequencer.set_free_run(false);
        rig.block(4 * step, &transport);
        assert_eq!(rig.onsets(), [(100, 36), (100 + step, 37), (100 + 2 * step, 38)]);
        rig.assert_nothing_hangs();
    }
}
