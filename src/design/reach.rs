//! What a value can reach, through gates and latches.

use bitvec::vec::BitVec;

use crate::aig::{Aig, Lit};

/// For each node, whether one of `sources` has a path to it.
pub(crate) fn reached(aig: &Aig, sources: impl IntoIterator<Item = Lit>) -> BitVec {
    let mut is_reached = BitVec::repeat(false, aig.num_nodes());
    let mut waiting: Vec<u32> = sources.into_iter().map(Lit::node).collect();
    if waiting.is_empty() {
        return is_reached;
    }
    let readers = readers(aig);
    while let Some(node) = waiting.pop() {
        if !is_reached.replace(node as usize, true) {
            waiting.extend(&readers[node as usize]);
        }
    }
    is_reached
}

/// For each node, the gates that read it and the latches whose next state it is.
pub(crate) fn readers(aig: &Aig) -> Vec<Vec<u32>> {
    let mut readers = vec![Vec::new(); aig.num_nodes()];
    for node in 0..aig.num_nodes() as u32 {
        for fanin in aig.fanins(Lit::new(node, false)).into_iter().flatten() {
            readers[fanin.index()].push(node);
        }
    }
    for latch in aig.latches() {
        readers[latch.next().index()].push(latch.lit().node());
    }
    readers
}
