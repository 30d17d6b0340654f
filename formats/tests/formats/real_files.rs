//! Other people's files, which are not ours to ship. They are read from `../shared/patterns` beside
//! the checkout, and without it these tests say that they were skipped.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use mordant_formats::{Format, Import, read, text};
use mordant_sequencer::{Pattern, Pitch, Step};

use crate::support::{line, refused, signals, written};

const JAM: &str = r"TM: GGOG GGG- -GGG GGGG (16) \ PM: d#(d), f(s), f#, C(uas), g#, a, g#(s), c(d), f#(da), e(s), g(a), f#(ds), c#";

fn folder() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/patterns");
    if !folder.is_dir() {
        // The test harness would swallow an `eprintln!`.
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        writeln!(std::io::stderr().lock(), "skipped {test}: {} is not there", folder.display()).unwrap();
    }
    folder.is_dir().then_some(folder)
}

fn open(folder: &Path, name: &str) -> Import {
    read(&fs::read(folder.join(name)).unwrap()).unwrap()
}

fn steps(folder: &Path, name: &str) -> Vec<Step> {
    open(folder, name).entries[0].patterns[0].steps().collect()
}

#[test]
fn one_jam_in_four_files() {
    let Some(folder) = folder() else { return };
    assert_eq!(line(&open(&folder, "td3/jam.seq")), JAM);
    let mut expected = steps(&folder, "td3/jam.seq");
    let f = Pitch::from_note(41);
    expected[2] = Step::Note(Pitch { slide: true, ..Pitch::from_note(36) });
    assert_eq!(steps(&folder, "rebirth/jam.rbs"), expected);
    (expected[1], expected[2]) = (Step::Note(f), Step::Note(Pitch { slide: true, ..f }));
    assert_eq!(steps(&folder, "abl/jam-saved-by-abl3.pat"), expected);
    assert_eq!(steps(&folder, "abl/jam-synthtribe.pat"), expected);
}

#[test]
fn a_td3_dump_equals_its_slot_in_the_bank() {
    let Some(folder) = folder() else { return };
    let expected = r"TM: GOOG -GG- G-GO GG-G (16) \ PM: g, g, g(d), g, a#, a#(d), a#(d), a#, a#(d)";
    assert_eq!(line(&open(&folder, "td3/g1-p4a.syx")), expected);
    let bank = open(&folder, "td3/all-patterns.sqs");
    assert_eq!(text::write_line(&bank.entries[3].patterns), expected);
    assert_eq!((bank.entries.len(), bank.patterns().filter(Pattern::is_triplet).count()), (64, 7));
    assert!(bank.patterns().any(|pattern| pattern.length() == 5));
    assert!(open(&folder, "td3/empty-bank.sqs").entries.iter().all(|entry| entry.is_blank()));
}

#[test]
fn we_write_the_bytes_that_synthtribe_wrote() {
    let Some(folder) = folder() else { return };
    let jam = &open(&folder, "td3/jam.seq").entries[0].patterns;
    assert_eq!(written(Format::Td3Pattern, jam), fs::read(folder.join("td3/jam.seq")).unwrap());
}

#[test]
fn abl_files_give_the_notes_that_abl3_loaded() {
    let Some(folder) = folder() else { return };
    let head = steps(&folder, "abl/userlab-head.pat");
    let notes = |steps: &[Step]| -> Vec<u8> {
        steps.iter().filter_map(|step| step.pitch()).map(Pitch::note).collect()
    };
    let numbers = |has: fn(Option<Pitch>) -> bool| -> Vec<usize> {
        (1..=16).filter(|n| has(head[n - 1].pitch())).collect()
    };
    assert_eq!(notes(&head), [58, 48, 36, 36, 43, 39, 39, 27, 39, 46, 58, 36, 36, 41]);
    assert_eq!(numbers(|pitch| pitch.is_none()), [4, 13]);
    // ABL3 also shows an accent on step 13, where a 303's rest has no flags.
    assert_eq!(numbers(|pitch| pitch.is_some_and(|pitch| pitch.accent)), [2, 14, 15, 16]);
    assert_eq!(numbers(|pitch| pitch.is_some_and(|pitch| pitch.slide)), [1, 2, 7, 10, 15]);
    let keys = [0, 1, 2, 4, 5, 8, 10, 11];
    assert_eq!(
        notes(&steps(&folder, "abl/up-octave.pat")),
        [keys.map(|key| 48 + key), keys.map(|key| 36 + key)].concat()
    );
}

#[test]
fn every_file_opens_and_survives_each_writer_or_is_refused_for_its_reason() {
    let Some(folder) = folder() else { return };
    let mut opened = 0;
    for (kind, formats) in [
        ("abl", &[Format::Abl][..]),
        ("midi", &[Format::Midi]),
        ("phoscyon", &[Format::Phoscyon]),
        ("rebirth", &[Format::Rebirth]),
        ("tb03", &[Format::Tb03]),
        ("td3", &[Format::Td3Pattern, Format::Td3Bank, Format::Td3Sysex]),
    ] {
        for path in fs::read_dir(folder.join(kind)).unwrap().map(|entry| entry.unwrap().path()) {
            let bytes = fs::read(&path).unwrap();
            match path.file_name().unwrap().to_str().unwrap() {
                "faulty-converter-output.mid" => _ = refused(bytes, "delta time is too large"),
                "TB03_TRACK1.PRM" => _ = refused(bytes, "TB-03 track"),
                name => {
                    let import = read(&bytes).unwrap_or_else(|error| panic!("{name}: {error}"));
                    assert!(formats.contains(&import.format), "{name}");
                    import.patterns().for_each(assert_survives_each_writer);
                    opened += 1;
                }
            }
        }
    }
    assert!(opened >= 20);
}

fn assert_survives_each_writer(pattern: Pattern) {
    let second_round = |chain: &[Pattern]| signals(chain, 2).split_off(signals(chain, 1).len());
    for &format in Format::WRITABLE {
        let back = read(&written(format, &[pattern])).unwrap();
        assert_eq!(second_round(&back.entries[0].patterns), second_round(&[pattern]), "{format:?}");
    }
}
