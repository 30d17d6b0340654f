//! Awkward transports, each with and without lanes, against the checker in [`Host::check`].

use mordant_sequencer::lanes::Setup;
use mordant_sequencer::*;

use crate::host::{Host, Wrap};
use crate::rig::*;

fn check(samples: f64, script: impl Fn(&mut Host)) {
    for with_lanes in [false, true] {
        let mut host = Host::new(with_lanes);
        script(&mut host);
        host.check(samples);
    }
}

#[test]
fn after_an_hour_every_onset_is_on_its_nearest_sample() {
    check(0.51, |host| host.play(3600.0));
}

#[test]
fn a_thousand_loop_wraps() {
    for wrap in [Wrap::Split, Wrap::Inside, Wrap::InParts, Wrap::SplitAndHidden] {
        for (start, end) in [(0.0, 4.0), (8.0, 9.13), (2.1, 3.0), (0.0, 0.25), (-1.0, 1.0)] {
            check(1.0, |host| {
                (host.looping, host.position) = (Some((start, end, wrap)), start);
                while host.wraps < 1000 {
                    host.block();
                }
            });
        }
    }
}

#[test]
fn loops_shorter_than_a_block() {
    check(1.0, |host| {
        (host.looping, host.max_block, host.bpm) = (Some((1.0, 1.3, Wrap::Inside)), 4096, 999.0);
        host.position = 1.0;
        host.play(20.0);
    });
}

#[test]
fn loops_with_jitter() {
    // Not a hidden loop: jitter can put the step after its end before the wrap, and nothing tells.
    for wrap in [Wrap::Split, Wrap::Inside, Wrap::InParts] {
        check(2.5, |host| {
            (host.looping, host.jitter, host.max_block) = (Some((1.0, 2.0, wrap)), 1.5, 700);
            host.play(400.0);
        });
    }
}

#[test]
fn jumps_stops_and_starts() {
    check(1.0, |host| {
        for _ in 0..300 {
            let seconds = host.rng.f64();
            host.play(seconds);
            if host.rng.bool() {
                host.stop();
            }
            let target = f64::from(host.rng.i32(-16..400)) / 4.0 + if host.rng.bool() { 0.0 } else { 0.15 };
            if (target - host.position).abs() > 0.5 {
                host.jump(target);
            }
        }
    });
}

#[test]
fn tempo_ramps() {
    for (bpm, ramp) in [(60.0, 10.0), (400.0, -11.0)] {
        // Within a block the plugin cannot know of the ramp, which moves a step by this much.
        check(2.0, |host| {
            (host.bpm, host.ramp, host.max_block) = (bpm, ramp, 512);
            host.play(30.0);
        });
    }
}

#[test]
fn sudden_tempo_changes_over_the_whole_range() {
    check(1.0, |host| {
        for _ in 0..200 {
            host.bpm = [1.0, 999.0, 60.0, 174.0][host.rng.usize(..4)];
            host.play(0.2);
        }
        host.bpm = 120.0;
    });
}

#[test]
fn seven_eight_from_a_count_in() {
    check(0.51, |host| {
        (host.signature, host.position) = ((7, 8), -7.0);
        host.play(60.0);
    });
}

#[test]
fn jitter_at_any_block_size() {
    for max_block in [2, 64, 4096] {
        check(2.0, |host| {
            (host.jitter, host.max_block) = (1.5, max_block);
            host.play(7.0);
        });
    }
}

#[test]
fn a_missing_tempo_is_worked_out_from_the_positions() {
    for bpm in [40.0, 133.7, 300.0] {
        check(1.0, |host| {
            (host.hides_tempo, host.bpm) = (true, bpm);
            host.play(30.0);
            host.jump(250.0);
            host.play(5.0);
        });
    }
}

#[test]
fn a_missing_position_is_counted_from_the_start() {
    let (mut rig, mut transport) = (Rig::of_chain(&[rising(36, 16)]), Transport::default());
    transport.playing = true;
    (0..40).for_each(|_| rig.block(450, &transport));
    assert_eq!(rig.onsets(), [(0, 36), (STEP, 37), (2 * STEP, 38)]);
}

#[test]
fn a_hidden_loop_that_wraps_inside_a_block_plays_its_first_step_once() {
    // A loop of a whole pattern has already played the right note; a shorter one plays it late.
    for (steps, expected) in [(4.0, vec![36, 37, 38, 39, 36, 37]), (2.9, vec![36, 37, 38, 36, 37, 38])] {
        let mut rig = Rig::of_chain(&[rising(36, 4)]);
        while rig.now < 5 * STEP + 1000 {
            rig.block(700, &Transport::playing_at((rig.now as f64 / STEP as f64 % steps) / 4.0, 120.0));
        }
        assert_eq!(rig.notes(), expected);
        assert!(rig.signals().windows(2).all(|pair| pair[1].0 - pair[0].0 > 2000), "a note was cut short");
    }
}

#[test]
fn a_host_that_wraps_only_between_blocks_does_not_double_the_first_step() {
    let (mut rig, mut position) = (Rig::of_chain(&[rising(36, 16)]), 0.0);
    while rig.onsets().len() < 12 {
        let mut transport = Transport::playing_at(position, 120.0);
        transport.loop_range = Some((0.0, 1.0));
        rig.block(1024, &transport);
        position = Some(position + 1024.0 / 24_000.0).filter(|position| *position < 1.0).unwrap_or(0.0);
    }
    assert_eq!(rig.notes(), [36, 37, 38, 39].repeat(3));
}

#[test]
fn a_slide_carries_over_the_loop_point_by_the_step_that_plays_next() {
    for lanes in [Setup::default(), setup([counting(3)])] {
        let mut rig = Rig::new(&[pattern("-GG-", "c g(s)")], &lanes);
        let mut transport = Transport::playing_at(0.25, 120.0);
        transport.loop_range = Some((0.25, 0.75));
        rig.block(2 * STEP + 100, &transport);
        assert_eq!(rig.signals().last(), Some(&(2 * STEP, Signal::Slide { note: 36, accent: false })));
    }
}

#[test]
fn nonsense_from_the_host_does_no_harm() {
    let odd =
        [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, -0.0, 1e300, -1e300, 1e-300, 3.0, 4.0, -5.0, 9e6];
    let mut rng = fastrand::Rng::with_seed(5);
    for lanes in [Setup::default(), setup([counting(3)])] {
        let mut rig = Rig::new(&[pattern("GOGG", "c(s) d e(s)")], &lanes);
        for _ in 0..3000 {
            let mut pick = || odd[rng.usize(..odd.len())];
            let mut transport = Transport::playing_at(pick(), pick());
            (transport.loop_range, transport.bar_start) = (Some((pick(), pick())), Some(pick()));
            transport.signature = Some((pick() as i32, pick() as i32));
            transport.playing = rng.u8(..8) > 0;
            rig.block(rng.u64(..64), &transport);
        }
        assert!(!rig.onsets().is_empty());
        rig.assert_nothing_hangs();
    }
}
