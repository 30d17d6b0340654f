//! How the editor reads and moves parameters.

use std::time::{Duration, Instant};

use nice_plug::prelude::{Param as _, ParamSetter};

use super::Shared;
use super::params::HostParam;
use crate::engine::Command;
use crate::{Param, Patch};

/// A CLAP host applies the editor's values on its next block. Until then, at most this long, they
/// are read back from here.
const ECHO: Duration = Duration::from_millis(250);

/// A value that the editor has set, and what the parameter had then.
#[derive(Clone, Copy)]
pub(super) struct Echo {
    value: f32,
    replaced: f32,
    until: Instant,
}

impl Shared {
    /// The value of `param` as the user has it: without modulation, controllers or lanes.
    pub fn value(&self, param: Param) -> f32 {
        let value = self.params.value(param);
        let echo = &mut self.window().echoes[param.index()];
        *echo = echo.filter(|echo| echo.replaced == value && Instant::now() < echo.until);
        echo.map_or(value, |echo| echo.value)
    }

    /// [`Shared::value`] of every parameter.
    pub fn patch(&self) -> Patch {
        Patch::from_fn(|param| self.value(param))
    }

    /// The value of `param` that is heard: with modulation, controllers and lanes.
    pub fn in_force(&self, param: Param) -> f32 {
        let (own, modulated) = (self.value(param), self.params.modulated(param));
        if own != self.params.value(param) {
            return own;
        }
        self.status().overrides.0[param.index()].unwrap_or(modulated)
    }

    /// Tells the host that the user has taken hold of `param`.
    pub fn begin_gesture(&self, param: Param) {
        self.with_setter(|setter| match self.params.get(param) {
            HostParam::Travel(travel) => setter.begin_set_parameter(travel),
            HostParam::Stepped(step) => setter.begin_set_parameter(step),
        });
    }

    /// Moves `param` within a gesture, which also takes it back from any controller or lane.
    pub fn set_value(&self, param: Param, value: f32) {
        let range = param.spec().range;
        let (value, replaced) = (range.limit(value), self.params.value(param));
        self.window().echoes[param.index()] = Some(Echo { value, replaced, until: Instant::now() + ECHO });
        self.with_setter(|setter| match self.params.get(param) {
            HostParam::Travel(travel) => setter.set_parameter(travel, range.travel_of(value)),
            HostParam::Stepped(step) => setter.set_parameter(step, value as i32),
        });
        if value == replaced {
            self.command(Command::Reclaim(param));
        }
        self.document().edited();
    }

    /// Tells the host that the user has let go of `param`.
    pub fn end_gesture(&self, param: Param) {
        self.with_setter(|setter| match self.params.get(param) {
            HostParam::Travel(travel) => setter.end_set_parameter(travel),
            HostParam::Stepped(step) => setter.end_set_parameter(step),
        });
    }

    /// Marks the host's project as modified.
    pub(super) fn mark_modified(&self) {
        let edits = &self.params.edits;
        let count = {
            let mut window = self.window();
            window.edits = (window.edits.max(edits.value()) + 1) % (edits.preview_plain(1.0) + 1);
            window.edits
        };
        self.with_setter(|setter| {
            setter.begin_set_parameter(edits);
            setter.set_parameter(edits, count);
            setter.end_set_parameter(edits);
        });
    }

    /// A host may answer a gesture by saving state at once, so no lock is held while it is told.
    fn with_setter(&self, act: impl FnOnce(&ParamSetter)) {
        let context = self.window().context.clone();
        if let Some(context) = context {
            act(&context.param_setter());
        }
    }
}
