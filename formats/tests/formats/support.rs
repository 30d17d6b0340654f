//! Random patterns, and a model of what a pattern plays that shares no code with the sequencer.

use mordant_formats::{Error, Format, Import, WriteOptions, read, text, write};
use mordant_sequencer::{Key, Pattern, Pitch, Step};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(303), failure_persistence: None, ..Default::default() }
}

pub fn any_step() -> impl Strategy<Value = Step> {
    // Few keys, so that slides often join equal pitches.
    let key = prop_oneof![Just(0_u8), Just(12), 0..=12_u8];
    let pitch = (key, any::<[bool; 4]>()).prop_map(|(key, [down, up, accent, slide])| Pitch {
        key: Key::new(key).unwrap(),
        down,
        up,
        accent,
        slide,
    });
    prop_oneof![4 => pitch.prop_map(Step::Note), 1 => Just(Step::Tie), 1 => Just(Step::Rest)]
}

pub fn any_pattern() -> impl Strategy<Value = Pattern> {
    (prop::collection::vec(any_step(), 1..=16), any::<bool>())
        .prop_map(|(steps, triplet)| Pattern::from_steps(steps, triplet))
}

pub fn any_chain() -> impl Strategy<Value = Vec<Pattern>> {
    prop::collection::vec(any_pattern(), 1..=4)
}

pub fn chain(source: &str) -> Vec<Pattern> {
    text::read(source).unwrap().patterns().collect()
}

pub fn written(format: Format, patterns: &[Pattern]) -> Vec<u8> {
    write(format, patterns, &WriteOptions::default()).unwrap().bytes
}

/// Everything that was read, as one line of canonical text.
pub fn line(import: &Import) -> String {
    text::write_line(&import.patterns().collect::<Vec<_>>())
}

pub fn warnings(import: &Import) -> Vec<String> {
    import.warnings.iter().map(ToString::to_string).collect()
}

#[track_caller]
pub fn refused(bytes: impl AsRef<[u8]>, cause: &str) -> Error {
    let error = read(bytes.as_ref()).unwrap_err();
    assert!(error.to_string().contains(cause), "`{error}` does not say `{cause}`");
    error
}

/// What the voice is told during one tick with the gate open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sounding {
    note: u8,
    accent: bool,
}

/// Each tick of `rounds` times through a chain, at 24 a quarter note. A closed gate is `None`, so a
/// change of note between two open ticks is a slide.
pub fn signals(chain: &[Pattern], rounds: usize) -> Vec<Option<Sounding>> {
    let once =
        chain.iter().flat_map(|pattern| pattern.steps().map(|step| (step, 24 / pattern.steps_per_beat())));
    let steps: Vec<(Step, usize)> = once.collect();
    let (mut ticks, mut held) = (Vec::new(), None);
    for index in 0..rounds * steps.len() {
        let (step, length) = steps[index % steps.len()];
        held = if step == Step::Tie { held } else { step.pitch() };
        let stays_open = match steps[(index + 1) % steps.len()].0 {
            Step::Tie => true,
            Step::Note(_) => held.is_some_and(|pitch| pitch.slide),
            Step::Rest => false,
        };
        let sounding = held.map(|pitch| Sounding { note: pitch.note(), accent: pitch.accent });
        ticks.extend((0..length).map(|tick| sounding.filter(|_| stays_open || tick < length / 2)));
    }
    ticks
}
