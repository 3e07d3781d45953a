//! Finding multiplexers and wide conjunctions among the gates.

use bitvec::bitvec;

use super::{Aig, Lit, Node};

/// A node that is `then` while `select` holds, and else `otherwise`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mux {
    pub select: Lit,
    pub then: Lit,
    pub otherwise: Lit,
}

impl Aig {
    /// The fanins of a literal's node, if that is a gate.
    pub(crate) fn fanins(&self, lit: Lit) -> Option<[Lit; 2]> {
        match self.node(lit.node())? {
            Node::And(a, b) => Some([a, b]),
            _ => None,
        }
    }

    /// The literals that must all hold for `roots` to hold, each once, with every conjunction taken apart.
    pub(crate) fn conjuncts(&self, roots: &[Lit]) -> Vec<Lit> {
        let mut seen = bitvec![0; 2 * self.num_nodes()];
        let (mut stack, mut found) = (roots.to_vec(), Vec::new());
        while let Some(lit) = stack.pop() {
            if lit == Lit::TRUE || seen.replace(lit.code() as usize, true) {
                continue;
            }
            match self.fanins(lit) {
                Some(fanins) if !lit.is_negated() => stack.extend(fanins),
                _ => found.push(lit),
            }
        }
        found
    }

    /// What a gate comes to if the literals that are `open` take the values that make it simplest, as in synthesis.
    pub(crate) fn bypass(&self, node: u32, is_open: impl Fn(Lit) -> bool) -> Option<Lit> {
        match self.as_mux(node) {
            Some(Mux { then, otherwise, .. }) if is_open(then) => Some(otherwise),
            Some(Mux { then, otherwise, .. }) if is_open(otherwise) => Some(then),
            _ => self.fanins(Lit::new(node, false))?.into_iter().any(is_open).then_some(Lit::FALSE),
        }
    }

    pub(crate) fn as_mux(&self, node: u32) -> Option<Mux> {
        let arms = self.fanins(Lit::new(node, false))?.map(|arm| self.fanins(arm).filter(|_| arm.is_negated()));
        let [Some([a, b]), Some([c, d])] = arms else { return None };
        let orders = [(a, b, c, d), (a, b, d, c), (b, a, c, d), (b, a, d, c)];
        let (select, then, _, otherwise) = orders.into_iter().find(|&(select, _, other, _)| select == !other)?;
        Some(Mux { select, then: !then, otherwise: !otherwise })
    }
}
