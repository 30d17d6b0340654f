//! What the host's main thread, the editor and the audio thread have in common.
//!
//! The mutexes are between the main thread, the editor and the background threads. The audio thread touches only atomics,
//! lock-free queues, and its ends of three triple buffers.
//!
//! This module serves Mordant's own editor and plugin. It carries no promise of stability.

mod clip;
mod document;
mod gestures;
mod host;
mod midi_ci;
mod preview;
mod processor;
mod received_state;
#[cfg(any(test, feature = "rig"))]
pub mod rig;
pub mod saved;
mod scope;
mod sysex;

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crossbeam_queue::ArrayQueue;
use mordant_sequencer::{Event, Recorded};
use triple_buffer::Output;

pub use self::clip::Clip;
use self::clip::{ClipPlayer, ClipSender};
use self::document::{Document, Snapshot};
pub use self::host::Host;
use self::midi_ci::MidiCiPort;
pub use self::preview::Preview;
pub use self::processor::{ProcessOutcome, Processor};
pub use self::received_state::ReceivedState;
pub use self::scope::Scope;
pub use self::sysex::{LongSysEx, SysEx};
pub use crate::engine::{EngineCommand, EngineStatus, PlayMode, Ports};
use crate::patch::PartialPatch;
use crate::{Param, Patch, Song};

/// What the audio thread tells the editor.
#[derive(Clone, Debug, PartialEq)]
pub enum Report {
    /// Something came in from the host, whatever the channel filter says.
    Event(Event),
    SysEx(SysEx),
    /// A note was played into a recording lane. It is not in the song until it is applied.
    Recorded(Recorded),
}

/// What matters only while the editor is open.
struct EditorState {
    /// The parameters, with modulation, as of the last request to repaint.
    shown: Patch,
    statuses: Output<EngineStatus>,
}

pub struct Link {
    host: Arc<dyn Host>,
    commands: ArrayQueue<EngineCommand>,
    sysex_out: ArrayQueue<SysEx>,
    midi_ci: MidiCiPort,
    pub scope: Scope,
    /// Audio that plays in place of the engine.
    pub clips: ClipSender,
    /// Set by the audio thread when there is something new to show.
    repaint_requested: AtomicBool,
    /// The same, for the filter's curve, the scope and the meter alone.
    displays_requested: AtomicBool,
    document: Mutex<Document>,
    editor_state: Mutex<EditorState>,
    reports: ArrayQueue<Report>,
    editor_open: AtomicBool,
    /// The song has been edited since the host was last told so.
    has_unreported_edits: AtomicBool,
    /// Bits of the engine's overrides, NaN for none, so that they can be saved.
    overrides: [AtomicU32; Param::COUNT],
}

impl Link {
    fn new(
        host: Arc<dyn Host>,
        statuses: Output<EngineStatus>,
        clips: ClipSender,
    ) -> (Arc<Self>, Output<Snapshot>) {
        let (document, snapshots) = Document::new(host.opening_sound());
        let link = Self {
            host,
            commands: ArrayQueue::new(256),
            sysex_out: ArrayQueue::new(64),
            midi_ci: MidiCiPort::new(),
            scope: Scope::new(),
            clips,
            repaint_requested: AtomicBool::new(true),
            displays_requested: AtomicBool::new(false),
            document: Mutex::new(document),
            editor_state: Mutex::new(EditorState { shown: Patch::default(), statuses }),
            reports: ArrayQueue::new(512),
            editor_open: AtomicBool::new(false),
            has_unreported_edits: AtomicBool::new(false),
            overrides: std::array::from_fn(|_| AtomicU32::new(f32::NAN.to_bits())),
        };
        (Arc::new(link), snapshots)
    }

    fn document(&self) -> MutexGuard<'_, Document> {
        self.document.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn editor_state(&self) -> MutexGuard<'_, EditorState> {
        self.editor_state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The editor has opened: the audio thread starts to report.
    pub fn open(&self) {
        self.editor_open.store(true, Ordering::Relaxed);
    }

    /// The editor has closed: whatever it was holding ends, and the audio thread stops reporting.
    pub fn close(&self) {
        self.editor_open.store(false, Ordering::Relaxed);
        self.command(EngineCommand::Audition(None));
        self.command(EngineCommand::Capture(false));
        self.set_preview(None);
        self.clips.play(None);
        self.keep_recording();
    }

    pub fn editor_is_open(&self) -> bool {
        self.editor_open.load(Ordering::Relaxed)
    }

    pub fn song(&self) -> Song {
        self.document().song.clone()
    }

    /// A number that changes whenever the song does, also when the host restores state.
    pub fn revision(&self) -> u64 {
        self.document().revision
    }

    /// Makes an edit heard, and returns the new revision. [`Link::report_edits`] tells the host.
    pub fn set_song(&self, song: Song) -> u64 {
        self.edit_song(|old| *old = song)
    }

    fn edit_song(&self, edit: impl FnOnce(&mut Song)) -> u64 {
        let mut document = self.document();
        document.edit(edit);
        self.has_unreported_edits.store(true, Ordering::Relaxed);
        document.revision
    }

    /// Marks the host's project as modified, if the song has been edited since the last call.
    pub fn report_edits(&self) {
        let has_edits = self.has_unreported_edits.swap(false, Ordering::Relaxed);
        if has_edits {
            self.host.mark_modified();
        }
    }

    /// Plays `preview` on trial; with none, goes back to the song.
    pub fn set_preview(&self, preview: Option<Preview>) {
        self.document().set_preview(preview);
    }

    /// The editor's size, where 1 is 100 %.
    pub fn zoom(&self) -> f32 {
        self.document().zoom
    }

    pub fn set_zoom(&self, zoom: f32) {
        self.document().zoom = zoom;
    }

    /// Why there is no sound, or, until the user edits, why the project's state could not be read.
    pub fn notice(&self) -> Option<String> {
        let document = self.document();
        document.rate_problem.clone().or_else(|| document.unreadable.notice.clone())
    }

    pub fn status(&self) -> EngineStatus {
        *self.editor_state().statuses.read()
    }

    /// If the host is not running the plugin, the oldest commands make way.
    pub fn command(&self, command: EngineCommand) {
        self.commands.force_push(command);
    }

    /// Queues a message for the notes-out port, and returns whether there was room.
    pub fn send_sysex(&self, message: SysEx) -> bool {
        self.sysex_out.push(message).is_ok()
    }

    /// Whether a message still waits for the host to run the plugin.
    pub fn has_sysex_to_send(&self) -> bool {
        !self.sysex_out.is_empty()
    }

    /// The next of those messages, or else of MIDI-CI's replies. It never locks or allocates. Send one
    /// a block, so that no device is flooded.
    pub fn next_sysex_to_send(&self) -> Option<LongSysEx> {
        match self.sysex_out.pop() {
            Some(message) => LongSysEx::new(message.bytes()),
            None => self.midi_ci.next_reply(),
        }
    }

    /// Takes in a SysEx message of any length, from `F0` to `F7`. It never locks or allocates.
    pub fn receive_sysex(&self, bytes: &[u8]) {
        self.midi_ci.receive(bytes);
        let is_event = Event::from_sysex(bytes).is_some();
        if !is_event && let Some(message) = SysEx::new(bytes) {
            self.report(Report::SysEx(message));
        }
    }

    pub fn request_repaint(&self) {
        self.repaint_requested.store(true, Ordering::Relaxed);
    }

    /// Whether there has been something new to show since the last call. The window polls this.
    pub fn take_repaint_request(&self) -> bool {
        let is_requested = self.repaint_requested.swap(false, Ordering::Relaxed);
        let params = Patch::from_fn(|param| self.host.modulated(param));
        let mut state = self.editor_state();
        let have_params_moved = params != state.shown;
        state.shown = params;
        is_requested || have_params_moved
    }

    /// Whether the sound has moved the displays since the last call. The window polls this too.
    pub fn take_displays_request(&self) -> bool {
        self.displays_requested.swap(false, Ordering::Relaxed)
    }

    fn request_displays(&self) {
        self.displays_requested.store(true, Ordering::Relaxed);
    }

    pub fn next_report(&self) -> Option<Report> {
        self.reports.pop()
    }

    pub fn report(&self, report: Report) {
        // A flood of controllers must leave room for patterns and recorded notes.
        let wanted = match report {
            Report::Event(_) => self.editor_is_open() && self.reports.len() < self.reports.capacity() * 3 / 4,
            Report::SysEx(_) => self.editor_is_open(),
            Report::Recorded(_) => true,
        };
        if wanted {
            // If the editor has fallen this far behind, the report is dropped.
            let _ = self.reports.push(report);
            self.request_repaint();
        }
    }

    /// Writes recorded notes into the song while there is no editor to do it, and tells the host.
    pub fn keep_recording(&self) {
        self.apply_recorded_notes();
        self.report_edits();
    }

    fn apply_recorded_notes(&self) {
        while !self.editor_is_open() {
            let Some(report) = self.next_report() else { break };
            if let Report::Recorded(edit) = report {
                self.edit_song(|song| edit.apply(&mut song.bank, &mut song.lanes));
            }
        }
    }

    /// The parameter's value, or what a controller has put in its place. Any thread may ask.
    pub fn value_before_lanes(&self, param: Param) -> f32 {
        self.override_of(param.index()).unwrap_or_else(|| self.host.modulated(param))
    }

    fn overrides(&self) -> PartialPatch {
        PartialPatch(std::array::from_fn(|index| self.override_of(index)))
    }

    fn override_of(&self, index: usize) -> Option<f32> {
        let value = f32::from_bits(self.overrides[index].load(Ordering::Relaxed));
        if value.is_nan() { None } else { Some(value) }
    }

    fn set_overrides(&self, overrides: &PartialPatch) {
        for (bits, value) in self.overrides.iter().zip(overrides.0) {
            bits.store(value.unwrap_or(f32::NAN).to_bits(), Ordering::Relaxed);
        }
    }
}
