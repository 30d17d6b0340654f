//! A chain's notes, with no host and no samples.

use crate::gate::Gate;
use crate::lanes::Setup;
use crate::midi::{Channel, Message};
use crate::output::Overlapping;
use crate::score::{Context, Cue, Score};
use crate::transport::{INSTANT, Meter};
use crate::{Bank, Feel, Pattern, Selection, Slot};

/// What the notes-out port sends on channel 1 while `patterns` repeat for `quarters` quarter notes and
/// then stop. Each message comes with its time in quarter notes. There may be more than a chain holds.
pub fn perform(patterns: &[Pattern], feel: Feel, quarters: f64) -> Vec<(f64, Message)> {
    const CHAIN: usize = 4;
    let mut chains = patterns.chunks(CHAIN).cycle().peekable();
    let chain = chains.next().unwrap_or_default();
    let mut context =
        Context { bank: Bank::starting_with(chain), feel: feel.limited(), ..Context::default() };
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
            // The next chain waits in the slots that the playing one does not use.
            if let Some(chain) = chains.next_if(|_| score.queued().is_none()) {
                let slot = Slot::at(CHAIN - score.selection().slot.index());
                context.bank.store(slot, chain);
                score.request(Selection::new(slot, chain.len()), time, &context);
            }
        }
    }
}
