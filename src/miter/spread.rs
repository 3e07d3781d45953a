//! The way that a difference took between two copies of one design.

use std::collections::BTreeMap;

use bitvec::vec::BitVec;

use super::Miter;
use super::lanes::{self, Lanes, Stimuli};
use crate::aig::{Lit, Node};

#[derive(Default)]
pub(super) struct Spread {
    /// The latches on some path of differences to a failing comparison, each with its first step on one.
    pub latches: BTreeMap<usize, usize>,
    /// Those of them that differ although their next states did not.
    pub origins: Vec<usize>,
}

impl Miter {
    /// Follows the first failure of a run back. `change` is as in [`lanes::replay`], and only the first lane counts.
    pub(super) fn spread(&self, stimuli: &Stimuli, change: impl FnMut(usize, usize, &Lanes) -> Option<u64>) -> Spread {
        let ([left, right], mut spread) = ([&self.copies[0], &self.copies[1]], Spread::default());
        let design = left.design.aig();
        let (mut differences, mut waiting): (Vec<BitVec>, Vec<Lit>) = Default::default();
        let mut is_legal = true;
        lanes::replay(&self.aig, stimuli, change, |_, lanes| {
            is_legal &= lanes.legal(&self.aig) & 1 == 1;
            if is_legal && waiting.is_empty() {
                let lits = (0..design.num_nodes() as u32).map(|node| Lit::new(node, false));
                differences.push(lits.map(|lit| lanes.holds(left.get(lit)) != lanes.holds(right.get(lit))).collect());
                let failing = self.comparisons.iter().zip(self.aig.bads()).filter(|&(_, &bad)| lanes.holds(bad));
                waiting.extend(failing.map(|(comparison, _)| comparison.signal));
            }
        });
        while let Some(mut differs) = differences.pop() {
            let mut earlier = Vec::new();
            // A node is cleared once it has been visited.
            while let Some(lit) = waiting.pop() {
                match design.node(lit.node()).filter(|_| differs.replace(lit.index(), false)) {
                    Some(Node::And(a, b)) => waiting.extend([a, b]),
                    Some(Node::Latch(position)) => {
                        let (position, next) = (position as usize, design.latches()[position as usize].next());
                        spread.latches.insert(position, differences.len());
                        match differences.last() {
                            Some(before) if before[next.index()] => earlier.push(next),
                            _ => spread.origins.push(position),
                        }
                    }
                    _ => {}
                }
            }
            waiting = earlier;
        }
        spread
    }
}
