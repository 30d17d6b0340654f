//! Incoming notes and controllers that call functions.

use serde::{Deserialize, Serialize};

use super::Action;
use crate::midi::Channel;

/// A key or a controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Control {
    /// A MIDI note. Its velocity is its value.
    Note(u8),
    /// A control change.
    Cc(u8),
}

/// What a remote control does with its function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RemoteMode {
    /// Calls it when the key or button is pressed.
    #[default]
    Call,
    /// Calls it on every move, with the control's value spread over the function's range.
    Follow,
    /// Calls nothing, but sets the value of the other remote controls that have this function.
    SetValue,
}

impl RemoteMode {
    /// Every mode, in the order of [`RemoteMode::NAMES`].
    pub const ALL: &[Self] = &[Self::Call, Self::Follow, Self::SetValue];
    /// What they are called.
    pub const NAMES: &[&str] = &["Call when pressed", "Call with its value", "Only set the value"];
}

/// One entry of the remote-control map.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Remote {
    /// What it listens to.
    pub control: Control,
    /// The channel that it listens on, or any.
    #[serde(default)]
    pub channel: Option<Channel>,
    /// What it does.
    #[serde(default)]
    pub mode: RemoteMode,
    /// The function and its arguments.
    pub action: Action,
}

impl Remote {
    /// `control`, on any channel.
    pub const fn new(control: Control, mode: RemoteMode, action: Action) -> Self {
        Self { control, channel: None, mode, action }
    }
}
