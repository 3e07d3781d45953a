//! Where the golden copy is undefined, by three-valued simulation beside it.
//!
//! Each node of the design gets a *flag*: a literal of the miter that holds while the node is undefined. Without
//! branches, a node whose flag is 0 has the same value whatever the undefined values are. So a miter that compares only
//! such nodes may choose those values as it likes.
//!
//! A gate with an undefined select is undefined wherever its arms differ. That is what Verilog says of `?:`, but an
//! `if` or a `case` takes one arm as a whole, so `if (x) g = 1; else g = 2;` never gives 3. The flags that excuse an
//! output therefore stop at the select of such a branch. The select keeps the value that it has in the golden copy,
//! which is one way to resolve the undefined values, and [`branches`](super::branches) looks for a way that suits.
//!
//! A register that the revised design has in another code is the exception. An undefined value in it may be a code that
//! is not in use, from which a one-hot machine takes several arms at once. Its flags are *loose*, and pass through.

use std::collections::HashSet;

use bitvec::vec::BitVec;

use super::flags::{Flags, Gate};
use super::side::Side;
use crate::aig::{Aig, Lit};
use crate::design::{Design, reached, readers};

/// Follows all undefined values, and takes a branch for a gate like any other.
pub(super) fn through_branches(miter: &mut Aig, side: &Side<'_>) -> Flags {
    let sources: Vec<Lit> = side.source.left_open().chain(side.recoded.iter().copied()).collect();
    if sources.is_empty() {
        return Flags::default();
    }
    let (design, is_reached) = (side.design, reached(side.design, sources.iter().copied()));
    let mut flags = Flags::of_leaves(miter, design, &is_reached, &sources);
    for node in is_reached.iter_ones() {
        if let Some(gate) = Gate::of(design, node as u32, |_| false) {
            flags.0[node] = gate.flag(miter, |lit| side.get(lit), &flags);
        }
    }
    for latch in design.latches().iter().filter(|latch| is_reached[latch.lit().index()]) {
        miter.set_next(flags.get(latch.lit()), flags.get(latch.next()));
    }
    flags
}

/// The ways that undefined values take through the golden design.
pub(super) struct Paths {
    pub readers: Vec<Vec<u32>>,
    pub is_select: BitVec,
    /// For each node, whether it is a latch that has another code in the revised design.
    pub is_recoded: BitVec,
}

impl Paths {
    pub fn new(side: &Side<'_>) -> Paths {
        let mut is_recoded = BitVec::repeat(false, side.design.num_nodes());
        for latch in side.recoded.iter().chain(&side.resized) {
            is_recoded.set(latch.index(), true);
        }
        Paths { readers: readers(side.design), is_select: selects(side.source), is_recoded }
    }

    /// Follows some sources. `enters` gets each node and whether the flag is loose there, and says whether to go on.
    pub fn walk(&self, sources: &[Lit], mut enters: impl FnMut(usize, bool) -> bool) {
        let mut waiting: Vec<(usize, bool)> = sources.iter().map(|lit| (lit.index(), false)).collect();
        while let Some((node, was_loose)) = waiting.pop() {
            let is_loose = was_loose || self.is_recoded[node];
            if enters(node, is_loose) && (is_loose || !self.is_select[node]) {
                waiting.extend(self.readers[node].iter().map(|&reader| (reader as usize, is_loose)));
            }
        }
    }

    /// For each node, whether some flag reaches it, and whether a loose one does.
    pub fn reached(&self, sources: &[Lit]) -> [BitVec; 2] {
        let mut seen = [0, 1].map(|_| BitVec::repeat(false, self.readers.len()));
        self.walk(sources, |node, is_loose| !seen[usize::from(is_loose)].replace(node, true));
        let [strict, loose] = seen;
        [strict | &loose, loose]
    }
}

/// For each node, whether it is the select of a branch that an undefined value can reach.
fn selects(design: &Design) -> BitVec {
    let mut is_select = BitVec::repeat(false, design.aig().num_nodes());
    for branch in design.branches() {
        is_select.set(branch.select.index(), true);
    }
    is_select
}

/// The gates that synthesis would drop, as one side of them is always undefined, with what it would put in their place.
///
/// The gates behind the nodes in `kept` stay.
pub(super) fn bypasses(design: &Design, kept: &HashSet<u32>) -> Vec<Option<Lit>> {
    let (aig, is_select) = (design.aig(), selects(design));
    // To drop the gates behind both a value and its complement would make it 0 and 1 at once, and a multiplexer with
    // that select would give neither of its arms.
    let mut is_read = vec![false; 2 * aig.num_nodes()];
    for fanin in (0..aig.num_nodes() as u32).filter_map(|node| aig.fanins(Lit::new(node, false))).flatten() {
        is_read[fanin.code() as usize] = true;
    }
    let is_read_both_ways = |lit: Lit| is_read[lit.code() as usize] && is_read[(!lit).code() as usize];
    let may_be_open = |lit: Lit| !is_select[lit.index()] && !is_read_both_ways(lit);

    let (mut is_open, mut bypasses) = (vec![false; aig.num_nodes()], vec![None; aig.num_nodes()]);
    for input in design.left_open() {
        is_open[input.index()] = may_be_open(input) && !kept.contains(&input.node());
    }
    for node in 0..aig.num_nodes() {
        let bypass = aig.bypass(node as u32, |lit| is_open[lit.index()]);
        is_open[node] |= bypass.is_some_and(|rest| is_open[rest.index()]) && may_be_open(Lit::new(node as u32, false));
        bypasses[node] = bypass;
    }
    bypasses
}
