//! Measurements of audio.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;

pub fn db(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

pub fn hz_of(note: f64) -> f64 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

pub fn cents(hz: f64, reference_hz: f64) -> f64 {
    1200.0 * (hz / reference_hz).log2()
}

/// The part of `audio` between two times in seconds.
pub fn between(audio: &[f32], rate: f64, from: f64, to: f64) -> &[f32] {
    &audio[(from * rate).round() as usize..(to * rate).round() as usize]
}

pub fn rms(audio: &[f32]) -> f64 {
    (audio.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / audio.len() as f64).sqrt()
}

/// Panics on a sample that is not finite.
pub fn peak(audio: &[f32]) -> f64 {
    assert!(audio.iter().all(|x| x.is_finite()));
    audio.iter().fold(0.0, |peak, &x| peak.max(x.abs().into()))
}

pub fn difference(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The energy of the difference over that of `reference`, with no delay or gain fitted.
pub fn null_db(reference: &[f32], audio: &[f32]) -> f64 {
    assert_eq!(reference.len(), audio.len());
    db(rms(&difference(reference, audio)) / rms(reference))
}

/// The highest second difference. A step in a smooth wave shows here at its full size.
pub fn sharpness(audio: &[f32]) -> f64 {
    let slopes = difference(&audio[1..], audio);
    peak(&difference(&slopes[1..], &slopes))
}

/// Amplitudes, through a window whose main lobe spans 7 bins each way and whose side lobes are 180 dB down.
pub struct Spectrum {
    pub bins: Vec<f64>,
    pub bin_hz: f64,
}

impl Spectrum {
    pub const LOBE_BINS: f64 = 8.0;

    pub fn of(audio: &[f32], rate: f64) -> Self {
        const BLACKMAN_HARRIS: [f64; 7] = [
            0.27105140069342,
            -0.43329793923448,
            0.21812299954311,
            -0.06592544638803,
            0.01081174209837,
            -0.00077658482522,
            0.00001388721735,
        ];
        let len = audio.len() as f64;
        let window = |at: f64| {
            (0..).zip(BLACKMAN_HARRIS).map(|(k, a)| a * (TAU * f64::from(k) * at).cos()).sum::<f64>()
        };
        let mut windowed: Vec<_> =
            audio.iter().enumerate().map(|(i, &x)| f64::from(x) * window(i as f64 / len)).collect();
        let fft = RealFftPlanner::new().plan_fft_forward(audio.len());
        let mut bins = fft.make_output_vec();
        fft.process(&mut windowed, &mut bins).unwrap();
        Self {
            bins: bins.iter().map(|bin| 2.0 * bin.norm() / (len * BLACKMAN_HARRIS[0])).collect(),
            bin_hz: rate / len,
        }
    }

    /// The frequency and amplitude of the strongest line among the frequencies that `wanted` accepts.
    pub fn strongest(&self, wanted: impl Fn(f64) -> bool) -> (f64, f64) {
        let bins = (1..self.bins.len() - 1).filter(|&bin| wanted(bin as f64 * self.bin_hz));
        let top = bins.max_by(|&a, &b| self.bins[a].total_cmp(&self.bins[b])).unwrap();
        let [below, at, above] = [top - 1, top, top + 1].map(|bin| self.bins[bin].ln());
        if below.max(above) >= at {
            return (top as f64 * self.bin_hz, self.bins[top]);
        }
        let offset = 0.5 * (below - above) / (below - 2.0 * at + above);
        ((top as f64 + offset) * self.bin_hz, (at - 0.25 * (below - above) * offset).exp())
    }

    pub fn at(&self, hz: f64) -> f64 {
        self.strongest(|found| (found - hz).abs() < 2.0 * self.bin_hz).1
    }

    /// The strongest line in a band that is no harmonic of `fundamental_hz`, in dB against the fundamental.
    pub fn stray_db(&self, fundamental_hz: f64, band: std::ops::Range<f64>) -> f64 {
        let distance = |hz: f64| (hz - (hz / fundamental_hz).round() * fundamental_hz).abs();
        let (_, stray) =
            self.strongest(|hz| band.contains(&hz) && distance(hz) > Self::LOBE_BINS * self.bin_hz);
        db(stray / self.at(fundamental_hz))
    }
}

/// The time and the frequency of each cycle, for a wave that rises through zero once in each.
pub fn cycles(audio: &[f32], rate: f64) -> Vec<(f64, f64)> {
    let rising = audio.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
    let times: Vec<_> =
        rising.map(|(i, pair)| (i as f64 + f64::from(pair[0] / (pair[0] - pair[1]))) / rate).collect();
    times.windows(2).map(|pair| ((pair[0] + pair[1]) / 2.0, 1.0 / (pair[1] - pair[0]))).collect()
}

/// Loudness with the K-weighting of ITU-R BS.1770, and no gate.
pub fn loudness_lufs(channels: &[Vec<f32>], rate: f64) -> f64 {
    assert_eq!(rate, 48_000.0, "the filters are for this rate");
    const K_WEIGHTING: [([f64; 3], [f64; 2]); 2] = [
        ([1.53512485958697, -2.69169618940638, 1.19839281085285], [-1.69065929318241, 0.73248077421585]),
        ([1.0, -2.0, 1.0], [-1.99004745483398, 0.99007225036621]),
    ];
    let power = |channel: &Vec<f32>| {
        let mut audio = channel.clone();
        for (b, a) in K_WEIGHTING {
            let mut memory = [0.0; 2];
            for sample in &mut audio {
                let x = f64::from(*sample);
                let y = b[0] * x + memory[0];
                memory = [b[1] * x - a[0] * y + memory[1], b[2] * x - a[1] * y];
                *sample = y as f32;
            }
        }
        rms(&audio).powi(2)
    };
    -0.691 + 10.0 * channels.iter().map(power).sum::<f64>().log10()
}
