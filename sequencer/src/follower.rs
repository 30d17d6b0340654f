//! Maps musical time to samples, and tells a host's jumps from its jitter, ramps and loop wraps.

use crate::transport::{Transport, nearest_sample};

const MIN_BPM: f64 = 1.0;
const MAX_BPM: f64 = 999.0;
/// A position this close to the expected one is no jump. It covers hosts that round to their ticks.
const JITTER_SECONDS: f64 = 0.002;
/// Positions beyond this many quarter notes are nonsense, and too coarse to place a step.
const MAX_POSITION: f64 = 1e7;
/// How long a missing tempo is averaged over.
const TEMPO_WINDOW_SECONDS: f64 = 0.25;
/// Loops are moved this much earlier, in quarter notes. A loop point that the host rounded to a
/// sample then still takes in the step at its start, and leaves out the one at its end.
pub(crate) const LOOP_SLACK: f64 = 0.001;

/// What the host's transport did between two blocks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Movement {
    None,
    Stopped,
    /// It started or jumped. What lies at or after `from` is still to be played.
    Jumped {
        from: f64,
    },
}

/// The line from samples to quarter notes. It runs on at the tempo while the host is stopped.
#[derive(Debug)]
pub(crate) struct Follower {
    sample_rate: f64,
    max_block: f64,
    /// A point on the line: the start of the block, unless a wrap or an own start has moved it.
    sample: u64,
    position: f64,
    quarters_per_sample: f64,
    block_start: u64,
    host_playing: bool,
    /// The host's loop, while the song plays towards its end.
    loop_range: Option<(f64, f64)>,
    wrapped_in_block: bool,
    /// Recent samples and quarter notes, from which a missing tempo is worked out.
    travelled: (f64, f64),
}

impl Follower {
    pub fn new(sample_rate: f64, max_block: usize) -> Self {
        Self {
            sample_rate,
            max_block: max_block as f64,
            sample: 0,
            position: 0.0,
            quarters_per_sample: 2.0 / sample_rate,
            block_start: 0,
            host_playing: false,
            loop_range: None,
            wrapped_in_block: false,
            travelled: (0.0, 0.0),
        }
    }

    /// Forgets that the host was playing, so that its next block is a start.
    pub fn reset(&mut self) {
        self.host_playing = false;
        self.loop_range = None;
    }

    /// Takes in the transport of the block that starts at sample `now`.
    pub fn begin_block(&mut self, now: u64, transport: &Transport, own_bpm: f64) -> Movement {
        let expected = self.position_at(now);
        let elapsed = now.saturating_sub(self.block_start) as f64;
        let old_speed = self.quarters_per_sample;
        let was_playing = std::mem::replace(&mut self.host_playing, transport.playing);
        let reported = usable_position(transport).filter(|_| transport.playing);
        let bpm = transport.bpm.filter(|bpm| *bpm > 0.0);
        let guess_tempo = bpm.is_none() && reported.is_some();
        if !guess_tempo || self.travelled.0 == 0.0 {
            self.set_speed(bpm.unwrap_or(own_bpm) / 60.0 / self.sample_rate);
        }

        let jitter = JITTER_SECONDS * self.sample_rate * self.quarters_per_sample;
        // The tempo may have changed anywhere in the last block.
        let ramp = elapsed * (self.quarters_per_sample - old_speed).abs();
        let (behind, ahead) = match guess_tempo {
            true => (elapsed * old_speed, elapsed * MAX_BPM / 60.0 / self.sample_rate),
            false => (ramp, ramp),
        };
        let (position, movement) = match (was_playing, transport.playing, reported) {
            (true, false, _) => (expected, Movement::Stopped),
            (false, true, _) => {
                let position = reported.unwrap_or(0.0);
                (position, Movement::Jumped { from: position - jitter })
            }
            (_, _, None) => (expected, Movement::None),
            (_, _, Some(reported)) => {
                match self.continued(reported, expected, behind + jitter, ahead + jitter) {
                    Some(position) => (position, Movement::None),
                    None => {
                        let unseen =
                            if reported < expected && transport.loop_range.is_none() { elapsed } else { 0.0 };
                        (reported, Movement::Jumped { from: landing(reported, jitter, unseen * old_speed) })
                    }
                }
            }
        };
        if guess_tempo && movement == Movement::None {
            self.learn_tempo(elapsed, elapsed * old_speed + position - expected);
        }

        let old_loop = self.loop_range.filter(|_| movement == Movement::None);
        self.loop_range = usable_loop(transport)
            .filter(|range| reported.is_some() && (position < range.1 || old_loop == Some(*range)));
        (self.sample, self.block_start, self.position, self.wrapped_in_block) = (now, now, position, false);
        movement
    }

    /// The position to go on from, if `reported` is no jump.
    fn continued(&self, reported: f64, expected: f64, behind: f64, ahead: f64) -> Option<f64> {
        let near = |position: &f64| (expected - behind..=expected + ahead).contains(position);
        let through_loop = || {
            let (start, end) = self.loop_range?;
            // The host has wrapped and we are about to.
            let unwrapped = Some(reported + (end - start)).filter(|position| *position >= end - behind);
            // We have wrapped, but the parts of a split block count on past the loop's end.
            let in_split_block = (0.0..=self.max_block * self.quarters_per_sample + ahead)
                .contains(&(reported + LOOP_SLACK - end));
            let laps = ((reported - expected) / (end - start)).round();
            let folded = Some(reported - laps * (end - start)).filter(|_| in_split_block);
            // We wrapped inside the last block, and the host only at its end.
            let late = Some(reported)
                .filter(|_| self.wrapped_in_block && (start - behind..expected).contains(&reported));
            unwrapped.filter(near).or(folded.filter(near)).or(late)
        };
        Some(reported).filter(near).or_else(through_loop)
    }

    fn learn_tempo(&mut self, samples: f64, quarters: f64) {
        let keep = (-samples / (TEMPO_WINDOW_SECONDS * self.sample_rate)).exp();
        self.travelled = (self.travelled.0 * keep + samples, self.travelled.1 * keep + quarters);
        if self.travelled.0 > 0.0 {
            self.set_speed(self.travelled.1 / self.travelled.0);
        }
    }

    fn set_speed(&mut self, quarters_per_sample: f64) {
        let per_bpm = 1.0 / 60.0 / self.sample_rate;
        self.quarters_per_sample = quarters_per_sample.max(MIN_BPM * per_bpm).min(MAX_BPM * per_bpm);
    }

    /// Makes sample `now` the song's start, for playing while the host is stopped.
    pub fn rewind(&mut self, now: u64) {
        (self.sample, self.position) = (now, 0.0);
    }

    /// Goes back by one loop.
    pub fn wrap(&mut self) {
        if let Some((start, end)) = self.loop_range {
            self.position -= end - start;
            self.wrapped_in_block = true;
        }
    }

    pub fn host_playing(&self) -> bool {
        self.host_playing
    }

    pub fn loop_range(&self) -> Option<(f64, f64)> {
        self.loop_range
    }

    pub fn bpm(&self) -> f64 {
        self.quarters_per_sample * 60.0 * self.sample_rate
    }

    pub fn position_at(&self, sample: u64) -> f64 {
        self.position + (sample as f64 - self.sample as f64) * self.quarters_per_sample
    }

    /// The earliest time that lands on `sample`.
    pub fn threshold_of(&self, sample: u64) -> f64 {
        self.position_at(sample) - 0.502 * self.quarters_per_sample
    }

    /// The sample that `time` lands on, which may have passed.
    pub fn sample_of(&self, time: f64) -> u64 {
        self.sample.saturating_add_signed(nearest_sample((time - self.position) / self.quarters_per_sample))
    }
}

/// Where playing resumes after a jump to `position`.
///
/// A host that hides its loop may have wrapped up to `unseen` quarter notes ago. Then the sixteenth
/// just passed is the loop's first step, and better late than lost.
fn landing(position: f64, jitter: f64, unseen: f64) -> f64 {
    let sixteenth = ((position + jitter) * 4.0).floor() / 4.0;
    if position - sixteenth <= unseen { sixteenth.min(position - jitter) } else { position - jitter }
}

pub(crate) fn usable_position(transport: &Transport) -> Option<f64> {
    transport.position.filter(|position| position.abs() < MAX_POSITION)
}

pub(crate) fn usable_loop(transport: &Transport) -> Option<(f64, f64)> {
    /// A 256th note: still several samples at the highest tempo and lowest rate.
    const SHORTEST: f64 = 1.0 / 64.0;
    transport.loop_range.filter(|(start, end)| end - start >= SHORTEST && end - start < MAX_POSITION)
}
