//! Copying one circuit into another.

use super::{Aig, Lit, Node, Reset};

impl Aig {
    /// Copies the nodes of `other` for which `known` has no literal, with their next states and resets.
    /// Returns the literal of each of its nodes.
    pub(crate) fn embed(&mut self, other: &Aig, known: impl Fn(usize) -> Option<Lit>) -> Vec<Lit> {
        let mut copies: Vec<Lit> = Vec::with_capacity(other.num_nodes());
        let copy = |copies: &[Lit], lit: Lit| copies[lit.index()] ^ lit.is_negated();
        for (index, node) in other.nodes().enumerate() {
            copies.push(known(index).unwrap_or_else(|| match node {
                Node::False => Lit::FALSE,
                Node::Input(_) => self.input(),
                Node::Latch(_) => self.latch(Reset::Free),
                Node::And(a, b) => self.and(copy(&copies, a), copy(&copies, b)),
            }));
        }
        for latch in other.latches().iter().filter(|latch| known(latch.lit().index()).is_none()) {
            let own = copy(&copies, latch.lit());
            self.set_next(own, copy(&copies, latch.next()));
            self.set_reset(own, Reset::Function(copy(&copies, latch.reset_lit())));
        }
        copies
    }
}
