//! What baseview 0.4 leaves undone on X11.

mod first_frame;
mod space_bar;

pub use first_frame::FirstFrame;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
pub use space_bar::SpaceBar;

fn id_of(window: &impl HasWindowHandle) -> Option<u32> {
    match window.window_handle().ok()?.as_raw() {
        RawWindowHandle::Xlib(handle) => handle.window.try_into().ok(),
        _ => None,
    }
}
