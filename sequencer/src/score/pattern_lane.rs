//! The 303 pattern as a lane: its own step length, swing, and changes of chain.

use super::chain::{Chain, SIXTEENTH_TICKS, TICKS_PER_QUARTER};
use super::head::Head;
use super::{Context, Cue, Instant, Score};
use crate::gate::Played;
use crate::lanes::{LaneSettings, LoopMode, Target};
use crate::transport::{INSTANT, on_export_grid};
use crate::{ChangeMode, Pitch, Selection, Step, midi};

const PATTERN: usize = Target::Pattern.index();

#[derive(Clone, Debug)]
pub(super) struct PatternLane {
    pub selection: Selection,
    queued: Option<Selection>,
    /// The bar line on which the queued chain starts, if it waits for one.
    change_at: Option<f64>,
    /// When the next step starts before swing: in 303 ticks, or in ticks of the lane's clock.
    next_tick: i64,
    /// Whether the last step was a sixteenth. Triplets are not swung.
    straight: bool,
    last_time: f64,
    /// What the lanes transpose by, before and after their scale.
    pub transpose: (i32, i32),
}

impl PatternLane {
    pub fn new(selection: Selection) -> Self {
        let last_time = f64::NEG_INFINITY;
        Self {
            selection,
            queued: None,
            change_at: None,
            next_tick: 0,
            straight: true,
            last_time,
            transpose: (0, 0),
        }
    }
}

impl Score {
    pub fn selection(&self) -> Selection {
        self.pattern.selection
    }

    pub fn queued(&self) -> Option<Selection> {
        self.pattern.queued
    }

    pub fn lane_transpose(&self) -> i32 {
        self.pattern.transpose.1
    }

    pub fn chain<'a>(&self, context: &'a Context) -> Chain<'a> {
        Chain(context.bank.chain(self.pattern.selection))
    }

    /// Whether the pattern just repeats, so that its place can be worked out from the time alone.
    pub fn pattern_is_plain(&self) -> bool {
        let LaneSettings { base_note, scale, muted, .. } = self.setup.pattern;
        self.setup.pattern == LaneSettings { base_note, scale, muted, ..LaneSettings::default() }
    }

    /// Puts a plain pattern where playing from the top has it at `time`.
    pub fn locate_pattern(&mut self, time: f64, context: &Context) {
        let (chain, time) = (self.chain(context), self.unplayed_from(time));
        let (mut step, tick) = chain.locate((time * TICKS_PER_QUARTER as f64).floor() as i64);
        let before = (step + chain.length() - 1) % chain.length();
        (self.pattern.next_tick, self.pattern.straight) = (tick, chain.step_ticks(before) == SIXTEENTH_TICKS);
        if self.swung_time(context) < time - INSTANT {
            self.count_own_step(chain.step_ticks(step));
            step = (step + 1) % chain.length();
        }
        self.heads[PATTERN].place(step);
    }

    /// Asks at `time` for another chain.
    pub fn request(&mut self, selection: Selection, time: f64, context: &Context) {
        (self.pattern.queued, self.pattern.change_at) = (None, None);
        if selection == self.pattern.selection {
            return;
        }
        let laps = self.is_moving(Target::Pattern) && self.setup.pattern.patch.advances();
        match context.change_mode {
            ChangeMode::ChainEnd if laps => self.pattern.queued = Some(selection),
            ChangeMode::Bar if laps => {
                self.pattern.queued = Some(selection);
                self.pattern.change_at = Some(self.meter.bar_line_from(self.unplayed_from(time)));
            }
            _ => {
                self.pattern.selection = selection;
                if self.pattern_is_plain() {
                    self.locate_pattern(time, context);
                }
            }
        }
    }

    /// Makes `selection` the chain, before anything has played.
    pub fn preselect(&mut self, selection: Selection) {
        self.pattern.selection = selection;
    }

    /// Switches to `selection` at once, from its first step.
    pub(super) fn select(&mut self, selection: Selection) {
        self.pattern.selection = selection;
        let waiting = self.heads[PATTERN].waiting;
        self.heads[PATTERN] = Head::rewound();
        self.heads[PATTERN].waiting = waiting;
    }

    pub(super) fn rewind_pattern_clock(&mut self) {
        self.pattern.last_time = f64::NEG_INFINITY;
        self.retime_pattern(0.0);
    }

    /// Moves the next step to the first tick, from `time` on, of a clock that has changed.
    pub(super) fn retime_pattern(&mut self, time: f64) {
        let time = self.unplayed_from(time);
        self.pattern.next_tick = match self.setup.pattern.clock {
            Some(clock) => self.tickers[clock.index()].grid.tick_from(time),
            None => super::Grid::SIXTEENTHS.tick_from(time) * SIXTEENTH_TICKS,
        };
    }

    /// `time`, or just after the last step if that is later.
    fn unplayed_from(&self, time: f64) -> f64 {
        time.max(self.pattern.last_time + 4.0 * INSTANT)
    }

    /// When the pattern's next step starts.
    pub(super) fn pattern_time(&self, context: &Context) -> f64 {
        let time = self.swung_time(context);
        match self.pattern.change_at {
            Some(bar_line) if self.setup.pattern.clock.is_none() => time.min(bar_line),
            _ => time,
        }
    }

    fn swung_time(&self, context: &Context) -> f64 {
        let tick = self.pattern.next_tick;
        let (time, period, offbeat) = match self.setup.pattern.clock {
            Some(clock) => {
                let grid = self.tickers[clock.index()].grid;
                (grid.time_of(tick), grid.period(), tick % 2 != 0)
            }
            None => {
                let offbeat = self.pattern.straight && tick.div_euclid(SIXTEENTH_TICKS) % 2 != 0;
                (tick as f64 / TICKS_PER_QUARTER as f64, 0.25, offbeat)
            }
        };
        if offbeat {
            time + on_export_grid(period * (f64::from(context.feel.swing_pct) / 50.0 - 1.0))
        } else {
            time
        }
    }

    pub(super) fn own_step_quarters(&self, context: &Context) -> f64 {
        self.chain(context).step_ticks(self.current_step(Target::Pattern, context)) as f64
            / TICKS_PER_QUARTER as f64
    }

    fn count_own_step(&mut self, ticks: i64) {
        self.pattern.next_tick += ticks;
        self.pattern.straight = ticks == SIXTEENTH_TICKS;
    }

    fn pattern_is_due(&self, context: &Context) -> bool {
        self.pattern_time(context) <= self.now + INSTANT
    }

    /// Moves the pattern's head if its step is due, and lets a queued chain take over.
    pub(super) fn pattern_arrives(&mut self, context: &Context, instant: &mut Instant) {
        if !self.pattern_is_due(context) {
            return;
        }
        let at_first_step = self.heads[PATTERN].fresh && self.current_step(Target::Pattern, context) == 0;
        let lap = self.arrive(Target::Pattern, context, instant)
            || at_first_step
            || !self.is_moving(Target::Pattern);
        let change = self.pattern.change_at.map_or(lap, |bar_line| bar_line <= self.now + INSTANT);
        if let Some(selection) = self.pattern.queued.take_if(|_| change) {
            self.select(selection);
            if self.pattern.change_at.take().is_some() && self.setup.pattern.clock.is_none() {
                self.pattern.next_tick = (self.now * TICKS_PER_QUARTER as f64 + INSTANT).floor() as i64;
                self.pattern.straight = false;
            }
        }
    }

    /// Plays the pattern's step if it is due or was triggered, and times the next one.
    pub(super) fn pattern_plays(
        &mut self,
        context: &Context,
        instant: &mut Instant,
        out: &mut impl FnMut(Cue),
    ) {
        // A function may have started the pattern or changed its clock.
        self.pattern_arrives(context, instant);
        let mut end = None;
        if self.pattern_is_due(context) {
            let plays = self.is_moving(Target::Pattern) && self.spend_tick(Target::Pattern, context, instant);
            match self.setup.pattern.clock {
                Some(_) => self.pattern.next_tick += 1,
                None => self.count_own_step(
                    self.chain(context).step_ticks(self.current_step(Target::Pattern, context)),
                ),
            }
            self.pattern.last_time = self.now;
            end = plays.then(|| self.swung_time(context));
        }
        let triggered =
            instant.pattern_triggered.then(|| self.now + self.step_quarters(Target::Pattern, context));
        if let Some(end) = end.or(triggered) {
            out(self.pattern_cue(end, context));
        }
    }

    pub(super) fn pattern_cue(&self, end: f64, context: &Context) -> Cue {
        let (chain, settings) = (self.chain(context), &self.setup.pattern);
        let index = self.current_step(Target::Pattern, context);
        let step = match self.heads[PATTERN].is_backward(settings) {
            _ if settings.muted => Step::Rest,
            true => {
                chain.backward(index, settings.range(chain.length()), settings.loop_mode == LoopMode::Loop)
            }
            false => chain.step(index),
        };
        let step = match step {
            Step::Note(pitch) => {
                let offset = i32::from(pitch.note()) - i32::from(Pitch::BASE_NOTE) + self.lane_transpose();
                let note = i32::from(settings.base_note) + settings.scale.lock(offset) + context.transpose;
                Played::Note { note: midi::fold(note), accent: pitch.accent, slide: pitch.slide }
            }
            Step::Tie => Played::Tie,
            Step::Rest => Played::Rest,
        };
        Cue::Step { step, end }
    }
}
