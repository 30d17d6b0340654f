//! The limits on input, with the command's memory capped, which needs Linux.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::{Read, copy, sink};
use std::process::{Command, Stdio};

use crate::support::{Desk, MORDANT, assert_refusal};

/// The command, run by a shell after `setup`, with at most `mebibytes` of heap.
fn capped(desk: &Desk, mebibytes: usize, setup: &str, arguments: &str) -> Command {
    let mut command = Command::new("sh");
    let script = format!("ulimit -d {} && {setup} \"$0\" {arguments}", mebibytes << 10);
    command.args(["-c", &script, MORDANT]).current_dir(desk.path(""));
    command
}

#[test]
fn each_limit_is_stated_within_48_mib() {
    let desk = Desk::new();
    File::create(desk.path("huge.303")).unwrap().set_len(1 << 30).unwrap();
    desk.write("days.mid", b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x07\xff\xff\xff\x7f\x90\x24\x40");
    desk.write("preset.json", r#"{"version": 1}"#);
    let before = desk.list("");
    for (arguments, limit) in [
        ("show huge.303", "huge.303 is larger than the limit of 16 MiB"),
        ("show - < /dev/zero", "standard input is larger than the limit of 16 MiB"),
        ("render line.303 --patch huge.303 -o out.wav", "limit of 16 MiB"),
        ("render line.303 -o out.wav --seconds 21601", "limit of 6 hours"),
        ("render line.303 -o out.wav --seconds inf", "limit of 6 hours"),
        ("render line.303 -o out.wav --bars 4000000000", "limit of 6 hours"),
        ("render days.mid -o out.wav", "limit of 6 hours"),
        ("show days.mid", "limit of 6 hours"),
        ("convert line.303 -o out.mid --bars 4000000000", "limit of 6 hours"),
        ("convert preset.json -o out.mid --bars 4000000000", "limit of 6 hours"),
        ("render line.303 -o out.wav --rate 7999", "8000..=384000"),
        ("render line.303 -o out.wav --rate 384001", "8000..=384000"),
        ("render line.303 -o out.wav --bpm 0.9", "1 to 999"),
        ("convert line.303 -o out.mid --bpm 1000", "1 to 999"),
    ] {
        assert_refusal(&capped(&desk, 48, "", arguments).output().unwrap(), &[limit]);
    }
    assert_eq!(desk.list(""), before);
}

#[test]
fn the_extremes_of_rate_and_tempo_render() {
    let desk = Desk::new();
    for (rate, bpm) in [(8000, 999), (384_000, 1)] {
        let audio = desk.audio(&format!("line.303 --rate {rate} --bpm {bpm} --seconds 0.25 --mono"));
        assert!(audio.len() == rate / 4 && audio.iter().all(|sample| sample.is_finite()));
        assert!(audio.iter().any(|sample| sample.abs() > 0.01));
    }
}

#[test]
fn six_hours_stream_as_rf64_in_less_memory_than_a_minute_takes() {
    const MEBIBYTES: usize = 16;
    let desk = Desk::new();
    let mut command = capped(&desk, MEBIBYTES, "exec", "render line.303 -o - --seconds 21600");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let (mut audio, mut magic) = (child.stdout.take().unwrap(), [0; 4]);
    audio.read_exact(&mut magic).unwrap();
    let minute = 60 * 48_000 * 8;
    assert_eq!((&magic, copy(&mut audio.take(minute), &mut sink()).unwrap()), (b"RF64", minute));
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_full_disk_leaves_the_old_file() {
    let desk = Desk::new();
    desk.write("out.wav", "old");
    let before = desk.list("");
    let output =
        capped(&desk, 48, "trap '' XFSZ && ulimit -f 64 &&", "render line.303 -o out.wav").output().unwrap();
    assert_refusal(&output, &["cannot write out.wav"]);
    assert_eq!((desk.list(""), desk.read("out.wav")), (before, b"old".to_vec()));
}
