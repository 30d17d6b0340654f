//! Turns files, pasted text and SysEx messages into 303 patterns, and patterns back into them.
//!
//! [`read`] recognises every [`Format`] by its content; [`write()`] writes those that can be written.
//! Whatever a conversion cannot carry over comes back as a [`Warning`].

mod bytes;
mod export;
pub mod file;
mod format;
mod import;
mod problem;
mod recognise;
mod rows;
mod sysex;
mod td3;
pub mod text;

pub use export::{Export, WriteOptions, write, write_bank};
pub use format::Format;
pub use import::{Entry, Import};
pub use problem::{Error, ErrorKind, Place, Warning};
pub use recognise::{read, read_text};

/// The largest file that is read: 16 MiB.
pub const MAX_FILE_BYTES: usize = 16 << 20;
/// The longest pasted text that is read: 1 MiB.
pub const MAX_TEXT_BYTES: usize = 1 << 20;
/// The most patterns that a TB-303 chains.
const MAX_CHAIN: usize = 4;
