//! Mordant, a TB-303 style instrument.
//!
//! The CLAP and VST3 plugins, the standalone app and [`offline`] rendering run the same engine. A
//! [`Patch`] holds its parameters, a [`Song`] its patterns and lanes, and a [`Preset`] both.

mod cc_map;
#[cfg(feature = "plugin")]
mod editor;
mod engine;
mod error;
pub mod factory;
#[cfg(feature = "plugin")]
mod host;
pub mod offline;
mod param;
mod patch;
mod preset;
mod value_text;

pub use cc_map::CcMap;
pub use error::Error;
#[cfg(feature = "standalone")]
pub use host::run_standalone;
pub use param::{Control, Param};
pub use patch::Patch;
pub use preset::{Preset, Song};
