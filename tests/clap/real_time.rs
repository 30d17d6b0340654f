//! The host fails any render in which the plugin touches the heap. These tests prove the trap and press on it.

use mordant_tests::{Event, heap, peak};

use crate::support::*;

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn the_host_sees_allocations_made_inside_the_plugin() {
    use clack_extensions::state::PluginState;

    let mut plugin = plugin(&[]);
    let (state, handle) = plugin.extension::<PluginState>();
    let (saved, calls) = heap::calls_during(|| state.save(&handle, &mut std::io::sink()));
    assert!(saved.is_ok() && calls > 0);
}

#[test]
fn the_host_counts_nothing_where_nothing_allocates() {
    assert_eq!(heap::calls_during(|| std::hint::black_box([0u8; 64])).1, 0);
}

#[test]
fn a_flood_of_events_in_one_block_neither_allocates_nor_sticks() {
    let per_channel = |index: usize| {
        let (channel, key) = ((index % 16) as u8, 30 + (index % 60) as u8);
        [
            Event::on(channel, key, ACCENT),
            Event::bend(channel, index as i16),
            Event::cc(channel, 74, key),
            Event::off(channel, key),
        ]
    };
    let flood: Vec<_> = (0..250)
        .flat_map(|index| per_channel(index).into_iter().zip(index..))
        .map(|(e, at)| (at, e))
        .collect();
    let audio = play(STEADY, 1.0, &flood);
    assert!(peak(&audio) > 0.0 && peak(between(&audio, 0.9..1.0)) < SILENT);
}
