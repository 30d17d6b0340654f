//! Limits and growth, measured in allocated bytes. `cargo bench -p mordant-formats` measures time.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use mordant_formats::{ErrorKind, Format, MAX_FILE_BYTES, MAX_TEXT_BYTES, file, midi, read, read_text, text};

use crate::fixtures::{EXAMPLE, rebirth, smf};
use crate::large;
use crate::support::{chain, written};

struct Metered;

#[global_allocator]
static ALLOCATOR: Metered = Metered;

thread_local! {
    /// Bytes held now and at most.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

fn record(change: isize) {
    let (now, most) = HELD.get();
    HELD.set((now + change, most.max(now + change)));
}

// SAFETY: every call goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(layout.size() as isize);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        record(-(layout.size() as isize));
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

fn with_peak_bytes<T>(work: impl FnOnce() -> T) -> (T, usize) {
    HELD.set((0, 0));
    (work(), HELD.get().1 as usize)
}

#[test]
fn input_past_a_limit_is_refused_unread() {
    let text = EXAMPLE.to_owned() + &" ".repeat(MAX_TEXT_BYTES + 1 - EXAMPLE.len());
    let bytes = vec![b' '; MAX_FILE_BYTES + 1];
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len(MAX_FILE_BYTES as u64 + 1).unwrap();
    let (errors, peak) = with_peak_bytes(|| {
        [
            (read_text(&text).unwrap_err(), "limit of 1 MiB"),
            (text::read(&text).unwrap_err(), "limit of 1 MiB"),
            (read(&bytes).unwrap_err(), "limit of 16 MiB"),
            (midi::read(&bytes).unwrap_err(), "limit of 16 MiB"),
            (file::read_limited(huge.path()).unwrap_err(), "limit of 16 MiB"),
        ]
    });
    assert!(peak < 4096, "{peak} bytes");
    for (error, limit) in errors {
        assert!(error.kind() == ErrorKind::TooLarge && error.message().contains(limit), "{error}");
    }
    assert_eq!(read_text(&text[..MAX_TEXT_BYTES]).unwrap().entries[0].patterns, chain(EXAMPLE));
}

#[test]
fn an_endless_stream_is_refused() {
    let error = file::read_stream_limited(std::io::repeat(b'G'), "the pipe").unwrap_err();
    assert_eq!(error.to_string(), "the pipe is larger than the limit of 16 MiB");
}

#[test]
fn false_lengths_allocate_nothing_to_speak_of() {
    let seq = written(Format::Td3Pattern, &chain(EXAMPLE));
    let mid = smf(0, 96, &[&[0, 0x90, 36, 64]]);
    for (good, offsets) in [(&seq, &[4, 16, 30][..]), (&rebirth(), &[4, 16, 32, 46]), (&mid, &[4, 18])] {
        for &offset in offsets {
            let mut bytes = good.clone();
            bytes[offset..offset + 4].fill(0xff);
            let (result, peak) = with_peak_bytes(|| read(&bytes));
            assert!(result.unwrap_err().message().contains("cut short"));
            assert!(peak < 4096, "{peak} bytes");
        }
    }
}

/// Any reader that took quadratic time over a mebibyte would never let this test end.
#[test]
fn memory_is_in_proportion_to_the_input() {
    const MOST_BYTES_PER_BYTE: usize = 64;
    const FIXED_BYTES: usize = 256 << 10;
    for size in [MAX_TEXT_BYTES / 10, MAX_TEXT_BYTES] {
        for (name, bytes, is_text) in large::inputs(size) {
            let (result, peak) = with_peak_bytes(|| {
                if is_text { read_text(str::from_utf8(&bytes).unwrap()) } else { read(&bytes) }
            });
            assert!(peak < FIXED_BYTES + MOST_BYTES_PER_BYTE * size, "{name}: {peak} bytes for {size}");
            assert!(result.as_ref().map_or(0, |import| import.warnings.len()) <= 101, "{name}");
            assert!(!result.is_err_and(|error| error.kind() == ErrorKind::TooLarge), "{name}");
        }
    }
}
