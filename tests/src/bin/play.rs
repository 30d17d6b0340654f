//! Plays a factory line through a built CLAP into a WAV file. It needs no sound card.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use mordant_tests::{Plugin, Track, Transport, level_db, null_db};

const RATE: u32 = 48_000;
const BPM: f64 = 128.0;
const BARS: f64 = 4.0;
const RELEASE_FRAMES: usize = RATE as usize / 4;
const AUDIBLE_DB: f64 = -50.0;
/// Two platforms' maths libraries round differently, and by no more than this.
const NULL_DB: f64 = -90.0;

/// Plays a factory line through a built CLAP into a WAV file.
#[derive(Parser)]
struct Options {
    /// The plugin
    clap: PathBuf,
    /// Where to write
    wav: PathBuf,
    /// Fail unless the result equals this earlier one
    #[arg(long, value_name = "WAV")]
    null_against: Option<PathBuf>,
}

fn main() -> Result<()> {
    let options = Options::parse();
    let audio = play(&options.clap)?;
    write(&options.wav, &audio).with_context(|| format!("cannot write {}", options.wav.display()))?;
    let level = level_db(&audio);
    ensure!(level > AUDIBLE_DB, "the plugin loaded but was silent");
    println!("Played {BARS} bars through {} at {level:.1} dB RMS", options.clap.display());

    if let Some(path) = options.null_against {
        let mut file =
            hound::WavReader::open(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let null = null_db(&audio, &file.samples().collect::<Result<Vec<f32>, _>>()?);
        println!("Null against {}: {null:.1} dB", path.display());
        ensure!(null <= NULL_DB, "the renders differ by more than {NULL_DB} dB");
    }
    Ok(())
}

/// The first pattern of the factory bank under a rising cutoff, as interleaved stereo.
fn play(clap: &Path) -> Result<Vec<f32>> {
    let mut plugin = Plugin::load(clap)?;
    plugin.set(&[("Play Mode", "pattern"), ("Resonance", "85 %")]);
    let frames = (BARS * 4.0 * 60.0 / BPM * f64::from(RATE)) as usize;
    let cutoff = |frame| format!("{} Hz", 400 + 1400 * frame / frames);
    let sweep: Vec<_> =
        (0..frames).step_by(512).map(|frame| (frame, plugin.change("Cutoff", &cutoff(frame)))).collect();

    let mut track = Track::new(plugin, f64::from(RATE))?;
    track.audio.transport = Some(Transport::playing_at(BPM));
    let line = track.render(frames, &sweep);
    track.audio.transport = Some(Transport::default());
    let release = track.render(RELEASE_FRAMES, &[]);
    let pairs = [line, release].into_iter().flat_map(|part| part.left.into_iter().zip(part.right));
    Ok(pairs.flat_map(<[f32; 2]>::from).collect())
}

fn write(path: &Path, audio: &[f32]) -> hound::Result<()> {
    let format = hound::WavSpec {
        channels: 2,
        sample_rate: RATE,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut file = hound::WavWriter::create(path, format)?;
    audio.iter().try_for_each(|&sample| file.write_sample(sample))?;
    file.finalize()
}
