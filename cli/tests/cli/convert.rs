use mordant_formats::midi;

use crate::support::{BANK, Desk, FILL, LINE};

#[test]
fn the_extension_picks_the_format_and_content_identifies_it() {
    let desk = Desk::new();
    for (output, start) in [
        ("a.303", &b"TM:"[..]),
        ("a.SYX", b"\xf0\x7d"),
        ("a.mid", b"MThd"),
        ("a.seq", b"\x23\x98"),
        ("a.sqs", b"\x87\x43"),
        ("a.syx --to td3-syx", b"\xf0\0\x20\x32"),
        ("a.pat", b"; ABL3"),
        ("a.bin --to MIDI", b"MThd"),
    ] {
        assert_eq!(desk.run(&format!("convert fill.303 -o {output}")).1, "");
        let bytes = desk.read(output.split(' ').next().unwrap());
        assert!(bytes.starts_with(start), "{output}");
        assert_eq!(desk.pipe("convert - -o - --entry 1", &bytes).stdout, FILL.as_bytes(), "{output}");
    }
}

#[test]
fn a_few_inputs_make_a_chain_and_more_a_bank() {
    let desk = Desk::new();
    desk.run("convert line.303 fill.303 -o chain.syx");
    assert_eq!((desk.read("chain.syx")[6], desk.show("chain.syx")), (2, format!("{LINE}\n{FILL}")));
    assert_eq!(desk.run("convert chain.syx bank.303 -o -").0, format!("# chain\n{LINE}\n{FILL}\n{BANK}"));
}

#[test]
fn midi_takes_tempo_and_bars() {
    let desk = Desk::new();
    desk.run("convert line.303 -o line.mid --bpm 133 --bars 3");
    let song = midi::read(&desk.read("line.mid")).unwrap();
    assert_eq!((song.tempos[0].bpm, song.quarters, song.events.len()), (133.0, 12.0, 3 * 14));
    assert!(desk.run("convert line.303 -o line.syx --bpm 133").1.contains("--bpm has no effect"));
}

#[test]
fn td3_dumps_are_addressed_by_slot() {
    let desk = Desk::new();
    desk.run("convert line.303 -o line.syx --to td3-syx --slot iii-b2");
    assert_eq!(desk.read("line.syx")[8..10], [2, 9]);
    desk.refused("convert line.303 -o x.sqs --slot V-A1", &["I to IV"]);
}

#[test]
fn a_folder_gets_a_file_for_each_pattern_under_a_safe_new_name() {
    let desk = Desk::new();
    desk.run("convert line.303 fill.303 -o line.syx");
    desk.run("convert bank.303 line.303 line.syx -o out/");
    assert_eq!(desk.list("out"), ["bank-02-Up-down.303", "bank-03-Fill.303", "line-2.303", "line.303"]);
    assert_eq!(desk.read("out/bank-03-Fill.303"), FILL.as_bytes());
    desk.run("convert line.syx -o seq/ --to seq");
    assert_eq!(desk.list("seq"), ["line-a.seq", "line-b.seq"]);
    desk.run("convert line.syx line.303 -o .");
    assert_eq!((desk.read("line.303"), desk.read("line-3.303")), (LINE.into(), LINE.into()));
}

#[test]
fn one_bad_input_stops_all_writing() {
    let desk = Desk::new();
    desk.write("bad.303", "TM: GG\nPM: c, h");
    desk.refused("convert line.303 bad.303 -o out/", &["bad.303: line 2, column 8: found `h`"]);
}

#[test]
fn a_preset_gives_the_chain_that_it_plays_and_says_what_is_dropped() {
    let desk = Desk::new();
    desk.write(
        "preset.json",
        r#"{"version": 1, "patch": {"pattern": 2, "chain_length": 2, "swing_pct": 60, "transpose_st": 2}}"#,
    );
    let (text, warnings) = desk.run("convert preset.json -o -");
    assert_eq!(text, [2, 3].map(|slot| desk.show(&format!("preset.json --entry {slot}"))).join("\n"));
    assert!(warnings.contains("swing of 60 %") && warnings.contains("Transpose"), "{warnings}");
    desk.run("convert preset.json -o all.sqs");
    assert_eq!(desk.show("all.sqs --entry I-A5"), desk.show("preset.json --entry 5"));
}

#[test]
fn an_output_that_cannot_be_written_is_explained() {
    let desk = Desk::new();
    desk.refused("convert line.303 -o out", &["--to", "td3-syx"]);
    desk.refused("convert line.303 -o out.wav", &["mordant render"]);
    desk.refused("convert line.303 -o out.rbs", &["read but not written"]);
    desk.refused("convert bank.303 -o out.seq", &["out.seq", "at most 1 pattern", "--entry"]);
    desk.refused("convert line.303 -o none/out.303", &["none/out.303", "folder does not exist"]);
}
