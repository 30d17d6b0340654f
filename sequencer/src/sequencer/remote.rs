//! What incoming MIDI does to the lanes: remote control and recording.

use arrayvec::ArrayVec;

use super::{Output, Sequencer};
use crate::lanes::{
    Action, Command, Control, Function, LaneNo, Remote, RemoteMode, Setup, State, StepNo, Target,
};
use crate::midi::Channel;
use crate::{Bank, Pitch, Slot, Step};

/// The running copy of the remote-control map, each entry with its control's last value.
#[derive(Debug, Default)]
pub(super) struct Remotes(ArrayVec<(Remote, u8), 32>);

impl Remotes {
    pub fn load(&mut self, edited: &[Remote], old: &[Remote]) {
        if edited != old {
            self.0 = edited.iter().take(self.0.capacity()).map(|remote| (*remote, 0)).collect();
        }
    }
}

/// A note that was played into a recording lane: an edit for the user's bank or set-up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Recorded {
    /// A step of a pattern.
    Pattern(Slot, StepNo, Pitch),
    /// A step of a lane.
    Lane(LaneNo, StepNo, Action),
}

impl Recorded {
    /// Makes the edit.
    pub fn apply(self, bank: &mut Bank, setup: &mut Setup) {
        match self {
            Self::Pattern(slot, step, pitch) => bank[slot].set_step(step.index(), Step::Note(pitch)),
            Self::Lane(lane, step, action) => *setup.step_mut(lane, step) = action,
        }
    }
}

impl Sequencer {
    /// Offers a note-on or a control change at sample `now` to the remote-control map, and returns
    /// whether the map took it.
    pub fn remote(
        &mut self,
        control: Control,
        channel: Channel,
        value: u8,
        now: u64,
        out: &mut impl FnMut(Output),
    ) -> bool {
        let mut taken = false;
        for index in 0..self.remotes.0.len() {
            let (Remote { mode, mut action, .. }, last) = match &mut self.remotes.0[index] {
                (remote, last)
                    if remote.control == control && remote.channel.is_none_or(|only| only == channel) =>
                {
                    (*remote, std::mem::replace(last, value))
                }
                _ => continue,
            };
            taken = true;
            if let Some(range) = action.range(&self.live.setup).filter(|_| mode != RemoteMode::Call) {
                action.value = range.value_at(f32::from(value) / 127.0);
            }
            // Some buttons send only their upper value, again and again.
            let pressed =
                matches!(control, Control::Note(_)) || (value >= 64 && (last < 64 || last == value));
            match mode {
                RemoteMode::Call if !pressed => {}
                RemoteMode::Call | RemoteMode::Follow => self.call(action, now, out),
                RemoteMode::SetValue => {
                    let sharing = self
                        .remotes
                        .0
                        .iter_mut()
                        .filter(|(other, _)| other.action.function == action.function);
                    sharing.for_each(|(other, _)| other.action.value = action.value);
                }
            }
        }
        taken
    }

    /// Runs a function at sample `now`, as a remote control does. A changed setting holds through
    /// jumps and loop wraps, until the song stops.
    pub fn call(&mut self, action: Action, now: u64, out: &mut impl FnMut(Output)) {
        self.now = now;
        let time = self.unplayed_time();
        self.hear(time, out, |score, context, mut cues| score.perform(action, time, context, &mut cues));
        self.send_levels(time, out);
        if let Some(lasting) = lasting(action) {
            self.start.perform(lasting, 0.0, &self.context, &mut |_| {});
            self.start.rewind_clocks(self.start.meter);
            self.start_has_changed(false);
        }
    }

    /// Writes a note at sample `now` to the nearest step of each lane that is recording. The saved
    /// set-up and bank stay as they are until the edits passed to `edit` are loaded.
    pub fn record(
        &mut self,
        key: u8,
        (velocity, accent): (u8, bool),
        now: u64,
        edit: &mut impl FnMut(Recorded),
    ) {
        let time = self.follower.position_at(now);
        for target in Target::all().filter(|_| self.running && self.live.has_lanes) {
            let settings = self.live.setup.settings(target);
            if settings.state != State::Record {
                continue;
            }
            let step = self.live.nearest_step(target, time, &self.context);
            let offset = i32::from(key) - i32::from(settings.base_note);
            edit(match target {
                Target::Pattern => {
                    let (place, step) = self.live.chain(&self.context).split(step);
                    let pitch = Pitch { accent, ..Pitch::from_note(i32::from(Pitch::BASE_NOTE) + offset) };
                    Recorded::Pattern(
                        Slot::at(self.live.selection().slot.index() + place),
                        StepNo::at(step),
                        pitch,
                    )
                }
                Target::Lane(lane) => {
                    let step = StepNo::at(step);
                    Recorded::Lane(lane, step, recorded_note(&self.saved, lane, offset, velocity))
                }
            });
        }
    }
}

/// A recorded note takes its length and channel from the lane's first note.
fn recorded_note(setup: &Setup, lane: LaneNo, offset: i32, velocity: u8) -> Action {
    let model = setup.lanes[lane.index()].steps.iter().find_map(|step| match step.function {
        Function::Note { length_pct, channel, .. } => Some((length_pct, channel)),
        _ => None,
    });
    let (length_pct, channel) = model.unwrap_or((50, None));
    Action::new(Function::Note { velocity, length_pct, channel }, Function::SEMITONES.limit(offset as f32))
}

/// What `action` leaves behind, if it changes a setting and not just this moment.
fn lasting(action: Action) -> Option<Action> {
    match action.function {
        Function::Command { command: Command::Trigger | Command::Advance, .. }
        | Function::Position { .. }
        | Function::Note { .. }
        | Function::Nothing => None,
        Function::Sound { setting, .. } => {
            Some(Action { function: Function::Sound { setting, ramp_pct: 0 }, ..action })
        }
        _ => Some(action),
    }
}
