//! The audio thread's part of the soak: a careless player in a restless host.

use anyhow::{Result, ensure};
use clack_host::events::event_types::NoteExpressionType::{
    Brightness, Expression, Pan, Pressure, Tuning, Vibrato, Volume,
};
use fastrand::Rng;
use mordant_tests::{Blocks, Cycle, Event, Param, Processor, Recording, Timed, Transport, Wrap, peak};

const EVENTS_PER_SECOND: f64 = 80.0;
const SUSTAIN_PEDAL: u8 = 64;
/// Data entry, the parameter numbers, the pedal, all-off, and some that turn knobs.
const TELLING_CONTROLLERS: [u8; 13] = [6, 38, 98, 99, 100, 101, SUSTAIN_PEDAL, 120, 121, 123, 11, 71, 74];
/// Values that make those into RPN 0, an MPE set-up or a note tie.
const TELLING_VALUES: [u8; 5] = [0, 6, 9, 71, 127];
/// 36 dB over full scale. With every gain at its top the voice can be loud, but it must not run away.
const BOUND: f32 = 64.0;
const SILENT: f32 = 1e-4;

pub struct Performer {
    rng: Rng,
    params: Vec<Param>,
    /// The channel and key of each note that is down.
    held: Vec<(u8, u8)>,
    open_notes_out: isize,
    pub tally: Tally,
}

/// What has happened so far.
#[derive(Default)]
pub struct Tally {
    pub seconds: f64,
    pub audible_seconds: f64,
    pub blocks: usize,
    pub events_in: usize,
    pub notes_out: usize,
    /// Only notes that start while there is more than one voice get one.
    pub note_ends: usize,
    /// Gestures that the plugin sent, which only its editor starts.
    pub edits: usize,
    pub peak: f32,
}

impl Performer {
    pub fn new(rng: Rng, params: Vec<Param>) -> Self {
        Self { rng, params, held: Vec::new(), open_notes_out: 0, tally: Tally::default() }
    }

    /// Upsets the transport, then plays up to a second of random events.
    pub fn play_scene(&mut self, audio: &mut Processor) -> Result<()> {
        self.upset_host(audio);
        let seconds = 0.05 + 0.95 * self.rng.f64();
        let frames = (seconds * audio.rate()) as usize;
        let mut times: Vec<_> =
            (0..(seconds * EVENTS_PER_SECOND) as usize).map(|_| self.frame(frames)).collect();
        times.sort_unstable();
        let mut events: Vec<_> = times.into_iter().map(|frame| (frame, self.event())).collect();
        // Half of the scenes go to one voice at some point, and the rest to a few or to many.
        let voices_above_one = pick(&mut self.rng, &[0.0, 0.0, 0.0, 1.0, 3.0, 15.0]);
        events.push((self.frame(frames), self.setting("Voices", voices_above_one)));
        self.render(audio, frames, &events).map(drop)
    }

    /// Lifts each key and pedal, stops the transport, and checks that nothing goes on sounding.
    ///
    /// It sends no all-notes-off and keeps the play mode, since either would hide a stuck note.
    pub fn fall_silent(&mut self, audio: &mut Processor) -> Result<()> {
        let mut events: Vec<_> = self.held.drain(..).map(|(channel, key)| Event::off(channel, key)).collect();
        events.extend((0..16).map(|channel| Event::cc(channel, SUSTAIN_PEDAL, 0)));
        // Echoes may rightly last for minutes, and a low volume would hide a note. A latch holds keys as a pedal does.
        let settings = [
            ("Delay Level", 0.0),
            ("Delay Feedback", 0.0),
            ("Delay Time", 0.0),
            ("Volume", 0.9),
            ("Arp Latch", 0.0),
        ];
        // Each goes by way of another value, since a controller's override lasts until the parameter moves.
        events.extend(settings.map(|(name, _)| self.setting(name, 1.0)));
        self.render(audio, 1, &events.into_iter().map(|event| (0, event)).collect::<Vec<_>>())?;
        audio.transport = Some(Transport::default());
        let second = audio.rate() as usize;
        self.render(audio, second, &settings.map(|(name, value)| (0, self.setting(name, value))))?;
        let left_over = peak(&self.render(audio, second / 10, &[])?.left);
        ensure!(left_over < SILENT, "a note is stuck: the output peaks at {left_over}");
        ensure!(self.open_notes_out == 0, "{} notes that were sent out never ended", self.open_notes_out);
        Ok(())
    }

    fn render(&mut self, audio: &mut Processor, frames: usize, events: &[Timed]) -> Result<Recording> {
        let recording = audio.render(frames, events, || ());
        let (seconds, peak) =
            (frames as f64 / audio.rate(), peak(&recording.left).max(peak(&recording.right)));
        ensure!(peak < BOUND, "the output ran away to {peak}");
        self.open_notes_out += recording.open_notes();
        let tally = &mut self.tally;
        tally.seconds += seconds;
        tally.audible_seconds += if peak > SILENT { seconds } else { 0.0 };
        tally.blocks += recording.block_times.len();
        tally.events_in += events.len();
        tally.notes_out += recording.note_ons().len();
        tally.note_ends +=
            recording.events.iter().filter(|(_, event)| matches!(event, Event::NoteEnd(_))).count();
        tally.edits +=
            recording.events.iter().filter(|(_, event)| matches!(event, Event::GestureEnd(_))).count();
        tally.peak = tally.peak.max(peak);
        Ok(recording)
    }

    fn upset_host(&mut self, audio: &mut Processor) {
        let rng = &mut self.rng;
        audio.blocks =
            if rng.bool() { Blocks::Random(rng.fork()) } else { Blocks::Fixed(16 << rng.usize(..9)) };
        let transport = audio.transport.get_or_insert_default();
        match rng.usize(..20) {
            0..4 => transport.playing = true,
            4 => transport.playing = false,
            5..7 => transport.beats = rng.f64() * 1000.0 - 8.0,
            7..9 => transport.bpm = 60.0 + 140.0 * rng.f64(),
            9 => transport.bpm = 999f64.powf(rng.f64()),
            10..12 => {
                let start = transport.beats.floor();
                let wrap = [Wrap::SplitsBlock, Wrap::SendsEvent, Wrap::SaysNothing][rng.usize(..3)];
                transport.cycle = Some(Cycle { beats: start..start + 1.0 + 3.0 * rng.f64(), wrap });
            }
            12 => transport.cycle = None,
            13 if rng.bool() => audio.transport = None,
            14 if rng.bool() => audio.reset(),
            _ => {}
        }
    }

    /// Half of the frames lie on a coarse grid, so that events often coincide.
    fn frame(&mut self, frames: usize) -> usize {
        let frame = self.rng.usize(..frames);
        if self.rng.bool() { frame / 2048 * 2048 } else { frame }
    }

    fn event(&mut self) -> Event {
        let rng = &mut self.rng;
        let channel = if rng.bool() { 0 } else { rng.u8(..16) };
        let key = if rng.bool() { rng.u8(34..40) } else { rng.u8(..128) };
        match rng.usize(..20) {
            0..4 => {
                self.held.push((channel, key));
                Event::on(channel, key, rng.u8(1..128))
            }
            4..9 if !self.held.is_empty() => {
                let (channel, key) = self.held.swap_remove(rng.usize(..self.held.len()));
                Event::off(channel, key)
            }
            4..9 => Event::off(channel, key),
            9 => Event::bend(channel, rng.i16(-8192..8192)),
            10 => Event::cc(channel, rng.u8(..128), rng.u8(..128)),
            11 => Event::cc(channel, pick(rng, &TELLING_CONTROLLERS), pick(rng, &TELLING_VALUES)),
            12 => Event::Midi([pick(rng, &[0xA0, 0xC0, 0xD0]) | channel, key, rng.u8(..128)]),
            13 => {
                let kind = pick(rng, &[Volume, Pan, Tuning, Vibrato, Expression, Brightness, Pressure]);
                let value = if kind == Tuning { 240.0 * rng.f64() - 120.0 } else { rng.f64() };
                Event::Expression(Event::note(channel, key), kind, value)
            }
            14 => Event::SysEx(
                [0xF0].into_iter().chain((0..key).map(|_| rng.u8(..128))).chain([0xF7]).collect(),
            ),
            _ => self.automation(),
        }
    }

    fn automation(&mut self) -> Event {
        let rng = &mut self.rng;
        let param = &self.params[rng.usize(..self.params.len())];
        match rng.usize(..10) {
            0 if param.group == "Panel" => Event::Modulation(param.id, rng.f64() - 0.5),
            0..4 => Event::Param(param.id, param.default),
            4 => Event::Param(param.id, pick(rng, &[0.0, param.max])),
            _ => Event::Param(param.id, rng.f64() * param.max),
        }
    }

    fn setting(&self, name: &str, value: f64) -> Event {
        let param =
            self.params.iter().find(|param| param.name == name).expect("the plugin has this parameter");
        Event::Param(param.id, value)
    }
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}
