//! A stereo delay that follows the tempo, with a band filter in its feedback.

use fearless_simd::{f32x4, prelude::*};
use fearless_simd_macros::simd;

use super::Stereo;
use crate::frame::{FRAME, Row};
use crate::math::{ANTI_DENORMAL, limited, pole, samples};
use crate::ramp::Ramp;
use crate::setting::DELAY_BEATS;
use crate::{Setting, Settings};

/// A time longer than this is halved until it fits, which keeps it on the beat.
const LONGEST_SECONDS: f64 = 4.0;
/// A change of time fades from the old place on the line to the new, so the echoes keep their pitch.
const CROSSFADE_SECONDS: f64 = 0.05;
/// The tail ends when the echoes cannot be louder than this, relative to the sound that made them.
const INAUDIBLE: f32 = 1e-6;
const USUAL_BPM: f64 = 120.0;

/// Sound from the recent past, both channels.
struct Line {
    samples: Vec<[f32; 2]>,
    next: usize,
    /// How far back it holds anything. Setting this to 0 clears it, in no time.
    filled: usize,
}

impl Line {
    /// The sound from `age` samples ago.
    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, age: usize) -> f32x4<S> {
        let index = if age > self.next { self.next + self.samples.len() - age } else { self.next - age };
        let [left, right] = if age > self.filled { [0.0; 2] } else { self.samples[index] };
        f32x4::load_array(simd, [left, right, 0.0, 0.0])
    }

    #[inline(always)]
    fn write<S: Simd>(&mut self, both: f32x4<S>) {
        self.samples[self.next] = [both[0], both[1]];
        self.next = if self.next + 1 == self.samples.len() { 0 } else { self.next + 1 };
        self.filled = self.filled.saturating_add(1);
    }
}

pub struct Delay {
    sample_rate: f64,
    bpm: f64,
    beats: f64,
    wanted_time: usize,
    wanted_send: f32,
    /// The time in use, and the one being faded from.
    times: [usize; 2],
    crossfade: Ramp,
    send: Ramp,
    feedback: Ramp,
    ping_pong: Ramp,
    low_cut_pole: Ramp,
    high_cut_pole: Ramp,
    /// Falls to 0 when all sound is to stop.
    output: Ramp,
    line: Line,
    filters: [[f32; 4]; 2],
    /// How loud the echoes can still be, and the samples until that next falls.
    loudness: f32,
    until_quieter: usize,
}

impl Delay {
    /// A delay that has yet to be given every setting.
    pub fn new(sample_rate: f64) -> Self {
        // Not zeros: those would be mapped lazily, by page faults on the audio thread.
        let samples = vec![[ANTI_DENORMAL; 2]; samples(LONGEST_SECONDS, sample_rate) as usize + 1];
        let (knob, fade) = (Ramp::knob(sample_rate), Ramp::fade(sample_rate));
        Self {
            sample_rate,
            bpm: USUAL_BPM,
            beats: 1.0,
            wanted_time: 1,
            wanted_send: 0.0,
            times: [1; 2],
            crossfade: Ramp::new(CROSSFADE_SECONDS, sample_rate),
            send: fade,
            feedback: fade,
            ping_pong: fade,
            low_cut_pole: knob,
            high_cut_pole: knob,
            output: fade,
            line: Line { samples, next: 0, filled: 0 },
            filters: Default::default(),
            loudness: 0.0,
            until_quieter: 0,
        }
    }

    /// Takes in the new value of `setting`, if it is one of the delay's.
    pub fn set(&mut self, setting: Setting, settings: &Settings) {
        let value = settings[setting];
        match setting {
            Setting::DelayLevel | Setting::DelayFeedback => {
                let feedback = settings.share(Setting::DelayFeedback);
                self.feedback.set(feedback);
                // All the echoes together have the same energy at any feedback.
                self.wanted_send = settings.share(Setting::DelayLevel) * (1.0 - feedback * feedback).sqrt();
                self.send.set(self.wanted_send);
            }
            Setting::DelayTime => {
                self.beats = DELAY_BEATS[value as usize];
                self.retime();
            }
            Setting::DelayLowCut => self.low_cut_pole.set(pole(value.into(), self.sample_rate) as f32),
            Setting::DelayHighCut => self.high_cut_pole.set(pole(value.into(), self.sample_rate) as f32),
            Setting::DelayPingPong => self.ping_pong.set(value),
            _ => {}
        }
    }

    pub fn set_tempo(&mut self, bpm: f64) {
        let bpm = limited(bpm, 1.0, 999.0, self.bpm);
        if bpm != self.bpm {
            self.bpm = bpm;
            self.retime();
        }
    }

    fn retime(&mut self) {
        let mut seconds = self.beats * 60.0 / self.bpm;
        while seconds > LONGEST_SECONDS {
            seconds /= 2.0;
        }
        self.wanted_time = samples(seconds, self.sample_rate) as usize;
    }

    /// Forgets the echoes at once.
    pub fn clear(&mut self) {
        (self.loudness, self.line.filled, self.filters) = (0.0, 0, Default::default());
    }

    /// Fades the echoes out over `fade` samples, and then forgets them.
    pub fn silence(&mut self, fade: u32) {
        self.output.set_within(0.0, fade);
    }

    /// Lets the level arrive at once, for when there is no input.
    pub fn settle_send(&mut self) {
        self.send.settle();
    }

    pub fn is_idle(&self) -> bool {
        self.loudness < INAUDIBLE
    }

    /// How long the echoes can outlast the voice.
    pub fn tail_samples(&self) -> u32 {
        if self.wanted_send == 0.0 && self.is_idle() {
            return 0;
        }
        let echoes = INAUDIBLE.ln() / self.feedback.target().ln();
        ((echoes + 2.0) * self.wanted_time.max(self.times[0]) as f32) as u32
    }

    /// Readies the next frame, and returns how long it may be.
    #[inline(always)]
    pub fn prepare(&mut self, has_input: bool) -> usize {
        if !self.is_idle() && self.output.rests_at(0.0) {
            self.clear();
            // A note may have started since, and its echo must not begin with a step.
            self.send.set(0.0);
            self.send.settle();
            self.send.set(self.wanted_send);
        }
        if has_input && !self.send.rests_at(0.0) {
            if self.is_idle() {
                self.start();
            }
            (self.loudness, self.until_quieter) = (1.0, usize::MAX);
        } else if self.is_idle() {
            return usize::MAX;
        } else if self.until_quieter > self.line.samples.len() {
            self.until_quieter = self.times[0];
        }
        if self.times[0] != self.wanted_time && !self.crossfade.is_moving() {
            self.times = [self.wanted_time, self.times[0]];
            self.crossfade.restart();
        }
        let ramps = self.crossfade.horizon().min(self.output.horizon()).min(self.send.horizon());
        ramps.min(self.until_quieter).min(FRAME)
    }

    fn start(&mut self) {
        self.clear();
        self.times = [self.wanted_time; 2];
        self.output.set(1.0);
        let Self { crossfade, feedback, ping_pong, low_cut_pole, high_cut_pole, output, .. } = self;
        for ramp in [crossfade, feedback, ping_pong, low_cut_pole, high_cut_pole, output] {
            ramp.settle();
        }
    }

    /// Writes `input` and its echoes to `out`.
    #[simd]
    pub fn process<S: Simd>(&mut self, simd: S, len: usize, input: &Row, out: &mut Stereo) {
        let is_crossfading = self.crossfade.is_moving();
        let (crossfade, output) = (self.crossfade.row(simd, len), self.output.row(simd, len));
        let (send, feedback) = (self.send.row(simd, len), self.feedback.row(simd, len));
        let (low_cut, high_cut) = (self.low_cut_pole.row(simd, len), self.high_cut_pole.row(simd, len));
        let ping_pong = self.ping_pong.row(simd, len);
        let mut dark = f32x4::load_array(simd, self.filters[0]);
        let mut bass = f32x4::load_array(simd, self.filters[1]);
        for index in 0..len.min(FRAME) {
            let mut heard = self.line.read(simd, self.times[0]);
            if is_crossfading {
                let old = self.line.read(simd, self.times[1]);
                heard = (heard - old).mul_add(crossfade.0[index], old);
            }
            dark = dark.mul_add(high_cut.0[index], heard.mul_add(1.0 - high_cut.0[index], ANTI_DENORMAL));
            let echo = dark - bass;
            bass = bass.mul_add(low_cut.0[index], dark * (1.0 - low_cut.0[index]));

            // Ping-pong sends to the left alone, and crosses the channels each time round.
            let (dry, returned) = (input.0[index], echo * feedback.0[index]);
            let straight = returned + dry * send.0[index];
            let crossed = f32x4::load_array(simd, [straight[1], returned[0], 0.0, 0.0]);
            self.line.write((crossed - straight).mul_add(ping_pong.0[index], straight));
            let both = echo.mul_add(output.0[index], dry);
            (out[0].0[index], out[1].0[index]) = (both[0], both[1]);
        }
        self.filters = [dark.to_array(), bass.to_array()];
        self.until_quieter -= len;
        if self.until_quieter == 0 {
            self.loudness *= feedback.0[len - 1];
            self.until_quieter = self.times[0];
        }
    }
}
