//! Tells from its content which reader an input is for.

use crate::{Error, ErrorKind, Import, MAX_FILE_BYTES, file, sysex, td3, text};

/// Reads a pattern file of any [`crate::Format`], or a live SysEx message from `F0` to `F7`.
pub fn read(bytes: &[u8]) -> Result<Import, Error> {
    match bytes {
        _ if bytes.len() > MAX_FILE_BYTES => Err(file::too_large("the file")),
        [] => Err(Error::new(ErrorKind::Unrecognised, "the file is empty")),
        [sysex::START, ..0x80, ..] => sysex::read(bytes),
        _ if bytes.starts_with(td3::PATTERN_MAGIC) || bytes.starts_with(td3::BANK_MAGIC) => {
            td3::read_file(bytes)
        }
        _ => text::parse(&file::decode_text(bytes)),
    }
}

/// Reads pasted text of at most [`crate::MAX_TEXT_BYTES`], in `.303` or any other text format.
pub fn read_text(text: &str) -> Result<Import, Error> {
    text::read(text)
}
