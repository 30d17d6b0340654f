use mordant_dsp::Setting;
use mordant_formats::{ErrorKind, Format, WriteOptions, read, read_text, write};

use crate::fixtures::{ABL2, ABL3, FOUR_STEPS, PHOSCYON, TB03, rebirth, smf, sokkos, xbp};
use crate::support::{chain, line, refused, warnings, written};

#[test]
fn text_formats_survive_any_encoding_line_ending_and_letter_case() {
    for (source, format) in
        [(ABL3, Format::Abl), (ABL2, Format::Abl), (TB03, Format::Tb03), (PHOSCYON, Format::Phoscyon)]
    {
        let source = source.replace("&amp;", "and");
        for cased in [source.clone(), source.to_lowercase(), source.to_uppercase()] {
            for ended in ["\n", "\r\n", "\r", "\r\r\n"].map(|line_end| cased.replace('\n', line_end)) {
                for text in [ended.clone(), format!("\u{feff}{ended}")] {
                    let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
                    for import in [read_text(&text), read(text.as_bytes()), read(&little), read(&big)] {
                        let import = import.unwrap_or_else(|error| panic!("{text:?}: {error}"));
                        assert_eq!((import.format, line(&import).as_str()), (format, FOUR_STEPS));
                        assert_eq!(import.warnings, []);
                    }
                }
            }
        }
    }
}

#[test]
fn abl_knobs_are_offered_over_the_panel_range() {
    use Setting::*;
    let expected = [
        (Cutoff, 2394.0),
        (Resonance, 25.0),
        (EnvMod, 50.0),
        (Decay, 200.0),
        (Accent, 75.0),
        (Waveform, 1.0),
    ];
    assert_eq!(read_text(ABL3).unwrap().entries[0].knobs, expected);
}

#[test]
fn pasted_abl_may_lack_its_header_or_stand_in_a_post() {
    for source in [ABL3, ABL2] {
        let rows: Vec<&str> = source.lines().filter(|line| !line.starts_with(';')).collect();
        let quoted =
            format!("At 130 or so:\n[code]{}[/code]\nthe 2nd one is best", source.replace('\n', "\n> "));
        for pasted in [rows.join("\n"), quoted] {
            assert_eq!(line(&read_text(&pasted).unwrap()), FOUR_STEPS);
        }
    }
}

#[test]
fn abl_says_what_it_loses_and_where() {
    let import = read_text(
        "; ABL3 Meta tag: 16\n; Triplet: 1.0 Shuffle: 0.4 Tune: 0.9\n-13 0 0 0 0 1\n24 0 1 0 0 1\n",
    )
    .unwrap();
    assert_eq!(line(&import), r"TM: GG (2T) \ PM: b(d), C(u)");
    assert_eq!(
        warnings(&import),
        [
            "line 1, column 18: the header says 16, but the pattern has 2 steps",
            "line 2, column 16: the shuffle is dropped: set Swing to get it back",
            "line 2, column 29: Tune is off centre, which is not carried over",
            "line 3, column 1: step 1: note 23 is outside 24 to 60 and is folded to 35",
            "line 4, column 1: step 2: note 72 is outside 24 to 60 and is folded to 60",
        ]
    );
    refused(ABL3.replace("7 0 1 0 1 1", "7 0 2 0 1 1"), "line 4, column 5: found `2`, expected 0 or 1");
    refused(&ABL3[..ABL3.len() - 5], "six columns");
    refused("; ABL3 Meta tag: 16\n", "lines of steps");
}

#[test]
fn abl_files_may_be_long_or_hold_several_patterns() {
    let sizes = |text: &str| -> Vec<usize> {
        read_text(text).unwrap().entries.iter().map(|entry| entry.patterns.len()).collect()
    };
    assert_eq!(sizes(&[ABL3, ABL2].concat()), [1, 1]);
    assert_eq!(sizes(&format!("; ABL3 Meta tag: 9\n{}", "0 0 0 0 0 1\n".repeat(80))), [4, 1]);
}

#[test]
fn ties_are_written_to_abl_as_slides() {
    let text = String::from_utf8(written(Format::Abl, &chain(r"TM: GOO- OG \ PM: e(da), C"))).unwrap();
    let rows = "4 1 0 1 1 1\n4 1 0 1 1 1\n4 1 0 1 0 1\n0 0 0 0 0 0\n0 0 0 0 0 0\n12 0 0 0 0 1\n";
    assert_eq!(text, format!("; ABL3 Meta tag: 6\n; Triplet: 0.000000 Shuffle: 0.000000\n{rows}"));
    let wrapped = write(Format::Abl, &chain(r"TM: O-G \ PM: e"), &WriteOptions::default()).unwrap();
    assert_eq!(line(&read(&wrapped.bytes).unwrap()), r"TM: G-G (3) \ PM: e, e(s)");
    assert!(wrapped.warnings[0].message().contains("ties over from the end"));
}

#[test]
fn a_tb03_tie_keeps_the_note_before_and_lends_it_its_slide() {
    let tied = TB03.replace("STATE=1 NOTE=55", "STATE=2 NOTE=99").replace("STATE=0", "STATE=1");
    assert_eq!(line(&read_text(&tied).unwrap()), r"TM: GOGG (4) \ PM: c(das), C, d#(u)");
    let high = read_text(&TB03.replace("NOTE=55", "NOTE=67")).unwrap();
    assert_eq!(
        warnings(&high),
        ["line 4, column 23: step 2: note 67 is outside 24 to 60 and is folded to 55"]
    );
    refused(TB03.replace("= 3", "= 4"), "no STEP 5");
    refused(TB03.replace("= 3", "= 99"), "from 0 to 15");
}

#[test]
fn a_phoscyon_bank_has_names_a_tempo_and_warnings() {
    let pattern = PHOSCYON.split_once("?>").unwrap().1;
    let other =
        pattern.replace("shuffle=\"0\"", "shuffle=\"20\"").replace("gateLevel=\"0\"", "gateLevel=\"0.5\"");
    let import = read_text(&format!("<PatternBank>{pattern}{other}</PatternBank>")).unwrap();
    assert_eq!(
        (import.entries.len(), import.entries[1].name.as_str(), import.bpm),
        (2, "Fish & chips", Some(133.0))
    );
    assert!(warnings(&import)[0].starts_with("line 10, column 1: the shuffle of `Fish & chips` is dropped"));
    assert!(warnings(&import)[1].starts_with("line 11, column 3: the gate, accent and slide levels"));
    refused(PHOSCYON.replace("length=\"4\"", "length=\"4000000000\""), "but it has 4 steps");
    refused(PHOSCYON.replace("note=\"7\"", "note=\"g\""), "line 5, column 3: found `g` in `note`");
    refused(PHOSCYON.replace("</Pattern>", ""), "cut short");
}

#[test]
fn a_rebirth_song_gives_both_303s_with_their_own_knobs() {
    let import = read(&rebirth()).unwrap();
    let (first, last) = (&import.entries[0], &import.entries[63]);
    assert_eq!((first.name.as_str(), &first.patterns), ("Synth 1 A1", &chain(FOUR_STEPS)));
    assert_eq!((last.name.as_str(), &last.patterns), ("Synth 2 D8", &chain(r"TM: G \ PM: C(du)")));
    assert_eq!([first.knobs[0], last.knobs[0]], [(Setting::Cutoff, 314.0), (Setting::Cutoff, 2394.0)]);
    assert_eq!(import.entries.iter().filter(|entry| entry.is_blank()).count(), 62);
    assert_eq!(import.bpm, Some(135.5));
    assert_eq!(warnings(&import), ["Synth 2 D8: the shuffle is dropped: set Swing to get it back"]);
}

#[test]
fn a_x0xb0x_slide_into_a_rest_is_a_tie() {
    let import =
        read(&xbp(&[(1, 2, &[0x4b, 0x80 | 0x17, 0x00, 0x80 | 0x23, 0x2f, 0x00]), (0, 0, &[0x3f])])).unwrap();
    assert_eq!(line(&import), r"TM: GGOG G- (6) \ PM: c(da), c, C(s), C(u) \ TM: G (1) \ PM: e(u)");
    assert_eq!(import.entries[0].name, "Bank 1 pattern 2");
    assert_eq!(warnings(&import), ["Pattern 2, step 1: note 76 is outside 24 to 60 and is folded to 52"]);
}

#[test]
fn a_xbp_file_saved_in_text_mode_is_mended() {
    let good = xbp(&[(10, 1, &[0x0d, 0x0a, 0x17][..]); 10]);
    let windows: Vec<u8> =
        good.iter().flat_map(|&byte| if byte == 10 { vec![13, 10] } else { vec![byte] }).collect();
    assert_eq!(read(&good).unwrap().entries.len(), 10);
    assert_eq!(read(&windows), read(&good));
}

#[test]
fn a_sokkos_dump_is_a_bank_of_eight() {
    let import = read(&sokkos()).unwrap();
    assert_eq!((import.format, import.entries.len()), (Format::X0xb0x, 8));
    assert_eq!(import.entries[0].patterns, chain(r"TM: G-GT \ PM: c, C(a)"));
}

#[test]
fn related_files_are_refused_by_name() {
    let rebirth_1 = [b"\0\xff\x01\x20(c)1997 Propellerhead Software  \0\xf0\x03\x01\x02\xf7".as_slice()];
    for (bytes, name) in [
        (&b"BARS\t= 32\nDS_BAR\t= 0\nBAR 1\t= PATTERN=0 TRANSPOSE=0\n"[..], "TB-03 track"),
        (b"TRIPLET(0);\r\nLAST_STEP(15);\r\nSTEP1(51,1,1,1);\r\n", "TB-3"),
        (b"<?xml version=\"1.0\"?><Preset application=\"Phoscyon\" name=\"x\"/>", "Phoscyon sound preset"),
        (b"<?xml version=\"1.0\"?><JukeboxPatch version=\"1.0\"/>", "Reason patch"),
        (b"<?xml version=\"1.0\"?><Sound/>", "may be a sound preset"),
        (b"CAT \0\0\0\x04PRBM", "ReBirth mod"),
        (&smf(0, 96, &rebirth_1), "ReBirth 1"),
        (b"RIFF\0\0\0\0WAVEfmt ", "WAV"),
        (b"{\"cutoff_hz\": 500}", "JSON"),
    ] {
        assert_eq!(refused(bytes, name).kind(), ErrorKind::Unsupported);
    }
    assert_eq!(refused("", "empty").kind(), ErrorKind::Unrecognised);
    assert_eq!(refused("CAT food, dog food", "no pattern found").kind(), ErrorKind::Unrecognised);
}
