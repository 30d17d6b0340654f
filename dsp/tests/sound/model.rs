//! Open303's equations in 64-bit floats, a sample at a time, with nothing tuned.

use std::f64::consts::{LN_2, PI, SQRT_2, TAU};

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use mordant_dsp::{Setting, Settings};

use crate::line::{Event, Line};

const POINTS: usize = 2048;
const LEVELS: usize = 12;
/// Pole radius, pole angle and zero angle of each section of the elliptic lowpass.
const ELLIPTIC: [[f64; 3]; 6] = [
    [0.80176086, 0.14664072, 2.32367646],
    [0.84626068, 0.39514654, 1.38401138],
    [0.90171785, 0.55675546, 1.02989193],
    [0.94507041, 0.64703630, 0.88431463],
    [0.97341087, 0.69253962, 0.82106872],
    [0.99215659, 0.71120914, 0.79678124],
];

#[derive(Clone, Copy, Default)]
struct Biquad {
    b: [f64; 3],
    a: [f64; 2],
    x: [f64; 2],
    y: [f64; 2],
}

impl Biquad {
    fn new(b: [f64; 3], a: [f64; 3]) -> Self {
        Self { b: b.map(|b| b / a[0]), a: [a[1] / a[0], a[2] / a[0]], ..Self::default() }
    }

    fn highpass(hz: f64, rate: f64) -> Self {
        let pole = (-TAU * hz / rate).exp();
        Self::new([(1.0 + pole) / 2.0, -(1.0 + pole) / 2.0, 0.0], [1.0, -pole, 0.0])
    }

    fn elliptic([radius, pole, zero]: [f64; 3]) -> Self {
        let a = [1.0, -2.0 * radius * pole.cos(), radius * radius];
        let b = [1.0, -2.0 * zero.cos(), 1.0];
        Self::new(b.map(|tap| tap * a.iter().sum::<f64>() / b.iter().sum::<f64>()), a)
    }

    fn allpass(rate: f64) -> Self {
        let t = (PI * 14.008 / rate).tan();
        let gamma = (t - 1.0) / (t + 1.0);
        Self::new([gamma, 1.0, 0.0], [1.0, gamma, 0.0])
    }

    fn notch(rate: f64) -> Self {
        let w = TAU * 7.5164 / rate;
        let beta = w.sin() * (4.7 * LN_2 / 2.0 * w / w.sin()).sinh();
        Self::new([1.0, -2.0 * w.cos(), 1.0], [1.0 + beta, -2.0 * w.cos(), 1.0 - beta])
    }

    fn declicker(rate: f64) -> Self {
        let w = TAU * 200.0 / rate;
        let (tap, beta) = ((1.0 - w.cos()) / 2.0, w.sin() / SQRT_2);
        Self::new([tap, 2.0 * tap, tap], [1.0 + beta, -2.0 * w.cos(), 1.0 - beta])
    }

    fn next(&mut self, x: f64) -> f64 {
        let Self { b, a, x: xs, y: ys } = *self;
        let y = b[0] * x + b[1] * xs[0] + b[2] * xs[1] - a[0] * ys[0] - a[1] * ys[1];
        (self.x, self.y) = ([x, xs[0]], [y, ys[0]]);
        y
    }
}

fn saw(index: usize) -> f64 {
    if index < 1024 { index as f64 / 1023.0 } else { (index as f64 - 2048.0) / 1024.0 }
}

fn band_limited(cycle: Vec<f64>) -> Vec<Vec<f64>> {
    let mut planner = RealFftPlanner::new();
    let mut spectrum = vec![Complex::default(); POINTS / 2 + 1];
    planner.plan_fft_forward(POINTS).process(&mut cycle.clone(), &mut spectrum).unwrap();
    let mut levels = vec![cycle];
    for level in 1..LEVELS {
        let keep = |(h, bin): (usize, &Complex<f64>)| {
            if (1..1024 >> level).contains(&h) { bin / POINTS as f64 } else { Complex::default() }
        };
        let mut kept: Vec<_> = spectrum.iter().enumerate().map(keep).collect();
        let mut table = vec![0.0; POINTS];
        planner.plan_fft_inverse(POINTS).process(&mut kept, &mut table).unwrap();
        levels.push(table);
    }
    levels
}

/// Open303, with settings that are fixed when it is made.
#[derive(Default)]
pub struct Model {
    settings: Settings,
    rate: f64,
    tables: Vec<Vec<f64>>,
    started: bool,
    gate: bool,
    accent: f64,
    decay_ms: f64,
    release_ms: f64,
    target_hz: f64,
    hz: f64,
    step: f64,
    phase: f64,
    fresh: bool,
    main: f64,
    lags: [f64; 2],
    amp: f64,
    stages: [f64; 4],
    input_highpass: Biquad,
    feedback_highpass: Biquad,
    decimator: [Biquad; 6],
    output: [Biquad; 3],
    declicker: Biquad,
}

impl Model {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        let blend = f64::from(settings[Setting::Waveform]);
        let drive = 10f64.powf(f64::from(settings[Setting::SquareDrive]) / 20.0);
        let square = |index: usize| -(drive * saw((index + 1024) % POINTS) + 4.37).tanh();
        Self {
            settings: *settings,
            rate,
            tables: band_limited(
                (0..POINTS).map(|i| (1.0 - blend) * saw(i) + 0.5 * blend * square(i)).collect(),
            ),
            input_highpass: Biquad::highpass(44.486, 4.0 * rate),
            feedback_highpass: Biquad::highpass(settings[Setting::FeedbackHighpass].into(), 4.0 * rate),
            decimator: ELLIPTIC.map(Biquad::elliptic),
            output: [Biquad::allpass(rate), Biquad::highpass(24.167, rate), Biquad::notch(rate)],
            declicker: Biquad::declicker(rate),
            ..Self::default()
        }
    }

    fn get(&self, setting: Setting) -> f64 {
        self.settings[setting].into()
    }

    fn pole(&self, ms: f64) -> f64 {
        (-1000.0 / (ms * self.rate)).exp()
    }

    /// Plays the notes of `line` for `seconds`.
    pub fn play(mut self, line: &Line, seconds: f64) -> Vec<f32> {
        let mut events = line.in_samples(self.rate).into_iter().peekable();
        let total = (seconds * self.rate).round() as usize;
        let sample = |index: usize| {
            while let Some((_, event)) = events.next_if(|&(at, _)| at <= index) {
                match event {
                    Event::Trigger(note, accent) => self.trigger(note, accent),
                    Event::Slide(note, accent) => self.slide_to(note, accent),
                    Event::Release => self.gate = false,
                    other => panic!("Open303 has no {other:?}"),
                }
            }
            self.sample() as f32
        };
        (0..total).map(sample).collect()
    }

    fn trigger(&mut self, note: f64, accent: bool) {
        self.slide_to(note, accent);
        self.hz = self.target_hz;
        (self.started, self.gate, self.fresh) = (true, true, true);
    }

    fn slide_to(&mut self, note: f64, accent: bool) {
        self.target_hz = self.get(Setting::Tuning) * ((note - 69.0) / 12.0).exp2();
        (self.accent, self.decay_ms, self.release_ms) = match accent {
            true => (self.get(Setting::Accent) / 100.0, self.get(Setting::AccentDecay), 50.0),
            false => (0.0, self.get(Setting::Decay), 1.0),
        };
    }

    fn sample(&mut self) -> f64 {
        if !self.started {
            return 0.0;
        }
        self.hz = self.target_hz + self.pole(self.get(Setting::Slide) / 5.0) * (self.hz - self.target_hz);
        self.step = POINTS as f64 * self.hz / (4.0 * self.rate);
        let amplitude = self.envelopes();
        let cutoff_hz = self.cutoff_hz();
        let mut signal = 0.0;
        for _ in 0..4 {
            let wave = self.oscillator();
            let filtered = self.ladder(wave, cutoff_hz);
            signal = self.decimator.iter_mut().fold(filtered, |x, section| section.next(x));
        }
        let signal = self.output.iter_mut().fold(signal, |x, filter| filter.next(x));
        signal * self.declicker.next(amplitude) * 10f64.powf(self.get(Setting::Volume) / 20.0)
    }

    fn envelopes(&mut self) -> f64 {
        self.main *= self.pole(self.decay_ms);
        self.amp *= self.pole(if self.gate { self.get(Setting::AmpDecay) } else { self.release_ms });
        if std::mem::take(&mut self.fresh) {
            (self.main, self.amp) = (1.0, 1.0);
        }
        let accented = if self.accent > 0.0 { self.main } else { 0.0 };
        self.lags[0] = self.main + self.pole(self.get(Setting::Attack)) * (self.lags[0] - self.main);
        self.lags[1] = accented + self.pole(self.get(Setting::AccentAttack)) * (self.lags[1] - accented);
        self.amp + if self.gate { (0.45 + 4.0 * self.accent) * self.main } else { 0.0 }
    }

    fn cutoff_hz(&self) -> f64 {
        let (knob, depth) = (self.get(Setting::Cutoff), self.get(Setting::EnvMod) / 100.0);
        let c = (knob / 313.8152786059267).ln() / (2394.411986817546f64 / 313.8152786059267).ln();
        let span = (1.0 - c) * (0.736965594166206 + 3.773996325111173 * depth)
            + c * (0.864344900642434 + 4.194548788411135 * depth);
        let offset = 0.294391201442418 + 0.048292930943553 * c;
        (knob * (span * (self.lags[0] - offset) + self.accent * self.lags[1]).exp2()).clamp(200.0, 20000.0)
    }

    fn oscillator(&mut self) -> f64 {
        let table = &self.tables[((self.step.log2().floor() + 2.0) as usize).min(LEVELS - 1)];
        let (index, fraction) = (self.phase as usize, self.phase.fract());
        self.phase = (self.phase + self.step) % POINTS as f64;
        table[index] * (1.0 - fraction) + table[(index + 1) % POINTS] * fraction
    }

    fn ladder(&mut self, wave: f64, cutoff_hz: f64) -> f64 {
        let u = cutoff_hz / (SQRT_2 * 4.0 * self.rate);
        let r = (1.0 - (-0.03 * self.get(Setting::Resonance)).exp()) / (1.0 - (-3f64).exp());
        let b = (0.00045522346 + 6.1922189 * u) / (1.0 + 12.358354 * u + 4.4156345 * u * u);
        let terms = [1.0, 7198.6997, -5837.7917, -476.47308, 614.95611, 213.87126, 16.998792];
        let k = terms.iter().fold(0.0, |sum, term| sum * u + term);
        let y = &mut self.stages;
        let input = self.input_highpass.next(-wave) - self.feedback_highpass.next(r * k * y[3]);
        y[0] = (1.0 - 2.0 * b) * y[0] + 2.0 * b * (input + y[1]);
        y[1] = (1.0 - 2.0 * b) * y[1] + b * (y[0] + y[2]);
        y[2] = (1.0 - 2.0 * b) * y[2] + b * (y[1] + y[3]);
        y[3] = (1.0 - 2.0 * b) * y[3] + b * y[2];
        2.0 * (1.0 + r) * (1.0 + r * (k / 17.0 - 1.0)) * y[3]
    }
}
