//! The levels of reduction, and their counts.

use std::fmt;

/// Which merges are made while unrolling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reduction {
    /// None: every gate of every frame is a new node.
    None,
    /// The trivial rules and structural hashing.
    Structural,
    /// Those, and merges of nodes that are proved equal.
    #[default]
    Functional,
}

impl fmt::Display for Reduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Reduction::None => "none",
            Reduction::Structural => "structural",
            Reduction::Functional => "functional",
        })
    }
}

/// How many unrolled gates got no node of their own, and why.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Merged {
    /// A fanin was constant, or the fanins were equal or opposite.
    pub trivial: u64,
    /// A gate with the same fanins had been seen.
    pub structural: u64,
    /// It was proved equal to another node or to a constant.
    pub functional: u64,
}
