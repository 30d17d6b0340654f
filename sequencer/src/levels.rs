//! The sound parameters that lanes have taken over.

use mordant_dsp::{Curve, Setting};

/// A ramp is sent to the voice this many times a quarter note. The voice smooths between them.
const RAMP_POINTS_PER_QUARTER: f64 = 96.0;

/// A value on its way from one level to another.
#[derive(Clone, Copy, Debug)]
struct Ramp {
    from: f32,
    to: f32,
    start: f64,
    end: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Levels([Option<Ramp>; Setting::ALL.len()]);

impl Default for Levels {
    fn default() -> Self {
        Self([None; Setting::ALL.len()])
    }
}

impl Levels {
    /// Takes `setting` from one value to another over `quarters`, which may be 0.
    pub fn set(&mut self, setting: Setting, (from, to): (f32, f32), start: f64, quarters: f64) {
        self.0[setting as usize] = Some(Ramp { from, to, start, end: start + quarters });
    }

    /// Hands `setting` back to its knob, and returns whether a lane had it.
    pub fn release(&mut self, setting: Setting) -> bool {
        self.0[setting as usize].take().is_some()
    }

    pub fn at(&self, setting: Setting, time: f64) -> Option<f32> {
        let ramp = self.0[setting as usize]?;
        if time >= ramp.end || ramp.start == ramp.end {
            return Some(ramp.to);
        }
        let part = ((time - ramp.start) / (ramp.end - ramp.start)).max(0.0) as f32;
        let range = setting.spec().range;
        Some(range.limit(match range.curve {
            Curve::Logarithmic => ramp.from * (ramp.to / ramp.from).powf(part),
            _ => ramp.from + (ramp.to - ramp.from) * part,
        }))
    }

    /// The next time after `time` at which a ramp should be sent.
    pub fn next_point(&self, time: f64) -> f64 {
        let ends = self
            .0
            .iter()
            .flatten()
            .filter(|ramp| ramp.end > time && ramp.start < ramp.end)
            .map(|ramp| ramp.end);
        let on_grid = ((time * RAMP_POINTS_PER_QUARTER + 0.001).floor() + 1.0) / RAMP_POINTS_PER_QUARTER;
        ends.reduce(f64::min).map_or(f64::INFINITY, |end| end.min(on_grid))
    }
}
