//! Lanes to start from.

use mordant_dsp::Setting;

use super::{Action, Clock, ClockNo, Function, Lane, LaneField, LaneNo, Scale, Setup, Target};
use crate::Slot;
use crate::midi::Channel;

/// A ready-made lane that is added to a set-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "Template::help describes each")]
pub enum Template {
    CutoffFive,
    ResonanceRamps,
    DecaySeven,
    Transposer,
    Fill,
    ReverseFourthBar,
    FiveOverFour,
}

impl Template {
    /// Every template.
    pub const ALL: &[Self] = &[
        Self::CutoffFive,
        Self::ResonanceRamps,
        Self::DecaySeven,
        Self::Transposer,
        Self::Fill,
        Self::ReverseFourthBar,
        Self::FiveOverFour,
    ];

    /// What it is called.
    pub const fn name(self) -> &'static str {
        self.words().0
    }

    /// What it does.
    pub const fn help(self) -> &'static str {
        self.words().1
    }

    const fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::CutoffFive => ("5-step cutoff", "Five cutoff values that drift against the pattern."),
            Self::ResonanceRamps => ("Resonance ramps", "Glides through three resonance values, one a beat."),
            Self::DecaySeven => ("7-step decay", "Short and long filter sweeps in a cycle of seven."),
            Self::Transposer => ("Transpose by bar", "Moves the pattern each bar, within a minor scale."),
            Self::Fill => ("Three bars and a fill", "Plays this pattern three times, then the next slot."),
            Self::ReverseFourthBar => ("Reverse bar 4", "Plays the pattern backwards in every fourth bar."),
            Self::FiveOverFour => ("Five over four", "Sends five even notes a bar on MIDI channel 2."),
        }
    }

    /// Puts it in the first unused lane, given the slot that the user is working on.
    ///
    /// Returns that lane, or nothing if no lane, or no clock that it needs, is free.
    pub fn add_to(self, setup: &mut Setup, slot: Slot) -> Option<LaneNo> {
        let free = LaneNo::all().find(|lane| setup.lanes[lane.index()].is_unused())?;
        let sound = |setting, ramp_pct| Function::Sound { setting, ramp_pct };
        let (here, next) = (slot.number(), Slot::at(slot.index() + 1).number());
        let (function, values, steps_per_bar): (_, &[f32], _) = match self {
            Self::CutoffFive => (sound(Setting::Cutoff, 0), &[400.0, 900.0, 550.0, 1800.0, 700.0], None),
            Self::ResonanceRamps => (sound(Setting::Resonance, 100), &[95.0, 45.0, 75.0], Some(4)),
            Self::DecaySeven => {
                (sound(Setting::Decay, 0), &[900.0, 120.0, 120.0, 500.0, 120.0, 1500.0, 250.0], None)
            }
            Self::Transposer => (Function::Transpose, &[0.0, 0.0, 3.0, -2.0], Some(1)),
            Self::Fill => (Function::SelectPattern, &[here, here, here, next], Some(1)),
            Self::ReverseFourthBar => (
                Function::SetLane { target: Target::Pattern, field: LaneField::Reverse },
                &[0.0, 0.0, 0.0, 1.0],
                Some(1),
            ),
            Self::FiveOverFour => {
                let note = Function::Note { velocity: 96, length_pct: 50, channel: Some(Channel::at(1)) };
                (note, &[24.0, 27.0, 31.0, 34.0, 36.0], Some(5))
            }
        };
        let mut lane = Lane::of(values.iter().map(|value| Action::new(function, *value)));
        if let Some(steps) = steps_per_bar {
            lane.settings.clock = Some(claim_clock(setup, Clock::new(steps, 1))?);
        }
        if self == Self::Transposer {
            lane.settings.scale = Scale::Minor;
        }
        setup.lanes[free.index()] = lane;
        Some(free)
    }
}

/// A clock that is set to `wanted` already, or else one that nothing uses, set to it.
fn claim_clock(setup: &mut Setup, wanted: Clock) -> Option<ClockNo> {
    let in_use = |clock: ClockNo| {
        Target::all()
            .map(|target| setup.settings(target))
            .any(|lane| [lane.clock, lane.play_sync].contains(&Some(clock)))
    };
    let matching = ClockNo::all().find(|clock| setup.clocks[clock.index()] == wanted);
    let clock = matching.or_else(|| ClockNo::all().rev().find(|clock| !in_use(*clock)))?;
    setup.clocks[clock.index()] = wanted;
    Some(clock)
}
