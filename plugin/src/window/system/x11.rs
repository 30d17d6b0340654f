//! X11, through a connection of our own beside baseview's.

use std::cell::Cell;
use std::error::Error;
use std::ffi::c_void;
use std::ptr::NonNull;
use std::thread;
use std::time::{Duration, Instant};

use baseview::dpi::PhysicalPosition;
use baseview::{EventStatus, WindowContext};
use keyboard_types::{Key, KeyState, KeyboardEvent};
use nice_plug::nice_warn;
use raw_window_handle::{HasWindowHandle, RawWindowHandle, XlibWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, KEY_PRESS_EVENT, KeyPressEvent, MapState,
};
use x11rb::rust_connection::RustConnection;

use super::Parent;
use crate::window::keys::Receiver;
use crate::window::screen::{Screen, Size};

const UNSCALED_DPI: f64 = 96.0;
/// Longer than the window's thread can be held up by a clipboard's owner that does not answer.
const CLOSING_PATIENCE: Duration = Duration::from_secs(10);

pub fn is_supported() -> bool {
    true
}

pub(super) fn raw_handle(window: NonNull<c_void>) -> RawWindowHandle {
    XlibWindowHandle::new(window.addr().get() as _).into()
}

/// The number by which the X server knows `window`.
pub(in crate::window) fn x11_window(window: &WindowContext) -> Result<u32, Box<dyn Error>> {
    let RawWindowHandle::Xlib(handle) = window.window_handle()?.as_raw() else {
        return Err("it is no X11 window".into());
    };
    Ok(handle.window.try_into()?)
}

pub(in crate::window) fn screen(_: Option<Parent>) -> Screen {
    read_screen().unwrap_or_default()
}

fn read_screen() -> Result<Screen, Box<dyn Error>> {
    let (connection, index) = x11rb::connect(None)?;
    let resources = x11rb::resource_manager::new_from_default(&connection)?;
    let dpi = resources.get_value::<f64>("Xft.dpi", "").ok().flatten();
    let scale = dpi.map(|dpi| dpi / UNSCALED_DPI).filter(|scale| Screen::accepts_scale(*scale));

    let screen = &connection.setup().roots[index];
    let name = connection.intern_atom(false, b"_NET_WORKAREA")?.reply()?.atom;
    let property = connection.get_property(false, screen.root, name, AtomEnum::CARDINAL, 0, 4)?.reply()?;
    let work_area = match property.value32().into_iter().flatten().collect::<Vec<_>>()[..] {
        [_, _, width, height] => Size { width, height },
        _ => Size { width: screen.width_in_pixels.into(), height: screen.height_in_pixels.into() },
    };
    Ok(Screen { scale: scale.unwrap_or(1.0), work_area: Some(work_area) })
}

/// Dropping a window joins its thread only if that has stopped already. Otherwise the thread would still be
/// tearing OpenGL down while the host quits.
pub(in crate::window) fn wait_until_closed(window: &baseview::Window) {
    let _ = window.request_poll();
    let asked = Instant::now();
    while window.is_open() && asked.elapsed() < CLOSING_PATIENCE {
        thread::sleep(Duration::from_millis(1));
    }
}

pub(in crate::window) struct SystemWindow {
    connection: RustConnection,
    window: u32,
    is_embedded: bool,
    /// The key and the time of the last key event. X11 repeats a key as a release and a press at one time.
    last_key: Cell<Option<(u8, u32)>>,
}

/// A key event as the X server sent it.
struct RawKey {
    event: KeyPressEvent,
    /// Whether a program has sent it, which is how a host hands on a key that it has seen already.
    is_forwarded: bool,
}

impl SystemWindow {
    pub fn new(window: &WindowContext, is_embedded: bool) -> Result<Self, Box<dyn Error>> {
        let window = x11_window(window)?;
        let (connection, _) = x11rb::connect(None)?;
        // A GTK host such as Ardour intercepts the window's own changes of size and drops them, unless the
        // window is marked to bypass its parent.
        let attributes = ChangeWindowAttributesAux::new()
            .override_redirect(u32::from(is_embedded))
            .event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        connection.change_window_attributes(window, &attributes)?.check()?;
        Ok(Self { connection, window, is_embedded, last_key: Cell::new(None) })
    }

    pub fn is_visible(&self) -> bool {
        let attributes =
            self.connection.get_window_attributes(self.window).ok().and_then(|cookie| cookie.reply().ok());
        attributes.is_some_and(|attributes| attributes.map_state == MapState::VIEWABLE)
    }

    /// X11 reports every movement.
    pub fn unreported_pointer(&self) -> Option<PhysicalPosition<f64>> {
        None
    }

    /// baseview drops the keys that the editor ignores, and keeps too little of them to send them on. But our
    /// connection gets the same key events in the same order.
    pub fn route_key(
        &self,
        mut event: KeyboardEvent,
        offer: impl FnOnce(&KeyboardEvent) -> Receiver,
    ) -> EventStatus {
        let Some(raw) = self.next_raw_key(event.state) else {
            offer(&event);
            return EventStatus::Captured;
        };
        let this_key = Some((raw.event.detail, raw.event.time));
        event.repeat = raw.event.response_type == KEY_PRESS_EVENT && self.last_key.get() == this_key;
        self.last_key.set(this_key);
        // With Ctrl down, baseview names a key by its place on an American keyboard.
        if event.modifiers.ctrl()
            && let Some(letter) = self.letter_on(raw.event.detail)
        {
            event.key = Key::Character(letter.to_string());
        }

        let receiver = offer(&event);
        if receiver == Receiver::Host
            && self.is_embedded
            && !raw.is_forwarded
            && let Err(error) = self.send_to_parent(raw.event)
        {
            nice_warn!("A key did not reach the host: {error}");
        }
        EventStatus::Captured
    }

    /// The X server makes up a release before each press for a window's second listener, so only an event in the
    /// same `state` counts.
    fn next_raw_key(&self, state: KeyState) -> Option<RawKey> {
        // Once the server has answered a question, all events from before it have arrived.
        self.connection.get_input_focus().ok()?.reply().ok()?;
        loop {
            let event = self.connection.poll_for_event().ok()??;
            let is_forwarded = event.sent_event();
            if let (Event::KeyPress(event), KeyState::Down) | (Event::KeyRelease(event), KeyState::Up) =
                (event, state)
            {
                return Some(RawKey { event, is_forwarded });
            }
        }
    }

    fn letter_on(&self, keycode: u8) -> Option<char> {
        let mapping = self.connection.get_keyboard_mapping(keycode, 1).ok()?.reply().ok()?;
        char::from_u32(*mapping.keysyms.first()?).filter(char::is_ascii_graphic)
    }

    fn send_to_parent(&self, event: KeyPressEvent) -> Result<(), Box<dyn Error>> {
        let parent = self.connection.query_tree(self.window)?.reply()?.parent;
        let is_press = event.response_type == KEY_PRESS_EVENT;
        let mask = if is_press { EventMask::KEY_PRESS } else { EventMask::KEY_RELEASE };
        let event = KeyPressEvent { event: parent, child: x11rb::NONE, ..event };
        let rises_to_a_listener = true;
        Ok(self.connection.send_event(rises_to_a_listener, parent, mask, event)?.check()?)
    }
}
