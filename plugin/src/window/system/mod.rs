//! What baseview 0.4 leaves undone. Each system's module has the same items:
//!
//! - `is_supported`: whether the editor can be opened at all.
//! - `screen`: the scale and the work area around a parent, or of the main monitor.
//! - `wait_until_closed`: waits for a window that has been asked to close, where it has a thread of its own.
//! - `SystemWindow`: whether the window is in sight, and the way of keys to the host.

use std::ffi::c_void;
use std::ptr::NonNull;

use raw_window_handle::{HandleError, HasWindowHandle, WindowHandle};

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(not(any(windows, target_os = "macos")), path = "x11.rs")]
mod this;

pub(crate) use this::is_supported;
#[cfg(not(any(windows, target_os = "macos")))]
pub(super) use this::x11_window;
pub(super) use this::{SystemWindow, screen, wait_until_closed};

/// The host's window: an X11 window's number, an `HWND` or an `NSView`.
#[derive(Clone, Copy)]
pub(crate) struct Parent(NonNull<c_void>);

impl Parent {
    /// # Safety
    /// `window` is null, or a window of this system that lasts until the editor has been opened in it.
    pub unsafe fn new(window: *mut c_void) -> Option<Self> {
        NonNull::new(window).map(Self)
    }
}

impl HasWindowHandle for Parent {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        // SAFETY: as the caller of `new` has promised.
        Ok(unsafe { WindowHandle::borrow_raw(this::raw_handle(self.0)) })
    }
}
