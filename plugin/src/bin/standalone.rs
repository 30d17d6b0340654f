//! Mordant as an app, on JACK or the system's audio and MIDI.

use std::process::ExitCode;

fn main() -> ExitCode {
    if mordant::run_standalone() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
