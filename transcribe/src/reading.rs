//! A fitted line with its doubts.

use mordant_sequencer::Pitch;

use crate::line::{Line, Note};

/// A line, and the next best reading of each step that is in doubt.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub line: Line,
    /// For each step that is in doubt, the line with that step read in the other way.
    pub alternatives: Vec<Option<Line>>,
}

impl Reading {
    /// The shortest loop of whole bars, of `bar` steps each, whose repeats differ only where that is in doubt.
    ///
    /// The length was chosen before anything was rendered, when a difference in level could pass for an accent.
    pub fn shortened(self, bar: usize) -> Self {
        let length = self.line.len();
        let mut periods = (bar..length).step_by(bar).filter(|period| length.is_multiple_of(*period));
        periods.find_map(|period| self.folded(period)).unwrap_or(self)
    }

    /// The same with every key `semitones` higher, unless that takes a note of the line under the lowest key.
    pub fn moved_by(&self, semitones: i8) -> Option<Self> {
        let key_of = |note: Note| note.key.saturating_add_signed(semitones);
        if self.line.notes().any(|note| key_of(note) < Pitch::LOWEST_NOTE) {
            return None;
        }
        let moved = |line: &Line| line.map(|_, note| Note { key: key_of(note), ..note });
        let alternatives = self.alternatives.iter().map(|other| other.as_ref().map(moved)).collect();
        Some(Self { line: moved(&self.line), alternatives })
    }

    /// The semitones that the line must be transposed by to lie on a 303's keys, as a real one's Tuning knob does.
    ///
    /// An octave is preferred, since it keeps the notes' names. A key in doubt is no reason to rename them all.
    pub fn transposition(&self) -> u8 {
        let excess_of = |step: usize| Some(self.line.at(step)?.key.saturating_sub(Pitch::HIGHEST_NOTE));
        let steps = 0..self.line.len();
        let excess = steps.clone().filter_map(excess_of).max().unwrap_or(0);
        let sure_steps = steps.filter(|step| self.is_sure_of_key(*step));
        let sure_excess = sure_steps.filter_map(excess_of).max().unwrap_or(0);
        let room = self.line.notes().map(|note| note.key - Pitch::LOWEST_NOTE).min().unwrap_or(0);
        if excess > 0 && room >= 12 {
            12
        } else if sure_excess <= room {
            sure_excess
        } else {
            0
        }
    }

    fn is_sure_of_key(&self, step: usize) -> bool {
        let key_in = |line: &Line| line.at(step).map(|note| note.key);
        self.alternatives[step].as_ref().is_none_or(|other| key_in(other) == key_in(&self.line))
    }

    fn folded(&self, period: usize) -> Option<Self> {
        let repeats = |place: usize| (place..self.line.len()).step_by(period);
        let agreed = |place: usize| {
            let mut candidates = repeats(place).map(|step| self.line.at(step));
            candidates.find(|candidate| repeats(place).all(|step| self.allows(step, *candidate)))
        };
        let line = Line::new((0..period).map(agreed).collect::<Option<_>>()?);

        // A step stays in doubt unless one of its repeats is sure.
        let alternative = |place: usize| {
            if repeats(place).any(|step| self.alternatives[step].is_none()) {
                return None;
            }
            let other = self.alternatives[place].as_ref()?.at(place);
            Some(line.with(place, other, 0))
        };
        let alternatives = (0..period).map(alternative).collect();
        Some(Self { line, alternatives })
    }

    /// Whether `note` is the best or the next best reading of `step`.
    fn allows(&self, step: usize, note: Option<Note>) -> bool {
        self.line.at(step) == note
            || self.alternatives[step].as_ref().is_some_and(|other| other.at(step) == note)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLAIN: Option<Note> = Some(Note { key: 36, accent: false, legato: false });
    const ACCENTED: Option<Note> = Some(Note { key: 36, accent: true, legato: false });

    #[test]
    fn bars_are_one_if_they_differ_only_where_that_is_in_doubt() {
        let line = Line::new(vec![ACCENTED, None, PLAIN, None]);
        let mut reading = Reading { line: line.clone(), alternatives: vec![None; 4] };
        assert_eq!(reading.clone().shortened(2), reading);

        reading.alternatives[0] = Some(line.with(0, PLAIN, 0));
        let one_bar = Reading { line: Line::new(vec![PLAIN, None]), alternatives: vec![None; 2] };
        assert_eq!(reading.shortened(2), one_bar);
    }

    #[test]
    fn a_line_is_transposed_as_far_as_its_range_needs_and_allows() {
        for (keys, semitones) in [([24, 60], 0), ([40, 63], 12), ([27, 63], 3), ([26, 63], 0)] {
            let line = Line::new(keys.map(|key| Some(Note { key, accent: false, legato: false })).to_vec());
            assert_eq!(Reading { line, alternatives: vec![None; 2] }.transposition(), semitones, "{keys:?}");
        }
    }

    #[test]
    fn a_line_moves_with_its_alternatives_but_not_under_the_lowest_key() {
        let on = |key: u8| Line::new(vec![Some(Note { key, accent: false, legato: false })]);
        let reading = Reading { line: on(24), alternatives: vec![Some(on(36))] };
        assert_eq!(reading.moved_by(1), Some(Reading { line: on(25), alternatives: vec![Some(on(37))] }));
        assert_eq!(reading.moved_by(-1), None);
    }

    #[test]
    fn only_a_doubt_about_its_key_keeps_a_high_note_from_transposing_the_line() {
        let high = Note { key: 63, accent: false, legato: false };
        let line = Line::new(vec![Some(Note { key: 27, ..high }), Some(high)]);
        for (other, semitones) in [(Note { accent: true, ..high }, 3), (Note { key: 51, ..high }, 0)] {
            let alternatives = vec![None, Some(line.with(1, Some(other), 0))];
            assert_eq!(Reading { line: line.clone(), alternatives }.transposition(), semitones);
        }
    }
}
