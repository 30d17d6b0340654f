use midly::{MetaMessage, Smf, Timing, TrackEventKind};
use mordant_formats::{Format, WriteOptions, midi, read, write};

use crate::fixtures::{EXAMPLE, smf};
use crate::support::{chain, line, refused, written};

fn timed(bytes: &[u8]) -> Vec<(f64, f64, [u8; 3])> {
    midi::read(bytes)
        .unwrap()
        .events
        .iter()
        .map(|event| (event.seconds, event.quarters, event.message))
        .collect()
}

#[test]
fn tracks_merge_under_one_tempo_map() {
    // 120 BPM for a beat, then 60.
    let tempos = [96, 0xff, 0x51, 3, 0x0f, 0x42, 0x40, 0x82, 0x20, 0xff, 0x2f, 0];
    // Running status, also over a meta event.
    let notes = [48, 0x90, 36, 100, 0, 0xff, 0x06, 1, b'x', 96, 36, 0];
    let program = [48, 0xc1, 5, 0, 0xf0, 2, 1, 0xf7];
    let bytes = smf(1, 96, &[&tempos, &notes, &program]);
    assert_eq!(
        timed(&bytes),
        [(0.25, 0.5, [0x90, 36, 100]), (0.25, 0.5, [0xc1, 5, 0]), (1.0, 1.5, [0x90, 36, 0])]
    );
    let mut song = midi::read(&bytes).unwrap();
    assert_eq!((song.seconds, song.quarters, song.seconds_at(6.0)), (3.5, 4.0, 5.5));
    song.set_bpm(240.0);
    assert_eq!((song.seconds, song.events[2].seconds, song.tempos[1].bpm), (1.75, 0.5, 120.0));
}

#[test]
fn time_code_riff_wrappers_and_unknown_chunks_are_read() {
    let frames = smf(0, u16::from_be_bytes([-25_i8 as u8, 4]), &[&[50, 0x90, 36, 100]]);
    assert_eq!(timed(&frames), [(0.5, 1.0, [0x90, 36, 100])]);
    let wrapped =
        [b"RIFF\0\0\0\0RMIDdata\0\0\0\0", &frames[..14], b"XFIH\0\0\0\x02ab", &frames[14..], b"junk"]
            .concat();
    assert_eq!(timed(&wrapped), timed(&frames));
}

#[test]
fn damage_is_named() {
    let track = |track: &[u8]| smf(0, 96, &[track]);
    refused(
        track(&[0x8f, 0xff, 0xff, 0xff, 0x62, 0x90, 36, 100]),
        "in track 1 at tick 0, a delta time is too large",
    );
    refused(track(&[0, 36, 100]), "no status byte");
    refused(track(&[7, 0x90, 36, 200]), "at tick 7, a message 90 holds the value 200");
    refused(track(&[0, 0x90, 36]), "cut short");
    refused(track(&[0, 0xff, 0x01, 0xff, 0xff, 0xff, 0x7f]), "needs 268435455 bytes");
    refused(track(&[0, 0xff, 0x51, 3, 0, 0, 0]), "a tempo is zero");
    refused(track(&[0, 0xff, 0x51, 3, 0, 0, 9]), "outside the limit of 1 to 999");
    refused(track(&[0xff, 0xff, 0xff, 0x7f, 0x90, 36, 100]), "past the limit of 6 hours");
    refused(track(&[0, 0xff, 0x2f, 0]), "holds no notes");
    refused(smf(0, 0, &[&[]]), "division is zero");
    refused(smf(0, 0x8001, &[&[]]), "frame rate is 128");
    refused(smf(2, 96, &[&[], &[]]), "type 2");
    refused(&smf(1, 96, &[&[], &[]])[..22], "track 2 of 2");
}

#[test]
fn an_export_is_what_another_reader_expects() {
    let mut options = WriteOptions::default();
    (options.bpm, options.bars) = (125.0, Some(1));
    let bytes =
        write(Format::Midi, &chain(r"TM: GG-- ---- ---- ---- \ PM: c(s), d#(a)"), &options).unwrap().bytes;
    let file = Smf::parse(&bytes).unwrap();
    assert_eq!(file.header.timing, Timing::Metrical(960.into()));
    let track = &file.tracks[0];
    assert!(track.iter().any(|event| event.kind == TrackEventKind::Meta(MetaMessage::Tempo(480_000.into()))));
    assert_eq!(track.iter().map(|event| event.delta.as_int()).sum::<u32>(), 4 * 960);
    let notes: Vec<_> = timed(&bytes).into_iter().map(|(_, quarters, message)| (quarters, message)).collect();
    assert_eq!(
        notes,
        [(0.0, [0x90, 36, 63]), (0.25, [0x90, 39, 127]), (0.375, [0x80, 36, 63]), (0.375, [0x80, 39, 127])]
    );
}

#[test]
fn more_than_a_chain_is_exported_in_a_row() {
    let bar = |key| format!("TM: G--- ---- ---- ---- \\ PM: {key}\n");
    let six = chain(&["c", "d", "e", "f", "g", "a"].map(bar).concat());
    assert_eq!(read(&written(Format::Midi, &six)).unwrap().patterns().collect::<Vec<_>>(), six);
}

#[test]
fn edited_notes_overrule_the_text_that_an_export_carries() {
    let mut bytes = written(Format::Midi, &chain(r"TM: G--- \ PM: d"));
    for index in 1..bytes.len() - 1 {
        if bytes[index..index + 2] == [38, 63] {
            bytes[index] = 40;
        }
    }
    assert_eq!(line(&read(&bytes).unwrap()), r"TM: G--- (4) \ PM: e");
}

#[test]
fn a_dump_recorded_in_a_midi_file_is_read() {
    let message = written(Format::Sysex, &chain(EXAMPLE));
    let track = [&[0, 0xf0, message.len() as u8 - 1], &message[1..]].concat();
    assert_eq!(read(&smf(0, 96, &[&track])).unwrap().entries[0].patterns, chain(EXAMPLE));
}

#[test]
fn exports_past_a_limit_are_refused() {
    let error = |bpm, bars| {
        let mut options = WriteOptions::default();
        (options.bpm, options.bars) = (bpm, Some(bars));
        write(Format::Midi, &chain(EXAMPLE), &options).unwrap_err().to_string()
    };
    assert!(error(120.0, u32::MAX).contains("limit of 6 hours"));
    assert!(error(1000.0, 1).contains("1 to 999"));
    assert!(error(f64::NAN, 1).contains("1 to 999"));
    assert!(error(2.0, 1).contains("below 3.6 BPM"));
}
