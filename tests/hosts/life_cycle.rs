//! Opening, hiding, closing and removing, in the orders that have hurt hosts. The soak tries random ones.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use mordant_tests::desktop::{self, EditorWindow};
use mordant_tests::life_cycle::Resources;
use mordant_tests::{Audio, Block, Hosted, heap};

use crate::support::*;

in_both_formats!(
    opening_and_closing_under_automation_leaves_nothing_behind,
    removing_instances_under_automation_harms_no_other,
    a_hidden_editor_takes_no_notes,
    a_hidden_editor_draws_nothing,
    a_picture_painted_in_parts_is_the_one_painted_whole,
    a_graphics_card_shows_the_same_picture_in_parts_and_whole,
    the_hosts_window_may_go_before_the_editor,
    an_instance_may_be_removed_with_its_editor_open,
    an_editor_may_be_closed_before_it_has_been_shown,
);

fn sweep(cutoff: u32, count: usize) -> Block {
    Block { changes: vec![(cutoff, (count % 100) as f64 / 100.0)], ..Block::default() }
}

fn key(number: u8) -> Block {
    Block { keys_down: vec![number], keys_up: vec![number - 1], ..Block::default() }
}

fn opening_and_closing_under_automation_leaves_nothing_behind<P: Hosted>() {
    let mut plugin = plugin::<P>();
    let mut audio = plugin.start().unwrap();
    let cutoff = plugin.id_of("Cutoff");
    let is_over = AtomicBool::new(false);
    thread::scope(|scope| {
        scope.spawn(|| {
            for count in (0..).take_while(|_| !is_over.load(Ordering::Relaxed)) {
                audio.play_block(&sweep(cutoff, count));
                thread::sleep(Duration::from_millis(1));
            }
        });
        let mut open_and_close = || EditorWindow::open(&mut plugin, 0)?.close(&mut plugin);
        let result = open_and_close().and_then(|()| {
            let before = Resources::count()?;
            (0..5).try_for_each(|_| open_and_close())?;
            before.wait_until_regained()
        });
        is_over.store(true, Ordering::Relaxed);
        result.unwrap();
    });
    plugin.stop(audio);
}

fn removing_instances_under_automation_harms_no_other<P: Hosted>() {
    let before = Resources::count().unwrap();
    let survivor = plugin::<P>();
    for _ in 0..20 {
        let mut plugin = plugin::<P>();
        let mut audio = plugin.start().unwrap();
        let cutoff = plugin.id_of("Cutoff");
        let changes = (0..1000).flat_map(|count| sweep(cutoff, count).changes).collect();
        thread::scope(|scope| drop(scope.spawn(|| audio.play_block(&Block { changes, ..Block::default() }))));
        plugin.stop(audio);
    }
    drop(survivor);
    before.wait_until_regained().unwrap();
}

fn a_hidden_editor_takes_no_notes<P: Hosted>() {
    let mut plugin = plugin::<P>();
    let window = EditorWindow::open(&mut plugin, 0).unwrap();
    window.click(&mut plugin, desktop::STEP_ENTRY).unwrap();
    let mut audio = plugin.start().unwrap();
    let factory = first_pattern(&mut plugin);
    audio.play_block(&key(42));
    play_until(&mut plugin, &mut audio, "step entry to write", |plugin, _| first_pattern(plugin) != factory);

    let entered = first_pattern(&mut plugin);
    window.set_mapped(false).unwrap();
    for number in 43..48 {
        audio.play_block(&key(number));
        thread::sleep(Duration::from_millis(100));
    }
    window.show(&mut plugin).unwrap();
    audio.play_block(&key(48));
    window.copy(&mut plugin).unwrap();
    assert_eq!(first_pattern(&mut plugin), entered);
    window.close(&mut plugin).unwrap();
}

/// A frame uses the heap thousands of times, and nothing else on the editor's thread comes near that.
fn a_hidden_editor_draws_nothing<P: Hosted>() {
    const FEWER_THAN_A_FRAME: usize = 1000;
    let mut plugin = plugin::<P>();
    let mut audio = plugin.start().unwrap();
    let cutoff = plugin.id_of("Cutoff");
    let window = EditorWindow::open(&mut plugin, 0).unwrap();
    audio.play_block(&key(36));
    let mut is_drawing = || {
        let calls = heap::calls_elsewhere_during(|| {
            for count in 0..50 {
                audio.play_block(&sweep(cutoff, count));
                thread::sleep(Duration::from_millis(20));
            }
        });
        calls > FEWER_THAN_A_FRAME
    };
    idle_until(&mut plugin, "drawing", |_| is_drawing());
    window.set_mapped(false).unwrap();
    idle_until(&mut plugin, "the drawing to stop", |_| !is_drawing());
    assert!(!is_drawing());
    window.show(&mut plugin).unwrap();
    idle_until(&mut plugin, "the drawing to go on", |_| is_drawing());
    window.close(&mut plugin).unwrap();
}

fn a_picture_painted_in_parts_is_the_one_painted_whole<P: Hosted>() {
    let mut plugin = plugin::<P>();
    let mut audio = plugin.start().unwrap();
    let cutoff = plugin.id_of("Cutoff");
    let window = EditorWindow::open(&mut plugin, 0).unwrap();
    let opening = settled_pixels(&mut plugin, &window);
    for count in 0..10 {
        audio.play_block(&sweep(cutoff, 10 * count));
        thread::sleep(Duration::from_millis(40));
    }
    idle_until(&mut plugin, "the knob to turn", |_| window.pixels().unwrap() != opening);
    let in_parts = settled_pixels(&mut plugin, &window);
    window.cover_briefly().unwrap();
    idle_until(&mut plugin, "the same picture", |_| window.pixels().unwrap() == in_parts);
    window.close(&mut plugin).unwrap();
}

/// Under another name, Mesa's software renderer passes for a card, and OpenGL shows the picture.
fn a_graphics_card_shows_the_same_picture_in_parts_and_whole<P: Hosted>() {
    // SAFETY: the test has the process to itself, and has started no thread yet.
    unsafe { std::env::set_var("force_gl_renderer", "A graphics card") };
    a_picture_painted_in_parts_is_the_one_painted_whole::<P>();
}

/// What `window` shows once that has stopped changing.
fn settled_pixels(plugin: &mut impl Hosted, window: &EditorWindow) -> Vec<u8> {
    let mut pixels = window.pixels().unwrap();
    idle_until(plugin, "a still picture", |_| {
        thread::sleep(Duration::from_secs(1));
        let earlier = std::mem::replace(&mut pixels, window.pixels().unwrap());
        earlier == pixels
    });
    pixels
}

fn the_hosts_window_may_go_before_the_editor<P: Hosted>() {
    let mut plugin = plugin::<P>();
    let mut audio = plugin.start().unwrap();
    let window = EditorWindow::open(&mut plugin, 0).unwrap();
    audio.play_block(&key(36));
    window.destroy().unwrap();
    audio.play_block(&key(37));
    plugin.destroy_editor();
    let window = EditorWindow::open(&mut plugin, 0).unwrap();
    assert!(window.copy(&mut plugin).unwrap().starts_with("TM:"));
    window.close(&mut plugin).unwrap();
}

fn an_instance_may_be_removed_with_its_editor_open<P: Hosted>() {
    let remove = || {
        let mut plugin = plugin::<P>();
        let window = EditorWindow::open(&mut plugin, 0).unwrap();
        drop(plugin);
        window.destroy().unwrap();
    };
    remove();
    let before = Resources::count().unwrap();
    remove();
    before.wait_until_regained().unwrap();
}

fn an_editor_may_be_closed_before_it_has_been_shown<P: Hosted>() {
    let mut plugin = plugin::<P>();
    for _ in 0..5 {
        EditorWindow::embed(&mut plugin, 0, None).unwrap().close(&mut plugin).unwrap();
    }
    let window = EditorWindow::open(&mut plugin, 0).unwrap();
    assert!(window.is_drawn().unwrap());
    window.close(&mut plugin).unwrap();
}
