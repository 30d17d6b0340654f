use mordant_formats::{ErrorKind, Format, WriteOptions, read, write};
use mordant_sequencer::Pattern;

use crate::fixtures::EXAMPLE;
use crate::support::{chain, line, refused, warnings, written};

fn nibbles(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]).collect()
}

fn message(steps: &[u8; 16]) -> Vec<u8> {
    [&[0xf0, 0x7d, 0x33, 0x30, 0x33, 1, 1], &nibbles(steps)[..], &[0xf7]].concat()
}

#[test]
fn the_layout_is_the_published_one() {
    let steps =
        [0x00, 0x02, 0x0a, 0xab, 0x46, 0x0d, 0x0e, 0x0e, 0x6c, 0x0d, 0x0d, 0x0d, 0x0e, 0x0e, 0x10, 0x0d];
    assert_eq!(written(Format::Sysex, &chain(EXAMPLE)), message(&steps));
    let mut triplets = [0x0f; 16];
    (triplets[0], triplets[15]) = (0x04, 0x1f);
    assert_eq!(written(Format::Sysex, &chain(r"TM: GT \ PM: e, f")), message(&triplets));
    assert_eq!(written(Format::Sysex, &chain(&EXAMPLE.repeat(4))).len(), 136);
}

#[test]
fn damaged_messages_name_their_fault() {
    let good = written(Format::Sysex, &chain(EXAMPLE));
    let changed = |index: usize, byte| [&good[..index], &[byte], &good[index + 1..]].concat();
    refused(&good[..20], "no closing F7");
    refused(changed(5, 2), "version 2");
    refused(changed(6, 5), "announces 5 patterns");
    refused(changed(6, 2), "32 data bytes, not the 64");
    refused(changed(7, 0x10), "above 0F");
    refused(changed(8, 0x0f), "step 1 is 0F");
    refused(message(&[0x0f; 16]), "no steps");
}

#[test]
fn other_messages_are_named_or_passed_over() {
    let identity = [0xf0, 0x7e, 0x7f, 0x06, 0x01, 0xf7];
    assert_eq!(refused(identity, "F0 7E 7F 06 01").kind(), ErrorKind::Unrecognised);
    refused([0xf0, 0, 0x20, 0x32, 0, 1, 0x0a, 0x77, 0, 0, 0xf7], "asks a TD-3 for a pattern");
    refused([0xf0, 0, 0x20, 0x32, 0, 1, 0x05, 0x78, 0, 0, 0xf7], "another Behringer device");
    let mut dump = [&identity[..], &written(Format::Sysex, &chain(EXAMPLE)), b"\r\n"].concat();
    dump.insert(20, 0xf8);
    let import = read(&dump).unwrap();
    assert_eq!(import.entries[0].patterns, chain(EXAMPLE));
    assert!(warnings(&import)[0].starts_with("message 1 is left out"));
}

#[test]
fn a_td3_dump_holds_lists_that_only_notes_draw_from() {
    let mut block = [0; 56];
    block[1..5].copy_from_slice(&[12, 0x80 | 48, 36, 60]);
    (block[17 + 1], block[33 + 2], block[50]) = (1, 1, 6);
    (block[52], block[54]) = (0b11_1101, 0b00_0100);
    let dump = [&[0xf0, 0, 0x20, 0x32, 0, 1, 0x0a, 0x78, 1, 10], &nibbles(&block)[..], &[0xf7]].concat();
    let import = read(&dump).unwrap();
    assert_eq!(line(&import), r"TM: GO-G GG (6) \ PM: c(d), C(ua), c(us), C(u)");
    assert_eq!((import.format, import.entries[0].name.as_str()), (Format::Td3Sysex, "II-B3"));
    assert_eq!(
        warnings(&import),
        ["TD-3 pattern II-B3, step 6: note 72 is outside 24 to 60 and is folded to 60"]
    );
}

#[test]
fn td3_patterns_go_to_the_slots_asked_for() {
    let mut options = WriteOptions::default();
    (options.td3_group, options.td3_slot) = (2, 15);
    let two = chain(&EXAMPLE.repeat(2));
    let dump = write(Format::Td3Sysex, &two, &options).unwrap().bytes;
    assert_eq!((dump.len(), &dump[8..10], &dump[131..133]), (2 * 123, &[2, 15][..], &[3, 0][..]));
    let bank = write(Format::Td3Bank, &two, &options).unwrap().bytes;
    assert_eq!(bank.len(), 7966);
    let used: Vec<_> = read(&bank).unwrap().entries.into_iter().filter(|entry| !entry.is_blank()).collect();
    assert_eq!([used[0].name.as_str(), used[1].name.as_str()], ["III-B8", "IV-A1"]);
    options.td3_group = 3;
    assert!(write(Format::Td3Sysex, &two, &options).unwrap_err().message().contains("do not fit"));
    options.td3_group = 4;
    assert!(write(Format::Td3Sysex, &two, &options).unwrap_err().message().contains("group 4"));
}

#[test]
fn synthtribe_files_are_told_apart_by_their_device() {
    let seq = written(Format::Td3Pattern, &chain(EXAMPLE));
    assert_eq!(seq.len(), 146);
    let from = |device: &str| {
        let name: Vec<u8> = device.encode_utf16().flat_map(u16::to_be_bytes).collect();
        [&seq[..7], &[name.len() as u8], &name, &seq[16..]].concat()
    };
    assert_eq!(read(&from("TD-3-MO")).unwrap().entries[0].patterns, chain(EXAMPLE));
    refused(from("CRAVE"), "for the Behringer CRAVE");
}

#[test]
fn what_a_format_cannot_hold_is_said() {
    let mut options = WriteOptions::default();
    let error = |format, patterns: &[Pattern]| {
        write(format, patterns, &WriteOptions::default()).unwrap_err().to_string()
    };
    assert!(error(Format::Td3Pattern, &[Pattern::default(); 2]).contains("at most 1 pattern"));
    assert!(error(Format::Rebirth, &[Pattern::default()]).contains("does not write"));
    assert!(error(Format::Text, &[]).contains("no pattern"));
    assert!(error(Format::Abl, &chain(r"TM: - \ PM: \ TM: -T \ PM:")).contains("cannot mix"));
    options.swing_pct = 60.0;
    for &format in Format::WRITABLE {
        let warnings = write(format, &chain(EXAMPLE), &options).unwrap().warnings;
        let is_said = warnings.iter().any(|warning| warning.message().contains("swing of 60 %"));
        assert_eq!(is_said, format != Format::Midi);
    }
}

#[test]
fn formats_are_found_by_id_name_or_extension() {
    for &format in Format::ALL {
        assert_eq!(Format::from_name(format.id()), Some(format));
        assert_eq!(Format::from_name(&format.name().to_uppercase()), Some(format));
        assert_eq!(Format::WRITABLE.contains(&format), format.capacity() > 0);
    }
    assert_eq!(Format::from_extension("SYX"), Some(Format::Sysex));
    assert_eq!(Format::from_name(".midi"), Some(Format::Midi));
    assert_eq!(Format::from_name("wav"), None);
}
