//! The plugin in a make-believe host, for tests of the editor and of saved state.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use mordant_sequencer::midi::Message;
use mordant_sequencer::{Event, Recorded, Transport};
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{GuiContextInner, ParamPtr, PluginApi, PluginState};

use super::{Processor, Report, Shared, SysEx};
use crate::engine::Ports;

pub(crate) const SAMPLE_RATE: f32 = 48_000.0;

/// What the host was told, with the parameter's name.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Told {
    Begin(String),
    Set(String),
    End(String),
}

pub(crate) struct Rig {
    pub shared: Arc<Shared>,
    pub transport: Transport,
    /// Everything that the notes-out port has sent.
    pub sent: Vec<Message>,
    host: Arc<Host>,
    processor: Processor,
}

impl Rig {
    /// An activated plugin with its editor open and its transport stopped.
    pub fn new() -> Self {
        let (shared, mut processor) = Processor::new();
        processor.activate(SAMPLE_RATE, 4096).unwrap();
        let host = Arc::new(Host::default());
        shared.open(GuiContext::new(host.clone()));
        Self { shared, transport: Transport::default(), sent: Vec::new(), host, processor }
    }

    /// Plays a block that starts with `messages`, and returns its left channel.
    pub fn play(&mut self, samples: usize, messages: &[Message]) -> Vec<f32> {
        let (mut left, mut right) = (vec![0.0; samples], vec![0.0; samples]);
        let mut ports = Wires { shared: &self.shared, incoming: messages.iter(), sent: &mut self.sent };
        self.processor.process(&self.transport, &mut left, &mut right, &mut ports);
        if let (true, Some(position), Some(bpm)) =
            (self.transport.playing, &mut self.transport.position, self.transport.bpm)
        {
            *position += samples as f64 / f64::from(SAMPLE_RATE) * bpm / 60.0;
        }
        left
    }

    pub fn receive_sysex(&self, bytes: &[u8]) {
        self.shared.report(Report::SysEx(SysEx::new(bytes).unwrap()));
    }

    pub fn take_sent_sysex(&self) -> Vec<Vec<u8>> {
        std::iter::from_fn(|| self.shared.sysex_out.pop()).map(|message| message.bytes().to_vec()).collect()
    }

    /// The gestures since the last call.
    pub fn take_told(&self) -> Vec<Told> {
        std::mem::take(&mut self.host.0.lock().unwrap())
    }
}

struct Wires<'a> {
    shared: &'a Shared,
    incoming: std::slice::Iter<'a, Message>,
    sent: &'a mut Vec<Message>,
}

impl Ports for Wires<'_> {
    fn receive(&mut self) -> Option<(usize, Event)> {
        let event = Event::from_midi(*self.incoming.next()?)?;
        self.shared.report(Report::Event(event));
        Some((0, event))
    }

    fn send(&mut self, _: usize, message: Message) {
        self.sent.push(message);
    }

    fn recorded(&mut self, edit: Recorded) {
        self.shared.report(Report::Recorded(edit));
    }
}

/// Applies the editor's values at once, as a stopped VST3 host does.
#[derive(Default)]
struct Host(Mutex<Vec<Told>>);

impl Host {
    fn note(&self, told: fn(String) -> Told, param: ParamPtr) {
        // SAFETY: the pointer comes from the `Shared` that is calling.
        self.0.lock().unwrap().push(told(unsafe { param.name() }.to_owned()));
    }
}

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        self.note(Told::Begin, param);
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalized: f32) {
        // SAFETY: as in `note`.
        unsafe { param._internal_set_normalized_value(normalized) };
        self.note(Told::Set, param);
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        self.note(Told::End, param);
    }

    fn get_state(&self) -> PluginState {
        PluginState { version: String::new(), params: BTreeMap::new(), fields: BTreeMap::new() }
    }

    fn set_state(&self, _: PluginState) {}

    fn request_restart(&self) {}
}
