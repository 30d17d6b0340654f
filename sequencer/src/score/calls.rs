//! What each function does to the score.

use arrayvec::ArrayVec;
use mordant_dsp::Range;

use super::head::Head;
use super::ticker::{Grid, Ticker};
use super::{Context, Cue, Instant, Phase, Score};
use crate::lanes::{
    Action, ClockField, ClockNo, Command, Function, LaneNo, LaneSettings, State, StepNo, Target,
};
use crate::midi::{self, Channel};
use crate::{Selection, Slot};

/// Steps that trigger or call steps are followed this deep.
const MAX_DEPTH: u32 = 8;
/// One instant runs at most this many control steps and called steps.
const MAX_CALLS: u32 = 256;

/// The present values that relative functions add to, where the score has no other place for them.
#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    /// The last note offset of remote controls, then of each lane.
    offsets: [f32; Target::COUNT],
    /// The last values of controllers and NRPNs. When it is full the oldest is forgotten.
    sent: ArrayVec<(Function, f32), 64>,
}

impl Memory {
    fn send(&mut self, action: &Action, range: Range) -> u16 {
        let known = self.sent.iter().position(|(function, _)| *function == action.function);
        let value = action.applied_to(known.map_or(0.0, |index| self.sent[index].1), range);
        match known {
            Some(index) => self.sent[index].1 = value,
            None => {
                if self.sent.is_full() {
                    self.sent.remove(0);
                }
                self.sent.push((action.function, value));
            }
        }
        value as u16
    }
}

impl Score {
    fn audible_step(&self, lane: LaneNo, step: StepNo) -> Option<Action> {
        let action = *self.setup.step(lane, step);
        (!self.setup.lanes[lane.index()].settings.muted && action.function != Function::Nothing)
            .then_some(action)
    }

    /// Runs a step during the control phase. A sound step waits for its own phase.
    pub(super) fn call_step(
        &mut self,
        lane: LaneNo,
        step: StepNo,
        depth: u32,
        context: &Context,
        instant: &mut Instant,
    ) {
        if depth > MAX_DEPTH || (depth > 0 && instant.calls >= MAX_CALLS) {
            return;
        }
        instant.calls += 1;
        match self.audible_step(lane, step) {
            Some(action) if Phase::of(&action) != Phase::Sound => {
                self.control(action, Some(lane), depth, context, instant)
            }
            Some(_) if !instant.deferred.is_full() => instant.deferred.push((lane, step)),
            _ => {}
        }
    }

    pub(super) fn sound_step(
        &mut self,
        lane: LaneNo,
        step: StepNo,
        context: &Context,
        out: &mut impl FnMut(Cue),
    ) {
        if let Some(action) = self.audible_step(lane, step) {
            self.sound(action, Some(lane), context, out);
        }
    }

    /// The settings of the lane that a function runs in. A remote control has the defaults.
    fn caller(&self, lane: Option<LaneNo>) -> LaneSettings {
        lane.map_or_else(LaneSettings::default, |lane| self.setup.lanes[lane.index()].settings)
    }

    pub(super) fn sound(
        &mut self,
        action: Action,
        lane: Option<LaneNo>,
        context: &Context,
        out: &mut impl FnMut(Cue),
    ) {
        let Some(range) = action.function.range(&self.setup).filter(|_| !action.off) else { return };
        let settings = self.caller(lane);
        let quarters =
            |pct: u16| self.tickers[super::ticker_of(&settings)].grid.period() * f64::from(pct) / 100.0;
        match action.function {
            Function::Note { velocity, length_pct, channel } => {
                let end = self.now + quarters(length_pct.max(1));
                let offset = &mut self.memory.offsets[lane.map_or(0, |lane| lane.index() + 1)];
                *offset = action.applied_to(*offset, range);
                let key = midi::fold(i32::from(settings.base_note) + settings.scale.lock(*offset as i32));
                out(Cue::Note { channel, key, velocity: velocity.clamp(1, 127), end });
            }
            Function::Cc { channel, number } => {
                let value = self.memory.send(&action, range) as u8;
                out(Cue::Midi(midi::message(midi::CONTROL, channel, number, value)));
            }
            Function::Nrpn { channel, number } => {
                send_nrpn(channel, number, self.memory.send(&action, range), out)
            }
            Function::Sound { setting, ramp_pct } => {
                let present = self.levels.at(setting, self.now).unwrap_or(context.knobs[setting]);
                self.levels.set(
                    setting,
                    (present, action.applied_to(present, range)),
                    self.now,
                    quarters(ramp_pct),
                );
                out(Cue::Level);
            }
            _ => {}
        }
    }

    pub(super) fn control(
        &mut self,
        action: Action,
        lane: Option<LaneNo>,
        depth: u32,
        context: &Context,
        instant: &mut Instant,
    ) {
        if action.off {
            return;
        }
        let range = action.function.range(&self.setup).unwrap_or(Range::SWITCH);
        match action.function {
            Function::Command { target, command } => self.command(target, command, depth, context, instant),
            Function::Position { target } => self.position(target, &action, context),
            Function::SetLane { target, field } => {
                let settings = self.setup.settings_mut(target);
                let old_clock = settings.clock;
                field.set(settings, action.applied_to(field.get(settings, target), range));
                for clock in [settings.clock, settings.play_sync].into_iter().flatten() {
                    let ticker = self.tickers[clock.index()];
                    if ticker.is_idle() {
                        self.start_clock(clock, ticker.grid, instant);
                    }
                }
                if target == Target::Pattern && self.setup.pattern.clock != old_clock {
                    self.retime_pattern(self.now);
                }
            }
            Function::SetClock { clock, field } => self.set_clock(clock, field, &action, instant),
            Function::SetStep { lane, step, field } => {
                let changed = self.setup.step_mut(lane, step);
                if let Some((present, range)) = field.read(changed) {
                    field.write(changed, action.applied_to(present, range));
                }
            }
            Function::CopyStep { lane, step, from } => {
                let present = self.current_step(Target::Lane(from), context) as f32 + 1.0;
                let source = StepNo::nearest(action.applied_to(present, range));
                *self.setup.step_mut(lane, step) = *self.setup.step(from, source);
            }
            Function::SelectPattern => {
                let present = self.selection();
                let slot = Slot::nearest(action.applied_to(present.slot.number(), range));
                if slot != present.slot {
                    self.select(Selection { slot, ..present });
                }
            }
            Function::Transpose => {
                let semitones = action.applied_to(self.pattern.transpose.0 as f32, range) as i32;
                self.pattern.transpose = (semitones, self.caller(lane).scale.lock(semitones));
            }
            Function::Call { lane, first, last } => {
                for step in first.min(last).index()..=first.max(last).index() {
                    self.call_step(lane, StepNo::at(step), depth + 1, context, instant);
                }
            }
            _ => {}
        }
    }

    fn command(
        &mut self,
        target: Target,
        command: Command,
        depth: u32,
        context: &Context,
        instant: &mut Instant,
    ) {
        let (settings, head) = (self.setup.settings_mut(target), &mut self.heads[target.index()]);
        match (command, target) {
            (Command::Play | Command::Record, _) => {
                head.waiting |= !settings.state.is_moving() && settings.play_sync.is_some();
                settings.state = if command == Command::Play { State::Play } else { State::Record };
            }
            (Command::Stop, _) => (settings.state, *head) = (State::Stop, Head::rewound()),
            (Command::Pause, _) => {
                // If its tick has moved it to a step that will not play now, it resumes on that step.
                head.fresh |= instant.arrived & !instant.done & 1 << target.index() != 0;
                (settings.state, head.waiting) = (State::Pause, false);
            }
            (Command::Mute | Command::Unmute, _) => settings.muted = command == Command::Mute,
            (Command::Advance, _) => drop(self.move_on(target, context)),
            (Command::Trigger, Target::Pattern) => instant.pattern_triggered = true,
            (Command::Trigger, Target::Lane(lane)) => {
                self.call_step(
                    lane,
                    StepNo::at(self.current_step(target, context)),
                    depth + 1,
                    context,
                    instant,
                );
            }
        }
    }

    /// A position outside the lane's range wraps round into it.
    fn position(&mut self, target: Target, action: &Action, context: &Context) {
        let (low, high) = self.setup.settings(target).range(self.length(target, context));
        let from = if action.relative { self.current_step(target, context) as i64 } else { -1 };
        let step = from + i64::from(action.value.round() as i16) - low as i64;
        self.heads[target.index()].place(low + step.rem_euclid((high - low + 1) as i64) as usize);
    }

    /// A changed clock goes on as if it had always run at its new rate.
    fn set_clock(&mut self, clock: ClockNo, field: ClockField, action: &Action, instant: &mut Instant) {
        let number = field.of(&mut self.setup.clocks[clock.index()]);
        *number = action.applied_to(f32::from(*number), ClockField::RANGE) as u8;
        let grid = Grid::of(self.setup.clocks[clock.index()], self.meter);
        if grid != self.tickers[clock.index()].grid {
            self.start_clock(clock, grid, instant);
            if self.setup.pattern.clock == Some(clock) {
                self.retime_pattern(self.now);
            }
        }
    }

    fn start_clock(&mut self, clock: ClockNo, grid: Grid, instant: &mut Instant) {
        let ticker = &mut self.tickers[clock.index()];
        *ticker = Ticker::from(grid, self.now);
        instant.ticked |= u16::from(ticker.tick(self.now)) << clock.index();
    }
}

fn send_nrpn(channel: Channel, number: u16, value: u16, out: &mut impl FnMut(Cue)) {
    let [msb, lsb] = midi::split(value);
    let fine = midi::message(midi::CONTROL, channel, midi::cc::DATA_LSB, lsb);
    midi::nrpn(channel, midi::split(number), msb)
        .into_iter()
        .chain([fine])
        .for_each(|message| out(Cue::Midi(message)));
}
