//! Files of each foreign format, made up from its published layout.

pub const EXAMPLE: &str = "TM: GGGG GO-- GOOO --GO (16)\nPM: c, d, a#, b(us), f#(a), C(ua), c(d)\n";

pub const ABL3: &str = "; ABL3 Meta tag: 4\n\
    ; Tune: 0.500000 Cutoff: 1.000000 Resonance: 0.250000 Envmod: 0.5 Decay: 0.0 Accent: 0.75 Waveform: 1.0 Volume: 0.5\n\
    0 1 0 1 0 1\n7 0 1 0 1 1\n5 0 0 1 1 0\n15 0 0 0 0 1\n";

pub const ABL2: &str = "; ABL2 Meta tag: 4\nc-2 1 0 1\ng-4 1 1 0\nf-3 0 1 1\nd#4 1 0 0\n";

pub const TB03: &str = "END_STEP\t= 3\nTRIPLET\t= 0\n\
    STEP 1\t= STATE=1 NOTE=24 ACCENT=1 SLIDE=0\nSTEP 2\t= STATE=1 NOTE=55 ACCENT=0 SLIDE=1\n\
    STEP 3\t= STATE=0 NOTE=48 ACCENT=0 SLIDE=0\nSTEP 4\t= STATE=1 NOTE=51 ACCENT=0 SLIDE=0\n";

pub const PHOSCYON: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Pattern application="Phoscyon" name="Fish &amp; chips" length="4" shuffle="0" tempo="133">
  <Step note="0" octaveUp="0" octaveDown="1" gate="1" accent="1" slide="0"
        gateLevel="0" accentLevel="0" slideLevel="0"/>
  <Step note="7" octaveUp="1" octaveDown="0" gate="1" accent="0" slide="1"/>
  <Step note="5" octaveUp="0" octaveDown="0" gate="0" accent="1" slide="1"/>
  <Step note="3" octaveUp="1" octaveDown="0" gate="1" accent="0" slide="0"/>
</Pattern>
"#;

/// What each of the four above holds.
pub const FOUR_STEPS: &str = r"TM: GG-G (4) \ PM: c(da), g(us), d#(u)";

fn chunk(name: &[u8], data: &[u8]) -> Vec<u8> {
    [name, &(data.len() as u32).to_be_bytes(), data].concat()
}

fn iff_chunk(name: &[u8], data: &[u8]) -> Vec<u8> {
    [chunk(name, data), vec![0; data.len() % 2]].concat()
}

/// A song at 135.5 BPM. The first 303 has [`FOUR_STEPS`] in A1, and the second a shuffled note in D8.
pub fn rebirth() -> Vec<u8> {
    let synth = |cutoff: u8, slot: usize, pattern: &[u8]| {
        let mut patterns = vec![[vec![0, 16], [0, 16].repeat(16)].concat(); 32];
        patterns[slot][..pattern.len()].copy_from_slice(pattern);
        iff_chunk(b"303 ", &[vec![1, 0, 64, cutoff, 127, 0, 127, 0, 1], patterns.concat()].concat())
    };
    let first = synth(0, 0, &[0, 4, 0, 8 | 2, 7, 4 | 1, 5, 16 | 3, 3, 4]);
    let second = synth(127, 31, &[1, 1, 12, 4 | 8]);
    let devices = [b"DEVL".to_vec(), iff_chunk(b"MIXR", &[0; 3]), first, second].concat();
    let globals = [&[0, 0][..], &135_500_u32.to_be_bytes()].concat();
    let parts = [iff_chunk(b"HEAD", &[0; 8]), iff_chunk(b"GLOB", &globals), iff_chunk(b"CAT ", &devices)];
    iff_chunk(b"CAT ", &[b"RB40".to_vec(), parts.concat()].concat())
}

/// A `.xbp` file of patterns, each with its bank and location.
pub fn xbp(patterns: &[(u8, u8, &[u8])]) -> Vec<u8> {
    let mut bytes = vec![100, 0, patterns.len() as u8];
    for (bank, location, steps) in patterns {
        bytes.extend([bank, location].into_iter().chain(*steps).copied().chain([0xff; 16]).take(18));
    }
    bytes
}

/// A SokkOS bank dump whose first pattern is three triplets.
pub fn sokkos() -> Vec<u8> {
    let mut bank = [0xff_u8; 128];
    bank[..3].copy_from_slice(&[0x17, 0x00, 0x63]);
    bank[15] = 1;
    let nibbles = bank.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    [0xf0, 0x7d, 3, 3, 0x12, 0, 0, 0].into_iter().chain(nibbles).chain([0xf7]).collect()
}

/// A MIDI file of these tracks, each as raw bytes.
pub fn smf(kind: u8, division: u16, tracks: &[&[u8]]) -> Vec<u8> {
    let header = chunk(b"MThd", &[[0, kind], [0, tracks.len() as u8], division.to_be_bytes()].concat());
    header.into_iter().chain(tracks.iter().flat_map(|track| chunk(b"MTrk", track))).collect()
}
