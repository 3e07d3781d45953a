//! Plain simulation of just the nodes that a safety property and the constraints depend on.
//!
//! The rest of the circuit cannot make a run invalid: its latches start at their resets and follow their inputs. So
//! the replay of one failure among thousands takes time for its own logic alone. The cone is found here, and not by
//! the code that finds it for the engines, so that a fault there cannot hide itself.

use bitvec::prelude::*;

use super::Error;
use crate::aig::{Aig, Lit, Node, Property};

/// Checks that a run meets the constraints and ends in `bad`. The circuit must be valid, and the values must fit it.
pub(super) fn replay(aig: &Aig, property: Property, bad: Lit, free: &BitSlice, inputs: &[BitVec]) -> Result<(), Error> {
    let nodes = cone(aig, bad);
    let mut values = Values(bitvec![0; aig.num_nodes()]);
    let mut state = values.reset(aig, &nodes, free, &inputs[0]);
    for (step, vector) in inputs.iter().enumerate() {
        for &(index, node) in &nodes {
            values.evaluate(index, node, &state, vector);
        }
        if let Some(constraint) = aig.constraints().iter().position(|&lit| !values.get(lit)) {
            return Err(Error::ConstraintFails { constraint, step });
        }
        for &(_, node) in &nodes {
            if let Node::Latch(position) = node {
                state.set(position as usize, values.get(aig.latches()[position as usize].next()));
            }
        }
    }
    if values.get(bad) { Ok(()) } else { Err(Error::NotViolated(property)) }
}

/// The nodes with their indices, each gate after its fanins.
fn cone(aig: &Aig, bad: Lit) -> Vec<(u32, Node)> {
    let (mut is_found, mut nodes) = (bitvec![0; aig.num_nodes()], Vec::new());
    let mut waiting = [aig.constraints(), &[bad]].concat();
    while let Some(lit) = waiting.pop() {
        let Some(node) = aig.node(lit.node()).filter(|_| !is_found.replace(lit.index(), true)) else { continue };
        nodes.push((lit.node(), node));
        waiting.extend(aig.reset_fanins(lit.node()).into_iter().flatten());
        if let Node::Latch(position) = node {
            waiting.push(aig.latches()[position as usize].next());
        }
    }
    nodes.sort_unstable_by_key(|&(index, _)| index);
    nodes
}

/// A bit for each node of the circuit.
struct Values(BitVec);

impl Values {
    fn get(&self, lit: Lit) -> bool {
        self.0[lit.index()] ^ lit.is_negated()
    }

    fn evaluate(&mut self, index: u32, node: Node, state: &BitSlice, inputs: &BitSlice) {
        let value = match node {
            Node::False => false,
            Node::Input(position) => inputs[position as usize],
            Node::Latch(position) => state[position as usize],
            Node::And(a, b) => self.get(a) & self.get(b),
        };
        self.0.set(index as usize, value);
    }

    /// The first state of the latches among `nodes`. A reset may read later nodes, so this goes depth first.
    fn reset(&mut self, aig: &Aig, nodes: &[(u32, Node)], free: &BitSlice, inputs: &BitSlice) -> BitVec {
        let (mut state, mut is_done) = (free.to_bitvec(), bitvec![0; aig.num_nodes()]);
        let mut waiting: Vec<(u32, Node)> = nodes.iter().rev().copied().collect();
        while let Some(&(index, node)) = waiting.last() {
            let fanins = aig.reset_fanins(index);
            if let Some(fanin) = fanins.into_iter().flatten().find(|fanin| !is_done[fanin.index()]) {
                waiting.push((fanin.node(), aig.node(fanin.node()).unwrap_or(Node::False)));
                continue;
            }
            if let (Node::Latch(position), Some([reset, _])) = (node, fanins) {
                state.set(position as usize, self.get(reset));
            }
            self.evaluate(index, node, &state, inputs);
            is_done.set(index as usize, true);
            waiting.pop();
        }
        state
    }
}
