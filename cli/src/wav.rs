//! The header of a 32-bit float WAV file.
//!
//! `hound` stops at 4 GiB, which is three hours of 48 kHz stereo, and must seek. Our length is known
//! at the start, so the header can come first, also in a pipe, and be RF64 (EBU Tech 3306) if need be.

const IEEE_FLOAT: u16 = 3;
const SAMPLE_BYTES: u16 = 4;
/// In RF64, a size that stands in the `ds64` chunk.
const SEE_DS64: u32 = u32::MAX;

fn chunk(name: &[u8; 4], fields: &[&[u8]]) -> Vec<u8> {
    let body = fields.concat();
    [name, &(body.len() as u32).to_le_bytes(), &body[..]].concat()
}

/// All that comes before the samples.
pub fn header(channels: u16, rate: u32, frames: u64) -> Vec<u8> {
    let frame_bytes = channels * SAMPLE_BYTES;
    let data_bytes = frames * u64::from(frame_bytes);
    let no_extension = 0_u16;
    let format = chunk(
        b"fmt ",
        &[
            &IEEE_FLOAT.to_le_bytes(),
            &channels.to_le_bytes(),
            &rate.to_le_bytes(),
            &(rate * u32::from(frame_bytes)).to_le_bytes(),
            &frame_bytes.to_le_bytes(),
            &(8 * SAMPLE_BYTES).to_le_bytes(),
            &no_extension.to_le_bytes(),
        ],
    );
    let fact = chunk(b"fact", &[&u32::try_from(frames).unwrap_or(SEE_DS64).to_le_bytes()]);
    let before_samples = |sizes: &[u8], data_bytes: u32| {
        [b"WAVE", sizes, &format, &fact, b"data", &data_bytes.to_le_bytes()].concat()
    };
    let riff_bytes = before_samples(&[], 0).len() as u64 + data_bytes;
    if let Ok(riff_bytes) = u32::try_from(riff_bytes) {
        return [b"RIFF", &riff_bytes.to_le_bytes(), &before_samples(&[], data_bytes as u32)[..]].concat();
    }
    const DS64_BYTES: u64 = 36;
    let no_table = 0_u32;
    let sizes = [riff_bytes + DS64_BYTES, data_bytes, frames].map(u64::to_le_bytes).concat();
    let sizes = chunk(b"ds64", &[&sizes, &no_table.to_le_bytes()]);
    [b"RF64", &SEE_DS64.to_le_bytes(), &before_samples(&sizes, SEE_DS64)[..]].concat()
}

#[cfg(test)]
mod tests {
    use super::header;

    #[test]
    fn a_file_turns_to_rf64_just_where_its_size_no_longer_fits() {
        let number = |bytes: &[u8]| bytes.iter().rev().fold(0, |value, byte| value << 8 | u64::from(*byte));
        let last_small = (u64::from(u32::MAX) - 50) / 8;
        let small = header(2, 48_000, last_small);
        assert_eq!(
            (&small[..4], number(&small[4..8])),
            (&b"RIFF"[..], small.len() as u64 - 8 + 8 * last_small)
        );
        let frames = last_small + 1;
        let large = header(2, 48_000, frames);
        assert_eq!(&large[..20], b"RF64\xff\xff\xff\xffWAVEds64\x1c\0\0\0");
        let sizes = [20, 28, 36].map(|offset| number(&large[offset..offset + 8]));
        assert_eq!(sizes, [large.len() as u64 - 8 + 8 * frames, 8 * frames, frames]);
        assert!(large.ends_with(b"data\xff\xff\xff\xff"));
    }
}
