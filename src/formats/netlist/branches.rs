//! The branches of the source that an undefined value can decide, as literals of the finished design.

use rustc_hash::FxHashSet;

use super::cycle::Cycle;
use super::prune::Copies;
use crate::aig::{Aig, Lit};
use crate::design::{Branch, Details, Note, reached};

/// Takes branches of the logic between the registers into the cycle, where a select has a literal for each half.
pub(super) fn in_cycle(branches: &[Branch], cycle: &mut Cycle, clock: Option<Lit>) -> Vec<Branch> {
    let shown: Vec<Lit> = branches.iter().map(|branch| cycle.show(branch.select)).collect();
    // The logic of neither half reads the clock, so what does is the choice between the halves.
    let reads_clock = cycle.aig.fanout_cone(clock);
    let mut halves = Vec::new();
    for (branch, select) in branches.iter().zip(shown) {
        let mut waiting = vec![select];
        while let Some(select) = waiting.pop() {
            if reads_clock[select.index()] {
                waiting.extend(cycle.aig.fanins(select).into_iter().flatten());
            } else {
                halves.push(Branch { select, location: branch.location.clone() });
            }
        }
    }
    halves
}

/// Those of the branches of a cycle that are left after pruning, and that an undefined value can reach.
pub(super) fn on_undefined(branches: Vec<Branch>, aig: &Aig, copies: &Copies, details: &Details) -> Vec<Branch> {
    let (is_reached, mut seen) = (reached(aig, details.left_open()), FxHashSet::default());
    let mut found = Vec::new();
    for Branch { select, location } in branches {
        if let Some(select) = copies.get(select).filter(|lit| is_reached[lit.index()] && seen.insert(lit.node())) {
            found.push(Branch { select, location });
        }
    }
    // A derived clock samples further copies of the logic, whose selects are not known here. So the undefined values
    // that reach a branch count as its select themselves, and excuse nothing.
    if details.notes.iter().any(|note| matches!(note, Note::DerivedClock { .. })) {
        let is_read = aig.cone(found.iter().map(|branch| branch.select));
        for (&select, origin) in details.undefined.iter().zip(&details.origins) {
            if is_read[select.index()] && seen.insert(select.node()) {
                found.push(Branch { select, location: origin.location.clone() });
            }
        }
    }
    found
}
