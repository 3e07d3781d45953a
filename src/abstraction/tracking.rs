//! The real circuit with the base circuit and the taints running beside it, so that a proof about those carries over.

use super::base::Base;
use super::taint::Tainted;
use crate::aig::{Aig, Lit, Node, Reset};
use crate::plan::{Plan, read};

#[derive(Debug)]
pub(crate) struct Tracking {
    /// The real circuit, with more latches and gates.
    pub circuit: Aig,
    /// That each signal has the value of its base literal unless it is tainted. Together they are inductive.
    pub claims: Vec<Lit>,
    /// The literal of each latch of the abstraction.
    pub latches: Vec<Lit>,
}

impl Tracking {
    /// `plan` is that of `real`, and `kept` has the positions of the abstraction's latches in the circuit with taints.
    pub(super) fn new(real: &Aig, plan: &Plan, base: &Base, tainted: &mut Tainted, kept: &[usize]) -> Tracking {
        let taints: Vec<Lit> = (0..plan.len()).map(|slot| tainted.taint(slot)).collect();
        let real_lit = |slot: usize| Lit::new(plan.nodes[slot], false);
        // A base latch needs a copy only if it is read and can go another way than the real one.
        let needs_copy =
            |latch: usize| base.partners[latch] == latch && taints[plan.latches.start + latch] != Lit::FALSE;
        let known = |node: usize| match tainted.aig.node(node as u32)? {
            Node::Input(position) => Some(real_lit(plan.inputs.start + position as usize)),
            Node::Latch(position) => {
                let latch = position as usize;
                (latch < plan.latches.len() && !needs_copy(latch)).then(|| real_lit(plan.latches.start + latch))
            }
            _ => None,
        };
        let mut circuit = real.clone();
        let lits = circuit.embed(&tainted.aig, known);
        let latch_at = |position: usize| read(&lits, tainted.aig.latches()[position].lit());
        for latch in (0..plan.latches.len()).filter(|&latch| needs_copy(latch)) {
            circuit.set_reset(latch_at(latch), Reset::Function(real_lit(plan.latches.start + latch)));
        }
        // The claims about gates follow from those about latches, but a checker would be slow to find that out.
        let claim = |slot: usize| {
            let differs = circuit.xor(real_lit(slot), read(&lits, base.lits[slot]));
            circuit.or(read(&lits, taints[slot]), !differs)
        };
        let claims = (plan.latches.start..plan.len()).map(claim).filter(|&claim| claim != Lit::TRUE).collect();
        Tracking { circuit, claims, latches: kept.iter().map(|&position| latch_at(position)).collect() }
    }
}
