//! A chain's notes, with no host and no samples.

use crate::gate::Gate;
use crate::lanes::Setup;
use crate::midi::{Channel, Message};
use crate::output::Overlapping;
use crate::score::{Context, Cue, Score};
use crate::transport::{INSTANT, Meter};
use crate::{Bank, Feel, Pattern, Selection, Slot};

/// What the notes-out port sends on channel 1 while `chain` repeats for `quarters` quarter notes and
/// then stops. Each message comes with its time in quarter notes. A chain has at most four patterns;
/// any further ones are not played.
pub fn perform(chain: &[Pattern], feel: Feel, quarters: f64) -> Vec<(f64, Message)> {
    let context = Context { bank: Bank::starting_with(chain), feel: feel.limited(), ..Context::default() };
    let mut score = Score::new(&Setup::default(), Selection::new(Slot::FIRST, chain.len()), Meter::default());
    let (mut gate, mut notes, mut messages) = (Gate::default(), Overlapping::default(), Vec::new());
    loop {
        let time = score.next_time(&context).min(gate.next_time()).min(quarters);
        let mut send =
            |signal| notes.send(signal, Channel::FIRST, &mut |message| messages.push((time, message)));
        if !quarters.is_finite() || time >= quarters - INSTANT {
            gate.close(&mut send);
            return messages;
        } else if gate.next_time() <= time + INSTANT {
            let next = gate.undecided_until().and_then(|step_end| score.peek(step_end, &context));
            gate.reach(next.map(|(step, _)| step), &mut send);
        } else {
            score.advance(time, &context, &mut |cue| {
                if let Cue::Step { step, end } = cue {
                    gate.start(step, (time, end), context.feel.gate_pct, &mut send);
                }
            });
        }
    }
}
