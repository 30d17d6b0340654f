//! The 303's accent sweep circuit, after Robin Whittle's description.
//!
//! ```text
//! envelope ─▷|─ 47k ─┤ Resonance pot, 100k ├─ 1 µF ─ ground
//!                              └ wiper ─ 100k ─ cutoff
//! ```
//!
//! With Resonance down the wiper sees the envelope almost directly. With it up the wiper sits on the capacitor,
//! which rounds the pulse off and is still charged when the next accent comes.

use fearless_simd::prelude::*;

use crate::frame::{LANES, Lanes};
use crate::math::{ANTI_DENORMAL, multiply_add};

const FEED_OHMS: f32 = 47e3;
const POT_OHMS: f32 = 100e3;
const LOAD_OHMS: f32 = 100e3;
const CAPACITOR_FARADS: f32 = 1e-6;
/// Chosen so that a lone accent at full resonance peaks a little above Open303's 0.8 octave.
const OCTAVES_PER_VOLT: f32 = 4.0;

/// Voltages are relative to the envelope's peak on a full accent.
pub struct AccentSweep {
    volts_per_amp: f32,
    capacitor_volts: f32,
}

impl AccentSweep {
    pub fn new(sample_rate: f64) -> Self {
        Self { volts_per_amp: 1.0 / (CAPACITOR_FARADS * sample_rate as f32), capacitor_volts: 0.0 }
    }

    pub fn discharge(&mut self) {
        self.capacitor_volts = 0.0;
    }

    /// The octaves that it adds to the cutoff over a group of `count` samples. `pot` runs from 0 to 1.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, count: usize, envelope: Lanes<S>, pot: Lanes<S>) -> Lanes<S> {
        let above_ohms = pot.mul_add(POT_OHMS, FEED_OHMS);
        let below_ohms = pot.mul_add(-POT_OHMS, POT_OHMS);
        // With the diode on, the capacitor sees the envelope through a divider. With it off, only the load.
        let divider = (above_ohms + LOAD_OHMS).recip() * LOAD_OHMS;
        let on_siemens = above_ohms.mul_add(divider, below_ohms).recip();
        let off_siemens = (below_ohms + LOAD_OHMS).recip();
        let source_amps = envelope * divider * on_siemens;

        let inflow = source_amps.mul_add(self.volts_per_amp, ANTI_DENORMAL).to_array();
        let kept_on = on_siemens.mul_add(-self.volts_per_amp, 1.0).to_array();
        let kept_off = off_siemens.mul_add(-self.volts_per_amp, 1.0).to_array();
        let mut volts = [0.0; LANES];
        for sample in 0..count.min(LANES) {
            volts[sample] = self.capacitor_volts;
            // The diode conducts just when that leaves more charge.
            let on = multiply_add(pot.simd, self.capacitor_volts, kept_on[sample], inflow[sample]);
            let off = self.capacitor_volts * kept_off[sample];
            self.capacitor_volts = if on > off { on } else { off };
        }

        let volts = Lanes::load_array(pot.simd, volts);
        let amps = (source_amps - volts * on_siemens).max(-volts * off_siemens);
        amps.mul_add(below_ohms, volts) * OCTAVES_PER_VOLT
    }
}
