use std::fs;
use std::path::Path;

use mordant_dsp::Simd;

use crate::support::{Desk, residual_db};

#[test]
fn every_reference_case_nulls_on_every_simd_path() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/reference");
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let cases: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|extension| extension == "wav")).collect();
    assert!(cases.len() >= 13);
    let desk = Desk::new();
    for simd in Simd::available() {
        let mut worst_db = f64::NEG_INFINITY;
        for case in &cases {
            let (spec, reference) = desk.wav(case.to_str().unwrap());
            let mut command =
                desk.command(&format!("render --rate {} --seconds 2 --mono -o out.wav", spec.sample_rate));
            command.arg(case.with_extension("mid")).arg("--patch").arg(case.with_extension("json"));
            assert!(command.env("MORDANT_SIMD", simd.name()).status().unwrap().success());
            let null_db = residual_db(&reference, &desk.wav("out.wav").1);
            assert!(null_db <= -98.2, "{} on {}: {null_db:.1} dB", case.display(), simd.name());
            worst_db = worst_db.max(null_db);
        }
        println!("{}: the worst case nulls at {worst_db:.1} dB", simd.name());
    }
}
