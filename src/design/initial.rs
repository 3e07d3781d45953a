//! Finds the `initial` statements of a file that does not mark them.

use std::collections::BTreeSet;

use crate::aig::ternary::Ternary;
use crate::aig::{Aig, Lit, Signal};

/// The properties and constraints that are idle after step 0, as they hang on a latch that tells the first step.
pub(super) fn checks(aig: &Aig) -> BTreeSet<Signal> {
    let mut markers = aig
        .latches()
        .iter()
        .filter(|latch| latch.next().is_const() && latch.reset().value() == Some(!latch.next()))
        .peekable();
    if markers.peek().is_none() {
        return BTreeSet::new();
    }
    let mut later = Ternary::new(aig);
    for latch in markers {
        later.set(latch, Some(latch.next() == Lit::TRUE));
    }
    later.evaluate(aig, 0..aig.num_nodes());
    let idle = |lits: &[Lit], value: bool| {
        (0..lits.len()).filter(|&at| later.get(lits[at]) == Some(value)).collect::<Vec<_>>()
    };
    let bads = idle(aig.safety(), false).into_iter().map(Signal::Bad);
    bads.chain(idle(aig.constraints(), true).into_iter().map(Signal::Constraint)).collect()
}
