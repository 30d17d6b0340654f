//! A way from the canvas to the window that goes around OpenGL, for X11 with no graphics card.
//!
//! There, showing OpenGL's buffer sends every pixel of the window to the X server, however few have changed. That costs
//! several times as much as painting them.

#[cfg_attr(any(windows, target_os = "macos"), path = "unneeded.rs")]
#[cfg_attr(not(any(windows, target_os = "macos")), path = "x11.rs")]
mod this;

pub(super) use this::DirectCopy;
