//! The kinds of clip that are scored.

use fastrand::Rng;
use mordant_engine::{Control, factory};

use crate::clips::{Clip, random_pattern};
use crate::nekobi;

/// A clip and its audio, or why there is none.
pub type Made = Result<(Clip, Vec<f32>), String>;

pub struct Set {
    pub name: &'static str,
    pub clips: u64,
    pub make: fn(u64) -> Made,
    /// Whether the clip's patch is what plays it.
    pub has_known_sound: bool,
}

impl Set {
    const fn ours(name: &'static str, clips: u64, make: fn(u64) -> Made) -> Self {
        Self { name, clips, make, has_known_sound: true }
    }
}

pub const SETS: &[Set] = &[
    Set::ours("random", 96, |seed| rendered(Clip::random(seed))),
    Set::ours("factory", 12, factory_pattern),
    Set::ours("once", 24, |seed| rendered(Clip { repeats: 1.0, ..Clip::random(seed) })),
    Set::ours("swing", 12, swung),
    Set::ours("triplets", 12, triplets),
    Set::ours("lengths", 12, other_length),
    Set::ours("variations", 12, with_variation),
    Set::ours("moving", 12, with_moving_knobs),
    Set::ours("drums", 24, |seed| rendered(Clip { has_drums: true, ..Clip::random(seed) })),
    Set { name: "nekobi", clips: 24, make: nekobi::play, has_known_sound: false },
];

fn rendered(clip: Clip) -> Made {
    let audio = clip.render();
    Ok((clip, audio))
}

/// A factory pattern that starts with a note. Unlike a random one, it has a key and comes back to its root.
fn factory_pattern(seed: u64) -> Made {
    let bank = factory::bank();
    let patterns: Vec<_> =
        bank.patterns().iter().filter(|pattern| pattern.step(0).pitch().is_some()).collect();
    let pattern = *patterns[seed as usize * 7 % patterns.len()];
    rendered(Clip { patterns: vec![pattern], ..Clip::random(seed) })
}

fn swung(seed: u64) -> Made {
    let mut clip = Clip::random(seed);
    clip.preset.patch.set(Control::Swing, 54.0 + 16.0 * Rng::with_seed(seed).f32());
    rendered(clip)
}

fn triplets(seed: u64) -> Made {
    rendered(Clip {
        patterns: vec![random_pattern(&mut Rng::with_seed(seed), 12, true)],
        ..Clip::random(seed)
    })
}

/// Patterns of 5 to 15 steps, and chains of two bars.
fn other_length(seed: u64) -> Made {
    let rng = &mut Rng::with_seed(seed);
    let lengths = if rng.f32() < 0.3 { vec![16, 16] } else { vec![rng.usize(5..16)] };
    let patterns = lengths.into_iter().map(|length| random_pattern(rng, length, false)).collect();
    rendered(Clip { patterns, ..Clip::random(seed) })
}

/// A chain of two bars that differ in two steps at most, played once or twice.
fn with_variation(seed: u64) -> Made {
    let clip = Clip::random(seed);
    let rng = &mut Rng::with_seed(seed);
    let first = clip.patterns[0];
    let mut second = first;
    for _ in 0..2 {
        second.set_step(rng.usize(1..16), random_pattern(rng, 1, false).step(0));
    }
    rendered(Clip { patterns: vec![first, second], repeats: rng.u8(1..=2).into(), ..clip })
}

/// Cutoff and Resonance each go from one random position to another over the clip, by their MIDI controllers.
fn with_moving_knobs(seed: u64) -> Made {
    const MOVES: u32 = 200;
    const CONTROL_CHANGE: u8 = 0xB0;
    let clip = Clip::random(seed);
    let rng = &mut Rng::with_seed(seed);
    let mut messages = Vec::new();
    for (controller, values) in [(74, 15..80), (71, 0..127)] {
        let [from, to] = [rng.u8(values.clone()), rng.u8(values)].map(f64::from);
        for share in (0..MOVES).map(|index| f64::from(index) / f64::from(MOVES)) {
            let value = (from + share * (to - from)) as u8;
            messages.push((share * clip.seconds(), [CONTROL_CHANGE, controller, value]));
        }
    }
    let audio = clip.render_with(|render| render.with_midi(messages));
    Ok((clip, audio))
}
