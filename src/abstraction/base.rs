//! The circuit that is left when each latch is replaced by its partner: the two copies as one.

use super::pairing::Pairing;
use crate::aig::{Aig, Lit, Reset};
use crate::graph::{self, Graph};
use crate::plan::{Plan, read};
use crate::{Halt, work};

#[derive(Debug)]
pub(super) struct Base {
    /// Its inputs and latches are those of the plan, in order. A latch with a partner is not read.
    pub aig: Aig,
    pub partners: Vec<usize>,
    /// The inputs and latches by whose values the next states were compared.
    pub splits: Vec<Lit>,
    /// The literal of each slot.
    pub lits: Vec<Lit>,
    /// Per latch, a condition that holds whenever its next state and its partner's are different here.
    pub parts: Vec<Lit>,
    /// Per latch, whether it may start with another value than its literal.
    pub starts_apart: Vec<bool>,
}

impl Base {
    pub fn new(plan: &Plan, pairing: Pairing, work: &mut u64) -> Result<Base, Halt> {
        let Pairing { partners, splits } = pairing;
        let (mut aig, mut lits) = (Aig::new(), vec![Lit::FALSE; plan.len()]);
        lits[plan.inputs.clone()].fill_with(|| aig.input());
        // A free start covers every reset function.
        let plain = |&reset: &Reset| if matches!(reset, Reset::Function(_)) { Reset::Free } else { reset };
        let latches: Vec<Lit> = plan.resets.iter().map(|reset| aig.latch(plain(reset))).collect();
        lits[plan.latches.clone()].iter_mut().zip(&partners).for_each(|(lit, &partner)| *lit = latches[partner]);
        for slot in plan.latches.end..plan.len() {
            let [a, b] = plan.fanins[slot].map(|fanin| read(&lits, fanin));
            lits[slot] = aig.and(a, b);
        }
        latches.iter().zip(&plan.next).for_each(|(&latch, &next)| aig.set_next(latch, read(&lits, next)));

        let mut splits: Vec<Lit> = splits.iter().map(|&split| Lit::new(read(&lits, split).node(), false)).collect();
        splits.sort_unstable();
        splits.dedup();
        let parts = conditions_to_part(plan, &mut aig, &lits, &partners, &splits)?;
        *work += (work::BUILD_GATE + (work::HASH_GATE << splits.len())) * plan.len() as u64;
        let starts_apart = partners.iter().enumerate().map(|(latch, &partner)| !start_equal(plan, latch, partner));
        Ok(Base { aig, starts_apart: starts_apart.collect(), partners, splits, lits, parts })
    }
}

fn start_equal(plan: &Plan, latch: usize, partner: usize) -> bool {
    let copies = |reset: Reset, other: usize| {
        let Reset::Function(lit) = reset else { return false };
        let source =
            if plan.wires.contains(&(lit.node() as usize)) { plan.fanins[lit.node() as usize][0] } else { lit };
        !lit.is_negated() && source == Lit::new((plan.latches.start + other) as u32, false)
    };
    let (own, other) = (plan.resets[latch], plan.resets[partner]);
    latch == partner || own == other && own != Reset::Free || copies(own, partner) || copies(other, latch)
}

/// For each latch, the values of the `splits` under which structural hashing does not give it its partner's next state.
fn conditions_to_part(
    plan: &Plan,
    aig: &mut Aig,
    lits: &[Lit],
    partners: &[usize],
    splits: &[Lit],
) -> Result<Vec<Lit>, Halt> {
    let mut tables = vec![Vec::new(); partners.len()];
    for case in 0..1usize << splits.len() {
        let mut graph = Graph::new();
        graph.reserve(plan.len())?;
        let mut map = vec![graph::Lit::FALSE; plan.len()];
        for slot in plan.inputs.start..plan.latches.end {
            let first = slot.checked_sub(plan.latches.start).map_or(slot, |at| plan.latches.start + partners[at]);
            map[slot] = match splits.iter().position(|&split| split == lits[slot]) {
                Some(bit) => graph::Lit::FALSE ^ (case >> bit & 1 == 1),
                None if first < slot => map[first],
                None => graph.push_input(),
            };
        }
        for slot in plan.latches.end..plan.len() {
            let [a, b] = plan.fanins[slot].map(|fanin| read(&map, fanin));
            map[slot] = graph.hashed(a, b);
        }
        for (latch, table) in tables.iter_mut().enumerate() {
            table.push(Lit::from(read(&map, plan.next[latch]) != read(&map, plan.next[partners[latch]])));
        }
    }
    let as_circuit = |mut table: Vec<Lit>| {
        for &split in splits {
            table = table.chunks(2).map(|cases| aig.mux(split, cases[1], cases[0])).collect();
        }
        table[0]
    };
    Ok(tables.into_iter().map(as_circuit).collect())
}
