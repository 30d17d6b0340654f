//! Reads audio files, through Symphonia.

use std::io::{ErrorKind, Read, Seek};

use symphonia::core::codecs::audio::well_known::{CODEC_ID_MP3, CODEC_ID_OPUS};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::errors::Error as DecoderError;
use symphonia::core::formats::well_known::FORMAT_ID_OGG;
use symphonia::core::formats::{FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

use super::{Recording, RecordingBuilder};
use crate::Error;
use crate::progress::Progress;

/// A program that writes to a pipe cannot know the length, and announces about this many bytes or more.
const UNKNOWN_LENGTH_BYTES: u64 = 0x7E00_0000;
/// An MP3 that was cut from a longer one starts with frames that lean on those which were cut off.
const MP3_LEADING_FRAMES: usize = 10;
/// How much less audio than it announces a whole file may hold. Encoders count their padding in different ways.
const LENGTH_TOLERANCE_SECONDS: f64 = 0.06;

/// Whether a file that starts with `head` says that it is WAV, AIFF, FLAC, MP3 or Ogg. Twelve bytes are enough.
pub fn is_audio(head: &[u8]) -> bool {
    match head {
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'A', b'V', b'E', ..]
        | [b'F', b'O', b'R', b'M', _, _, _, _, b'A', b'I', b'F', b'F' | b'C', ..]
        | [b'f', b'L', b'a', b'C', ..]
        | [b'O', b'g', b'g', b'S', 0, ..]
        | [b'I', b'D', b'3', 2..=4, ..] => true,
        // The sync word and layer III. The mark of UTF-16 text, FF FE, would be layer I.
        [0xFF, second, ..] => second & 0xE6 == 0xE2,
        _ => false,
    }
}

pub fn decode(mut source: Box<dyn MediaSource>, progress: &mut Progress) -> Result<Recording, Error> {
    let mut head = Vec::new();
    source.by_ref().take(12).read_to_end(&mut head)?;
    source.rewind()?;
    let stream = MediaSourceStream::new(source, Default::default());
    let probed = symphonia::default::get_probe().probe(
        &Default::default(),
        stream,
        Default::default(),
        Default::default(),
    );
    match probed {
        Ok(reader) => read_track(reader, progress),
        Err(error) if is_audio(&head) => Err(header_error(error)),
        Err(_) if head.is_empty() => Err(Error::Damaged("it is empty".to_owned())),
        Err(_) if head.starts_with(b"RF64") => Err(Error::Unsupported("it is RF64".to_owned())),
        Err(_) if head.starts_with(b"RIFX") => Err(Error::Unsupported("it is big-endian WAV".to_owned())),
        Err(_) => Err(Error::NotAudio),
    }
}

fn read_track(mut reader: Box<dyn FormatReader>, progress: &mut Progress) -> Result<Recording, Error> {
    let no_audio = || Error::Unsupported("it has no audio track in a known encoding".to_owned());
    let track = reader.default_track(TrackType::Audio).ok_or_else(no_audio)?.clone();
    let codec = track.codec_params.as_ref().and_then(|codec| codec.audio()).ok_or_else(no_audio)?;
    let is_mp3 = codec.codec == CODEC_ID_MP3;
    let mut decoder = decoder_for(codec)?;
    let mut builder = RecordingBuilder::new(codec.sample_rate.unwrap_or(0))?;
    let announced = announced_frames(&track, codec);
    builder.check_length(announced.unwrap_or(0))?;
    // A bad page is skipped in silence, and only the length, which is on the last page, would show that.
    if announced.is_none() && reader.format_info().format == FORMAT_ID_OGG {
        return Err(Error::Damaged("it is cut short, or one of its last pages is corrupt".to_owned()));
    }

    let mut mixer = Mixer::default();
    let mut interleaved = Vec::new();
    for count in 0.. {
        progress.report(announced.map_or(0.0, |frames| (builder.frames as f32 / frames as f32).min(1.0)))?;
        let packet = match reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == track.id => packet,
            Ok(Some(_)) => continue,
            // A chained Ogg file asks for a reset where its second piece starts.
            Ok(None) | Err(DecoderError::ResetRequired) => break,
            Err(DecoderError::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => break,
            Err(error) => return Err(stream_error(error, builder.seconds())),
        };
        match decoder.decode(&packet) {
            Ok(audio) => {
                audio.copy_to_vec_interleaved(&mut interleaved);
                builder.push(&mixer.mono(&interleaved, audio.spec().channels().count()))?;
            }
            Err(_) if is_mp3 && count < MP3_LEADING_FRAMES => {}
            Err(error) => return Err(stream_error(error, builder.seconds())),
        }
    }

    // The length of many an MP3 is only estimated, and one that was cut short is still a good MP3.
    if let Some(frames) = announced
        && !is_mp3
    {
        check_whole(builder.seconds(), frames as f64 / f64::from(builder.rate))?;
    }
    Ok(builder.finish())
}

fn decoder_for(codec: &AudioCodecParameters) -> Result<Box<dyn AudioDecoder>, Error> {
    if codec.codec == CODEC_ID_OPUS {
        return Err(Error::Unsupported("it is Opus".to_owned()));
    }
    symphonia::default::get_codecs().make_audio_decoder(codec, &Default::default()).map_err(header_error)
}

fn announced_frames(track: &Track, codec: &AudioCodecParameters) -> Option<u64> {
    let channels = codec.channels.as_ref().map_or(1, |channels| channels.count() as u64);
    let frame_bytes =
        channels * u64::from(codec.bits_per_coded_sample.or(codec.bits_per_sample).unwrap_or(0) / 8);
    track.num_frames.filter(|frames| *frames > 0 && frames.saturating_mul(frame_bytes) < UNKNOWN_LENGTH_BYTES)
}

fn check_whole(seconds: f64, announced_seconds: f64) -> Result<(), Error> {
    if seconds + LENGTH_TOLERANCE_SECONDS >= announced_seconds {
        return Ok(());
    }
    Err(Error::Damaged(format!(
        "it is cut short or has gaps, with {seconds:.2} s of the {announced_seconds:.2} s that it announces"
    )))
}

fn header_error(error: DecoderError) -> Error {
    match error {
        DecoderError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            Error::Damaged("it is cut short".to_owned())
        }
        DecoderError::Unsupported(cause) if cause.contains("probe") => {
            Error::Damaged("no audio follows its header".to_owned())
        }
        DecoderError::Unsupported(cause) => Error::Unsupported(cause.to_owned()),
        error => Error::Damaged(format!("its header cannot be read ({error})")),
    }
}

fn stream_error(error: DecoderError, seconds: f64) -> Error {
    Error::Damaged(format!("the audio at {seconds:.2} s cannot be decoded ({error})"))
}

/// Mixes channels to one. A pair that is wired out of phase would cancel, so it is subtracted.
#[derive(Default)]
struct Mixer {
    sum_energy: f64,
    difference_energy: f64,
}

impl Mixer {
    fn mono(&mut self, interleaved: &[f32], channels: usize) -> Vec<f32> {
        if channels != 2 {
            let mean = |frame: &[f32]| frame.iter().sum::<f32>() / channels as f32;
            return interleaved.chunks_exact(channels.max(1)).map(mean).collect();
        }
        let (frames, _) = interleaved.as_chunks::<2>();
        for [left, right] in frames {
            self.sum_energy += f64::from(left + right).powi(2);
            self.difference_energy += f64::from(left - right).powi(2);
        }
        let polarity = if self.difference_energy > 4.0 * self.sum_energy { -1.0 } else { 1.0 };
        frames.iter().map(|[left, right]| 0.5 * (left + polarity * right)).collect()
    }
}
