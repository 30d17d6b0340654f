//! Turns steps into gate, pitch, accent and slide as a TB-303 does: at a step's start and middle.

use crate::transport::{INSTANT, on_export_grid};

/// What the 303 pattern does to a voice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Signal {
    /// The gate opens.
    Trigger {
        /// The MIDI note.
        note: u8,
        /// Whether it is accented.
        accent: bool,
    },
    /// The pitch glides and the accent changes while the gate stays open.
    Slide {
        /// The MIDI note.
        note: u8,
        /// Whether it is accented.
        accent: bool,
    },
    /// A step's middle passes and the gate stays open.
    Hold,
    /// The gate closes.
    Release,
}

/// A step as it is played, after direction, transposition and scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Played {
    Note { note: u8, accent: bool, slide: bool },
    Tie,
    Rest,
}

#[derive(Clone, Copy, Debug)]
struct Sounding {
    slides: bool,
    /// The present step's closing moment, until it has passed.
    middle: Option<f64>,
    step_end: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Gate(Option<Sounding>);

impl Gate {
    /// When [`Gate::reach`] is due: a step's middle, or just after a next step that failed to come.
    pub fn next_time(&self) -> f64 {
        self.0.map_or(f64::INFINITY, |note| note.middle.unwrap_or(note.step_end + 2.0 * INSTANT))
    }

    /// The end of the present step, if its middle is still to come.
    pub fn undecided_until(&self) -> Option<f64> {
        self.0.filter(|note| note.middle.is_some()).map(|note| note.step_end)
    }

    /// Starts a step that lasts from `start` to `end`. It may not be the one that the last middle
    /// expected, since a pattern can be edited or changed in between.
    pub fn start(
        &mut self,
        step: Played,
        (start, end): (f64, f64),
        gate_pct: f32,
        out: &mut impl FnMut(Signal),
    ) {
        if self.undecided_until().is_some() || !self.leads_into(Some(step)) {
            self.reach(Some(step), out);
        }
        let slides = match (step, self.0) {
            (Played::Note { note, accent, slide }, sounding) => {
                out(if sounding.is_some() {
                    Signal::Slide { note, accent }
                } else {
                    Signal::Trigger { note, accent }
                });
                slide
            }
            (Played::Tie, Some(sounding)) => sounding.slides,
            _ => return,
        };
        let open_for = on_export_grid((end - start) * f64::from(gate_pct) / 100.0);
        self.0 = Some(Sounding { slides, middle: Some(end.min(start + open_for)), step_end: end });
    }

    /// Closes the gate unless the note leads into `next`.
    pub fn reach(&mut self, next: Option<Played>, out: &mut impl FnMut(Signal)) {
        if !self.leads_into(next) {
            self.close(out);
        } else if let Some(note) = &mut self.0 {
            note.middle = None;
            out(Signal::Hold);
        }
    }

    fn leads_into(&self, next: Option<Played>) -> bool {
        match (self.0, next) {
            (Some(_), Some(Played::Tie)) => true,
            (Some(note), Some(Played::Note { .. })) => note.slides,
            _ => false,
        }
    }

    /// Closes the gate and forgets any slide.
    pub fn close(&mut self, out: &mut impl FnMut(Signal)) {
        if self.0.take().is_some() {
            out(Signal::Release);
        }
    }

    /// Carries the note over a jump of `quarters`.
    pub fn shift(&mut self, quarters: f64) {
        if let Some(note) = &mut self.0 {
            note.middle = note.middle.map(|middle| middle + quarters);
            note.step_end += quarters;
        }
    }

    /// The end of the present step, if a note sounds.
    pub fn step_end(&self) -> Option<f64> {
        self.0.map(|note| note.step_end)
    }
}
