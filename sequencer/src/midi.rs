//! The MIDI 1.0 numbers that Mordant reads and writes.

use crate::Nth;

/// A channel message. Those of two bytes end in a zero.
pub type Message = [u8; 3];

/// A MIDI channel.
pub type Channel = Nth<16>;

pub(crate) const NOTE_OFF: u8 = 0x80;
pub(crate) const NOTE_ON: u8 = 0x90;
pub(crate) const KEY_PRESSURE: u8 = 0xA0;
pub(crate) const CONTROL: u8 = 0xB0;
pub(crate) const PROGRAM: u8 = 0xC0;
pub(crate) const PRESSURE: u8 = 0xD0;
pub(crate) const BEND: u8 = 0xE0;

pub(crate) const BEND_CENTRE: u16 = 8192;

/// Controller numbers.
pub(crate) mod cc {
    pub const DATA_MSB: u8 = 6;
    pub const EXPRESSION: u8 = 11;
    pub const DATA_LSB: u8 = 38;
    pub const SUSTAIN: u8 = 64;
    pub const BRIGHTNESS: u8 = 74;
    pub const NRPN_LSB: u8 = 98;
    pub const NRPN_MSB: u8 = 99;
    pub const RPN_LSB: u8 = 100;
    pub const RPN_MSB: u8 = 101;
    pub const ALL_SOUND_OFF: u8 = 120;
    pub const RESET_CONTROLLERS: u8 = 121;
    /// This and the four mode messages above it end all notes.
    pub const ALL_NOTES_OFF: u8 = 123;
}

/// Parameter numbers, as MSB and LSB.
pub(crate) mod parameter {
    pub const BEND_RANGE: [u8; 2] = [0, 0];
    pub const MPE_ZONE: [u8; 2] = [0, 6];
    /// NRPN 1223.
    pub const NOTE_TIE: [u8; 2] = [0x09, 0x47];
    /// As Rob Fielding's article prints it.
    pub const NOTE_TIE_SWAPPED: [u8; 2] = [0x47, 0x09];
    pub const NONE: [u8; 2] = [127, 127];
}

/// Whether controller `number` has a fixed meaning to Mordant, and so cannot turn a knob.
pub fn is_reserved(number: u8) -> bool {
    matches!(
        number,
        cc::DATA_MSB | cc::EXPRESSION | cc::DATA_LSB | cc::SUSTAIN | cc::NRPN_LSB..=cc::RPN_MSB | cc::ALL_SOUND_OFF..
    )
}

pub(crate) const fn message(status: u8, channel: Channel, first: u8, second: u8) -> Message {
    [status | channel.index() as u8, first & 0x7F, second & 0x7F]
}

/// The messages that set a non-registered parameter's data MSB.
pub(crate) const fn nrpn(channel: Channel, [msb, lsb]: [u8; 2], data: u8) -> [Message; 3] {
    [
        message(CONTROL, channel, cc::NRPN_MSB, msb),
        message(CONTROL, channel, cc::NRPN_LSB, lsb),
        message(CONTROL, channel, cc::DATA_MSB, data),
    ]
}

/// A 14-bit number as MSB and LSB.
pub(crate) const fn split(number: u16) -> [u8; 2] {
    [(number >> 7) as u8 & 0x7F, number as u8 & 0x7F]
}

/// `note` moved by octaves into 0 to 127.
pub(crate) const fn fold(note: i32) -> u8 {
    (match note {
        ..0 => note.rem_euclid(12),
        128.. => 116 + (note - 116) % 12,
        _ => note,
    }) as u8
}
