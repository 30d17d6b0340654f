//! Evens out what keyboards, forums and word processors do to text.
//!
//! Each character becomes one plain sign, stored at the character's own byte offset, so that any
//! position in the signs is also a position in the text that the user sees.

use std::ops::Range;

use crate::Error;
use crate::problem::is_line_end;

/// A zero-width character, or the later bytes of a longer one. Cursors pass over it.
const NOTHING: u8 = 0;
pub(super) const BREAK: u8 = b'\n';
pub(super) const EN_DASH: u8 = 0x80;
pub(super) const EM_DASH: u8 = 0x81;
pub(super) const FLAT: u8 = 0x82;
const OTHER_LETTER: u8 = 0x83;
const OTHER: u8 = 0x84;

/// The BBCode and HTML tags that a pattern gets wrapped in, with the sign that each stands for.
const TAGS: [(&str, u8); 9] = [
    ("code", b' '),
    ("pre", b' '),
    ("tt", b' '),
    ("quote", b' '),
    ("b", b' '),
    ("i", b' '),
    ("br", BREAK),
    ("p", BREAK),
    ("div", BREAK),
];

pub(super) fn is_letter(sign: u8) -> bool {
    sign.is_ascii_alphabetic() || sign == OTHER_LETTER
}

fn sign_of(character: char) -> u8 {
    match character {
        '\\' => BREAK,
        _ if is_line_end(character) => BREAK,
        // Markdown's code mark, and the end-of-file mark of DOS.
        '`' | '\u{1a}' => b' ',
        _ if character.is_whitespace() => b' ',
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => NOTHING,
        '\u{fe00}'..='\u{fe0f}' | '\u{feff}' => NOTHING,
        '[' => b'(',
        ']' => b')',
        '♯' => b'#',
        '♭' => FLAT,
        '–' => EN_DASH,
        '—' | '―' => EM_DASH,
        '‐' | '‑' | '‒' | '−' => b'-',
        '“' | '”' | '„' | '‘' | '’' | '\'' => b'"',
        // The full-width forms of East Asian keyboards.
        '！'..='～' => sign_of(char::from((u32::from(character) - 0xfee0) as u8)),
        _ if character.is_ascii() => character as u8,
        _ if character.is_alphabetic() => OTHER_LETTER,
        _ => OTHER,
    }
}

/// The sign and length of markup, or a line end of several bytes, at the start of `rest`.
fn markup(rest: &[u8]) -> Option<(u8, usize)> {
    let (close, inside) = match rest {
        [b'\r', b'\r', b'\n', ..] => return Some((BREAK, 3)),
        [b'\r', b'\n', ..] => return Some((BREAK, 2)),
        // Markdown's bold mark. A single star may be someone's sign for an accent, so it stays.
        [b'*', b'*', ..] => return Some((b' ', 2)),
        [b'&', b'n', b'b', b's', b'p', b';', ..] => return Some((b' ', 6)),
        [b'&', b'g', b't', b';', ..] => return Some((b'>', 4)),
        [b'[', inside @ ..] => (b']', inside),
        [b'<', inside @ ..] => (b'>', inside),
        _ => return None,
    };
    let length = inside.iter().take("/quote /".len() + 1).position(|byte| *byte == close)?;
    let name = &inside[..length];
    let name = name.strip_prefix(b"/").or(name.strip_suffix(b"/")).unwrap_or(name).trim_ascii();
    let (_, sign) = TAGS.iter().find(|(tag, _)| tag.as_bytes().eq_ignore_ascii_case(name))?;
    Some((*sign, length + 2))
}

/// A text and its signs.
pub(super) struct Signs<'a> {
    pub(super) text: &'a str,
    signs: Vec<u8>,
}

impl<'a> Signs<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut signs = vec![NOTHING; text.len()];
        let mut at = 0;
        while let Some(character) = text[at..].chars().next() {
            let (sign, length) =
                markup(&text.as_bytes()[at..]).unwrap_or((sign_of(character), character.len_utf8()));
            signs[at] = sign;
            at += length;
        }
        Self { text, signs }
    }

    pub(super) fn cursor(&self, range: Range<usize>) -> Cursor<'_> {
        let mut cursor = Cursor { signs: &self.signs[..range.end], at: range.start };
        cursor.settle();
        cursor
    }

    /// The signs before `end`, nearest first, with their offsets.
    pub(super) fn before(&self, end: usize) -> impl Iterator<Item = (usize, u8)> + Clone + '_ {
        self.signs[..end].iter().copied().enumerate().rev().filter(|(_, sign)| *sign != NOTHING)
    }

    /// The lines within `range`, without their ends.
    pub(super) fn lines(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> + '_ {
        self.signs[range.clone()].split(|sign| *sign == BREAK).scan(range.start, |start, line| {
            let range = *start..*start + line.len();
            *start = range.end + 1;
            // The rest of a line end of several bytes belongs to no line.
            Some(self.cursor(range.clone()).at..range.end)
        })
    }

    pub(super) fn error(&self, fault: Fault) -> Error {
        Error::expected(self.text, fault.found, fault.expected)
    }
}

/// Unexpected text. It is cheap to make, since trying whether a line is a list makes many.
#[derive(Clone)]
pub(super) struct Fault {
    pub(super) found: Range<usize>,
    pub(super) expected: &'static str,
}

/// Walks over signs. It always rests on a character boundary.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    signs: &'a [u8],
    pub(super) at: usize,
}

impl Cursor<'_> {
    fn settle(&mut self) {
        while self.signs.get(self.at) == Some(&NOTHING) {
            self.at += 1;
        }
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.signs.get(self.at).copied()
    }

    /// Takes the next sign if it is `wanted`.
    pub(super) fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        let sign = self.peek().filter(|sign| wanted(*sign))?;
        self.at += 1;
        self.settle();
        Some(sign)
    }

    pub(super) fn take(&mut self) -> Option<u8> {
        self.take_if(|_| true)
    }

    /// Takes the next sign if it is `wanted`, in either letter case.
    pub(super) fn eat(&mut self, wanted: u8) -> bool {
        self.take_if(|sign| sign.eq_ignore_ascii_case(&wanted)).is_some()
    }

    /// Takes signs while they are `wanted`, and counts them.
    pub(super) fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) -> usize {
        std::iter::from_fn(|| self.take_if(&wanted)).count()
    }

    pub(super) fn skip_any(&mut self, signs: &[u8]) -> usize {
        self.skip_while(|sign| signs.contains(&sign))
    }

    /// A fault at the next sign.
    pub(super) fn fault(mut self, expected: &'static str) -> Fault {
        let start = self.at;
        self.take();
        Fault { found: start..self.at, expected }
    }
}
