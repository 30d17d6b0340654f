//! Keeps the events that a CLAP host gets in order of time, as CLAP demands.
//!
//! nice-plug sends the editor's gestures after a block's notes, yet stamps them with the block's start.

use std::cell::Cell;
use std::ptr;

use clap_sys::events::{
    CLAP_EVENT_PARAM_GESTURE_BEGIN, CLAP_EVENT_PARAM_GESTURE_END, CLAP_EVENT_PARAM_VALUE, clap_event_header,
    clap_event_param_gesture, clap_event_param_value, clap_output_events,
};

/// The host's output list for one block, and the time of the last event in it.
pub(super) struct InOrder<'a> {
    host: &'a clap_output_events,
    latest: Cell<u32>,
}

impl<'a> InOrder<'a> {
    pub fn new(host: &'a clap_output_events) -> Self {
        Self { host, latest: Cell::new(0) }
    }

    /// The list to give the wrapper. It must not be used once `self` has moved or gone.
    pub fn list(&self) -> clap_output_events {
        clap_output_events { ctx: ptr::from_ref(self).cast_mut().cast(), try_push: Some(try_push) }
    }
}

unsafe extern "C" fn try_push(list: *const clap_output_events, event: *const clap_event_header) -> bool {
    // SAFETY: `InOrder::list` made the list, and an event's header says which type it is.
    unsafe {
        let InOrder { host, latest } = &*(*list).ctx.cast::<InOrder>();
        let push = |event: *const clap_event_header| host.try_push.is_some_and(|push| push(*host, event));
        latest.set(latest.get().max((*event).time));
        let header = clap_event_header { time: latest.get(), ..*event };
        match header.type_ {
            CLAP_EVENT_PARAM_VALUE => {
                push(ptr::from_ref(&clap_event_param_value { header, ..*event.cast() }).cast())
            }
            CLAP_EVENT_PARAM_GESTURE_BEGIN | CLAP_EVENT_PARAM_GESTURE_END => {
                push(ptr::from_ref(&clap_event_param_gesture { header, ..*event.cast() }).cast())
            }
            _ => push(event),
        }
    }
}
