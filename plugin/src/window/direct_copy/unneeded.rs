//! On Windows and macOS, OpenGL always shows the picture itself.

use std::error::Error;

use baseview::WindowContext;

use crate::window::canvas::Pixels;

pub(in crate::window) enum DirectCopy {}

impl DirectCopy {
    pub fn new(_: &WindowContext, _renderer: &str) -> Option<Self> {
        None
    }

    pub fn show(&self, _: &[Pixels]) -> Result<(), Box<dyn Error>> {
        match *self {}
    }
}
