//! Makes the constraints of the newest frame known, so that its later gates can merge under them.

use bitvec::prelude::*;

use crate::frames::Frames;
use crate::graph::Lit;
use crate::plan::{Conjunct, Plan, read};

/// Asserts the constraints on the raw inputs, once the prelude is complete.
pub(super) fn assert_raw(frames: &mut Frames) {
    let Frames { plan, map, conjuncts, facts, .. } = frames;
    debug_assert!(map[plan.prelude.clone()].iter().all(|lit| !lit.is_none()), "the prelude is not complete");
    let raw = || plan.conjuncts.iter().map(|conjunct| read(map, conjunct.raw));
    conjuncts.set(raw());
    facts.set(raw());
}

pub(super) fn are_asserted(frames: &Frames) -> bool {
    !frames.conjuncts.of(frames.now()..frames.count()).is_empty()
}

/// Lets structural hashing answer with a constant for a later gate that repeats a constraint.
pub(super) fn hash_as_constants(frames: &mut Frames) {
    for &lit in frames.conjuncts.of(frames.now()..frames.count()) {
        if let Some([a, b]) = frames.graph.fanins(lit.node()) {
            frames.graph.record(a, b, Lit::TRUE ^ lit.is_negated());
        }
    }
}

/// Restates the constraints on the wires, and picks the form of each that windows are told.
pub(super) fn restate(frames: &mut Frames) {
    let Frames { plan, map, restated, facts, .. } = frames;
    restated.set(plan.conjuncts.iter().map(|conjunct| read(map, conjunct.restated)));
    // A conjunct that ties two inputs says nothing more once they have merged, and would only spoil patterns.
    let tainted = reads_merged_input(plan, map);
    let form = |&Conjunct { raw, restated }| if tainted[raw.node() as usize] { restated } else { raw };
    facts.set(plan.conjuncts.iter().map(|conjunct| read(map, form(conjunct))));
}

/// The slots of the prelude that read an input whose wire has merged.
fn reads_merged_input(plan: &Plan, map: &[Lit]) -> BitVec {
    let mut tainted = bitvec![0; plan.prelude.end];
    for wire in plan.wires.clone() {
        let source = plan.fanins[wire][0].node() as usize;
        tainted.set(source, plan.inputs.contains(&source) && map[wire] != map[source]);
    }
    for slot in plan.prelude.clone() {
        let reads = plan.fanins[slot].iter().any(|fanin| tainted[fanin.node() as usize]);
        tainted.set(slot, reads);
    }
    tainted
}
