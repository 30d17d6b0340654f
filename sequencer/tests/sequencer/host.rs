//! A host with awkward habits that knows where every sixteenth truly falls, and the one checker.

use fastrand::Rng;
use mordant_sequencer::lanes::Setup;
use mordant_sequencer::*;

use crate::rig::*;

/// What a host does about a loop's end inside a block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wrap {
    /// It cuts the block there.
    Split,
    /// It leaves the wrap to the plugin.
    Inside,
    /// The same, and the block reaches the plugin in parts whose positions count on past the end.
    InParts,
    /// It cuts the block on the nearest sample, and does not say that it loops.
    SplitAndHidden,
}

pub struct Host {
    pub rig: Rig,
    pub rng: Rng,
    pub position: f64,
    pub bpm: f64,
    /// BPM gained a second. The plugin is told only the tempo at each block's start.
    pub ramp: f64,
    pub signature: (i32, i32),
    pub looping: Option<(f64, f64, Wrap)>,
    /// The largest error in a reported position, in samples.
    pub jitter: f64,
    pub hides_tempo: bool,
    pub max_block: u64,
    pub wraps: u32,
    with_lanes: bool,
    /// Each sixteenth that was passed: its time in samples, and its number in the song.
    passed: Vec<(f64, i64)>,
    jumps: Vec<u64>,
}

/// The 303 plays 13 steps, and a lane 5, so that each note tells where the song is.
const PATTERN_STEPS: i64 = 13;
const LANE_STEPS: i64 = 5;

impl Host {
    pub fn new(with_lanes: bool) -> Self {
        let line = pattern("GGGG GGGG GGGG G", "c c#(s) d(a) d#(s) e(s) f f# g(as) g# a a# b C(s)");
        let lanes = if with_lanes { setup([counting(LANE_STEPS as i32)]) } else { Setup::default() };
        Self {
            rig: Rig::new(&[line], &lanes),
            rng: Rng::with_seed(808),
            position: 0.0,
            bpm: 133.7,
            ramp: 0.0,
            signature: (4, 4),
            looping: None,
            jitter: 0.0,
            hides_tempo: false,
            max_block: 2048,
            wraps: 0,
            with_lanes,
            passed: Vec::new(),
            jumps: Vec::new(),
        }
    }

    fn speed(&self) -> f64 {
        self.bpm / 60.0 / RATE
    }

    pub fn play(&mut self, seconds: f64) {
        let end = self.rig.now + (seconds * RATE) as u64;
        while self.rig.now < end {
            self.block();
        }
    }

    pub fn block(&mut self) {
        let mut length = self.rng.u64(0..=self.max_block);
        match self.looping {
            Some((_, end, Wrap::Split)) => {
                length = length.min(((end - self.position) / self.speed()).ceil() as u64)
            }
            Some((start, end, Wrap::SplitAndHidden)) => {
                if nearest_sample((end - self.position) / self.speed()) == 0 {
                    self.position -= end - start;
                    self.wraps += 1;
                }
                length = length.min(nearest_sample((end - self.position) / self.speed()) as u64);
            }
            _ => {}
        }
        let mut transport = Transport::playing_at(
            self.position + (self.rng.f64() * 2.0 - 1.0) * self.jitter * self.speed(),
            self.bpm,
        );
        transport.bpm = transport.bpm.filter(|_| !self.hides_tempo);
        transport.signature = Some(self.signature);
        transport.loop_range = self
            .looping
            .filter(|(.., wrap)| *wrap != Wrap::SplitAndHidden)
            .map(|(start, end, _)| (start, end));

        let (start, speed) = (self.rig.now, self.speed());
        let mut told = 0;
        while let Some((_, _, Wrap::InParts)) = self.looping.filter(|_| length - told > 300) {
            self.rig.block(300, &transport);
            transport.position = transport.position.map(|position| position + 300.0 * speed);
            told += 300;
        }
        self.rig.block(length - told, &transport);

        let gained = self.ramp * length as f64 / RATE;
        self.bpm += gained / 2.0;
        self.travel(start as f64, length as f64);
        self.bpm += gained / 2.0;
    }

    fn travel(&mut self, mut sample: f64, mut samples: f64) {
        loop {
            let wanted = self.position + samples * self.speed();
            let wrap = self.looping.filter(|(_, end, _)| wanted >= *end);
            let reached = wrap.map_or(wanted, |(_, end, _)| end);
            for step in (self.position * 4.0 - 1e-9).ceil() as i64..(reached * 4.0 - 1e-9).ceil() as i64 {
                self.passed.push((sample + (step as f64 / 4.0 - self.position) / self.speed(), step));
            }
            let used = (reached - self.position) / self.speed();
            (sample, samples) = (sample + used, samples - used);
            self.position = wrap.map_or(reached, |(start, ..)| start);
            if wrap.is_none() {
                return;
            }
            self.wraps += 1;
        }
    }

    /// Plays on until it is well between two steps, so that a cut leaves no doubt about either.
    fn leave_the_step(&mut self) {
        while !(0.1..0.9).contains(&(self.position * 4.0).rem_euclid(1.0)) {
            self.block();
        }
    }

    pub fn jump(&mut self, position: f64) {
        self.leave_the_step();
        self.position = position;
        self.jumps.push(self.rig.now);
    }

    pub fn stop(&mut self) {
        self.leave_the_step();
        self.rig.assert_nothing_hangs();
        self.jumps.push(self.rig.now);
    }

    /// No step is lost or doubled, each lies within `samples` of its place, and no note hangs.
    pub fn check(mut self, samples: f64) {
        self.stop();
        assert!(self.passed.len() > 50);
        let pattern: Vec<(u64, i64)> =
            self.rig.onsets().into_iter().map(|(at, note)| (at, i64::from(note) - 36)).collect();
        self.compare(&pattern, PATTERN_STEPS, samples);
        if self.with_lanes {
            let lane: Vec<(u64, i64)> =
                self.rig.lane_onsets().into_iter().map(|(at, offset)| (at, i64::from(offset) - 1)).collect();
            self.passed.retain(|(_, step)| *step >= 0);
            self.compare(&lane, LANE_STEPS, samples);
        }
    }

    fn compare(&self, played: &[(u64, i64)], length: i64, samples: f64) {
        for (index, ((at, step), (place, number))) in played.iter().zip(&self.passed).enumerate() {
            // Lanes have 50 ms to catch up with a jump.
            let catching_up =
                |jump: &u64| self.with_lanes && (*jump..jump + 2400).contains(at) && *at as f64 > *place;
            let in_time = (*at as f64 - place).abs() <= samples || self.jumps.iter().any(catching_up);
            assert!(
                *step == number.rem_euclid(length) && in_time,
                "onset {index} is step {step} at {at}; the host passed sixteenth {number} at {place}"
            );
        }
        assert_eq!(played.len(), self.passed.len());
    }
}
