//! The editor.

use std::sync::Arc;

use crate::host::Shared;

pub(crate) type Editor = ();

pub(crate) fn create(_shared: Arc<Shared>) -> Option<Editor> {
    None
}
