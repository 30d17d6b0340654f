//! Jumps, loop wraps and edits: bringing the score to where playing from the top would have it.
//!
//! Without lanes that is arithmetic. With them the song is replayed silently, a bounded amount a block.

use std::ops::Range;

use super::{Output, Sequencer};
use crate::follower::{LOOP_SLACK, usable_loop, usable_position};
use crate::gate::Played;
use crate::lanes::Setup;
use crate::replay::Replay;
use crate::score::{Chain, Context, Score};
use crate::transport::{INSTANT, Meter};
use crate::{Bank, Transport};

/// Lane steps replayed on the very sample of a jump, so that short songs never wait.
const JUMP_WORK: u64 = 6_000;
/// Lane steps replayed for each second of audio while a jump is caught up.
const CATCH_UP_WORK_PER_SECOND: f64 = 4e6;
/// The same for replays that nobody is waiting for.
const BACKGROUND_WORK_PER_SECOND: f64 = 1e6;
/// Steps that passed during a catch-up are played late, unless it has taken longer than this.
const MAX_LATE_SECONDS: f64 = 0.05;

#[derive(Debug, Default)]
pub(super) struct Relocation {
    /// The replay after a jump. Nothing plays until it has arrived.
    catch_up: Option<Replay>,
    jumped_at: u64,
    /// The work that it may do beyond what the coming samples allow; negative if it has overdrawn.
    credit: f64,
    /// The sample on which it arrived. It is reckoned by work, and so is the same for any block size.
    pub resume_at: u64,
    /// The replay of an edited set-up. The old one plays until it has arrived.
    edit: Option<Replay>,
    /// A replay kept ready where the host is likely to go: the loop's start, or its stopped position.
    pub mark: Option<Replay>,
    /// A knob that the mark may depend on has moved. It is used once more, then made anew.
    pub mark_is_stale: bool,
    pub block: Range<u64>,
}

impl Relocation {
    pub fn is_catching_up(&self) -> bool {
        self.catch_up.is_some()
    }

    pub fn forget(&mut self) {
        (self.catch_up, self.edit, self.mark, self.resume_at) = (None, None, None, 0);
    }

    /// Begins the replays under way again, from a changed `start`.
    pub fn restart(&mut self, start: &Score, context: &Context) {
        for replay in [&mut self.catch_up, &mut self.edit].into_iter().flatten() {
            *replay = Replay::new(start, replay.target, context);
        }
    }
}

impl Sequencer {
    /// Takes in the user's bank and lanes. A playing song goes on without a gap.
    pub fn load(&mut self, bank: &Bank, setup: &Setup) {
        let playing = self.live.selection();
        let reshaped = match self.live.has_lanes {
            true => !Chain(bank.patterns()).same_shape(Chain(self.context.bank.patterns())),
            false => !Chain(bank.chain(playing)).same_shape(Chain(self.context.bank.chain(playing))),
        };
        self.context.bank.clone_from(bank);
        if reshaped || *setup != self.saved {
            self.remotes.load(&setup.remotes, &self.saved.remotes);
            let only_steps = self.copy_edited_steps(setup);
            self.saved.clone_from(setup);
            if !only_steps {
                self.start = Score::new(setup, self.start.selection(), self.start.meter);
            }
            self.start_has_changed(reshaped || !only_steps);
        }
    }

    /// Writes edited steps straight into the running copies. Returns whether that was the whole edit.
    fn copy_edited_steps(&mut self, edited: &Setup) -> bool {
        let mut patched = self.saved.clone();
        for (lane, (old, new)) in patched.lanes.iter_mut().zip(&edited.lanes).enumerate() {
            for (step, (old, new)) in
                old.steps.iter_mut().zip(new.steps).enumerate().filter(|(_, (old, new))| **old != *new)
            {
                *old = new;
                self.start.setup.lanes[lane].steps[step] = new;
                self.live.setup.lanes[lane].steps[step] = new;
            }
        }
        patched == *edited && self.saved.is_empty() == edited.is_empty()
    }

    pub(super) fn change_meter(&mut self, meter: Meter) {
        self.start.rewind_clocks(meter);
        self.live.meter = meter;
        self.start_has_changed(self.start.has_lanes);
    }

    /// Drops what was worked out from the old start. If `replay`, the live score is replaced too.
    pub(super) fn start_has_changed(&mut self, replay: bool) {
        self.relocation.mark = None;
        self.relocation.restart(&self.start, &self.context);
        if replay && !self.relocation.is_catching_up() {
            self.relocation.edit = Some(Replay::new(&self.start, self.unplayed_time(), &self.context));
        }
    }

    /// Goes on from `from` after a start or a jump. The last block began at sample `last_block`.
    pub(super) fn jump(&mut self, from: f64, last_block: u64, out: &mut impl FnMut(Output)) {
        let was_running = std::mem::replace(&mut self.running, true);
        let onset = self.last_onset.filter(|(sample, ..)| was_running && *sample >= last_block);
        self.notes.end_until(f64::INFINITY, out);
        self.go_to(from);

        // A host that hides its loop has wrapped inside the last block, where we played on past the
        // loop's end. If that gave the loop's first note, it must not start again.
        let here = self.follower.threshold_of(self.now);
        let passed =
            onset.filter(|_| !self.relocation.is_catching_up()).zip(self.live.peek(here, &self.context));
        match passed {
            Some(((_, onset_time, played), (step, time))) if step == played => {
                self.gate.shift(time - onset_time);
                self.play_lanes_through(time, out);
            }
            _ => self.gate.close(&mut |signal| out(Output::Pattern(signal))),
        }
    }

    /// Plays the lanes up to and including `time`, but not the pattern.
    fn play_lanes_through(&mut self, time: f64, out: &mut impl FnMut(Output)) {
        let audible = std::mem::replace(&mut self.audible, false);
        while self.score_time() <= time + INSTANT {
            let next = self.score_time();
            self.hear(next, out, |score, context, mut cues| {
                score.advance(next, context, &mut cues);
            });
        }
        self.audible = audible;
        self.send_levels(time, out);
    }

    /// Goes from the loop's end to its start. A tie or slide into its first step carries over.
    pub(super) fn wrap(&mut self, out: &mut impl FnMut(Output)) {
        let Some((start, end)) = self.follower.loop_range() else { return };
        if self.gate.undecided_until().is_some() {
            self.reach_gate(out);
        }
        self.notes.end_until(f64::INFINITY, out);
        self.follower.wrap();
        self.go_to(start - LOOP_SLACK);
        match (self.gate.step_end(), self.live.peek(start + LOOP_SLACK, &self.context)) {
            (Some(step_end), Some((_, time)))
                if step_end >= end - LOOP_SLACK && !self.relocation.is_catching_up() =>
            {
                self.gate.shift(time - step_end);
            }
            _ => self.gate.close(&mut |signal| out(Output::Pattern(signal))),
        }
    }

    /// The step that plays right at `start`, as far as it is known yet.
    pub(super) fn first_step_of_loop(&self, start: f64) -> Option<Played> {
        let mut replay = self.replay_towards(start - LOOP_SLACK);
        replay.run(0, &self.context).ok()?;
        replay.score.peek(start + LOOP_SLACK, &self.context).map(|(step, _)| step)
    }

    fn replay_towards(&self, target: f64) -> Replay {
        match &self.relocation.mark {
            Some(mark) if mark.leads_to(target) => Replay { score: mark.score.clone(), target },
            _ => Replay::new(&self.start, target, &self.context),
        }
    }

    fn go_to(&mut self, time: f64) {
        self.relocation.catch_up = Some(self.replay_towards(time));
        (self.relocation.edit, self.relocation.credit) = (None, JUMP_WORK as f64);
        self.relocation.jumped_at = self.now;
        if std::mem::take(&mut self.relocation.mark_is_stale) {
            self.relocation.mark = None;
        }
        self.next_ramp_point = f64::INFINITY;
        self.catch_up();
    }

    /// Replays as much as the rest of this block allows.
    pub(super) fn catch_up(&mut self) {
        let Some(replay) = &mut self.relocation.catch_up else { return };
        let late = (self.relocation.jumped_at + (MAX_LATE_SECONDS * self.sample_rate) as u64) < self.now;
        if late {
            replay.target = replay.target.max(self.follower.threshold_of(self.now));
        }
        let per_sample = CATCH_UP_WORK_PER_SECOND / self.sample_rate;
        let samples = self.relocation.block.end.saturating_sub(self.now) as f64;
        let budget = self.relocation.credit + samples * per_sample;
        match replay.run(budget as u64, &self.context) {
            Err(work) => self.relocation.credit = budget - work as f64,
            Ok(work) => {
                let delay = ((work as f64 - self.relocation.credit) / per_sample).ceil();
                self.relocation.resume_at = self.now + delay as u64;
                self.live.clone_from(&replay.score);
                self.next_ramp_point = replay.target;
                self.relocation.catch_up = None;
            }
        }
    }

    /// Gives the edit's replay, or else the mark's, its share of a new block.
    pub(super) fn replay_in_background(&mut self, transport: &Transport, out: &mut impl FnMut(Output)) {
        let seconds = (self.relocation.block.end - self.now) as f64 / self.sample_rate;
        if self.relocation.is_catching_up() {
            return;
        }
        if self.relocation.edit.is_some() {
            return self.replay_edit(JUMP_WORK + (seconds * BACKGROUND_WORK_PER_SECOND) as u64, out);
        }
        let stopped_at = usable_position(transport).filter(|_| !transport.playing);
        let places =
            [usable_loop(transport).map(|(start, _)| start), stopped_at.map(|position| position - 1.0)];
        let Some(target) = places.into_iter().flatten().reduce(f64::min).filter(|_| self.start.has_lanes)
        else {
            return;
        };
        let target = (target - LOOP_SLACK).max(0.0);
        if !self.relocation.mark.as_ref().is_some_and(|mark| mark.leads_to(target)) {
            self.relocation.mark = Some(Replay::new(&self.start, target, &self.context));
        }
        if let Some(mark) = &mut self.relocation.mark {
            mark.target = target;
            let _ = mark.run((seconds * BACKGROUND_WORK_PER_SECOND) as u64 + 1, &self.context);
        }
    }

    fn replay_edit(&mut self, budget: u64, out: &mut impl FnMut(Output)) {
        let time = self.unplayed_time();
        let Some(replay) = &mut self.relocation.edit else { return };
        replay.target = time;
        if !self.running {
            self.live.clone_from(&self.start);
        } else if replay.run(budget, &self.context).is_ok() {
            self.live.clone_from(&replay.score);
        } else {
            return;
        }
        self.relocation.edit = None;
        self.send_levels(time, out);
    }
}
