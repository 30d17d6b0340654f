//! Transcribes seeded random lines, and prints how much of them comes back as a Markdown table.
//!
//! `cargo bench -p mordant-transcribe -- [SET]... [growth] [--clips N] [--seed N] [--verbose]`

#[path = "../../tests/transcribe/clips.rs"]
mod clips;
mod growth;
mod nekobi;
#[path = "../../tests/transcribe/score.rs"]
mod score;
mod sets;
mod tally;

use std::ops::ControlFlow;

use cpu_time::ThreadTime;
use mordant_dsp::Setting;
use mordant_transcribe::{Recording, Tempo, transcribe};

use self::clips::Clip;
use self::sets::{SETS, Set};
use self::tally::Tally;

/// The seeds under this one are those that the thresholds were chosen on.
const FIRST_UNSEEN_SEED: u64 = 4_000_000;

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let is_given = |word: &str| arguments.iter().any(|argument| argument == word);
    let number_after = |flag: &str| {
        let pair = arguments.windows(2).find(|pair| pair[0] == flag)?;
        Some(pair[1].parse::<u64>().expect("a flag's value must be a whole number"))
    };
    let first_seed = number_after("--seed").unwrap_or(FIRST_UNSEEN_SEED);
    let is_any_named = is_given("growth") || SETS.iter().any(|set| is_given(set.name));

    println!("{}", Tally::HEADING);
    for set in SETS.iter().filter(|set| is_given(set.name) || !is_any_named) {
        let seeds = first_seed..first_seed + number_after("--clips").unwrap_or(set.clips);
        match run(set, seeds, is_given("--verbose")) {
            Ok(tally) => println!("| {} {tally}", set.name),
            Err(reason) => eprintln!("{} was skipped: {reason}", set.name),
        }
    }
    if is_given("growth") || !is_any_named {
        println!();
        growth::print(first_seed);
    }
}

fn run(set: &Set, seeds: std::ops::Range<u64>, is_verbose: bool) -> Result<Tally, String> {
    let mut tally = Tally::new(set.has_known_sound);
    for seed in seeds {
        let (clip, audio) = (set.make)(seed)?;
        let start = ThreadTime::now();
        let recording = Recording::from_samples(&audio, clips::RATE).map_err(|error| error.to_string())?;
        let result = transcribe(&recording, Tempo::Unknown, |_| ControlFlow::Continue(()));
        let time_share = start.elapsed().as_secs_f64() / recording.seconds();
        let mistakes = tally.add(&clip, &result, time_share);
        if is_verbose {
            eprintln!(
                "{} {seed}, {}, time {time_share:.2}: {}",
                set.name,
                describe(&clip),
                mistakes.join("; ")
            );
        }
    }
    Ok(tally)
}

/// How a clip is played, with the values of its main settings.
fn describe(clip: &Clip) -> String {
    use Setting::*;
    let settings =
        [Tuning, Model, Waveform, Distortion, Cutoff, Resonance, EnvMod, Decay, Accent, DistortionDrive];
    let values = settings.map(|setting| clip.preset.patch[setting]);
    format!("{} times at {:.0} BPM on {values:.0?}", clip.repeats, clip.preset.song.tempo_bpm)
}
