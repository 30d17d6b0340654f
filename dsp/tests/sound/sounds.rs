//! The factory sounds are evenly loud and never clip.

use fastrand::Rng;
use mordant_dsp::Settings;

use crate::line::{Line, RATE, files, read_patch};
use crate::measure::{db, loudness_lufs, peak};

#[test]
fn factory_sounds_are_as_loud_as_the_default_patch_and_never_clip() {
    let loudness = |settings: &Settings| loudness_lufs(&Line::acid().stereo(settings, RATE, 4.0), RATE);
    let (target, paths) = (loudness(&Settings::default()), files("assets/sounds", "json"));
    println!("the default patch plays at {target:.1} LUFS");
    let mut lines = vec![(Line::random(&mut Rng::with_seed(1), 10.0, 24..=72), 10.0)];
    lines.extend((12..=108).step_by(4).map(|note| (Line::accents(note), 1.5)));
    let mut faults = Vec::new();
    for path in &paths {
        let settings = read_patch(path);
        let highest = lines
            .iter()
            .flat_map(|(line, seconds)| line.stereo(&settings, RATE, *seconds))
            .map(|side| peak(&side))
            .fold(0.0, f64::max);
        let (name, offset) = (path.file_stem().unwrap().display(), loudness(&settings) - target);
        println!("{name}: {offset:+.1} LU, peak {:.1} dBFS", db(highest));
        if offset.abs() > 1.0 || highest >= 1.0 {
            faults.push(name.to_string());
        }
    }
    assert!(paths.len() >= 28 && faults.is_empty(), "{faults:?}");
}
