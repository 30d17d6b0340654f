//! Keeps the fit quicker than the recording is long.
//!
//! Nearly all of its time goes into rendering, so it is given a number of samples to render. A clock would make the
//! result depend on the machine.

use super::sound::Switches;

/// How many samples may be rendered for each that is recorded.
const SAMPLES_PER_RECORDED: usize = 700;
/// A distorted sample takes about as long as this many clean ones.
const DISTORTED_COST: f64 = 1.8;

/// Counted in samples of a clean sound.
pub struct Budget {
    total: f64,
    spent: f64,
}

impl Budget {
    pub fn for_recorded(samples: usize) -> Self {
        Self { total: (SAMPLES_PER_RECORDED * samples.max(1)) as f64, spent: 0.0 }
    }

    /// Counts a render.
    pub fn spend(&mut self, samples: usize, switches: Switches) {
        self.spent += samples as f64 * if switches.is_distorted() { DISTORTED_COST } else { 1.0 };
    }

    /// 0 at the start. It passes 1 by what the fit cannot do without.
    pub fn share_spent(&self) -> f32 {
        (self.spent / self.total) as f32
    }

    pub fn is_spent(&self) -> bool {
        self.spent >= self.total
    }
}
