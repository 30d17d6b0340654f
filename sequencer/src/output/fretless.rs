//! Slides as pitch bend and note ties, after Rob Fielding's "An Ideal MIDI-Compatible Protocol".

use mordant_dsp::{Settings, glide};

use super::velocity;
use crate::Signal;
use crate::midi::{self, Channel, Message, cc, parameter};

/// The time between the bends of a slide: as many as a MIDI cable carries.
const BEND_SECONDS: f64 = 0.001;
/// A slide ends when it is this close to its note, in semitones.
const ARRIVED: f64 = 0.002;

/// The choices of the fretless style.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fretless {
    /// The first channel of the span that notes take turns on.
    pub first: Channel,
    /// The last channel of the span.
    pub last: Channel,
    /// The bend range that is announced and used, in semitones.
    pub bend_range: u8,
    /// Whether a slide that outruns the range announces its next note as a tie.
    pub ties: bool,
}

impl Fretless {
    fn range(self) -> f64 {
        self.bend_range.clamp(1, 96).into()
    }
}

#[derive(Clone, Copy, Debug)]
struct Note {
    channel: Channel,
    key: u8,
    velocity: u8,
    bend: u16,
}

#[derive(Clone, Copy, Debug)]
struct Glide {
    from: f64,
    to: f64,
    start: u64,
    next_bend: u64,
}

#[derive(Debug)]
pub(super) struct Writer {
    sample_rate: f64,
    /// The latest note. After its note-off it still takes bends, since it may be releasing.
    note: Option<Note>,
    open: bool,
    /// The note before it, while the two overlap.
    leaving: Option<Note>,
    accent: bool,
    pitch: f64,
    glide: Option<Glide>,
    /// For each channel, the count of notes at its last one.
    last_used: [u64; Channel::COUNT],
    notes_sent: u64,
}

impl Writer {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            note: None,
            open: false,
            leaving: None,
            accent: false,
            pitch: 0.0,
            glide: None,
            last_used: [0; Channel::COUNT],
            notes_sent: 0,
        }
    }

    pub fn send(
        &mut self,
        signal: Signal,
        now: u64,
        style: Fretless,
        settings: &Settings,
        out: &mut impl FnMut(Message),
    ) {
        match (signal, self.note.filter(|_| self.open)) {
            (Signal::Slide { note, accent }, Some(sounding)) => {
                if std::mem::replace(&mut self.accent, accent) != accent {
                    out(self.expression(sounding.channel));
                }
                let from = self.glide.map_or(self.pitch, |glide| self.reached(glide, now, settings));
                self.glide = Some(Glide { from, to: note.into(), start: now, next_bend: now });
            }
            (Signal::Trigger { note, accent } | Signal::Slide { note, accent }, _) => {
                self.end_all(out);
                (self.accent, self.pitch) = (accent, note.into());
                self.start(note, self.free_channel(style), style, out);
            }
            (Signal::Hold, _) => self.end_overlap(out),
            (Signal::Release, _) => self.close(out),
        }
    }

    pub fn next_sample(&self) -> u64 {
        self.glide.map_or(u64::MAX, |glide| glide.next_bend)
    }

    pub fn run(&mut self, now: u64, style: Fretless, settings: &Settings, out: &mut impl FnMut(Message)) {
        let (Some(glide), Some(note)) = (self.glide.filter(|glide| glide.next_bend <= now), self.note) else {
            return;
        };
        self.end_overlap(out);
        self.pitch = self.reached(glide, now, settings);
        self.glide =
            Some(Glide { next_bend: now + (BEND_SECONDS * self.sample_rate).ceil() as u64, ..glide });
        if (self.pitch - glide.to).abs() < ARRIVED {
            (self.pitch, self.glide) = (glide.to, None);
        }
        let beyond = (self.pitch - f64::from(note.key)).abs() > style.range();
        if beyond && self.open {
            return self.rename(note, glide.to, style, out);
        }
        let bend = self.bend_from(note.key, style);
        if bend != note.bend {
            self.note = Some(Note { bend, ..note });
            out(bend_message(note.channel, bend));
        }
    }

    pub fn end_all(&mut self, out: &mut impl FnMut(Message)) {
        self.close(out);
        self.glide = None;
    }

    fn reached(&self, slide: Glide, now: u64, settings: &Settings) -> f64 {
        glide(settings, slide.from, slide.to, now.saturating_sub(slide.start) as f64 / self.sample_rate)
    }

    /// Continues on a new note, as far towards `target` as the range allows.
    fn rename(&mut self, old: Note, target: f64, style: Fretless, out: &mut impl FnMut(Message)) {
        let key =
            target.min((self.pitch + style.range()).floor()).max((self.pitch - style.range()).ceil()) as u8;
        let channel = self.free_channel(style);
        if style.ties {
            midi::nrpn(old.channel, parameter::NOTE_TIE, old.key).into_iter().for_each(&mut *out);
        }
        // Without a tie the notes overlap where they can, so that a mono synth plays them legato.
        self.leaving = Some(old);
        if style.ties || channel == old.channel {
            self.end_overlap(out);
        }
        self.start(key, channel, style, out);
    }

    fn end_overlap(&mut self, out: &mut impl FnMut(Message)) {
        if let Some(note) = self.leaving.take() {
            out(note_off(note));
        }
    }

    /// The channel of the span that has been silent longest.
    fn free_channel(&self, style: Fretless) -> Channel {
        let span = style.first.min(style.last).index()..=style.first.max(style.last).index();
        span.min_by_key(|channel| self.last_used[*channel]).map_or(style.first, Channel::at)
    }

    fn start(&mut self, key: u8, channel: Channel, style: Fretless, out: &mut impl FnMut(Message)) {
        let note = Note { channel, key, velocity: velocity(self.accent), bend: self.bend_from(key, style) };
        let [msb, lsb] = parameter::BEND_RANGE;
        for (number, value) in
            [(cc::RPN_MSB, msb), (cc::RPN_LSB, lsb), (cc::DATA_MSB, style.range() as u8), (cc::DATA_LSB, 0)]
        {
            out(midi::message(midi::CONTROL, channel, number, value));
        }
        out(self.expression(channel));
        out(bend_message(channel, note.bend));
        out(midi::message(midi::NOTE_ON, channel, key, note.velocity));
        self.notes_sent += 1;
        self.last_used[channel.index()] = self.notes_sent;
        (self.note, self.open) = (Some(note), true);
    }

    fn close(&mut self, out: &mut impl FnMut(Message)) {
        self.end_overlap(out);
        if let Some(note) = self.note.filter(|_| std::mem::take(&mut self.open)) {
            out(note_off(note));
        }
    }

    /// An accent is also sent as pressure, since a slide has no note-on to carry a new velocity.
    fn expression(&self, channel: Channel) -> Message {
        midi::message(midi::PRESSURE, channel, if self.accent { 127 } else { 0 }, 0)
    }

    fn bend_from(&self, key: u8, style: Fretless) -> u16 {
        let centre = f64::from(midi::BEND_CENTRE);
        (centre + centre * (self.pitch - f64::from(key)) / style.range()).round().clamp(0.0, 16383.0) as u16
    }
}

fn bend_message(channel: Channel, bend: u16) -> Message {
    let [msb, lsb] = midi::split(bend);
    midi::message(midi::BEND, channel, lsb, msb)
}

fn note_off(note: Note) -> Message {
    midi::message(midi::NOTE_OFF, note.channel, note.key, note.velocity)
}
