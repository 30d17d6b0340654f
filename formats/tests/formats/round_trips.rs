use mordant_formats::{Format, WriteOptions, midi, read, text, write};
use mordant_sequencer::{Feel, Pattern, Step, perform};
use proptest::prelude::*;

use crate::support::{any_chain, any_pattern, any_step, seeded, signals, written};

fn read_back(format: Format, patterns: &[Pattern]) -> Vec<Pattern> {
    let import = read(&written(format, patterns)).unwrap();
    assert_eq!((import.format, &import.warnings[..]), (format, &[][..]));
    import.patterns().collect()
}

/// One to four whole bars, each starting with a note.
fn any_bars(triplet: bool) -> impl Strategy<Value = Vec<Pattern>> {
    let steps = prop::collection::vec(any_step(), if triplet { 12 } else { 16 });
    let bar = steps.prop_map(move |mut steps| {
        steps[0] = Step::Note(steps[0].pitch().unwrap_or_default());
        Pattern::from_steps(steps, triplet)
    });
    prop::collection::vec(bar, 1..=4)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn text_to_binary_to_text_is_the_identity(chain in any_chain()) {
        for canonical in [text::write(&chain), text::write_line(&chain)] {
            let import = text::read(&canonical).unwrap();
            prop_assert_eq!(&import.warnings, &[]);
            prop_assert_eq!(&import.entries[0].patterns, &chain);
            prop_assert_eq!(text::write(&read_back(Format::Sysex, &import.entries[0].patterns)), text::write(&chain));
        }
    }

    #[test]
    fn td3_files_play_the_same(chain in any_chain()) {
        prop_assert_eq!(signals(&read_back(Format::Td3Pattern, &chain[..1]), 2), signals(&chain[..1], 2));
        prop_assert_eq!(signals(&read_back(Format::Td3Sysex, &chain), 2), signals(&chain, 2));
        prop_assert_eq!(signals(&read_back(Format::Td3Bank, &chain)[..chain.len()], 2), signals(&chain, 2));
    }

    #[test]
    fn abl_files_play_the_same(mut chain in any_chain(), triplet: bool) {
        chain.iter_mut().for_each(|pattern| pattern.set_triplet(triplet));
        let export = write(Format::Abl, &chain, &WriteOptions::default()).unwrap();
        let back: Vec<Pattern> = read(&export.bytes).unwrap().patterns().collect();
        // The one warning is of a tie over the end, which differs the first time round.
        let from = if export.warnings.is_empty() { 0 } else { signals(&chain, 1).len() };
        prop_assert_eq!(&signals(&back, 2)[from..], &signals(&chain, 2)[from..]);
    }

    #[test]
    fn our_midi_files_give_back_the_very_chain(chain in any_chain()) {
        prop_assert_eq!(read_back(Format::Midi, &chain), chain);
    }

    #[test]
    fn so_do_those_with_swing_gate_and_more_bars(
        pattern in any_pattern(), gate in 10..=100_u8, swing in 50..=75_u8, bars in 2..9_u32, bpm in 4.0..999.0,
    ) {
        let mut options = WriteOptions::default();
        (options.gate_pct, options.swing_pct, options.bars, options.bpm) = (gate.into(), swing.into(), Some(bars), bpm);
        let bytes = write(Format::Midi, &[pattern], &options).unwrap().bytes;
        prop_assert_eq!(read(&bytes).unwrap().patterns().collect::<Vec<_>>(), [pattern]);
        prop_assert_eq!(midi::read(&bytes).unwrap().tempos[0].bpm, bpm);
    }

    #[test]
    fn our_notes_alone_read_back_as_a_chain_that_plays_the_same(
        chain in prop_oneof![any_bars(false), any_bars(true)], swing in prop_oneof![Just(50_u8), 53..=62_u8, 70..=75_u8],
    ) {
        let swing_pct = if chain[0].is_triplet() { 50.0 } else { swing.into() };
        let quarters = 4.0 * chain.len() as f64;
        let notes = perform(&chain, Feel { gate_pct: 50.0, swing_pct }, quarters);
        let back = read(&midi::write_events(&notes, 120.0, quarters).unwrap()).unwrap();
        prop_assert_eq!(signals(&back.entries[0].patterns, 2), signals(&chain, 2), "{}", text::write(&chain));
    }
}
