//! The sound does not depend on how the host calls the plugin.

use mordant_tests::{Blocks, EVERYTHING_ON, Recording, Timed, Track};

use crate::support::*;

pub fn awkward_blocks() -> [Blocks; 4] {
    [Blocks::Fixed(1), Blocks::Fixed(37), Blocks::Fixed(4096), Blocks::Random(fastrand::Rng::with_seed(303))]
}

fn automated_line(track: &mut Track) -> Vec<Timed> {
    let changes = [(7_001, "Cutoff", "1800 Hz"), (15_013, "Resonance", "95 %"), (15_100, "Cutoff", "400 Hz")];
    line()
        .into_iter()
        .chain(changes.map(|(frame, name, text)| (frame, track.plugin.change(name, text))))
        .collect()
}

fn stereo(mut track: Track) -> Vec<f32> {
    let events = automated_line(&mut track);
    let recording = track.render(frames(1.0), &events);
    [recording.left, recording.right].concat()
}

#[test]
fn block_size_does_not_change_the_sound() {
    for patch in [&[], EVERYTHING_ON] {
        let expected = stereo(track(patch));
        for blocks in awkward_blocks() {
            let mut track = track(patch);
            track.audio.blocks = blocks.clone();
            assert_same(&stereo(track), &expected, (patch, blocks));
        }
    }
}

#[test]
fn empty_blocks_change_nothing() {
    let expected = play(&[], 0.2, &note(0.0..0.15, 36, PLAIN));
    let mut track = track(&[]);
    let mut recording = Recording::default();
    track.audio.block(0, Vec::new(), &mut recording);
    track.audio.block(1000, note(0.0..0.15, 36, PLAIN)[..1].to_vec(), &mut recording);
    track.audio.block(0, Vec::new(), &mut recording);
    track.audio.block(1000, Vec::new(), &mut recording);
    assert_same(&recording.left, &expected[..2000], "empty blocks");
}

#[test]
fn junk_in_the_output_buffers_changes_nothing() {
    let renders = [0.0, 1e9, f32::NAN].map(|junk| {
        let mut track = track(&[]);
        track.audio.junk = junk;
        // Long enough for the voice to fall asleep, when it is tempted not to write at all.
        track.render(frames(4.0), &line()).left
    });
    assert!(onset(&renders[0]) > 0 && renders[0] == renders[1] && renders[0] == renders[2]);
}

#[test]
fn two_instances_do_not_affect_each_other() {
    let alone = play(&[], 1.0, &line());
    let (mut ours, mut other) = (track(&[]), Track::new(plugin(EVERYTHING_ON), 44_100.0).unwrap());
    let busy = [(0, mordant_tests::Event::on(0, 60, ACCENT)), (9, other.plugin.change("Cutoff", "5000 Hz"))];
    let together = ours.audio.render(frames(1.0), &line(), || drop(other.render(256, &busy)));
    assert_eq!(together.left, alone);
}

#[test]
fn a_host_with_no_transport_gets_the_same_notes() {
    let mut bare = track(&[]);
    bare.audio.transport = None;
    assert_same(&stereo(bare), &stereo(track(&[])), "no transport");
}
