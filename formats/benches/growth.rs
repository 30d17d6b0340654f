//! Times each reader on an input and on ten times as much. Linear growth gives a ratio of 10.

#[path = "../tests/formats/large.rs"]
mod large;

use std::hint::black_box;
use std::process::ExitCode;

use cpu_time::ThreadTime;
use mordant_formats::{MAX_TEXT_BYTES, read};

/// Leaves room for caches and for the logarithm of a sort. Quadratic growth gives 100.
const HIGHEST_RATIO: f64 = 20.0;

/// The processor time of one reading, as the mean of `count`.
fn read_ms(bytes: &[u8], count: u32) -> f64 {
    let start = ThreadTime::now();
    (0..count).for_each(|_| drop(black_box(read(black_box(bytes)))));
    start.elapsed().as_secs_f64() * 1e3 / f64::from(count)
}

/// The best of a few rounds. Both sizes do the same work by turns, so other load hits them alike.
fn fastest_ms(small: &[u8], large: &[u8]) -> (f64, f64) {
    (0..5).fold((f64::INFINITY, f64::INFINITY), |best, _| {
        (best.0.min(read_ms(small, 10)), best.1.min(read_ms(large, 1)))
    })
}

fn main() -> ExitCode {
    let mut highest: f64 = 0.0;
    println!("{:28}{:>12}{:>12}{:>8}", "input", "0.1 MiB, ms", "1 MiB, ms", "ratio");
    for ((name, small, _), (_, large, _)) in
        large::inputs(MAX_TEXT_BYTES / 10).zip(large::inputs(MAX_TEXT_BYTES))
    {
        let (small, large) = fastest_ms(&small, &large);
        println!("{name:28}{small:12.2}{large:12.2}{:8.1}", large / small);
        highest = highest.max(large / small);
    }
    if highest <= HIGHEST_RATIO { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
