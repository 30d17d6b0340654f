//! XDND, the drag-and-drop protocol of X11, in its version 5.
//!
//! baseview cannot start a drag, and hears of another program's only in a top-level window: most programs
//! never look inside a host's. So both sides are ours. They speak through an unseen window, the *agent*.

mod peer;
mod source;
mod target;
mod uri;

use std::cell::RefCell;
use std::error::Error;
use std::path::PathBuf;

use baseview::WindowContext;
use mordant_editor::FileDrag;
use nice_plug::nice_warn;
use x11rb::connection::Connection;
use x11rb::protocol::Event;

use self::peer::{Outcome, Peer};
use self::source::Source;
use self::target::Target;
use crate::window::system::x11_window;

pub(in crate::window) struct DragAndDrop {
    peer: Peer,
    /// The last drag out. It is kept after the drop, since the other program then asks for the file.
    source: RefCell<Option<Source>>,
    target: RefCell<Target>,
}

impl DragAndDrop {
    pub const TAKES_THE_POINTER: bool = false;

    pub fn new(window: &WindowContext) -> Result<Self, Box<dyn Error>> {
        let peer = Peer::new(x11_window(window)?)?;
        Ok(Self { peer, source: RefCell::default(), target: RefCell::default() })
    }

    pub fn start(&self, _: &WindowContext, file: PathBuf) -> Result<(), Box<dyn Error>> {
        self.cancel();
        self.source.replace(Some(Source::start(&self.peer, &file)?));
        Ok(())
    }

    pub fn is_dragging(&self) -> bool {
        self.source.borrow().as_ref().is_some_and(Source::is_dragging)
    }

    pub fn cancel(&self) {
        if let Some(mut source) = self.source.take() {
            warn_of(source.leave(&self.peer));
        }
    }

    pub fn poll(&self, is_in_sight: bool) -> Vec<FileDrag> {
        let peer = &self.peer;
        let mut target = self.target.borrow_mut();
        let mut source = self.source.borrow_mut();
        warn_of(target.set_listening(peer, is_in_sight));
        while let Ok(Some(event)) = peer.connection.poll_for_event() {
            warn_of(target.receive(peer, &event));
            match (&mut *source, &event) {
                (Some(source), Event::ClientMessage(message)) => source.receive_status(peer, message),
                (Some(source), Event::SelectionRequest(request)) => warn_of(source.answer(peer, request)),
                _ => {}
            }
        }
        if let Some(source) = &mut *source {
            warn_of(source.follow_pointer(peer));
        }
        // A broken connection ends baseview's loop as well.
        let _ = peer.connection.flush();
        target.take_drags()
    }
}

impl Drop for DragAndDrop {
    fn drop(&mut self) {
        self.cancel();
        // The host's window may have gone already.
        let _ = self.target.get_mut().set_listening(&self.peer, false);
        let _ = self.peer.sync();
    }
}

/// Another program's window can vanish at any moment, which is no reason to stop.
fn warn_of(outcome: Outcome<()>) {
    if let Err(error) = outcome {
        nice_warn!("Drag and drop: {error}");
    }
}
