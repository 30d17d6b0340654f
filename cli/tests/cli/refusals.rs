use crate::support::{DAMAGED_MIDI, Desk, LINE};

#[test]
fn a_damaged_input_or_patch_is_named_with_its_cause_and_the_old_output_stays() {
    let desk = Desk::new();
    desk.run("convert line.303 -o good.mid");
    desk.write("out.wav", "old");
    let cut = desk.read("good.mid");
    for (contents, cause) in [
        (DAMAGED_MIDI, "no status byte"),
        (&cut[..cut.len() - 9], "cut short"),
        (b"", "empty"),
        (b"\x89PNG", "no pattern found"),
        (b"TM: GX\nPM: c", "line 1, column 6"),
        (br#"{"version": 1, "bank": [{"#, "not a valid preset"),
        (b"// mine\n{\"version\": 1}", "not a valid preset"),
        (br#"{"version": 99}"#, "newer"),
        (br#"{"cutoff_hz": 500}"#, "--patch"),
    ] {
        desk.write("bad.in", contents);
        desk.refused("render bad.in -o out.wav", &["bad.in", cause]);
    }
    for (contents, cause) in [
        (r#"{"cutof_hz": 500}"#, "nearest is `cutoff_hz`"),
        (r#"{"cutoff_hz": 5}"#, "200 to 10000"),
        (r#"{"cutoff_hz": "#, "line 1"),
        ("[1]", "an object"),
    ] {
        desk.write("bad.json", contents);
        desk.refused("render good.mid --patch bad.json -o out.wav", &["bad.json", cause]);
    }
    desk.refused("render none.mid -o out.wav", &["cannot read none.mid"]);
    assert_eq!(desk.read("out.wav"), b"old");
}

#[test]
fn audio_never_replaces_its_input_or_poses_as_another_format() {
    let desk = Desk::new();
    desk.refused("render line.303 -o ./line.303", &["is an input"]);
    desk.refused("render line.303 -o line.mp3", &["WAV files only"]);
    desk.refused("render - --patch - -o line.wav", &["both"]);
    desk.refused("render line.303 -o line.wav --bars 1 --seconds 1", &["cannot be used with"]);
    assert_eq!(desk.read("line.303"), LINE.as_bytes());
}

#[cfg(unix)]
#[test]
fn an_interrupted_render_leaves_the_old_file_and_no_other() {
    use std::process::{Command, Stdio};
    let desk = Desk::new();
    desk.write("out.wav", "old");
    let before = desk.list("");
    let mut child = desk
        .command("render line.303 -o out.wav --seconds 3600 --block 1")
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    while desk.list("") == before && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    crate::support::assert_refusal(&child.wait_with_output().unwrap(), &["interrupted"]);
    assert_eq!((desk.list(""), desk.read("out.wav")), (before, b"old".to_vec()));
}
