//! The editor.
//!
//! ```text
//! window -> views -> model -> Shared
//!             '-> widgets -> theme
//! ```
//!
//! `window` faces the host. `views` lays out one fixed page of [`views::PAGE`] points, which is scaled
//! to fit. `model` holds all that is not drawing.

mod closing;
mod desktop;
mod input;
mod keys;
mod model;

#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;
mod window;
#[cfg(target_os = "linux")]
mod x11;

use std::sync::Arc;

pub(crate) use window::Editor;

use crate::host::Shared;

pub(crate) fn create(shared: Arc<Shared>) -> Option<Editor> {
    Some(Editor::new(shared))
}
