//! Drives the sequencer and the note input as the engine does, and logs what comes out.

use assert_no_alloc::{assert_no_alloc, permit_alloc};
use fastrand::Rng;
use mordant_sequencer::lanes::{Action, Function, Lane, Setup};
use mordant_sequencer::midi::{Channel, Message};
use mordant_sequencer::*;

pub const RATE: f64 = 48_000.0;
/// Samples at 120 BPM.
pub const STEP: u64 = 6_000;
pub const BAR: u64 = 16 * STEP;

pub fn pattern(time: &str, pitch: &str) -> Pattern {
    let (triplet, time) = (time.ends_with('T'), time.replace([' ', 'T'], ""));
    let json = serde_json::json!({ "length": time.len(), "time": time, "pitch": pitch, "triplet": triplet });
    serde_json::from_value(json).unwrap()
}

/// `length` plain notes that rise by semitones from `first`.
pub fn rising(first: i32, length: i32) -> Pattern {
    Pattern::from_steps((first..first + length).map(|note| Step::Note(Pitch::from_note(note))), false)
}

pub fn random_pattern(rng: &mut Rng) -> Pattern {
    let times: Vec<Time> = (0..rng.usize(1..=16))
        .map(|_| [Time::Note, Time::Note, Time::Tie, Time::Rest][rng.usize(..4)])
        .collect();
    // Few keys, so that slides often join equal pitches.
    let pitch = |rng: &mut Rng| Pitch {
        key: Key::new([0, 0, 3, 12][rng.usize(..4)]).unwrap(),
        down: rng.u8(..6) == 0,
        up: rng.u8(..6) == 0,
        accent: rng.bool(),
        slide: rng.bool(),
    };
    let pitches: Vec<Pitch> = (0..rng.usize(..=16)).map(|_| pitch(rng)).collect();
    Pattern::from_lists(&times, &pitches, rng.u8(..4) == 0)
}

/// A note on MIDI channel 2 whose key is 36 plus `offset`.
pub fn midi_note(offset: i32) -> Action {
    Action::new(Function::Note { velocity: 90, length_pct: 50, channel: Some(Channel::at(1)) }, offset as f32)
}

/// A lane of [`midi_note`]s whose offsets count its steps from 1.
pub fn counting(steps: i32) -> Lane {
    Lane::of((1..=steps).map(midi_note))
}

pub fn setup(lanes: impl IntoIterator<Item = Lane>) -> Setup {
    let mut setup = Setup::default();
    setup.lanes.iter_mut().zip(lanes).for_each(|(slot, lane)| *slot = lane);
    setup
}

pub struct Rig {
    pub sequencer: Sequencer,
    pub now: u64,
    pub position: f64,
    pub log: Vec<(u64, Output)>,
}

impl Rig {
    pub fn new(patterns: &[Pattern], setup: &Setup) -> Self {
        let mut sequencer = Sequencer::new(RATE, 4096);
        sequencer.load(&Bank::starting_with(patterns), setup);
        Self { sequencer, now: 0, position: 0.0, log: Vec::new() }
    }

    pub fn of_chain(chain: &[Pattern]) -> Self {
        let mut rig = Self::new(chain, &Setup::default());
        rig.select(0, chain.len());
        rig
    }

    pub fn select(&mut self, slot: usize, count: usize) {
        self.sequencer.select(Selection::new(Slot::at(slot), count), self.now);
    }

    /// Runs `act` as the audio thread would.
    pub fn with<T>(&mut self, act: impl FnOnce(&mut Sequencer, u64, &mut dyn FnMut(Output)) -> T) -> T {
        assert_no_alloc(|| {
            act(&mut self.sequencer, self.now, &mut |output| {
                permit_alloc(|| self.log.push((self.now, output)))
            })
        })
    }

    pub fn block(&mut self, length: u64, transport: &Transport) {
        let end = self.now + length;
        self.with(|sequencer, now, mut out| sequencer.begin_block(now, length as usize, transport, &mut out));
        while self.now < end {
            self.with(|sequencer, now, mut out| sequencer.run(now, &mut out));
            assert!(self.sequencer.next_sample() > self.now, "something due was left unplayed");
            self.now = self.sequencer.next_sample().min(end);
        }
    }

    /// Plays on at 120 BPM.
    pub fn play(&mut self, samples: u64) -> &mut Self {
        self.play_in_blocks(samples, || 500)
    }

    pub fn play_in_blocks(&mut self, samples: u64, mut block: impl FnMut() -> u64) -> &mut Self {
        let (start, position) = (self.now, self.position);
        while self.now < start + samples {
            self.block(block().min(start + samples - self.now), &Transport::playing_at(self.position, 120.0));
            self.position = position + (self.now - start) as f64 / (4 * STEP) as f64;
        }
        self
    }

    pub fn stop(&mut self) -> &mut Self {
        self.block(500, &Transport::default());
        self
    }

    pub fn signals(&self) -> Vec<(u64, Signal)> {
        let signal = |(at, output): &(u64, Output)| match output {
            Output::Pattern(signal) if *signal != Signal::Hold => Some((*at, *signal)),
            _ => None,
        };
        self.log.iter().filter_map(signal).collect()
    }

    /// When each of the pattern's notes starts, and its pitch.
    pub fn onsets(&self) -> Vec<(u64, u8)> {
        let onset = |(at, signal)| match signal {
            Signal::Trigger { note, .. } | Signal::Slide { note, .. } => Some((at, note)),
            _ => None,
        };
        self.signals().into_iter().filter_map(onset).collect()
    }

    pub fn notes(&self) -> Vec<u8> {
        self.onsets().into_iter().map(|(_, note)| note).collect()
    }

    pub fn midi(&self) -> Vec<(u64, Message)> {
        self.log
            .iter()
            .filter_map(
                |(at, output)| if let Output::Midi(message) = output { Some((*at, *message)) } else { None },
            )
            .collect()
    }

    /// When each [`midi_note`] starts, and its offset.
    pub fn lane_onsets(&self) -> Vec<(u64, i32)> {
        self.midi()
            .into_iter()
            .filter(|(_, message)| message[0] == 0x91)
            .map(|(at, message)| (at, i32::from(message[1]) - 36))
            .collect()
    }

    /// The offset of the [`midi_note`] on each sixteenth, or 0 where there is none.
    pub fn lane_steps(&self) -> Vec<i32> {
        let mut steps = vec![0; self.now.div_ceil(STEP) as usize];
        for (at, offset) in self.lane_onsets() {
            assert_eq!(
                (at % STEP, steps[(at / STEP) as usize]),
                (0, 0),
                "a note off the grid, or two on one step"
            );
            steps[(at / STEP) as usize] = offset;
        }
        steps
    }

    /// Stops, then checks that gates and notes opened and closed in turn and that none is left.
    pub fn assert_nothing_hangs(&mut self) {
        self.stop();
        let (mut gate, mut notes) = (false, std::collections::HashMap::<(u8, u8), i32>::new());
        for (at, output) in &self.log {
            let (note, change) = match *output {
                Output::Pattern(signal) => {
                    assert_eq!(gate, !matches!(signal, Signal::Trigger { .. }), "{signal:?} at {at}");
                    gate = signal != Signal::Release;
                    continue;
                }
                Output::VoiceOn { key, .. } => ((16, key), 1),
                Output::VoiceOff { key } => ((16, key), -1),
                Output::Midi([status @ 0x80..0xA0, key, _]) => {
                    ((status & 15, key), if status < 0x90 { -1 } else { 1 })
                }
                _ => continue,
            };
            *notes.entry(note).or_default() += change;
            assert!(notes[&note] >= 0, "a stray note-off at {at}");
        }
        assert!(!gate && notes.values().all(|open| *open == 0), "a note hangs");
    }
}

/// Feeds timed events to a note input until nothing more is due.
pub fn hear_events(input: &mut NoteInput, events: &[(u64, Event)]) -> Vec<(u64, VoiceCommand)> {
    let (mut heard, mut instants) = (Vec::new(), events.chunk_by(|a, b| a.0 == b.0).peekable());
    loop {
        let now = instants.peek().map_or(u64::MAX, |instant| instant[0].0).min(input.next_sample());
        if now == u64::MAX {
            return heard;
        }
        let instant = instants.next_if(|instant| instant[0].0 == now).unwrap_or_default();
        let events: Vec<Event> = instant.iter().map(|(_, event)| *event).collect();
        assert_no_alloc(|| {
            input.run(now, &events, &mut |command| permit_alloc(|| heard.push((now, command))))
        });
    }
}

pub fn events(messages: &[(u64, Message)]) -> Vec<(u64, Event)> {
    messages.iter().map(|(at, message)| (*at, Event::from_midi(*message).unwrap())).collect()
}

pub fn hear(messages: &[(u64, Message)]) -> Vec<(u64, VoiceCommand)> {
    hear_events(&mut NoteInput::new(RATE), &events(messages))
}

pub fn trigger(note: u8, accent: bool) -> VoiceCommand {
    VoiceCommand::Trigger { note, bend: 0.0, accent }
}

pub fn slide(note: u8, accent: bool) -> VoiceCommand {
    VoiceCommand::Slide { note, bend: 0.0, accent }
}
