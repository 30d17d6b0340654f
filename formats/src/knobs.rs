//! Another 303's knob positions as Mordant's settings.

use mordant_dsp::{Range, Setting};

/// What a TB-303's knobs span, where Mordant's go further.
const PANEL_CUTOFF_HZ: Range = Range::logarithmic(314.0, 2394.0);
const PANEL_DECAY_MS: Range = Range::logarithmic(200.0, 2000.0);

/// The value of `setting` with a 303's knob at `travel`, 0 to 1.
pub(crate) fn at(setting: Setting, travel: f32) -> (Setting, f32) {
    let range = match setting {
        Setting::Cutoff => PANEL_CUTOFF_HZ,
        Setting::Decay => PANEL_DECAY_MS,
        _ => setting.spec().range,
    };
    (setting, range.value_at(travel))
}
