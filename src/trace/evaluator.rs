//! Plain simulation of one step of the whole circuit, which shares nothing with the engine that it checks.

use bitvec::prelude::*;

use super::Error;
use crate::aig::{Aig, Lit, Node, Reset};

/// The value of every node at one step.
pub(super) struct Evaluator<'a> {
    aig: &'a Aig,
    values: Vec<bool>,
}

impl<'a> Evaluator<'a> {
    pub fn new(aig: &'a Aig) -> Evaluator<'a> {
        Evaluator { aig, values: vec![false; aig.num_nodes()] }
    }

    pub fn step(&mut self, state: &BitSlice, inputs: &BitSlice) {
        for (index, node) in self.aig.nodes().enumerate() {
            self.values[index] = match node {
                Node::False => false,
                Node::Input(position) => inputs[position as usize],
                Node::Latch(position) => state[position as usize],
                Node::And(a, b) => self.get(a) & self.get(b),
            };
        }
    }

    #[inline]
    pub fn get(&self, lit: Lit) -> bool {
        self.values[lit.index()] ^ lit.is_negated()
    }

    pub fn next_state(&self) -> BitVec {
        self.aig.latches().iter().map(|latch| self.get(latch.next())).collect()
    }

    pub fn check_resets(&self) -> Result<(), Error> {
        let differs = |lit: Lit| self.aig.reset_fanins(lit.node()).is_some_and(|[to, _]| self.get(to) != self.get(lit));
        self.aig.latches().iter().position(|latch| differs(latch.lit())).map_or(Ok(()), |at| Err(Error::NotReset(at)))
    }
}

/// The reset state in which the free latches are as in `initial`.
pub(super) fn reset_state(aig: &Aig, initial: &BitSlice, inputs: &BitSlice) -> Result<BitVec, Error> {
    let without_gates = aig.latches().iter().zip(initial).map(|(latch, free)| match latch.reset() {
        Reset::Zero => Some(false),
        Reset::One => Some(true),
        Reset::Free => Some(*free),
        Reset::Function(_) => None,
    });
    if let Some(state) = without_gates.collect() {
        return Ok(state);
    }
    let mut evaluator = Evaluator::new(aig);
    evaluator.step(initial, inputs);
    for node in aig.reset_order()? {
        if let Some([a, b]) = aig.reset_fanins(node) {
            evaluator.values[node as usize] = evaluator.get(a) & evaluator.get(b);
        }
    }
    Ok(aig.latches().iter().map(|latch| evaluator.get(latch.lit())).collect())
}
