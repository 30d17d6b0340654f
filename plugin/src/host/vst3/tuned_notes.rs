//! A VST3 note-on can carry a tuning, which nice-plug drops. Here it becomes a note expression.

#![allow(non_snake_case, reason = "VST3 names the methods")]

use std::sync::atomic::{AtomicPtr, Ordering};

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::Event_::EventTypes_;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::NoteExpressionTypeIDs_::kTuningTypeID;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComRef};

/// A tuning expression's values, 0 to 1, span this many cents.
const TUNING_SPAN_CENTS: f64 = 24_000.0;

/// The host's events at the even indexes. After each comes its tuning, or an event that nice-plug ignores.
#[derive(Default)]
pub(super) struct TunedNotes {
    /// Valid only during the block that it was set for.
    host: AtomicPtr<IEventList>,
}

impl TunedNotes {
    /// Makes this list show `host`, and returns whether that has any tuned note.
    ///
    /// # Safety
    /// `host` is null, or is valid for as long as this list is read.
    pub unsafe fn wrap(&self, host: *mut IEventList) -> bool {
        self.host.store(host, Ordering::Relaxed);
        // SAFETY: as the caller promises.
        unsafe {
            (0..self.getEventCount() / 2)
                .filter_map(|index| self.of_host(index))
                .any(|event| tuned(&event).is_some())
        }
    }

    /// # Safety
    /// As for [`Self::wrap`].
    unsafe fn of_host(&self, index: int32) -> Option<Event> {
        // SAFETY: as the caller promises. An event is plain numbers and pointers.
        unsafe {
            let mut event = std::mem::zeroed();
            let host = ComRef::from_raw(self.host.load(Ordering::Relaxed))?;
            (host.getEvent(index, &mut event) == kResultOk).then_some(event)
        }
    }
}

/// The note of a note-on that has a tuning. An expression needs an ID, so a note with none gets one.
fn tuned(event: &Event) -> Option<NoteOnEvent> {
    if event.r#type != EventTypes_::kNoteOnEvent as u16 {
        return None;
    }
    // SAFETY: the type says which field is in use.
    let note = unsafe { event.__field0.noteOn };
    let spare_id = i32::MAX - i32::from(note.channel & 15) * 128 - i32::from(note.pitch & 127);
    (note.tuning != 0.0)
        .then_some(NoteOnEvent { noteId: if note.noteId < 0 { spare_id } else { note.noteId }, ..note })
}

impl Class for TunedNotes {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for TunedNotes {
    unsafe fn getEventCount(&self) -> int32 {
        // SAFETY: the list is read only during the block that it wraps.
        unsafe {
            ComRef::from_raw(self.host.load(Ordering::Relaxed))
                .map_or(0, |host| host.getEventCount().saturating_mul(2))
        }
    }

    unsafe fn getEvent(&self, index: int32, answer: *mut Event) -> tresult {
        // SAFETY: as above.
        let Some(mut event) = (unsafe { self.of_host(index / 2) }) else { return kInvalidArgument };
        match (tuned(&event), index % 2 == 0) {
            (None, true) => {}
            (None, false) => event.r#type = EventTypes_::kScaleEvent as u16,
            (Some(note), true) => event.__field0.noteOn = note,
            (Some(NoteOnEvent { noteId, tuning, .. }), false) => {
                let value = 0.5 + f64::from(tuning) / TUNING_SPAN_CENTS;
                event.r#type = EventTypes_::kNoteExpressionValueEvent as u16;
                event.__field0.noteExpressionValue =
                    NoteExpressionValueEvent { typeId: kTuningTypeID as _, noteId, value };
            }
        }
        // SAFETY: nice-plug gives room for the answer.
        unsafe { answer.write(event) };
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}
