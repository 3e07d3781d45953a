//! One step of ternary simulation: the values that follow from some known latches alone.

use super::{Aig, Latch, Lit, Node};

/// The value of each node, where it is known.
pub(crate) struct Ternary(Vec<Option<bool>>);

impl Ternary {
    /// Only the constant is known.
    pub fn new(aig: &Aig) -> Ternary {
        let mut values = vec![None; aig.num_nodes()];
        values[0] = Some(false);
        Ternary(values)
    }

    /// The value of a latch at step 0, if its reset is a constant.
    pub fn reset_of(latch: &Latch) -> Option<bool> {
        latch.reset().value().filter(|lit| lit.is_const()).map(|lit| lit == Lit::TRUE)
    }

    pub fn get(&self, lit: Lit) -> Option<bool> {
        self.0[lit.index()].map(|value| value != lit.is_negated())
    }

    pub fn set(&mut self, latch: &Latch, value: Option<bool>) {
        self.0[latch.lit().index()] = value;
    }

    pub fn set_input(&mut self, input: Lit, value: bool) {
        self.0[input.index()] = Some(value);
    }

    /// Evaluates the gates among `nodes`, which must ascend.
    pub fn evaluate(&mut self, aig: &Aig, nodes: impl Iterator<Item = usize>) {
        for node in nodes {
            let Some(Node::And(a, b)) = aig.node(node as u32) else { continue };
            self.0[node] = match (self.get(a), self.get(b)) {
                (Some(false), _) | (_, Some(false)) => Some(false),
                (Some(true), Some(true)) => Some(true),
                _ => None,
            };
        }
    }
}
