//! Chooses the model, the waveform and the distortion, by a knockout: every choice gets a short fit of its knobs,
//! and only the nearest get a long one.

use super::knobs::{KnobFit, Trial};
use super::sound::{Distortion, Knob, Sound, Switches};
use crate::Error;
use crate::math::distinct;

/// The steps on which a position of the knobs is tried as a start, and those on which the short fits are made.
const GLANCE_STEPS: usize = 4;
const EXCERPT_STEPS: usize = 8;

/// How many positions of the knobs are tried as a start, for each choice of switches.
const CLEAN_STARTS: usize = 16;
const DISTORTED_STARTS: usize = 8;
/// The share of the present distance that another sound must come under.
const CLEARLY_NEARER: f32 = 0.95;

/// Called between fits with the share of the budget that is spent. It may cancel them.
pub type Check<'a> = &'a mut dyn FnMut(f32) -> Result<(), Error>;

/// The nearest sound without distortion, searched for over the whole panel.
pub fn clean_sound(fit: &mut KnobFit, check: Check) -> Result<Sound, Error> {
    let glance = fit.passage.excerpt(fit.line, GLANCE_STEPS, 0);
    let excerpt = fit.passage.excerpt(fit.line, EXCERPT_STEPS, 0);
    let mut sounds = Vec::new();
    for switches in Switches::all().filter(|switches| !switches.is_distorted()) {
        let starts = (0..CLEAN_STARTS).map(|index| spread_over_panel(switches, index));
        sounds.push(fit.on(&glance).nearest(starts).sound);
    }
    let mut sounds = knock_out(&mut fit.on(&excerpt), sounds, 3, check)?;
    sounds.push(on_other_model(&mut fit.on(&glance), sounds[0]));
    sounds.push(sounds[0].with_other_waveform());
    let sounds = knock_out(fit, sounds, 2, check)?;
    Ok(knock_out(fit, sounds, 1, check)?[0])
}

/// A sound of any kind that is clearly nearer than `sound`, if one is found. Each `search`, counted from 0, starts
/// from other positions of the knobs.
pub fn nearer_sound(
    fit: &mut KnobFit,
    sound: Sound,
    search: usize,
    check: Check,
) -> Result<Option<Sound>, Error> {
    let glance = fit.passage.excerpt(fit.line, GLANCE_STEPS, search);
    let excerpt = fit.passage.excerpt(fit.line, EXCERPT_STEPS, search);
    let starts = distorted_starts(&mut fit.on(&glance), sound, search, check)?;
    let sounds = knock_out(&mut fit.on(&glance), starts, 5, check)?;
    let mut sounds = knock_out(&mut fit.on(&glance), sounds, 3, check)?;

    // A sound may have found the filter with the wrong switches.
    let parent = if sound.switches.is_distorted() { sound } else { sounds[0] };
    let children = with_other_distortions(&mut fit.on(&glance), parent);
    sounds.extend(knock_out(&mut fit.on(&glance), children, 2, check)?);
    sounds.push(sounds[0].without_distortion());
    sounds.push(on_other_model(&mut fit.on(&glance), sound));
    let mut sounds = knock_out(&mut fit.on(&excerpt), sounds, 2, check)?;
    sounds.push(sounds[0].without_distortion());
    let best = knock_out(fit, sounds, 1, check)?[0];

    let mut rank_of = |sound: Sound| {
        let start = fit.try_sound(sound);
        let trial = fit.improve(start, 1);
        (trial.sound, trial.distance * fit.renderer.handicap(sound.switches))
    };
    let (best, best_rank) = rank_of(best);
    let (_, present_rank) = rank_of(sound);
    Ok((best_rank < CLEARLY_NEARER * present_rank).then_some(best))
}

/// For each choice of switches with distortion, the nearest of a few positions of the knobs.
fn distorted_starts(
    fit: &mut KnobFit,
    sound: Sound,
    search: usize,
    check: Check,
) -> Result<Vec<Sound>, Error> {
    let kinds: Vec<Switches> = Switches::all().filter(|switches| switches.is_distorted()).collect();
    let mut nearest = Vec::new();
    for (index, switches) in kinds.iter().enumerate() {
        check(fit.renderer.budget.share_spent())?;
        // A clean fit has had to find the distortion's treble in the filter, so its knobs may be far off.
        let first = (search * kinds.len() + index) * DISTORTED_STARTS;
        let mut starts: Vec<Sound> =
            (first..first + DISTORTED_STARTS).map(|index| spread_over_panel(*switches, index)).collect();
        if search == 0 {
            starts.extend([0.2, 0.5].map(|drive| sound.with_switches(*switches).with(Knob::Drive, drive)));
        }
        nearest.push(fit.nearest(starts).sound);
    }
    Ok(nearest)
}

/// For each kind of distortion, the nearest sound with the filter and the model of `sound`, at any waveform
/// and drive.
fn with_other_distortions(fit: &mut KnobFit, sound: Sound) -> Vec<Sound> {
    /// Each kind has its own scale of drive, and the wrong kind may have made up for its treble with Tone.
    const DRIVES: [f32; 4] = [0.2, 0.4, 0.6, 0.8];
    let nearest_with = |distortion: Distortion| {
        let switched = sound
            .with_switches(Switches { distortion, ..sound.switches })
            .with(Knob::Tone, Knob::Tone.usual());
        let driven = DRIVES.map(|drive| switched.with(Knob::Drive, drive));
        fit.nearest(driven.into_iter().chain(driven.map(Sound::with_other_waveform))).sound
    };
    [Distortion::Diode, Distortion::Tube, Distortion::Fuzz, Distortion::Fold].map(nearest_with).to_vec()
}

/// `sound` on the other model, whose Cutoff has a scale of its own.
fn on_other_model(fit: &mut KnobFit, sound: Sound) -> Sound {
    let other = sound.on_other_model();
    fit.nearest([0.0, -0.2, 0.2].map(|by| other.with(Knob::Cutoff, other[Knob::Cutoff] + by))).sound
}

/// A sound with its knobs at point `index` of a sequence that covers the panel evenly.
fn spread_over_panel(switches: Switches, index: usize) -> Sound {
    /// Each knob advances by the square root of a prime, so that no two move in step.
    const PRIMES: [(Knob, f32); 5] = [
        (Knob::Cutoff, 2.0),
        (Knob::Drive, 7.0),
        (Knob::Resonance, 3.0),
        (Knob::EnvMod, 11.0),
        (Knob::Decay, 13.0),
    ];
    let mut spread = Sound::default().with_switches(switches);
    for (knob, prime) in PRIMES {
        spread[knob] = 0.15 + 0.7 * (0.5 + index as f32 * prime.sqrt()).fract();
    }
    spread
}

/// Improves each sound for a round, and keeps the `kept` nearest, in order.
fn knock_out(fit: &mut KnobFit, sounds: Vec<Sound>, kept: usize, check: Check) -> Result<Vec<Sound>, Error> {
    let mut trials = Vec::new();
    for sound in distinct(sounds) {
        check(fit.renderer.budget.share_spent())?;
        let start = fit.try_sound(sound);
        trials.push(fit.improve(start, 1));
    }
    let rank = |trial: &Trial| trial.distance * fit.renderer.handicap(trial.sound.switches);
    trials.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    Ok(trials.iter().take(kept).map(|trial| trial.sound).collect())
}
