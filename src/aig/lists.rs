//! A circuit put together as its file has it: nothing is hashed or simplified, so each node keeps its index.

use super::circuit::Packed;
use super::{Aig, Latch, Lit, Node};

/// All that refers to the nodes of a circuit.
#[derive(Default)]
pub(crate) struct Lists {
    latches: Vec<Latch>,
    pub outputs: Vec<Lit>,
    pub bads: Vec<Lit>,
    pub constraints: Vec<Lit>,
    pub justice: Vec<Vec<Lit>>,
    pub fairness: Vec<Lit>,
}

impl Lists {
    /// A latch whose `reset` is its own literal starts free.
    pub fn push_latch(&mut self, lit: Lit, next: Lit, reset: Lit) {
        self.latches.push(Latch { lit, next, reset });
    }

    pub fn lits_mut(&mut self) -> impl Iterator<Item = &mut Lit> {
        let latches = self.latches.iter_mut().flat_map(|latch| [&mut latch.lit, &mut latch.next, &mut latch.reset]);
        let lists = [&mut self.outputs, &mut self.bads, &mut self.constraints, &mut self.fairness];
        latches.chain(lists.into_iter().chain(&mut self.justice).flatten())
    }
}

impl Aig {
    /// The nodes are the inputs, then the latches, and then `gates` gates, which the caller must push.
    pub(crate) fn from_lists(inputs: u32, lists: Lists, gates: usize) -> Aig {
        let Lists { latches, outputs, bads, constraints, justice, fairness } = lists;
        let mut aig = Aig { latches, outputs, bads, constraints, justice, fairness, ..Aig::new() };
        let latches = aig.latches.len() as u32;
        aig.inputs = (1..=inputs).map(|node| Lit::new(node, false)).collect();
        aig.nodes.reserve_exact((inputs + latches) as usize + gates);
        aig.nodes.extend((0..inputs).map(Node::Input).chain((0..latches).map(Node::Latch)).map(Packed::new));
        aig
    }

    /// Both fanins must be earlier nodes.
    #[inline]
    pub(crate) fn push_gate(&mut self, a: Lit, b: Lit) {
        self.nodes.push(Packed::new(Node::And(a, b)));
    }

    pub(crate) fn with_source(self, source: Option<String>) -> Aig {
        Aig { source, ..self }
    }
}
