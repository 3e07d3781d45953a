//! A trace run 64 times at once, with other values here and there.

use crate::aig::{Aig, Lit, Node};
use crate::trace::Trace;

/// The value of each node in one step.
pub(super) struct Lanes(Vec<u64>);

impl Lanes {
    pub fn get(&self, lit: Lit) -> u64 {
        self.0[lit.index()] ^ all(lit.is_negated())
    }

    /// The value in the first lane.
    pub fn holds(&self, lit: Lit) -> bool {
        self.get(lit) & 1 == 1
    }
}

pub(super) fn all(value: bool) -> u64 {
    if value { u64::MAX } else { 0 }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Verdicts {
    /// The lanes that reach a bad state within the constraints.
    pub failed: u64,
    /// The lanes that meet the constraints to the end, and reach none.
    pub passed: u64,
}

/// Runs the inputs and the first state of a trace on a circuit that has as many of them.
///
/// `change` gets the step, a node and the nodes before it, and may give that node another value. `watch` sees each step.
pub(super) fn replay(
    aig: &Aig,
    trace: &Trace,
    mut change: impl FnMut(usize, usize, &Lanes) -> Option<u64>,
    mut watch: impl FnMut(usize, &Lanes),
) -> Verdicts {
    let mut state: Vec<u64> = trace.states()[0].iter().by_vals().map(all).collect();
    let (mut lanes, mut failed, mut is_legal) = (Lanes(vec![0; aig.num_nodes()]), 0, u64::MAX);
    for (step, inputs) in trace.inputs().iter().enumerate() {
        for (index, node) in aig.nodes().enumerate() {
            lanes.0[index] = change(step, index, &lanes).unwrap_or_else(|| match node {
                Node::False => 0,
                Node::Input(position) => all(inputs[position as usize]),
                Node::Latch(position) => state[position as usize],
                Node::And(a, b) => lanes.get(a) & lanes.get(b),
            });
        }
        is_legal = aig.constraints().iter().fold(is_legal, |is_legal, &lit| is_legal & lanes.get(lit));
        failed = aig.bads().iter().fold(failed, |failed, &lit| failed | is_legal & lanes.get(lit));
        state = aig.latches().iter().map(|latch| lanes.get(latch.next())).collect();
        watch(step, &lanes);
    }
    Verdicts { failed, passed: is_legal & !failed }
}
