//! Merges of a gate with a node of an earlier frame, as retiming leaves them. They are candidates for an invariant.

use rustc_hash::FxHashMap;

use crate::aig::Lit;
use crate::frames::Frames;

/// A gate that equals what `partner` was `lag` steps before. Both are literals of the circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CrossFrameMerge {
    pub gate: Lit,
    pub partner: Lit,
    pub lag: usize,
}

/// The gates of the newest frame that merged into an older one, where no latch holds the same node.
pub(crate) fn merges(frames: &Frames) -> Vec<CrossFrameMerge> {
    let plan = &frames.plan;
    let lit = |slot: usize, negated| Lit::new(plan.nodes[slot], negated);
    let mut holders = FxHashMap::default();
    for (lag, map) in frames.maps().enumerate().skip(1) {
        for (slot, held) in map.iter().enumerate().filter(|&(slot, held)| !held.is_const() && plan.is_replaceable(slot))
        {
            holders.entry(held.node()).or_insert((lit(slot, held.is_negated()), lag));
        }
    }
    let mut found = Vec::new();
    for (slot, held) in frames.map.iter().enumerate().filter(|(_, held)| !held.is_none()) {
        if let Some((partner, lag)) = holders.remove(&held.node()).filter(|_| slot >= plan.wires.end) {
            found.push(CrossFrameMerge { gate: lit(slot, held.is_negated()), partner, lag });
        }
    }
    found
}
