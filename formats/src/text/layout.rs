//! Finds the TM and PM lines among whatever else a text holds, and pairs them.

use std::ops::Range;

use super::signs::{BREAK, Cursor, Signs, is_letter};
use super::{pitches, times};
use crate::problem::printable;

/// A label and all the text up to the next.
#[derive(Clone)]
pub(super) struct Field {
    is_time: bool,
    pub(super) label: Range<usize>,
    /// Where the text before the label starts: after the label before it.
    lead: usize,
    /// Where the next label starts.
    end: usize,
}

/// The lines that make one pattern.
pub(super) enum Pair {
    Whole { time: Field, pitch: Field },
    TimeOnly(Field),
    PitchOnly(Field),
}

/// The labelled lines of a text, two by two, whichever of TM and PM comes first.
pub(super) fn pairs(signs: &Signs) -> impl Iterator<Item = Pair> + use<> {
    let mut fields = fields(signs);
    // "Send me a PM: ..." and a chat user called tm are found out by being one too many.
    let time_count = fields.iter().filter(|field| field.is_time).count();
    let pitch_count = fields.len() - time_count;
    if time_count != pitch_count && time_count.min(pitch_count) > 0 {
        fields.retain(|field| field.is_time != (time_count > pitch_count) || field.starts_with_data(signs));
    }
    let mut fields = fields.into_iter().peekable();
    std::iter::from_fn(move || {
        let first = fields.next()?;
        Some(match fields.next_if(|second| second.is_time != first.is_time) {
            Some(pitch) if first.is_time => Pair::Whole { time: first, pitch },
            Some(time) => Pair::Whole { time, pitch: first },
            None if first.is_time => Pair::TimeOnly(first),
            None => Pair::PitchOnly(first),
        })
    })
}

fn fields(signs: &Signs) -> Vec<Field> {
    let end = signs.text.len();
    let mut fields: Vec<Field> = Vec::new();
    let mut cursor = signs.cursor(0..end);
    while cursor.peek().is_some() {
        let start = cursor.at;
        match label(cursor) {
            Some((is_time, after)) if is_time || !follows_clock_time(signs, start) => {
                let lead = fields.last_mut().map_or(0, |last| {
                    last.end = start;
                    last.label.end
                });
                fields.push(Field { is_time, label: start..after.at, lead, end });
                cursor = after;
            }
            _ if cursor.skip_while(is_letter) > 0 => {}
            _ => _ = cursor.take(),
        }
    }
    fields
}

/// If `TM:` or `PM:` stands here: whether it is the former, and what follows it.
fn label(mut cursor: Cursor) -> Option<(bool, Cursor)> {
    let is_time = cursor.eat(b't');
    if !((is_time || cursor.eat(b'p')) && cursor.eat(b'm')) {
        return None;
    }
    cursor.skip_any(b" ");
    cursor.eat(b':').then_some((is_time, cursor))
}

/// Whether the PM at `start` is that of "9:41 PM: ", and not a label after a 24-hour time stamp.
fn follows_clock_time(signs: &Signs, start: usize) -> bool {
    let mut before = signs.before(start).map(|(_, sign)| sign).skip_while(|sign| *sign == b' ');
    let clock = std::array::from_fn(|_| before.next().unwrap_or(b' '));
    let after = label(signs.cursor(start..signs.text.len())).map(|(_, after)| after);
    matches!(clock, [b'0'..=b'9', b'0'..=b'9', b':', b'0'..=b'9']) && !after.is_some_and(pitches::fill_line)
}

impl Field {
    /// The rest of the label's own line, then the later lines without their quote marks and prefixes.
    pub(super) fn lines<'a>(&self, signs: &'a Signs) -> impl Iterator<Item = Cursor<'a>> + use<'a> {
        let lead = signs.before(self.label.start).take_while(|(at, sign)| *sign != BREAK && *at >= self.lead);
        let in_chat = lead.map(|(_, sign)| sign).any(|sign| sign == b':');
        let lines = signs.lines(self.label.end..self.end).map(|line| signs.cursor(line));
        lines.enumerate().map(move |(index, line)| if index == 0 { line } else { skip_prefix(line, in_chat) })
    }

    fn starts_with_data(&self, signs: &Signs) -> bool {
        let body = signs.cursor(self.label.end..self.end);
        if self.is_time { times::starts_list(body) } else { pitches::starts_list(body) }
    }

    /// The name in a `# name` line just above the label, or nothing.
    pub(super) fn heading(&self, signs: &Signs) -> String {
        let above = &signs.text[self.lead..self.label.start];
        let mut lines = above.rsplit(crate::problem::is_line_end).skip(1).map(str::trim);
        let name = lines.find(|line| !line.is_empty()).and_then(|line| line.strip_prefix("# "));
        name.map(|name| printable(name.trim())).unwrap_or_default()
    }
}

/// Passes over "> > ", "<ann> ", "// " and, in a chat log, "[9:41] ann: ". No list holds those signs.
fn skip_prefix(mut line: Cursor, in_chat: bool) -> Cursor {
    let mut ahead = line;
    while let Some(sign) = ahead.take() {
        if sign == b'>' || (in_chat && sign == b':') {
            // A time stamp's minutes and closing bracket.
            ahead.skip_while(|sign| sign.is_ascii_digit());
            ahead.eat(b')');
            line = ahead;
        }
    }
    line.skip_any(b" |/;");
    line
}
