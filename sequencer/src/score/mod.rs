//! The running copy of the lanes and the pattern's place: all that depends on the song so far.
//!
//! A [`Score`] moves from instant to instant in musical time and knows nothing of samples. It is
//! plain data, so a copy can run ahead (to see the next step) or from the top (after a jump).

mod calls;
mod chain;
mod head;
mod pattern_lane;
mod ticker;

use arrayvec::ArrayVec;
use mordant_dsp::Settings;

pub(crate) use chain::Chain;
use head::Head;
use pattern_lane::PatternLane;
use ticker::{Grid, Ticker};

use crate::gate::Played;
use crate::lanes::{Action, ClockNo, Function, LaneNo, LaneSettings, LoopMode, Setup, State, StepNo, Target};
use crate::levels::Levels;
use crate::midi::{Channel, Message};
use crate::transport::{INSTANT, Meter};
use crate::{Bank, ChangeMode, Feel, LaneStatus, Selection};

/// The ticker of lanes that have no clock comes after those of the 8 clocks.
const SIXTEENTHS: usize = ClockNo::COUNT;
/// What an instant costs before any lane moves, in the units of [`Score::advance`].
const INSTANT_WORK: u32 = 4;

/// What a score reads and never changes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    pub bank: Bank,
    pub feel: Feel,
    pub change_mode: ChangeMode,
    /// Semitones from the parameter and the keyboard.
    pub transpose: i32,
    /// The sound parameters as the user has them.
    pub knobs: Settings,
}

/// Something that a score wants heard.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cue {
    /// A step of the pattern, which lasts until `end`.
    Step {
        step: Played,
        end: f64,
    },
    Note {
        channel: Option<Channel>,
        key: u8,
        velocity: u8,
        end: f64,
    },
    Midi(Message),
    /// [`Score::levels`] has changed.
    Level,
}

/// The order of functions within an instant.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Phase {
    /// Control functions that rewrite steps, so that a rewritten control step runs as rewritten.
    Rewrite,
    Control,
    Sound,
}

impl Phase {
    fn of(action: &Action) -> Self {
        use Function as F;
        match action.function {
            F::SetStep { .. } | F::CopyStep { .. } => Self::Rewrite,
            F::Nothing | F::Note { .. } | F::Cc { .. } | F::Nrpn { .. } | F::Sound { .. } => Self::Sound,
            _ => Self::Control,
        }
    }
}

/// What has happened so far in one instant.
#[derive(Default)]
struct Instant {
    /// A bit for each ticker that ticks now.
    ticked: u16,
    /// A bit for each [`Target`] whose head has been moved by its tick.
    arrived: u16,
    /// A bit for each whose tick has been spent.
    done: u16,
    calls: u32,
    /// Sound steps that control functions asked for.
    deferred: ArrayVec<(LaneNo, StepNo), 64>,
    pattern_triggered: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Score {
    pub setup: Setup,
    pub levels: Levels,
    /// The time of the latest instant.
    pub now: f64,
    pub meter: Meter,
    /// Whether any clock or lane needs running.
    pub has_lanes: bool,
    tickers: [Ticker; ClockNo::COUNT + 1],
    heads: [Head; Target::COUNT],
    pattern: PatternLane,
    memory: calls::Memory,
}

impl Score {
    /// The score at the song's start.
    pub fn new(setup: &Setup, selection: Selection, meter: Meter) -> Self {
        let mut score = Self {
            setup: setup.clone(),
            levels: Levels::default(),
            now: f64::NEG_INFINITY,
            meter,
            has_lanes: !setup.is_empty(),
            tickers: [Ticker::from(Grid::SIXTEENTHS, 0.0); ClockNo::COUNT + 1],
            heads: std::array::from_fn(|index| Head::new(setup.settings(Target::at(index)))),
            pattern: PatternLane::new(selection),
            memory: calls::Memory::default(),
        };
        score.rewind_clocks(meter);
        score
    }

    /// Puts every clock at the song's start.
    pub fn rewind_clocks(&mut self, meter: Meter) {
        (self.meter, self.now) = (meter, f64::NEG_INFINITY);
        for (ticker, clock) in self.tickers.iter_mut().zip(self.setup.clocks) {
            *ticker = Ticker::idle(Grid::of(clock, meter));
        }
        self.tickers[SIXTEENTHS] = Ticker::from(Grid::SIXTEENTHS, 0.0);
        for settings in Target::all().map(|target| self.setup.settings(target)) {
            for clock in [settings.clock, settings.play_sync].into_iter().flatten() {
                self.tickers[clock.index()] = Ticker::from(self.tickers[clock.index()].grid, 0.0);
            }
        }
        self.rewind_pattern_clock();
    }

    pub fn next_time(&self, context: &Context) -> f64 {
        let tickers = if self.has_lanes { &self.tickers[..] } else { &[] };
        tickers.iter().fold(self.pattern_time(context), |time, ticker| time.min(ticker.next_time))
    }

    /// Runs the instant at `now`, which is [`Score::next_time`]. Returns the work done, in lane steps.
    pub fn advance(&mut self, now: f64, context: &Context, out: &mut impl FnMut(Cue)) -> u32 {
        self.now = now;
        let mut instant = Instant::default();
        if self.has_lanes {
            for (index, ticker) in self.tickers.iter_mut().enumerate() {
                instant.ticked |= u16::from(ticker.tick(now)) << index;
            }
            self.end_play_syncs(&instant);
        }
        self.pattern_arrives(context, &mut instant);
        if instant.ticked != 0 {
            self.run_control_steps(context, &mut instant);
        }
        self.run_sound_steps(context, &mut instant, out);
        self.pattern_plays(context, &mut instant, out);
        INSTANT_WORK + instant.calls + instant.done.count_ones()
    }

    /// Runs a remote control's function at `now`, between instants.
    pub fn perform(&mut self, action: Action, now: f64, context: &Context, out: &mut impl FnMut(Cue)) {
        self.now = now;
        let mut instant = Instant::default();
        if Phase::of(&action) == Phase::Sound {
            self.sound(action, None, context, out);
        } else {
            self.control(action, None, 0, context, &mut instant);
        }
        instant.ticked = 0;
        self.run_sound_steps(context, &mut instant, out);
        if instant.pattern_triggered {
            out(self.pattern_cue(now + self.step_quarters(Target::Pattern, context), context));
        }
    }

    fn end_play_syncs(&mut self, instant: &Instant) {
        for (index, head) in self.heads.iter_mut().enumerate().filter(|(_, head)| head.waiting) {
            let sync = self.setup.settings(Target::at(index)).play_sync;
            head.waiting = sync.is_some_and(|clock| instant.ticked & 1 << clock.index() == 0);
        }
    }

    /// Runs control steps in lane order, rewrites first. Each may start a lane or change a step, so
    /// the search begins anew after it.
    fn run_control_steps(&mut self, context: &Context, instant: &mut Instant) {
        loop {
            let mut first: Option<(Phase, LaneNo, StepNo)> = None;
            for lane in LaneNo::all() {
                let Some(step) = self.due_step(lane, context, instant) else { continue };
                let phase = Phase::of(self.setup.step(lane, step));
                if phase < first.map_or(Phase::Sound, |(phase, ..)| phase) {
                    first = Some((phase, lane, step));
                }
            }
            let Some((_, lane, step)) = first else { return };
            if self.spend_tick(Target::Lane(lane), context, instant) {
                self.call_step(lane, step, 0, context, instant);
            }
        }
    }

    fn run_sound_steps(&mut self, context: &Context, instant: &mut Instant, out: &mut impl FnMut(Cue)) {
        for lane in LaneNo::all() {
            if let Some(step) = self.due_step(lane, context, instant)
                && self.spend_tick(Target::Lane(lane), context, instant)
            {
                self.sound_step(lane, step, context, out);
            }
        }
        for (lane, step) in instant.deferred.drain(..) {
            self.sound_step(lane, step, context, out);
        }
    }

    /// The step that `lane`'s clock brings it to, if it ticks now and that tick is unspent.
    fn due_step(&mut self, lane: LaneNo, context: &Context, instant: &mut Instant) -> Option<StepNo> {
        let target = Target::Lane(lane);
        let ticks = instant.ticked & 1 << ticker_of(self.setup.settings(target)) != 0;
        if !ticks || instant.done & 1 << target.index() != 0 {
            return None;
        }
        self.arrive(target, context, instant);
        self.is_moving(target).then(|| StepNo::at(self.current_step(target, context)))
    }

    /// Moves a head for its tick, once an instant. Returns whether that completed a lap.
    fn arrive(&mut self, target: Target, context: &Context, instant: &mut Instant) -> bool {
        let bit = 1 << target.index();
        if instant.arrived & bit != 0 || !self.is_moving(target) {
            return false;
        }
        instant.arrived |= bit;
        !self.heads[target.index()].fresh
            && self.setup.settings(target).patch.advances()
            && self.move_on(target, context)
    }

    /// Moves a head by a step. Returns whether that completed a lap.
    fn move_on(&mut self, target: Target, context: &Context) -> bool {
        let length = self.length(target, context);
        let settings = self.setup.settings_mut(target);
        let head = &mut self.heads[target.index()];
        let lap = head.advance(settings, length);
        if lap && settings.loop_mode == LoopMode::OneShot {
            (settings.state, *head) = (State::Stop, Head::rewound());
        }
        lap
    }

    /// Marks a lane's tick as spent, and returns whether it plays the current step.
    fn spend_tick(&mut self, target: Target, context: &Context, instant: &mut Instant) -> bool {
        instant.done |= 1 << target.index();
        let (length, settings) = (self.length(target, context), self.setup.settings(target));
        self.heads[target.index()].settle(settings, length);
        settings.patch.plays()
    }

    fn is_moving(&self, target: Target) -> bool {
        self.setup.settings(target).state.is_moving() && !self.heads[target.index()].waiting
    }

    fn length(&self, target: Target, context: &Context) -> usize {
        match target {
            Target::Pattern => self.chain(context).length(),
            Target::Lane(_) => StepNo::COUNT,
        }
    }

    pub fn current_step(&self, target: Target, context: &Context) -> usize {
        self.heads[target.index()].step(self.setup.settings(target), self.length(target, context))
    }

    /// How long a step of `target` lasts.
    fn step_quarters(&self, target: Target, context: &Context) -> f64 {
        match (target, self.setup.settings(target)) {
            (Target::Pattern, LaneSettings { clock: None, .. }) => self.own_step_quarters(context),
            (_, settings) => self.tickers[ticker_of(settings)].grid.period(),
        }
    }

    /// The step of `target` that lies nearest to `time`: the current one or the next.
    pub fn nearest_step(&self, target: Target, time: f64, context: &Context) -> usize {
        let (settings, length) = (self.setup.settings(target), self.length(target, context));
        let next_time = match target {
            Target::Pattern => self.pattern_time(context),
            Target::Lane(_) => self.tickers[ticker_of(settings)].next_time,
        };
        let mut head = self.heads[target.index()];
        if !head.fresh
            && settings.patch.advances()
            && next_time - time < self.step_quarters(target, context) / 2.0
        {
            head.advance(settings, length);
        }
        head.step(settings, length)
    }

    /// The pattern's next step and its time, if that comes by `deadline`.
    pub fn peek(&self, deadline: f64, context: &Context) -> Option<(Played, f64)> {
        /// Beyond this much work the lanes are assumed to leave the pattern alone.
        const MAX_WORK: u32 = 1024;
        let (mut ahead, mut work, mut next) = (self.clone(), 0, None);
        while next.is_none() {
            let time = Some(ahead.next_time(context)).filter(|time| *time <= deadline + INSTANT)?;
            work += ahead.advance(time, context, &mut |cue| {
                if let Cue::Step { step, .. } = cue {
                    next = Some((step, time));
                }
            });
            ahead.has_lanes &= work < MAX_WORK;
        }
        next
    }

    pub fn lane_status(&self, target: Target, context: &Context) -> LaneStatus {
        let (settings, waiting) = (self.setup.settings(target), self.heads[target.index()].waiting);
        LaneStatus {
            step: self.current_step(target, context),
            state: settings.state,
            muted: settings.muted,
            waiting,
        }
    }

    /// For each clock, how far `time` lies from its last tick to its next, 0 to 1.
    pub fn clock_phases(&self, time: f64) -> [f32; ClockNo::COUNT] {
        std::array::from_fn(|index| {
            let grid = self.tickers[index].grid;
            ((time - grid.time_of(0)) / grid.period()).rem_euclid(1.0) as f32
        })
    }
}

fn ticker_of(settings: &LaneSettings) -> usize {
    settings.clock.map_or(SIXTEENTHS, ClockNo::index)
}
