//! The delay's memory.

use fearless_simd::prelude::*;

use crate::frame::{LANES, Lanes};
use crate::math::ANTI_DENORMAL;

/// One channel's recent past, read and written a group at a time.
pub struct Line {
    samples: Vec<f32>,
    next: usize,
    /// How far back it holds anything.
    filled: usize,
}

impl Line {
    /// A line that can be read up to `longest` samples back.
    pub fn new(longest: usize) -> Self {
        // Not zeros: those would be mapped lazily, by page faults on the audio thread.
        Self { samples: vec![ANTI_DENORMAL; longest + LANES], next: 0, filled: 0 }
    }

    /// Takes no time, however long the line.
    pub fn clear(&mut self) {
        self.filled = 0;
    }

    /// The group that began `age` samples ago, which must be a whole group or more.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, age: usize) -> Lanes<S> {
        let start = if age > self.next { self.next + self.samples.len() - age } else { self.next - age };
        let group = match self.samples[start..].first_chunk() {
            Some(group) => Lanes::load_array_ref(simd, group),
            None => Lanes::load_array(simd, self.read_across_end(start)),
        };
        let empty_lanes = age.saturating_sub(self.filled) as f32;
        Lanes::from_fn(simd, |lane| lane as f32).simd_ge(empty_lanes).select(group, Lanes::splat(simd, 0.0))
    }

    /// Appends the first `count` samples of `group`. The rest land where they are overwritten before being read.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, group: Lanes<S>, count: usize) {
        match self.samples[self.next..].first_chunk_mut() {
            Some(place) => group.store_array(place),
            None => self.write_across_end(group.to_array()),
        }
        self.next += count;
        if self.next >= self.samples.len() {
            self.next -= self.samples.len();
        }
        self.filled = self.filled.saturating_add(count);
    }

    #[cold]
    fn read_across_end(&self, start: usize) -> [f32; LANES] {
        std::array::from_fn(|lane| self.samples[(start + lane) % self.samples.len()])
    }

    #[cold]
    fn write_across_end(&mut self, group: [f32; LANES]) {
        let len = self.samples.len();
        for (lane, sample) in group.into_iter().enumerate() {
            self.samples[(self.next + lane) % len] = sample;
        }
    }
}
