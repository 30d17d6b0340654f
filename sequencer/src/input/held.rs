//! The list of held notes.

use arrayvec::ArrayVec;

use super::channels::Touch;
use super::{Expression, NoteRef, Source};
use crate::midi::Channel;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Owner {
    Host(Channel),
    Own(Source),
}

/// Why a note is in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hold {
    Key,
    Pedal,
    /// Its tie was announced and its key is up; the note that takes it over must come by this sample.
    AwaitingTie(u64),
    /// A note-off of its key came just before it, so it may have zero length. It ends by this sample.
    Doubtful(u64),
    /// A tie has taken it over while its key was down. It is silent, and only waits for its note-off.
    Replaced,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Note {
    /// Tells notes of one pitch apart. A tie keeps it.
    pub serial: u64,
    pub owner: Owner,
    pub key: u8,
    pub id: Option<i32>,
    pub accent: bool,
    pub hold: Hold,
    /// The sample on which a tie from it was announced.
    pub tie_announced: Option<u64>,
    pub tuning: f64,
    pub volume: f32,
    pub touch: Touch,
}

impl Note {
    pub fn new(serial: u64, owner: Owner, key: u8, accent: bool) -> Self {
        let (hold, touch) = (Hold::Key, Touch::default());
        Self {
            serial,
            owner,
            key,
            id: None,
            accent,
            hold,
            tie_announced: None,
            tuning: 0.0,
            volume: 1.0,
            touch,
        }
    }

    pub fn channel(&self) -> Option<Channel> {
        match self.owner {
            Owner::Host(channel) => Some(channel),
            Owner::Own(_) => None,
        }
    }

    pub fn key_is_down(&self) -> bool {
        !matches!(self.hold, Hold::Pedal | Hold::AwaitingTie(_))
    }

    pub fn deadline(&self) -> u64 {
        match self.hold {
            Hold::AwaitingTie(sample) | Hold::Doubtful(sample) => sample,
            _ => u64::MAX,
        }
    }

    /// Whether the host means this note. IDs count only if both sides have one.
    pub fn matches(&self, note: NoteRef) -> bool {
        let id_matches = match (note.id, self.id) {
            (Some(wanted), Some(id)) => wanted == id,
            (Some(_), None) => note.key.is_some(),
            (None, _) => true,
        };
        self.channel().is_some_and(|channel| note.channel.is_none_or(|wanted| wanted == channel))
            && note.key.is_none_or(|key| key == self.key)
            && id_matches
    }

    pub fn express(&mut self, expression: Expression, value: f32) {
        match expression {
            _ if !value.is_finite() => {}
            Expression::Tuning => self.tuning = value.clamp(-120.0, 120.0).into(),
            Expression::Pressure => self.touch.pressure = value.clamp(0.0, 1.0),
            Expression::Level => self.touch.level = value.clamp(0.0, 1.0),
            Expression::Volume => self.volume = value.clamp(0.0, 4.0),
            Expression::Brightness => self.touch.brightness = value.clamp(0.0, 1.0) * 2.0 - 1.0,
        }
    }
}

/// Oldest first. The same pitch may stand in it several times.
#[derive(Debug, Default)]
pub(super) struct Held(pub ArrayVec<Note, 64>);

impl Held {
    /// The note that sounds.
    pub fn newest(&self) -> Option<&Note> {
        self.0.iter().rev().find(|note| note.hold != Hold::Replaced)
    }

    /// Adds a note; a full list drops its oldest.
    pub fn push(&mut self, note: Note) {
        if self.0.is_full() {
            self.0.remove(0);
        }
        self.0.push(note);
    }

    /// Lifts the oldest key that `which` means, or every one if it is a wildcard. `next` says what
    /// then holds the note, if anything. Returns whether there was such a key.
    pub fn lift(&mut self, which: NoteRef, next: impl Fn(&Note) -> Option<Hold>) -> bool {
        let all = which.key.is_none() || which.channel.is_none();
        let mut found = false;
        self.0.retain(|note| {
            if (found && !all) || !note.key_is_down() || !note.matches(which) {
                return true;
            }
            found = true;
            next(note).filter(|_| note.hold != Hold::Replaced).map(|hold| note.hold = hold).is_some()
        });
        found
    }

    /// The place of the note that a tie was last announced for.
    pub fn tied(&self) -> Option<usize> {
        self.0.iter().rposition(|note| note.tie_announced.is_some() && note.hold != Hold::Replaced)
    }
}
