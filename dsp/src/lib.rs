//! Mordant's voice and effects.

mod model;
mod range;
mod setting;
mod synth;

pub use range::{Curve, Range};
pub use setting::{Setting, Settings, Spec};
pub use synth::{Simd, Synth, filter_response_db, glide};
