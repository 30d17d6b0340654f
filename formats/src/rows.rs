//! Formats that hold a row for each step, where a 303 holds two lists.

use mordant_sequencer::Pattern;

use crate::MAX_CHAIN;

/// How long the patterns are that `steps` steps are cut into: whole bars where a chain has room.
pub(crate) fn part_length(steps: usize, triplet: bool) -> usize {
    const TRIPLET_BAR: usize = 12;
    let longest = Pattern::max_length(triplet);
    if triplet && steps > longest && steps <= MAX_CHAIN * TRIPLET_BAR { TRIPLET_BAR } else { longest }
}
