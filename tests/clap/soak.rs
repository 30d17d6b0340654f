//! The short soak. `cargo xtask soak` runs the long one.

use std::process::Command;

use mordant_tests::built_clap;

#[test]
fn two_minutes_of_random_playing_and_editing_do_no_harm() {
    let mut soak = Command::new(env!("CARGO_BIN_EXE_soak"));
    let status = soak.args(["--seconds", "120", "--speed", "6"]).env("MORDANT_CLAP", built_clap()).status();
    assert!(status.unwrap().success());
}
