//! Tests for unknown values: `===`, `!==`, `$isunknown` and the items of a `case` that have an `x`.
//!
//! The model has two values, so such a test never finds an `x`. That is right where none can arrive. Where one can,
//! `assert (y !== 1'bx)` would be proved although a simulator fails it, and so the design is refused.

use super::cell::Cell;
use super::error::Problem;
use super::hierarchy::Flat;
use super::json::Bit;
use super::prune::prune;
use super::registers::{Storage, Trigger};
use super::wiring::Test;
use crate::aig::{Aig, Lit, Reset};
use crate::design::reached;

impl Test<'_> {
    /// `read_verilog` gives no line to the few cells that it makes of `$isunknown`, so that goes by the wire it tests.
    fn title(&self, flat: &Flat<'_>) -> String {
        if let Some(location) = self.cell.location() {
            return format!("the comparison at {location}");
        }
        let operand = |cell: &Cell<'_>| cell.bit("A", 0).ok()?.net();
        let before = |&net: &u32| operand(flat.cells.iter().find(|cell| cell.bit("Y", 0).ok() == Some(Bit::Net(net)))?);
        let mut titles = std::iter::successors(operand(self.cell), before).take(4).map(|net| flat.title(net));
        titles
            .find(|title| !title.contains('$'))
            .map_or_else(|| self.cell.title(), |wire| format!("the test of {wire}"))
    }
}

/// Refuses the first test that one of the `undefined` inputs of the logic can reach, in the same step or a later one.
pub(super) fn refuse_reached(
    flat: &Flat<'_>,
    logic: &Aig,
    storage: &[Storage],
    undefined: &[Lit],
    tests: &[Test<'_>],
) -> Result<(), Problem> {
    if tests.is_empty() || undefined.is_empty() {
        return Ok(());
    }
    // Only the paths matter here, so each stored bit is a plain latch that reads all that can change it.
    let (mut aig, mut latches) = (Aig::new(), vec![None; logic.num_nodes()]);
    for bit in storage {
        latches[bit.value.index()] = Some(aig.latch(Reset::Free));
    }
    let copies = aig.embed(logic, |node| latches[node]);
    let copy = |lit: Lit| copies[lit.index()] ^ lit.is_negated();
    for bit in storage {
        let trigger = if let Trigger::Rising(clock) = bit.trigger { copy(clock) } else { Lit::TRUE };
        let clocked = aig.mux(trigger, copy(bit.data), copy(bit.value));
        let next = aig.mux(copy(bit.is_forced), copy(bit.forced), clocked);
        aig.set_next(copy(bit.value), next);
    }

    // Pruning drops the `x` that Yosys puts on the unused branches of temporaries and of memory ports.
    let operands: Vec<Lit> = tests.iter().flat_map(|test| &test.operands).map(|&lit| copy(lit)).collect();
    let undefined: Vec<Lit> = undefined.iter().map(|&lit| copy(lit)).collect();
    let (pruned, kept) = prune(&aig, &operands, &undefined);
    let sources = undefined.iter().filter_map(|&lit| kept.get(lit)).filter(|lit| !lit.is_const());
    let is_reached = reached(&pruned, sources);
    for test in tests {
        if test.operands.iter().filter_map(|&lit| kept.get(copy(lit))).any(|lit| is_reached[lit.index()]) {
            return Err(Problem::Unsupported(format!(
                "{} tells x from 0 and 1, which is not modelled, and an x or a net without a driver can reach it; \
                 use == or !=, or give the value a definition",
                test.title(flat)
            )));
        }
    }
    Ok(())
}
