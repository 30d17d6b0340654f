//! Splits the line-based formats into words that know where they stand.

use std::ops::Range;
use std::str::FromStr;

use crate::Error;
use crate::problem::is_line_end;

/// A piece of a text.
#[derive(Clone, Copy)]
pub(crate) struct Span<'a> {
    whole: &'a str,
    pub(crate) text: &'a str,
}

/// The lines of `text` that hold anything, without quote marks and code fences.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = Span<'_>> {
    let lines = text.split(is_line_end).map(|line| {
        let line = line.trim_matches(|character| is_space(character) || matches!(character, '>' | '`'));
        line.trim_start_matches("[code]").trim_end_matches("[/code]")
    });
    lines.filter(|line| !line.is_empty()).map(|line| Span { whole: text, text: line })
}

fn is_space(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{1a}' | '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}')
}

impl<'a> Span<'a> {
    /// Its words, which spaces and any of `separators` part.
    pub(crate) fn words(self, separators: &'static str) -> impl Iterator<Item = Span<'a>> + Clone {
        let words = self.text.split(move |character| is_space(character) || separators.contains(character));
        words.filter(|word| !word.is_empty()).map(move |text| Self { text, ..self })
    }

    /// The empty piece at its end.
    pub(crate) fn end(self) -> Self {
        Self { text: &self.text[self.text.len()..], ..self }
    }

    pub(crate) fn range(self) -> Range<usize> {
        let start = self.text.as_ptr().addr() - self.whole.as_ptr().addr();
        start..start + self.text.len()
    }

    pub(crate) fn is(self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub(crate) fn unexpected(self, expected: &str) -> Error {
        Error::expected(self.whole, self.range(), expected)
    }

    /// Its value, if that is `allowed`.
    pub(crate) fn number<T: FromStr>(self, expected: &str, allowed: impl Fn(&T) -> bool) -> Result<T, Error> {
        self.text.parse().ok().filter(allowed).ok_or_else(|| self.unexpected(expected))
    }

    pub(crate) fn switch(self) -> Result<bool, Error> {
        self.number("0 or 1", |value: &u8| *value <= 1).map(|value| value == 1)
    }
}
