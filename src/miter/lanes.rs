//! 64 runs of a miter at once, with other values here and there.

use bitvec::vec::BitVec;

use crate::aig::{Aig, Lit, Node};
use crate::trace::Trace;

/// The value of each node in one step.
pub(super) struct Lanes(Vec<u64>);

impl Lanes {
    pub fn new(aig: &Aig) -> Lanes {
        Lanes(vec![0; aig.num_nodes()])
    }

    /// `change` gets a node and the nodes before it, and may give it another value.
    pub fn evaluate(
        &mut self,
        aig: &Aig,
        state: &[u64],
        inputs: &[u64],
        mut change: impl FnMut(usize, &Lanes) -> Option<u64>,
    ) {
        for (index, node) in aig.nodes().enumerate() {
            self.0[index] = change(index, self).unwrap_or_else(|| match node {
                Node::False => 0,
                Node::Input(position) => inputs[position as usize],
                Node::Latch(position) => state[position as usize],
                Node::And(a, b) => self.get(a) & self.get(b),
            });
        }
    }

    /// The lanes that meet the constraints.
    pub fn legal(&self, aig: &Aig) -> u64 {
        aig.constraints().iter().fold(u64::MAX, |legal, &lit| legal & self.get(lit))
    }

    /// The lanes that are in a bad state.
    pub fn failing(&self, aig: &Aig) -> u64 {
        aig.bads().iter().fold(0, |failing, &lit| failing | self.get(lit))
    }

    pub fn next_state(&self, aig: &Aig) -> Vec<u64> {
        aig.latches().iter().map(|latch| self.get(latch.next())).collect()
    }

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

/// The first state and the inputs of 64 runs.
#[derive(Clone, Debug)]
pub(crate) struct Stimuli {
    pub(super) state: Vec<u64>,
    pub(super) steps: Vec<Vec<u64>>,
}

impl Stimuli {
    /// The same run in all lanes.
    pub fn of(trace: &Trace) -> Stimuli {
        let spread = |bits: &BitVec| bits.iter().by_vals().map(all).collect();
        Stimuli { state: spread(&trace.states()[0]), steps: trace.inputs().iter().map(spread).collect() }
    }

    /// One of the runs in all lanes.
    pub fn lane(&self, lane: usize) -> Stimuli {
        let spread = |words: &Vec<u64>| words.iter().map(|word| all(word >> lane & 1 == 1)).collect();
        Stimuli { state: spread(&self.state), steps: self.steps.iter().map(spread).collect() }
    }
}

/// Runs stimuli on a circuit that has as many latches and inputs.
///
/// `change` gets the step, a node and the nodes before it, and may give that node another value. `watch` sees each step.
pub(super) fn replay(
    aig: &Aig,
    stimuli: &Stimuli,
    mut change: impl FnMut(usize, usize, &Lanes) -> Option<u64>,
    mut watch: impl FnMut(usize, &Lanes),
) -> Verdicts {
    let (mut lanes, mut state) = (Lanes::new(aig), stimuli.state.clone());
    let (mut failed, mut is_legal) = (0, u64::MAX);
    for (step, inputs) in stimuli.steps.iter().enumerate() {
        lanes.evaluate(aig, &state, inputs, |node, lanes| change(step, node, lanes));
        is_legal &= lanes.legal(aig);
        failed |= is_legal & lanes.failing(aig);
        state = lanes.next_state(aig);
        watch(step, &lanes);
    }
    Verdicts { failed, passed: is_legal & !failed }
}
