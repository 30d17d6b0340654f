//! Plays the score in real time: decides on which sample each instant falls.

mod relocate;
mod remote;
mod status;

use mordant_dsp::{Range, Setting};

pub use remote::Recorded;
pub use status::{LaneStatus, Status};

use crate::follower::{Follower, LOOP_SLACK, Movement};
use crate::gate::{Gate, Played};
use crate::lane_notes::{LaneNote, LaneNotes};
use crate::lanes::Setup;
use crate::midi::Message;
use crate::score::{Context, Cue, Score};
use crate::transport::{INSTANT, Meter};
use crate::{ChangeMode, Selection, Signal, Transport};

/// How the pattern's steps are timed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Feel {
    /// How much of its last step a note lasts, 5 to 100.
    pub gate_pct: f32,
    /// Where every second sixteenth falls in its pair, 50 (straight) to 75.
    pub swing_pct: f32,
}

impl Default for Feel {
    fn default() -> Self {
        Self { gate_pct: 50.0, swing_pct: 50.0 }
    }
}

impl Feel {
    pub(crate) fn limited(self) -> Self {
        let (gate, swing) = (Range::linear(5.0, 100.0), Range::linear(50.0, 75.0));
        Self { gate_pct: gate.limit(self.gate_pct), swing_pct: swing.limit(self.swing_pct) }
    }
}

/// What the sequencer asks for on one sample.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Output {
    /// The 303 pattern moves.
    Pattern(Signal),
    /// A lane starts a note on the voice.
    VoiceOn {
        /// The MIDI note.
        key: u8,
        /// 1 to 127.
        velocity: u8,
    },
    /// A lane ends a note on the voice.
    VoiceOff {
        /// The MIDI note.
        key: u8,
    },
    /// A lane sends MIDI.
    Midi(Message),
    /// A lane sets a sound parameter, or with no value hands it back to its knob.
    Sound(Setting, Option<f32>),
}

/// The pattern and the lanes, locked to a host.
///
/// For each block call [`Sequencer::begin_block`]. Then call [`Sequencer::run`] on the block's first
/// sample, on every sample where something was changed, and on each [`Sequencer::next_sample`].
#[derive(Debug)]
pub struct Sequencer {
    context: Context,
    saved: Setup,
    /// The score at the song's start: the saved set-up, and what remote control has done to it.
    start: Score,
    live: Score,
    /// The replays that find the score's state elsewhere in the song.
    relocation: relocate::Relocation,
    follower: Follower,
    gate: Gate,
    notes: LaneNotes,
    remotes: remote::Remotes,
    /// The sound parameters as last sent.
    levels: [Option<f32>; Setting::ALL.len()],
    next_ramp_point: f64,
    /// The pattern's last note: its start as a sample and in musical time, and what it was.
    last_onset: Option<(u64, f64, Played)>,
    sample_rate: f64,
    now: u64,
    own_bpm: f64,
    free_run: bool,
    audible: bool,
    running: bool,
}

impl Sequencer {
    /// A stopped sequencer with a blank bank, for a host whose blocks have up to `max_block` samples.
    pub fn new(sample_rate: f64, max_block: usize) -> Self {
        let (context, saved) = (Context::default(), Setup::default());
        let start = Score::new(&saved, Selection::default(), Meter::default());
        Self {
            relocation: relocate::Relocation::default(),
            live: start.clone(),
            start,
            context,
            saved,
            follower: Follower::new(sample_rate, max_block),
            gate: Gate::default(),
            notes: LaneNotes::default(),
            remotes: remote::Remotes::default(),
            levels: [None; Setting::ALL.len()],
            next_ramp_point: f64::INFINITY,
            last_onset: None,
            sample_rate,
            now: 0,
            own_bpm: 120.0,
            free_run: false,
            audible: true,
            running: false,
        }
    }

    /// Sets gate and swing.
    pub fn set_feel(&mut self, feel: Feel) {
        self.context.feel = feel.limited();
    }

    /// Sets when a newly selected chain takes over.
    pub fn set_change_mode(&mut self, mode: ChangeMode) {
        self.context.change_mode = mode;
    }

    /// Transposes the pattern from its next note on.
    pub fn set_transpose(&mut self, semitones: i16) {
        self.context.transpose = semitones.into();
    }

    /// Sets the tempo for a host that gives none.
    pub fn set_own_bpm(&mut self, bpm: f64) {
        self.own_bpm = bpm;
    }

    /// Sets whether the song plays from its start while the host is stopped.
    pub fn set_free_run(&mut self, on: bool) {
        self.free_run = on;
    }

    /// Sets whether the pattern is heard. The lanes run either way.
    pub fn set_audible(&mut self, audible: bool) {
        self.audible = audible;
    }

    /// Reports that the user has moved a sound parameter, which takes it back from the lanes.
    pub fn set_knob(&mut self, setting: Setting, value: f32) {
        self.context.knobs.set(setting, value);
        self.levels[setting as usize] = None;
        self.start.levels.release(setting);
        self.relocation.mark_is_stale |= self.live.levels.release(setting);
    }

    /// Selects a chain at sample `now`.
    pub fn select(&mut self, selection: Selection, now: u64) {
        self.start.preselect(selection);
        self.relocation.mark = None;
        if self.running && !self.relocation.is_catching_up() {
            self.now = now;
            self.live.request(selection, self.unplayed_time(), &self.context);
        } else {
            self.live.preselect(selection);
        }
        self.relocation.restart(&self.start, &self.context);
    }

    /// The tempo in force.
    pub fn bpm(&self) -> f64 {
        self.follower.bpm()
    }

    /// Ends every note. A playing song goes on with its next step.
    pub fn end_notes(&mut self, out: &mut impl FnMut(Output)) {
        self.gate.close(&mut |signal| out(Output::Pattern(signal)));
        self.notes.end_until(f64::INFINITY, out);
    }

    /// Stops, as if the host had. If it is still playing, its next block is a start.
    pub fn reset(&mut self, out: &mut impl FnMut(Output)) {
        self.follower.reset();
        self.stop(out);
    }

    /// Takes in the transport of the `length` samples that start at sample `now`.
    pub fn begin_block(
        &mut self,
        now: u64,
        length: usize,
        transport: &Transport,
        out: &mut impl FnMut(Output),
    ) {
        let last_block = std::mem::replace(&mut self.relocation.block, now..now + length as u64);
        self.now = now;
        let movement = self.follower.begin_block(now, transport, self.own_bpm);
        let meter = self.start.meter.updated(transport, movement != Movement::None);
        if meter != self.start.meter {
            self.change_meter(meter);
        }
        match movement {
            Movement::None => self.catch_up(),
            Movement::Stopped => self.stop(out),
            Movement::Jumped { from } => self.jump(from, last_block.start, out),
        }
        self.replay_in_background(transport, out);
    }

    /// The next sample on which [`Sequencer::run`] has something to do.
    pub fn next_sample(&self) -> u64 {
        let due = self.follower.sample_of(self.next_time()).max(self.relocation.resume_at);
        due.min(self.wrap_sample())
    }

    /// Plays everything that is due by sample `now`.
    pub fn run(&mut self, now: u64, out: &mut impl FnMut(Output)) {
        self.now = now;
        self.follow_free_run(out);
        if !self.audible {
            self.gate.close(&mut |signal| out(Output::Pattern(signal)));
        }
        loop {
            let time = self.next_time();
            if self.follower.sample_of(time) <= now && self.relocation.resume_at <= now {
                self.play_instant(time, out);
            } else if self.wrap_sample() <= now {
                self.wrap(out);
            } else {
                return;
            }
        }
    }

    fn follow_free_run(&mut self, out: &mut impl FnMut(Output)) {
        match (self.follower.host_playing(), self.free_run, self.running) {
            (false, true, false) => {
                self.follower.rewind(self.now);
                self.jump(0.0, self.now, out);
            }
            (false, false, true) => self.stop(out),
            _ => {}
        }
    }

    fn stop(&mut self, out: &mut impl FnMut(Output)) {
        self.end_notes(out);
        self.running = false;
        self.start = Score::new(&self.saved, self.start.selection(), self.start.meter);
        self.live.clone_from(&self.start);
        self.relocation.forget();
        self.send_levels(0.0, out);
    }

    fn wrap_sample(&self) -> u64 {
        self.follower.loop_range().map_or(u64::MAX, |(_, end)| self.follower.sample_of(end))
    }

    fn score_time(&self) -> f64 {
        if self.running && !self.relocation.is_catching_up() {
            self.live.next_time(&self.context)
        } else {
            f64::INFINITY
        }
    }

    /// The time of whatever happens next, unless the loop ends first.
    fn next_time(&self) -> f64 {
        let time = self
            .score_time()
            .min(self.gate.next_time())
            .min(self.notes.next_time())
            .min(self.next_ramp_point);
        match self.follower.loop_range() {
            Some((_, end)) if time >= end - LOOP_SLACK => f64::INFINITY,
            _ => time,
        }
    }

    /// A time after all that has been played and no later than anything that has not.
    fn unplayed_time(&self) -> f64 {
        self.follower.threshold_of(self.now).min(self.score_time()).max(self.live.now + 4.0 * INSTANT)
    }

    /// Notes end before others start, so that notes which touch do not slide.
    fn play_instant(&mut self, time: f64, out: &mut impl FnMut(Output)) {
        self.notes.end_until(time, out);
        if self.gate.next_time() <= time + INSTANT {
            self.reach_gate(out);
        }
        let mut levels_changed = self.next_ramp_point <= time + INSTANT;
        if self.score_time() <= time + INSTANT {
            levels_changed |= self.hear(time, out, |score, context, mut cues| {
                score.advance(time, context, &mut cues);
            });
        }
        if levels_changed {
            self.send_levels(time, out);
        }
    }

    /// At a step's middle, decides by the step that plays next whether the gate stays open.
    fn reach_gate(&mut self, out: &mut impl FnMut(Output)) {
        let next = self.gate.undecided_until().and_then(|step_end| match self.follower.loop_range() {
            Some((start, end)) if step_end >= end - LOOP_SLACK => self.first_step_of_loop(start),
            _ if self.running => self.live.peek(step_end, &self.context).map(|(step, _)| step),
            _ => None,
        });
        self.gate.reach(next, &mut |signal| out(Output::Pattern(signal)));
    }

    /// Lets `play` move the live score at `time` and passes on its cues. Returns whether a level changed.
    fn hear(
        &mut self,
        time: f64,
        out: &mut impl FnMut(Output),
        play: impl FnOnce(&mut Score, &Context, &mut dyn FnMut(Cue)),
    ) -> bool {
        let mut levels_changed = false;
        play(&mut self.live, &self.context, &mut |cue| match cue {
            Cue::Step { step, end } if self.audible => {
                if let Played::Note { .. } = step {
                    self.last_onset = Some((self.now, time, step));
                }
                self.gate.start(step, (time, end), self.context.feel.gate_pct, &mut |signal| {
                    out(Output::Pattern(signal))
                });
            }
            Cue::Step { .. } => {}
            Cue::Note { channel, key, velocity, end } => {
                self.notes.start(LaneNote { channel, key, velocity, end }, out)
            }
            Cue::Midi(message) => out(Output::Midi(message)),
            Cue::Level => levels_changed = true,
        });
        levels_changed
    }

    /// Sends each sound parameter whose value at `time` is not the one last sent.
    fn send_levels(&mut self, time: f64, out: &mut impl FnMut(Output)) {
        for (setting, sent) in Setting::ALL.iter().zip(&mut self.levels) {
            let level = self.live.levels.at(*setting, time);
            if std::mem::replace(sent, level) != level {
                out(Output::Sound(*setting, level));
            }
        }
        self.next_ramp_point = self.live.levels.next_point(time);
    }
}
