//! The gate that is being swept.

use super::prover::Claim;
use crate::graph::Lit;

/// A slot of the newest frame that has no literal yet. A wire has its source for both fanins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gate {
    pub slot: usize,
    pub fanins: [Lit; 2],
}

impl Gate {
    /// The claim that it equals `other`.
    pub(super) fn equals(self, other: Lit) -> Claim {
        Claim { fanins: self.fanins, other }
    }
}
