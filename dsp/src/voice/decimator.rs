//! From four times the sample rate down to it: Open303's elliptic lowpass and its three output filters.
//!
//! Together they have six pairs of complex poles and four real ones. Split into partial fractions, each pole is a
//! filter by itself, so the 16 fill one vector, take four inputs in one step, and yield only the sample that is kept.

use std::f64::consts::{LN_2, PI, TAU};

use fearless_simd::{f32x4, prelude::*};
use realfft::num_complex::Complex64;

use crate::frame::{LANES, Lanes, OVERSAMPLING, Quad, Row, from_quads, groups};
use crate::math::{PartialFractions, pole};

/// The lowpass has order 12, 0.1 dB of ripple up to 0.45 of the sample rate, and a stopband 96 dB down. For each
/// of its sections: the poles' radius, the poles' angle and the zeros' angle.
const ELLIPTIC: [[f64; 3]; 6] = [
    [0.80176086, 0.14664072, 2.32367646],
    [0.84626068, 0.39514654, 1.38401138],
    [0.90171785, 0.55675546, 1.02989193],
    [0.94507041, 0.64703630, 0.88431463],
    [0.97341087, 0.69253962, 0.82106872],
    [0.99215659, 0.71120914, 0.79678124],
];
// Open303's stand-ins for the 303's coupling capacitors.
const ALLPASS_HZ: f64 = 14.008;
const HIGHPASS_HZ: f64 = 24.167;
const NOTCH_HZ: f64 = 7.5164;
const NOTCH_OCTAVES: f64 = 4.7;

/// A complex pole keeps its real part in the first half of the vector and its imaginary part in the second.
const HALF: usize = LANES / 2;
/// The lanes that are left for the real poles.
const REAL_LANES: [usize; 4] = [6, 7, 14, 15];

/// How the poles' states and the newest input add up to an output.
#[derive(Clone, Copy, Default)]
struct Mix {
    states: [f32; LANES],
    direct: f32,
}

#[derive(Clone, Default)]
pub struct Decimator {
    taps: [[f32; LANES]; OVERSAMPLING],
    /// The real part of each pole.
    keep: [f32; LANES],
    /// The imaginary part, which passes between the halves.
    turn: [f32; LANES],
    /// With Open303's output filters.
    filtered: Mix,
    /// With only a DC blocker, for when the circuit's own coupling network shapes the bass.
    plain: Mix,
    state: [f32; LANES],
    /// Each sample's output, in four parts that are yet to be added.
    parts: Row<Quad>,
}

impl Decimator {
    pub fn new(sample_rate: f64) -> Self {
        let (lowpass_direct, modes) = lowpass_modes();
        let (real_poles, stages) = output_stages(sample_rate);
        let mut this = Self::default();
        for (lane, &(pole, _)) in modes.iter().enumerate() {
            let per_sample = pole.powu(OVERSAMPLING as u32);
            (this.keep[lane], this.keep[lane + HALF]) = (per_sample.re as f32, per_sample.re as f32);
            (this.turn[lane], this.turn[lane + HALF]) = (-per_sample.im as f32, per_sample.im as f32);
            for (age, taps) in this.taps.iter_mut().rev().enumerate() {
                let tap = pole.powu(age as u32);
                (taps[lane], taps[lane + HALF]) = (tap.re as f32, tap.im as f32);
            }
        }
        for (lane, real_pole) in REAL_LANES.into_iter().zip(real_poles) {
            this.keep[lane] = real_pole as f32;
            for (age, taps) in this.taps.iter_mut().rev().enumerate() {
                let through_modes = modes.iter().map(|&(pole, residue)| {
                    (residue * pole.powu(age as u32) * real_pole
                        / (real_pole - pole.powu(OVERSAMPLING as u32)))
                    .re
                });
                taps[lane] =
                    (through_modes.sum::<f64>() + if age == 0 { lowpass_direct } else { 0.0 }) as f32;
            }
        }
        [this.filtered, this.plain] = stages.map(|stage| mix(lowpass_direct, &modes, real_poles, &stage));
        this
    }

    pub fn clear(&mut self) {
        self.state = [0.0; LANES];
    }

    /// Starts a frame. The caller feeds it from its own loop, where the work fills time spent waiting on the ladder.
    #[inline(always)]
    pub fn start<S: Simd>(&mut self, simd: S) -> Running<'_, S> {
        Running { state: Lanes::load_array(simd, self.state), decimator: self }
    }
}

/// A [`Decimator`] during a frame, with its state in a register.
pub struct Running<'a, S: Simd> {
    decimator: &'a mut Decimator,
    state: Lanes<S>,
}

impl<S: Simd> Running<'_, S> {
    /// Takes the four steps of sample number `index`.
    #[inline(always)]
    pub fn push(&mut self, index: usize, steps: &Quad) {
        let weights = Lanes::load_array(self.state.simd, self.decimator.filtered.states);
        self.push_mixed(index, steps, weights, self.decimator.filtered.direct);
    }

    /// As [`Self::push`], with a share of the output filters bypassed.
    #[inline(always)]
    pub fn push_bypassing(&mut self, index: usize, steps: &Quad, share: f32) {
        let Decimator { filtered, plain, .. } = &self.decimator;
        let weights = Lanes::load_array(self.state.simd, filtered.states);
        let weights = (Lanes::load_array(self.state.simd, plain.states) - weights).mul_add(share, weights);
        self.push_mixed(index, steps, weights, filtered.direct);
    }

    #[inline(always)]
    fn push_mixed(&mut self, index: usize, steps: &Quad, weights: Lanes<S>, direct: f32) {
        let (simd, Decimator { taps, keep, turn, parts, .. }) = (self.state.simd, &mut *self.decimator);
        let mut input = Lanes::load_array(simd, taps[0]) * steps[0];
        for step in 1..OVERSAMPLING {
            input = Lanes::load_array(simd, taps[step]).mul_add(steps[step], input);
        }
        let (real, imaginary) = self.state.split();
        self.state = imaginary.combine(real).mul_add(*turn, self.state.mul_add(*keep, input));

        let (low, high) = (self.state * weights).split();
        let (low, high) = (low + high).split();
        let direct = f32x4::load_array(simd, [0.0, 0.0, 0.0, direct]);
        direct.mul_add(*steps, low + high).store_array(&mut parts.0[index]);
    }

    /// Ends a frame of `len` samples and writes them to `out`.
    #[inline(always)]
    pub fn finish(self, len: usize, out: &mut Row) {
        self.state.store_array(&mut self.decimator.state);
        for group in groups(len) {
            let [a, b, c, d] = from_quads(self.state.simd, self.decimator.parts.group(group));
            out.put(group, (a + b) + (c + d));
        }
    }
}

/// A pole of the lowpass and twice its residue: it stands for its conjugate too.
type Mode = (Complex64, Complex64);

/// The lowpass as a direct path and six modes, with unit gain at DC.
fn lowpass_modes() -> (f64, [Mode; 6]) {
    let poles = ELLIPTIC.map(|[radius, angle, _]| Complex64::from_polar(radius, angle));
    let zeros = ELLIPTIC.map(|[_, _, angle]| Complex64::cis(angle));
    let product = |roots: [Complex64; 6], at: Complex64| -> Complex64 {
        let roots = roots.into_iter().flat_map(|root| [root, root.conj()]);
        roots.filter(|&root| root != at).map(|root| 1.0 - root / at).product()
    };
    let gain = (product(poles, Complex64::ONE) / product(zeros, Complex64::ONE)).re;
    let modes = poles.map(|pole| (pole, 2.0 * gain * product(zeros, pole) / product(poles, pole)));
    (gain - modes.iter().map(|(_, residue)| residue.re).sum::<f64>(), modes)
}

/// The poles of the output filters, and two filters on them: Open303's, and a DC blocker of the same polarity.
fn output_stages(sample_rate: f64) -> ([f64; 4], [PartialFractions<4>; 2]) {
    let tan = (PI * ALLPASS_HZ / sample_rate).tan();
    let allpass = (1.0 - tan) / (1.0 + tan);
    let highpass = pole(HIGHPASS_HZ, sample_rate);
    // The notch is so wide that its poles are real, at 35 and 1.6 Hz.
    let angle = TAU * NOTCH_HZ / sample_rate;
    let (sin, cos) = angle.sin_cos();
    let width = sin * (NOTCH_OCTAVES * LN_2 / 2.0 * angle / sin).sinh();
    let notch = [-1.0, 1.0].map(|side| (cos + side * (width * width - sin * sin).sqrt()) / (1.0 + width));
    // The residues are large and nearly cancel, so they must belong to the poles as rounded.
    let poles = [allpass, highpass, notch[0], notch[1]].map(|pole| f64::from(pole as f32));

    let gain = -poles[0] * (1.0 + highpass) / 2.0 / (1.0 + width);
    let mut filtered = PartialFractions::new(gain, [1.0 / poles[0], 1.0, 0.0, 0.0], poles);
    for (residue, pole) in filtered.residues.iter_mut().zip(poles) {
        // The notch's zeros are complex, so they join as a quadratic.
        *residue *= 1.0 - 2.0 * cos / pole + 1.0 / (pole * pole);
    }
    filtered.direct = gain - filtered.residues.iter().sum::<f64>();
    (poles, [filtered, PartialFractions::new(-1.0, [poles[0], poles[1], poles[2], 1.0], poles)])
}

/// The output of the lowpass followed by `stage`.
fn mix(lowpass_direct: f64, modes: &[Mode; 6], real_poles: [f64; 4], stage: &PartialFractions<4>) -> Mix {
    let mut states = [0.0; LANES];
    for (lane, &(pole, residue)) in modes.iter().enumerate() {
        let at = pole.powu(OVERSAMPLING as u32);
        let terms = stage.residues.iter().zip(real_poles).map(|(residue, pole)| residue * at / (at - pole));
        let weight = residue * (stage.direct + terms.sum::<Complex64>());
        (states[lane], states[lane + HALF]) = (weight.re as f32, -weight.im as f32);
    }
    for (lane, residue) in REAL_LANES.into_iter().zip(stage.residues) {
        states[lane] = residue as f32;
    }
    Mix { states, direct: (lowpass_direct * stage.direct) as f32 }
}
