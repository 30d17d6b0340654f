//! The host's events of one sample, in the order that makes their meaning independent of the host's.

use super::held::{Hold, Note, Owner};
use super::{Event, NoteInput, NoteRef, VoiceCommand};
use crate::midi::{Channel, cc};

/// How long an announced tie waits for its note-on.
const TIE_SECONDS: f64 = 0.05;
/// How long a note lasts at most if it may have zero length.
const DOUBTFUL_SECONDS: f64 = 0.5;

impl NoteInput {
    /// The most events that count as one sample's. More are taken in several goes.
    pub const MAX_EVENTS: usize = 256;

    /// Takes all the `events` of sample `now`, which may be none.
    ///
    /// Controllers come first, then the ends of notes that were sounding, then the rest in order.
    pub fn run(&mut self, now: u64, events: &[Event], out: &mut impl FnMut(VoiceCommand)) {
        if events.is_empty() && self.next_sample() > now {
            return;
        }
        for events in events.chunks(Self::MAX_EVENTS) {
            self.take_controllers(now, events);
            let spent = self.end_sounding_notes(now, events, out);
            self.start_notes(now, events, &spent, out);
        }
        self.held.0.retain(|note| note.deadline() > now);
        self.update_voice(out);
    }

    fn take_controllers(&mut self, now: u64, events: &[Event]) {
        for (index, event) in events.iter().enumerate() {
            match *event {
                Event::Bend(channel, value) => self.channels.set_bend(channel, value),
                Event::Pressure(channel, value) => self.channels.set_pressure(channel, value, now),
                Event::Control(channel, number, value) => {
                    if matches!(number, cc::DATA_MSB) {
                        self.take_late_selection(now, channel, events, index);
                    }
                    if let Some(key) = self.channels.control(channel, number, value, now) {
                        self.announce_tie(now, channel, key);
                    }
                }
                Event::Expression(which, expression, value) => {
                    let notes = self.held.0.iter_mut().chain(&mut self.voiced);
                    notes.filter(|note| note.matches(which)).for_each(|note| note.express(expression, value));
                }
                _ => {}
            }
            if let Event::Bend(channel, _)
            | Event::Pressure(channel, _)
            | Event::Control(channel, cc::EXPRESSION, _) = *event
            {
                self.played_channel = channel;
            }
        }
    }

    /// VST3 hosts may send a data entry (`events[index]`) before the parameter number that it is
    /// for. If it is its channel's only one on this sample, the numbers after it are taken first.
    fn take_late_selection(&mut self, now: u64, channel: Channel, events: &[Event], index: usize) {
        let controls = |events: &'_ [Event], wanted: u8| {
            events.iter().any(|event| matches!(*event, Event::Control(other, number, _) if other == channel && number == wanted))
        };
        let (before, after) = (&events[..index], &events[index + 1..]);
        if controls(before, cc::DATA_MSB) || controls(after, cc::DATA_MSB) {
            return;
        }
        for event in after {
            // 127 deselects, which senders do after their data.
            if let Event::Control(other, number @ cc::NRPN_LSB..=cc::RPN_MSB, value @ ..127) = *event
                && other == channel
                && !controls(before, number)
            {
                self.channels.control(channel, number, value, now);
            }
        }
    }

    /// The announcement may come on the old note's channel or on the new one's.
    fn announce_tie(&mut self, now: u64, channel: Channel, key: u8) {
        let candidates = self.held.0.iter_mut().filter(|note| note.key == key && note.hold == Hold::Key);
        if let Some(note) = candidates
            .filter(|note| note.channel().is_some())
            .max_by_key(|note| note.channel() == Some(channel))
        {
            note.tie_announced = Some(now);
        }
    }

    /// Ends notes from before this sample. Returns, for each event, whether it was a note-off that did.
    fn end_sounding_notes(
        &mut self,
        now: u64,
        events: &[Event],
        out: &mut impl FnMut(VoiceCommand),
    ) -> [bool; Self::MAX_EVENTS] {
        if events.iter().any(|event| matches!(event, Event::NoteOn(..))) {
            self.held.0.retain(|note| !matches!(note.hold, Hold::Doubtful(_)));
        }
        let mut spent = [false; Self::MAX_EVENTS];
        for (event, spent) in events.iter().zip(&mut spent) {
            *spent = matches!(*event, Event::NoteOff(which) if self.note_off(now, which));
        }
        for event in events {
            if self.cut(event) {
                self.update_gate(out);
                out(VoiceCommand::Silence);
            }
        }
        let channels = &self.channels;
        self.held.0.retain(|note| {
            note.hold != Hold::Pedal || note.channel().is_some_and(|channel| channels.pedal(channel))
        });

        self.update_gate(out);
        spent
    }

    fn start_notes(
        &mut self,
        now: u64,
        events: &[Event],
        spent: &[bool],
        out: &mut impl FnMut(VoiceCommand),
    ) {
        let mut started = false;
        for (index, event) in events.iter().enumerate() {
            match *event {
                Event::NoteOn(which, velocity) => {
                    let Some(mut note) = self.new_note(which, velocity, events) else { continue };
                    let is_stray_off = |(event, spent): (&Event, &bool)| {
                        !spent
                            && matches!(*event, Event::NoteOff(off) if off.key.is_some() && note.matches(off))
                    };
                    if events[..index].iter().zip(spent).any(is_stray_off) {
                        note.hold = Hold::Doubtful(self.after(now, DOUBTFUL_SECONDS));
                    }
                    self.add(note);
                    started = true;
                }
                Event::NoteOff(which) if started && !spent[index] => drop(self.note_off(now, which)),
                _ if started => drop(self.cut(event)),
                _ => continue,
            }
            self.update_gate(out);
        }
    }

    /// The note that a note-on starts, with the expression that it is given on the same sample.
    fn new_note(&mut self, which: NoteRef, velocity: u8, events: &[Event]) -> Option<Note> {
        self.serial += 1;
        let owner = Owner::Host(which.channel.unwrap_or_default());
        let mut note =
            Note::new(self.serial, owner, which.key?.min(127), velocity >= self.options.accent_velocity);
        note.id = which.id;
        if let Some(old) = self.held.tied().map(|index| self.held.0[index]) {
            note =
                Note { serial: old.serial, accent: old.accent, volume: old.volume, touch: old.touch, ..note };
        }
        for event in events {
            match *event {
                Event::Expression(target, expression, value) if note.matches(target) => {
                    note.express(expression, value)
                }
                _ => {}
            }
        }
        Some(note)
    }

    /// Puts `note` on top of the list, or in the place of the note that it is tied from.
    fn add(&mut self, note: Note) {
        let Some(index) = self.held.tied() else { return self.held.push(note) };
        let old = std::mem::replace(&mut self.held.0[index], note);
        if let (Some(from), Some(to), Some(since)) = (old.channel(), note.channel(), old.tie_announced) {
            self.channels.inherit(from, to, since);
        }
        if old.key_is_down() && !self.held.0.is_full() {
            self.held.0.insert(index, Note { hold: Hold::Replaced, ..old });
        }
    }

    fn note_off(&mut self, now: u64, which: NoteRef) -> bool {
        let (channels, tie_deadline) = (&self.channels, self.after(now, TIE_SECONDS));
        self.held.lift(which, |note| match note.tie_announced {
            Some(_) => Some(Hold::AwaitingTie(tie_deadline)),
            None => note.channel().is_some_and(|channel| channels.pedal(channel)).then_some(Hold::Pedal),
        })
    }

    /// Removes the notes that a choke or a channel mode message ends. Returns whether all sound must stop.
    fn cut(&mut self, event: &Event) -> bool {
        let channels = &self.channels;
        let meant = |note: &Note| match *event {
            Event::Choke(which) => note.matches(which),
            Event::Control(channel, cc::ALL_SOUND_OFF | cc::ALL_NOTES_OFF.., _) => {
                note.channel().is_some_and(|own| own == channel || channels.master_of(own) == Some(channel))
            }
            _ => false,
        };
        self.held.0.retain(|note| !meant(note));
        let all_sound_off = matches!(event, Event::Control(_, cc::ALL_SOUND_OFF, _));
        all_sound_off
            && self.held.newest().is_none()
            && self.voiced.is_none_or(|note| meant(&note) || note.channel().is_none())
    }

    fn after(&self, now: u64, seconds: f64) -> u64 {
        now + (seconds * self.sample_rate) as u64
    }
}
