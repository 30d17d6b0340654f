//! Calls the component as a VST3 host does.

use std::cell::RefCell;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::Event_::EventTypes_;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper, Interface};

use crate::host::vst3::Component;

/// A sixteenth at the host's 120 BPM.
pub const BLOCK: usize = 6000;

pub fn note_on(key: i16, id: i32, cents: f32) -> Event {
    let note = NoteOnEvent { channel: 0, pitch: key, tuning: cents, velocity: 0.5, length: 0, noteId: id };
    event(EventTypes_::kNoteOnEvent as _, Event__type0 { noteOn: note })
}

pub fn note_off(key: i16, id: i32) -> Event {
    let note = NoteOffEvent { channel: 0, pitch: key, tuning: 0.0, velocity: 0.0, noteId: id };
    event(EventTypes_::kNoteOffEvent as _, Event__type0 { noteOff: note })
}

pub fn expression(kind: NoteExpressionTypeIDs, id: i32, value: f64) -> Event {
    let change = NoteExpressionValueEvent { typeId: kind as _, noteId: id, value };
    event(EventTypes_::kNoteExpressionValueEvent as _, Event__type0 { noteExpressionValue: change })
}

fn event(kind: u16, body: Event__type0) -> Event {
    Event { busIndex: 0, sampleOffset: 0, ppqPosition: 0.0, flags: 0, r#type: kind, __field0: body }
}

/// An active component at 48 kHz under a running transport.
pub struct Host {
    pub component: Component,
    /// The keys of the note-ons that have come out.
    pub keys_out: Vec<i16>,
    blocks: u32,
}

impl Host {
    pub fn new() -> Self {
        let component = Component::new();
        let mut setup = ProcessSetup {
            processMode: 0,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: BLOCK as i32,
            sampleRate: 48_000.0,
        };
        // SAFETY: the one pointer is to a local.
        let results = unsafe {
            [component.setupProcessing(&mut setup), component.setActive(1), component.setProcessing(1)]
        };
        assert_eq!(results, [kResultOk; 3]);
        Self { component, keys_out: Vec::new(), blocks: 0 }
    }

    /// Every parameter, hidden ones included.
    pub fn params(&self) -> impl Iterator<Item = ParameterInfo> {
        // SAFETY: the pointer is to a local, and a `ParameterInfo` is plain numbers.
        (0..unsafe { self.component.getParameterCount() }).map(|index| unsafe {
            let mut info = std::mem::zeroed();
            assert_eq!(self.component.getParameterInfo(index, &mut info), kResultOk);
            info
        })
    }

    /// The parameter that carries `controller` on `channel`.
    pub fn assigned(&self, channel: i16, controller: i16) -> ParamID {
        let mut id = 0;
        // SAFETY: the pointer is to a local.
        let result = unsafe { self.component.getMidiControllerAssignment(0, channel, controller, &mut id) };
        assert_eq!(result, kResultOk);
        id
    }

    /// Plays a block that starts with `changes` and `events`, and returns its left channel.
    pub fn play(&mut self, changes: &[(ParamID, f64)], events: &[Event]) -> Vec<f32> {
        let (incoming, outgoing) =
            (ComWrapper::new(Events(events.to_vec().into())), ComWrapper::new(Events::default()));
        // Growing would trip the trap for allocations on the audio thread.
        outgoing.0.borrow_mut().reserve(64);
        let changes = ComWrapper::new(Changes(
            changes.iter().map(|&(id, value)| ComWrapper::new(Change(id, value))).collect(),
        ));
        let mut audio = [vec![0.0; BLOCK], vec![0.0; BLOCK]];
        let mut channels = audio.each_mut().map(|channel| channel.as_mut_ptr());
        let buffers = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
        let mut bus = AudioBusBuffers { numChannels: 2, silenceFlags: 0, __field0: buffers };
        // SAFETY: the structs are plain numbers and pointers, and all that they point to outlives the call.
        let result = unsafe {
            use ProcessContext_::StatesAndFlags_::*;
            let mut context = ProcessContext {
                state: (kPlaying | kTempoValid | kProjectTimeMusicValid) as _,
                tempo: 120.0,
                projectTimeMusic: f64::from(self.blocks) / 4.0,
                ..std::mem::zeroed()
            };
            self.component.process(&mut ProcessData {
                numSamples: BLOCK as i32,
                numOutputs: 1,
                outputs: &mut bus,
                inputParameterChanges: pointer(&changes),
                inputEvents: pointer(&incoming),
                outputEvents: pointer(&outgoing),
                processContext: &mut context,
                ..std::mem::zeroed()
            })
        };
        assert_eq!(result, kResultOk);
        self.blocks += 1;
        let note_ons =
            outgoing.0.take().into_iter().filter(|event| event.r#type == EventTypes_::kNoteOnEvent as u16);
        // SAFETY: the type says which field is in use.
        self.keys_out.extend(note_ons.map(|event| unsafe { event.__field0.noteOn.pitch }));
        let [left, _] = audio;
        left
    }
}

fn pointer<I: Interface>(object: &ComWrapper<impl Class>) -> *mut I {
    object.as_com_ref().unwrap().as_ptr()
}

#[derive(Default)]
struct Events(RefCell<Vec<Event>>);

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> int32 {
        self.0.borrow().len() as int32
    }

    unsafe fn getEvent(&self, index: int32, event: *mut Event) -> tresult {
        // SAFETY: the plugin gives room for the answer.
        unsafe { event.write(self.0.borrow()[index as usize]) };
        kResultOk
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        // SAFETY: the plugin passes an event.
        self.0.borrow_mut().push(unsafe { *event });
        kResultOk
    }
}

struct Changes(Vec<ComWrapper<Change>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> int32 {
        self.0.len() as int32
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        pointer(&self.0[index as usize])
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        std::ptr::null_mut()
    }
}

/// A value at the block's start.
struct Change(ParamID, f64);

impl Class for Change {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Change {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0
    }

    unsafe fn getPointCount(&self) -> int32 {
        1
    }

    unsafe fn getPoint(&self, _: int32, offset: *mut int32, value: *mut ParamValue) -> tresult {
        // SAFETY: the plugin gives room for the answers.
        unsafe { (*offset, *value) = (0, self.1) };
        kResultOk
    }

    unsafe fn addPoint(&self, _: int32, _: ParamValue, _: *mut int32) -> tresult {
        kNotImplemented
    }
}
