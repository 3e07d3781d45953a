//! What a prover is asked, and what it answers.

use super::proof::Proof;
use crate::facts::Facts;
use crate::graph::{Graph, Lit};

/// The claim that the conjunction of `fanins` equals `other`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    pub fanins: [Lit; 2],
    pub other: Lit,
}

impl Claim {
    /// The most nodes that [`Claim::state`] adds.
    pub const NODES_TO_STATE: usize = 3;

    pub fn equal(lit: Lit, other: Lit) -> Claim {
        Claim { fanins: [lit; 2], other }
    }

    /// The ways in which it can fail.
    pub fn cubes(self) -> impl Iterator<Item = [Lit; 3]> {
        let Claim { fanins: [a, b], other } = self;
        let cubes = [[a, b, !other], [!a, other, other], [!b, other, other]].into_iter();
        cubes.take(if a == b { 2 } else { 3 }).filter(|cube| !cube.contains(&Lit::FALSE))
    }

    /// The claim as two literals that are true if it holds. Room for its nodes must be reserved.
    ///
    /// Their gates bypass the hash table, which would answer with the merge itself.
    pub fn state(self, graph: &mut Graph) -> [Lit; 2] {
        let mut and = |a, b| Graph::trivial(a, b).unwrap_or_else(|| graph.push(a, b));
        let gate = and(self.fanins[0], self.fanins[1]);
        [!and(gate, !self.other), !and(!gate, self.other)]
    }
}

/// What a proof may read: the gates from `floor` up, and literals that are known to be true.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope<'a> {
    pub graph: &'a Graph,
    pub floor: u32,
    pub facts: Facts<'a>,
}

#[derive(Clone, Debug)]
pub(crate) enum Decision {
    Holds(Proof),
    /// True literals of the scope's leaves, under which the facts hold and the claim does not.
    Fails(Vec<Lit>),
    /// The budget ran out, or the method cannot tell.
    Open,
}

impl Decision {
    pub fn holds(&self) -> bool {
        matches!(self, Decision::Holds(_))
    }

    pub fn is_open(&self) -> bool {
        matches!(self, Decision::Open)
    }
}
