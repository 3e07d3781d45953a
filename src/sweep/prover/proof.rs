//! What a proof rests on. Only a prover can make a [`Proof`], and only a proof gives a [`Support`].

use std::sync::Arc;

use crate::facts::{Facts, Merge};
use crate::frames::Frames;

/// That a claim holds, with what the prover had when it showed that.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    lowest_gate: u32,
    first_fact: usize,
    uses_constraints: bool,
    merges: Option<Arc<[Merge]>>,
}

impl Proof {
    pub(super) fn new(lowest_gate: u32, facts: Facts) -> Proof {
        Proof {
            lowest_gate,
            first_fact: facts.first_frame(),
            uses_constraints: facts.has_constraints(),
            merges: (!facts.merges().is_empty()).then(|| facts.merges().into()),
        }
    }

    /// The support of this proof of a claim about `frame`.
    pub fn support(&self, frames: &Frames, frame: usize) -> Support {
        // Frames without a node share their floor with the next one, but they may have facts of their own.
        let from = frames.birth(self.lowest_gate).min(self.first_fact).min(frame);
        Support { from: from as u32, uses_constraints: self.uses_constraints, uses_merges: self.merges.is_some() }
    }

    /// The merges that it has as premises.
    pub fn into_merges(self) -> Option<Arc<[Merge]>> {
        self.merges
    }
}

/// The frames that a proof read, and the kinds of facts that it took from them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Support {
    from: u32,
    uses_constraints: bool,
    uses_merges: bool,
}

impl Support {
    /// The proof read no gate and no fact before this frame.
    #[inline]
    pub fn first_frame(self) -> u32 {
        self.from
    }

    #[inline]
    pub fn uses_constraints(self) -> bool {
        self.uses_constraints
    }

    #[inline]
    pub fn uses_merges(self) -> bool {
        self.uses_merges
    }

    /// The support of the proof's image, one frame later.
    #[inline]
    pub fn shifted(self) -> Support {
        Support { from: self.from + 1, ..self }
    }
}
