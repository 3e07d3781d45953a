//! Where a copy is undefined, by three-valued simulation beside it.
//!
//! A signal that counts as defined has the same value whatever the undefined values are. So a miter that compares only
//! such signals may choose those values as it likes.

use std::collections::HashSet;

use bitvec::vec::BitVec;

use super::side::Side;
use crate::aig::mux::Mux;
use crate::aig::{Aig, Lit, Node, Reset};
use crate::design::Design;

/// For each node of the design, the literal of the miter that holds while it is undefined.
pub(super) fn track(miter: &mut Aig, side: &Side<'_>) -> Vec<Lit> {
    let (design, is_reached) = (side.design, reached(side.design, &side.undefined_sources));
    let sources: HashSet<usize> = side.undefined_sources.iter().map(|lit| lit.index()).collect();
    let mut undefined = vec![Lit::FALSE; design.num_nodes()];
    for (index, node) in design.nodes().enumerate().filter(|&(index, _)| is_reached[index]) {
        undefined[index] = match (node, design.as_mux(index as u32)) {
            (Node::And(..), Some(Mux { select, then, otherwise })) => {
                let [of_select, of_then, of_otherwise] = [select, then, otherwise].map(|lit| undefined[lit.index()]);
                let of_chosen = miter.mux(side.get(select), of_then, of_otherwise);
                if of_select == Lit::FALSE {
                    of_chosen
                } else {
                    let arms_differ = miter.xor(side.get(then), side.get(otherwise));
                    let of_either = miter.or_all([of_then, of_otherwise, arms_differ]);
                    miter.mux(of_select, of_either, of_chosen)
                }
            }
            (Node::And(a, b), None) => {
                let (of_a, of_b) = (undefined[a.index()], undefined[b.index()]);
                let (a_is_open, b_is_open) = (miter.or(of_a, side.get(a)), miter.or(of_b, side.get(b)));
                let (from_a, from_b) = (miter.and(of_a, b_is_open), miter.and(of_b, a_is_open));
                miter.or(from_a, from_b)
            }
            (Node::Latch(_), _) => miter.latch(if sources.contains(&index) { Reset::One } else { Reset::Zero }),
            _ => Lit::TRUE,
        };
    }
    for latch in design.latches().iter().filter(|latch| is_reached[latch.lit().index()]) {
        miter.set_next(undefined[latch.lit().index()], undefined[latch.next().index()]);
    }
    undefined
}

/// For each node, whether one of `sources` has a path to it.
pub(super) fn reached(aig: &Aig, sources: &[Lit]) -> BitVec {
    let mut is_reached = BitVec::repeat(false, aig.num_nodes());
    let mut waiting: Vec<usize> = sources.iter().map(|lit| lit.index()).collect();
    if waiting.is_empty() {
        return is_reached;
    }
    let mut readers: Vec<Vec<u32>> = vec![Vec::new(); aig.num_nodes()];
    for node in 0..aig.num_nodes() as u32 {
        aig.fanins(Lit::new(node, false)).into_iter().flatten().for_each(|fanin| readers[fanin.index()].push(node));
    }
    aig.latches().iter().for_each(|latch| readers[latch.next().index()].push(latch.lit().node()));
    while let Some(node) = waiting.pop() {
        if !is_reached.replace(node, true) {
            waiting.extend(readers[node].iter().map(|&reader| reader as usize));
        }
    }
    is_reached
}

/// The gates that synthesis would drop, as one side of them is always undefined, with what it would put in their place.
pub(super) fn bypasses(design: &Design) -> Vec<Option<Lit>> {
    let aig = design.aig();
    let (mut is_open, mut bypasses) = (vec![false; aig.num_nodes()], vec![None; aig.num_nodes()]);
    design.undefined().iter().for_each(|lit| is_open[lit.index()] = true);
    for node in 0..aig.num_nodes() {
        bypasses[node] = aig.bypass(node as u32, |lit| is_open[lit.index()]);
        is_open[node] |= bypasses[node].is_some_and(|rest| is_open[rest.index()]);
    }
    bypasses
}
