//! Mordant's patterns, clocks, lanes and note handling. No audio and no files.
//!
//! ```text
//! host notes -> NoteInput ------------------------------+-> VoiceCommand
//! Transport -> Sequencer (clocks -> lanes -> pattern) --+-> NotesOut
//! ```
//!
//! Musical time is in quarter notes from the song's start. Real time is a count of samples that
//! never goes back. After `new`, nothing that plays allocates or panics.

mod bank;
mod follower;
mod gate;
mod input;
mod lane_notes;
pub mod lanes;
mod levels;
pub mod midi;
mod nth;
mod output;
mod pattern;
mod perform;
mod pitch;
mod replay;
mod score;
mod sequencer;
mod transport;

pub use bank::{Bank, ChangeMode, Selection, Slot};
pub use gate::Signal;
pub use input::{Event, Expression, InputOptions, NoteInput, NoteRef, Source, VoiceCommand};
pub use nth::Nth;
pub use output::{Fretless, NotesOut, OutStyle};
pub use pattern::{Pattern, Step, Time};
pub use perform::perform;
pub use pitch::{Key, Pitch};
pub use sequencer::{Feel, LaneStatus, Output, Recorded, Sequencer, Status};
pub use transport::{Transport, nearest_sample};
