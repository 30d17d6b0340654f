//! Mordant's voice and effects.

mod range;
mod setting;

pub use range::{Curve, Range};
pub use setting::{Setting, Settings, Spec};
