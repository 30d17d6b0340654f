//! What follows the voice: distortion, delay and limiter.

mod delay;
mod distortion;
mod limiter;
mod line;
mod shaper;

pub use delay::Delay;
pub use distortion::Distortion;
pub use limiter::Limiter;

use crate::frame::Row;

/// Left and right.
pub type Stereo = [Row; 2];
