//! A plugin and its audio side on one thread, for offline renders.

use anyhow::Result;

use crate::{Plugin, Processor, Recording, Timed};

/// An active plugin.
pub struct Track {
    /// Its audio side. It comes first so that it is dropped first, which lets the plugin be destroyed.
    pub audio: Processor,
    /// Its main-thread side.
    pub plugin: Plugin,
}

impl Track {
    /// Activates `plugin` at `rate` Hz.
    pub fn new(mut plugin: Plugin, rate: f64) -> Result<Self> {
        Ok(Self { audio: plugin.activate(rate)?, plugin })
    }

    /// Plays `frames` frames with `events`, whose frames count from now.
    pub fn render(&mut self, frames: usize, events: &[Timed]) -> Recording {
        self.audio.render(frames, events, || self.plugin.idle())
    }

    /// Deactivates the plugin.
    pub fn into_plugin(mut self) -> Plugin {
        self.plugin.deactivate(self.audio);
        self.plugin
    }
}
