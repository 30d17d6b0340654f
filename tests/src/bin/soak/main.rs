//! Plays a long, seeded, random session through the built CLAP while its editor is worked on another thread.
//!
//! It fails on a panic, an allocation on the audio thread, a sample that is not finite, a stuck note, or a heap
//! that keeps growing. The seed fixes what each thread does, but not how the two interleave.

#[cfg(target_os = "linux")]
mod performer;
#[cfg(target_os = "linux")]
mod session;
#[cfg(target_os = "linux")]
mod user;

use anyhow::Result;
use clap::Parser;

/// Plays a long random session through the built CLAP.
#[derive(Parser)]
struct Options {
    /// How much audio to play
    #[arg(long, default_value_t = 3600.0)]
    seconds: f64,
    /// At most this many times faster than real time, so that the editor gets its turns
    #[arg(long, default_value_t = 15.0)]
    speed: f64,
    /// Chooses the session
    #[arg(long, default_value_t = 303)]
    seed: u64,
}

#[cfg(target_os = "linux")]
fn main() -> Result<()> {
    use mordant_tests::desktop;

    let options = Options::parse();
    if desktop::is_private() {
        session::run(&options)
    } else {
        desktop::relaunch_privately(std::env::args().skip(1))
    }
}

#[cfg(not(target_os = "linux"))]
fn main() -> Result<()> {
    Options::parse();
    anyhow::bail!("the soak needs Linux, for its private display and its view of the heap")
}
