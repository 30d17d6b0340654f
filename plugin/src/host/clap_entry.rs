//! The CLAP entry point: nice-plug's wrapper, with three corrections.
//!
//! When the wrapper splits a block it adds the samples since the block's start to the song position.
//! It also does so after a transport event inside the block, whose position is already that of its
//! own sample. Every loop wrap or tempo change sent that way would look like a jump ahead. So we
//! hand the wrapper such events with their position moved back to the block's start.
//!
//! The wrapper also never tells the host that the tail has changed, so we do. And the events that it
//! sends pass through [`InOrder`].

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};

use clap_sys::entry::clap_plugin_entry;
use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT, CLAP_TRANSPORT_HAS_TEMPO, clap_event_header,
    clap_event_transport, clap_input_events,
};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail, clap_plugin_tail};
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};

use super::Mordant;
use super::clap_order::InOrder;

// SAFETY: nothing else in the library has this name, and CLAP gives it this type.
#[unsafe(no_mangle)]
#[allow(non_upper_case_globals, reason = "hosts look it up by this name")]
static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(plugin_count),
    get_plugin_descriptor: Some(plugin_descriptor),
    create_plugin: Some(create_plugin),
};

static DESCRIPTOR: LazyLock<PluginDescriptor> = LazyLock::new(PluginDescriptor::for_plugin::<Mordant>);

extern "C" fn init(_path: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<Mordant>();
    true
}

extern "C" fn deinit() {}

/// # Safety
/// `text` is null or a C string.
unsafe fn is(text: *const c_char, expected: &CStr) -> bool {
    // SAFETY: as the caller promises.
    !text.is_null() && unsafe { CStr::from_ptr(text) } == expected
}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: hosts pass a C string.
    if unsafe { is(id, CLAP_PLUGIN_FACTORY_ID) } { ptr::from_ref(&FACTORY).cast() } else { ptr::null() }
}

extern "C" fn plugin_count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn plugin_descriptor(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { ptr::null() }
}

/// What the host gets. The wrapper's functions work on `outer` too, as they only read its `plugin_data`.
#[repr(C)]
struct Instance {
    outer: clap_plugin,
    inner: clap_plugin,
    /// Bits of an `f32`, which is what the wrapper reckons with.
    sample_rate: AtomicU32,
    host: *const clap_host,
    /// The host's and the wrapper's tail extension, looked up on the first activation. Either may be null.
    tails: OnceLock<(*const clap_host_tail, *const clap_plugin_tail)>,
    last_tail: AtomicU32,
}

impl Instance {
    /// # Safety
    /// It is called on the audio thread of an activated plugin.
    unsafe fn announce_tail(&self) -> Option<()> {
        let (host_tail, plugin_tail) = *self.tails.get()?;
        // SAFETY: extensions live as long as their owners, and CLAP allows both calls on the audio thread.
        unsafe {
            let (changed, tail) = (host_tail.as_ref()?.changed?, plugin_tail.as_ref()?.get?(&self.inner));
            (self.last_tail.swap(tail, Ordering::Relaxed) != tail).then(|| changed(self.host))
        }
    }
}

unsafe extern "C" fn create_plugin(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: hosts pass a C string.
    if host.is_null() || !unsafe { is(id, DESCRIPTOR.clap_id()) } {
        return ptr::null();
    }
    // SAFETY: the host outlives its plugins.
    let wrapper = unsafe { Wrapper::<Mordant>::new(host) };
    let inner = *wrapper.clap_plugin.borrow();
    // The wrapper's `destroy` takes this reference back.
    let _ = Arc::into_raw(wrapper);
    let outer =
        clap_plugin { activate: Some(activate), process: Some(process), destroy: Some(destroy), ..inner };
    let (sample_rate, tails, last_tail) = Default::default();
    Box::into_raw(Box::new(Instance { outer, inner, sample_rate, host, tails, last_tail })).cast()
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: `create_plugin` made the box, and a host destroys a plugin once, as its last call.
    unsafe {
        let instance = Box::from_raw(plugin.cast::<Instance>().cast_mut());
        instance.inner.destroy.inspect(|destroy| destroy(&instance.inner));
    }
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    sample_rate: f64,
    min_frames: u32,
    max_frames: u32,
) -> bool {
    // SAFETY: the host passes back the pointer that `create_plugin` gave it.
    unsafe {
        let instance = &*plugin.cast::<Instance>();
        instance.sample_rate.store((sample_rate as f32).to_bits(), Ordering::Relaxed);
        instance.tails.get_or_init(|| {
            let of_host = (*instance.host)
                .get_extension
                .map_or(ptr::null(), |get| get(instance.host, CLAP_EXT_TAIL.as_ptr()));
            let of_wrapper =
                instance.inner.get_extension.map_or(ptr::null(), |get| get(plugin, CLAP_EXT_TAIL.as_ptr()));
            (of_host.cast(), of_wrapper.cast())
        });
        instance.inner.activate.is_some_and(|activate| activate(plugin, sample_rate, min_frames, max_frames))
    }
}

unsafe extern "C" fn process(plugin: *const clap_plugin, block: *const clap_process) -> clap_process_status {
    // SAFETY: as in `activate`. The block is valid during this call, and our two lists outlive
    // the wrapper's use of them, which ends with its `process`.
    unsafe {
        let instance = &*plugin.cast::<Instance>();
        let (Some(process), Some(block)) = (instance.inner.process, block.as_ref()) else {
            return CLAP_PROCESS_ERROR;
        };
        let Some(host) = block.in_events.as_ref() else { return process(plugin, block) };
        let sample_rate = f32::from_bits(instance.sample_rate.load(Ordering::Relaxed)).into();
        let events = Events { host, sample_rate, moved: Default::default(), newest: Cell::new(0) };
        let list = clap_input_events {
            ctx: ptr::from_ref(&events).cast_mut().cast(),
            size: Some(count),
            get: Some(event),
        };
        let in_order = block.out_events.as_ref().map(InOrder::new);
        let out_list = in_order.as_ref().map(InOrder::list);
        let out_events = out_list.as_ref().map_or(ptr::null(), ptr::from_ref);
        let status = process(plugin, &clap_process { in_events: &list, out_events, ..*block });
        instance.announce_tail();
        status
    }
}

/// The host's events as the wrapper sees them.
struct Events<'a> {
    host: &'a clap_input_events,
    sample_rate: f64,
    /// Corrected events and their indexes. The wrapper holds on to one while it looks at the next.
    moved: [Cell<Option<(u32, clap_event_transport)>>; 2],
    newest: Cell<usize>,
}

impl Events<'_> {
    fn corrected(&self, index: u32, mut event: clap_event_transport) -> *const clap_event_header {
        let seconds = f64::from(event.header.time) / self.sample_rate;
        let beats = seconds / 60.0 * event.tempo;
        event.song_pos_beats =
            event.song_pos_beats.saturating_sub((beats * CLAP_BEATTIME_FACTOR as f64).round() as i64);
        event.song_pos_seconds =
            event.song_pos_seconds.saturating_sub((seconds * CLAP_SECTIME_FACTOR as f64).round() as i64);
        if self.moved[self.newest.get()].get().is_none_or(|(newest, _)| newest != index) {
            self.newest.set(1 - self.newest.get());
            self.moved[self.newest.get()].set(Some((index, event)));
        }
        // SAFETY: the cell is not written while this borrow lasts.
        let stored = unsafe { &*self.moved[self.newest.get()].as_ptr() };
        stored.as_ref().map_or(ptr::null(), |(_, event)| ptr::from_ref(event).cast())
    }
}

unsafe extern "C" fn count(list: *const clap_input_events) -> u32 {
    // SAFETY: `process` made the list, with `Events` as its context.
    unsafe {
        let events = &*(*list).ctx.cast::<Events>();
        events.host.size.map_or(0, |size| size(events.host))
    }
}

unsafe extern "C" fn event(list: *const clap_input_events, index: u32) -> *const clap_event_header {
    // SAFETY: as in `count`. An event's header says which type it is.
    unsafe {
        let events = &*(*list).ctx.cast::<Events>();
        let header = events.host.get.map_or(ptr::null(), |get| get(events.host, index));
        let is_transport = |header: &clap_event_header| {
            (header.space_id, header.type_) == (CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT)
        };
        match header.as_ref().is_some_and(is_transport).then(|| *header.cast::<clap_event_transport>()) {
            Some(transport) if transport.flags & CLAP_TRANSPORT_HAS_TEMPO != 0 => {
                events.corrected(index, transport)
            }
            _ => header,
        }
    }
}
