//! Chains, changes of pattern, and edits while playing.

use fastrand::Rng;
use mordant_sequencer::lanes::Setup;
use mordant_sequencer::*;

use crate::rig::*;

fn two_patterns(mode: ChangeMode) -> Rig {
    let mut rig = Rig::new(&[rising(24, 6), rising(48, 3)], &Setup::default());
    rig.sequencer.set_change_mode(mode);
    rig
}

#[test]
fn a_change_waits_for_the_chains_end() {
    let mut rig = two_patterns(ChangeMode::ChainEnd);
    rig.play(STEP + 10).select(1, 1);
    assert_eq!(rig.sequencer.status(rig.now).queued, Some(Selection::new(Slot::at(1), 1)));
    assert_eq!(rig.play(8 * STEP).notes(), [24, 25, 26, 27, 28, 29, 48, 49, 50, 48]);
    assert_eq!(rig.sequencer.status(rig.now).playhead, Some((Slot::at(1), 0)));
}

#[test]
fn selecting_the_playing_chain_again_cancels_the_change() {
    let mut rig = two_patterns(ChangeMode::ChainEnd);
    rig.play(10).select(1, 1);
    rig.play(10).select(0, 1);
    assert_eq!(rig.play(6 * STEP).notes()[6], 24);
}

#[test]
fn a_change_on_the_bar_starts_from_the_first_step() {
    let mut rig = two_patterns(ChangeMode::Bar);
    rig.play(10).select(1, 1);
    assert_eq!(rig.play(BAR + STEP).notes()[14..], [26, 27, 48, 49]);
}

#[test]
fn a_bar_line_inside_a_triplet_step_cuts_it() {
    let mut rig = Rig::new(&[pattern("GGGT", ""), rising(48, 3)], &Setup::default());
    rig.sequencer.set_change_mode(ChangeMode::Bar);
    let mut transport = Transport::playing_at(0.0, 120.0);
    transport.signature = Some((7, 8));
    rig.block(10, &transport);
    rig.select(1, 1);
    transport.position = Some(10.0 / 24_000.0);
    rig.block(15 * STEP, &transport);
    assert_eq!(rig.onsets()[10..], [(80_000, 36), (14 * STEP, 48), (15 * STEP, 49)]);
    rig.assert_nothing_hangs();
}

#[test]
fn bar_lines_follow_a_change_of_signature() {
    let mut rig = two_patterns(ChangeMode::Bar);
    // One bar of 4/4 came before, so the bars of 3/4 start at 4, 7, 10.
    let mut transport = Transport::playing_at(5.0, 120.0);
    (transport.signature, transport.bar_start) = (Some((3, 4)), Some(4.0));
    rig.block(STEP, &transport);
    rig.select(1, 1);
    transport.position = Some(5.25);
    rig.block(8 * STEP, &transport);
    assert_eq!(rig.onsets().into_iter().find(|(_, note)| *note >= 48), Some((8 * STEP, 48)));
}

#[test]
fn a_change_on_the_step_keeps_the_songs_place() {
    let mut rig = two_patterns(ChangeMode::Step);
    rig.play(3 * STEP + 10).select(1, 1);
    assert_eq!(rig.play(3 * STEP).notes(), [24, 25, 26, 27, 49, 50, 48]);
}

#[test]
fn a_change_that_comes_on_the_bar_line_plays_the_new_first_note() {
    for mode in [ChangeMode::ChainEnd, ChangeMode::Bar, ChangeMode::Step] {
        for last in ["c", "c(s)"] {
            let old = pattern("G--- ---- ---- ---G", &format!("c {last}"));
            let mut rig = Rig::new(&[old, rising(40, 16)], &Setup::default());
            rig.sequencer.set_change_mode(mode);
            rig.play(BAR).select(1, 1);
            assert_eq!(rig.play(10).onsets()[2..], [(BAR, 40)], "{mode:?}");
        }
    }
}

#[test]
fn a_slide_leads_into_the_queued_pattern() {
    let mut rig = Rig::new(&[pattern("-G", "c(s)"), pattern("G-", "g")], &Setup::default());
    rig.play(10).select(1, 1);
    assert_eq!(rig.play(2 * STEP).signals()[1], (2 * STEP, Signal::Slide { note: 43, accent: false }));
}

#[test]
fn a_chain_ends_with_the_bank() {
    let mut bank = Bank::default();
    assert_eq!(bank.store(Slot::LAST, &[rising(40, 2), rising(50, 2)]), 1);
    let mut rig = Rig::of_chain(&[]);
    rig.sequencer.load(&bank, &Setup::default());
    rig.select(63, 4);
    assert_eq!(rig.play(4 * STEP).notes(), [40, 41, 40, 41]);
}

#[test]
fn transposition_starts_with_the_next_note_and_folds_into_midi() {
    let mut rig = Rig::of_chain(&[pattern("G", "c")]);
    for semitones in [0, 7, -48, 100] {
        rig.sequencer.set_transpose(semitones);
        rig.play(STEP);
    }
    assert_eq!(rig.notes(), [36, 43, 0, 124]);
}

#[test]
fn after_its_length_is_edited_a_pattern_is_where_it_would_be_from_the_top() {
    let mut rig = Rig::of_chain(&[rising(24, 16)]);
    rig.play(7 * STEP + 10).sequencer.load(&Bank::starting_with(&[rising(24, 5)]), &Setup::default());
    assert_eq!(rig.play(3 * STEP).notes()[7..], [31, 27, 28, 24]);
}

#[test]
fn starting_anywhere_gives_the_steps_that_playing_from_the_top_gives_there() {
    let mut rng = Rng::with_seed(9);
    for _ in 0..300 {
        let chain: Vec<Pattern> = (0..rng.usize(1..=4)).map(|_| random_pattern(&mut rng)).collect();
        let feel = Feel { gate_pct: 50.0, swing_pct: [50.0, 60.0, 75.0][rng.usize(..3)] };
        let start = rng.u64(..8 * BAR / 200) * 200;
        let [mut top, mut late] = [(); 2].map(|()| Rig::of_chain(&chain));
        top.sequencer.set_feel(feel);
        late.sequencer.set_feel(feel);
        (late.now, late.position) = (start, start as f64 / 24_000.0);
        let expected: Vec<_> =
            top.play(start + BAR).onsets().into_iter().filter(|(at, _)| *at >= start).collect();
        assert_eq!(late.play(BAR).onsets(), expected, "{start} {feel:?} {chain:?}");
    }
}
