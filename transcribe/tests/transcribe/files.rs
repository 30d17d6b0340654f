//! Audio files, whole and damaged.
//!
//! The fixtures are a quarter of a second of a 440 Hz sine at half of full scale, as SoX writes it.

use std::f64::consts::TAU;
use std::io::Cursor;

use fastrand::Rng;
use hound::{SampleFormat, WavSpec, WavWriter};
use mordant_transcribe::{Error, Recording, is_audio};

use crate::keep_going;

const FIXTURES: [(&str, &[u8]); 4] = [
    ("AIFF", include_bytes!("../fixtures/sine.aiff")),
    ("FLAC", include_bytes!("../fixtures/sine.flac")),
    ("MP3", include_bytes!("../fixtures/sine.mp3")),
    ("Ogg", include_bytes!("../fixtures/sine.ogg")),
];
/// Where a plain WAV header has the length of its audio.
const DATA_LENGTH: std::ops::Range<usize> = 40..44;

/// The fixtures' sine as a 16-bit WAV file, with a gain for each channel.
fn wav(sample_rate: u32, gains: &[f64]) -> Vec<u8> {
    let spec = WavSpec {
        channels: gains.len() as u16,
        sample_rate,
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    };
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut bytes, spec).unwrap();
    for frame in 0..sample_rate / 4 {
        let sine = (TAU * 440.0 * f64::from(frame) / f64::from(sample_rate)).sin();
        for gain in gains {
            writer.write_sample((16384.0 * gain * sine) as i16).unwrap();
        }
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

fn read(bytes: &[u8]) -> Result<Recording, Error> {
    Recording::from_bytes(bytes.to_vec(), keep_going)
}

#[track_caller]
fn assert_is_the_sine(name: &str, bytes: &[u8]) {
    assert!(is_audio(bytes), "{name}");
    let recording = read(bytes).unwrap_or_else(|error| panic!("{name}: {error}"));
    assert!((0.249..0.4).contains(&recording.seconds()), "{name}: {} s", recording.seconds());
    let tenth = &recording.samples()[4800..9600];
    let cycles = tenth.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
    let peak = tenth.iter().copied().fold(0.0, f32::max);
    assert!((43..=45).contains(&cycles) && (peak - 0.5).abs() < 0.04, "{name}: {cycles} cycles, peak {peak}");
}

#[track_caller]
fn assert_error(bytes: &[u8], words: &str) {
    let message = read(bytes).err().expect("it was read").to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn every_format_is_read() {
    for (name, bytes) in FIXTURES {
        assert_is_the_sine(name, bytes);
    }
}

#[test]
fn any_rate_and_channel_layout_is_read() {
    for rate in [8_000, 11_025, 44_056, 48_000, 384_000] {
        assert_is_the_sine(&format!("{rate} Hz"), &wav(rate, &[1.0]));
    }
    assert_is_the_sine("stereo", &wav(44_100, &[1.5, 0.5]));
    assert_is_the_sine("out of phase", &wav(44_100, &[1.0, -1.0]));
    assert_is_the_sine("six channels", &wav(44_100, &[1.0; 6]));
}

#[test]
fn a_wav_from_a_pipe_has_no_length() {
    for length in [u32::MAX, 0x7FFF_F000] {
        let mut bytes = wav(44_100, &[1.0]);
        bytes[4..8].copy_from_slice(&length.saturating_add(36).to_le_bytes());
        bytes[DATA_LENGTH].copy_from_slice(&length.to_le_bytes());
        assert_is_the_sine("piped", &bytes);
    }
}

#[test]
fn too_much_audio_is_refused_by_its_header() {
    let mut bytes = wav(8_000, &[1.0]);
    let length: u32 = 601 * 8_000 * 2;
    bytes[4..8].copy_from_slice(&(length + 36).to_le_bytes());
    bytes[DATA_LENGTH].copy_from_slice(&length.to_le_bytes());
    assert_error(&bytes, "limit of 10 minutes");
}

#[test]
fn damage_is_named() {
    let whole = wav(44_100, &[1.0]);
    assert_error(&whole[..whole.len() / 2], "damaged: it is cut short");
    assert_error(&whole[..30], "damaged");
    assert_error(b"c d e f\nG G G G\n", "not a WAV, AIFF, FLAC, MP3 or Ogg");
    assert_error(b"", "it is empty");
    assert_error(&[b"RIFX", &whole[4..]].concat(), "big-endian WAV");
    let not_a_number = Recording::from_samples(&[0.0, f32::NAN], 8_000).err().unwrap();
    assert_eq!(not_a_number.to_string(), "the file is damaged: the sample at 0.00 s is NaN");
}

/// An MP3 need not state its length, and has no checksum that it must carry.
#[test]
fn a_file_that_is_cut_short_or_fails_its_checksum_is_not_read_in_part() {
    for (name, whole) in FIXTURES.into_iter().filter(|(name, _)| *name != "MP3") {
        assert_error(&whole[..whole.len() - 200], "cut short");
        if name != "AIFF" {
            let mut corrupt = whole.to_vec();
            corrupt[whole.len() - 200] ^= 0xFF;
            assert_error(&corrupt, "damaged");
        }
    }
}

#[test]
fn text_is_not_taken_for_audio() {
    for head in [&b"\xFF\xFEc\0 \0d\0"[..], b"RIFF\0\0\0\0RMID", b"ID3 of my line", b"MThd", b"\xF0\x7D"] {
        assert!(!is_audio(head), "{head:?}");
    }
}

#[test]
fn random_damage_gives_an_error_or_finite_audio() {
    let rng = &mut Rng::with_seed(1);
    let whole_wav = wav(8_000, &[1.0]);
    for whole in FIXTURES.map(|(_, bytes)| bytes).into_iter().chain([&whole_wav[..]]) {
        for round in 0..40 {
            let mut bytes = whole.to_vec();
            let reach = if round % 2 == 0 { 64 } else { bytes.len() };
            bytes[rng.usize(..reach)] = rng.u8(..);
            if let Ok(recording) = read(&bytes) {
                assert!(recording.samples().iter().all(|sample| sample.is_finite()));
            }
        }
    }
}
