//! A small CLAP host on clack, shared by the bundle tests, the soak, the benchmark and `cargo xtask install`.
//!
//! A [`Plugin`] is an instance as the main thread sees it, and a [`Processor`] is its audio side. A [`Track`]
//! runs both on one thread. The host knows Mordant only as a DAW would: through the built file.

mod callbacks;
#[cfg(target_os = "linux")]
pub mod desktop;
mod event;
pub mod heap;
mod patch;
mod plugin;
mod processor;
mod recording;
pub mod state;
mod track;
mod transport;

pub use event::{Event, Timed};
pub use patch::{EVERYTHING_ON, Patch};
pub use plugin::{Param, Plugin, built_clap};
pub use processor::{Blocks, MAX_BLOCK_FRAMES, Processor};
pub use recording::{Recording, level_db, null_db, peak};
pub use track::Track;
pub use transport::{Cycle, Transport, Wrap};
