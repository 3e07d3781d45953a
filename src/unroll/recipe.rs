//! How an unrolling is made.

use std::sync::Arc;

use super::reduction::Reduction;
use crate::plan::Start;
use crate::{aig, sweep};

#[derive(Clone, Debug, Default)]
pub(crate) struct Recipe {
    pub reduction: Reduction,
    pub options: sweep::Options,
    pub seed: u64,
    pub start: Start,
    /// For each slot, itself or an earlier slot that replaces it. It may be empty.
    pub partners: Arc<[aig::Lit]>,
    /// The frames before this one are left as they are.
    pub partners_from: usize,
    pub trust: Trust,
}

impl Recipe {
    /// Whether other methods may make up for sweeping that is slow, or that has backed off.
    pub fn adapts(&self) -> bool {
        self.reduction == Reduction::Functional && self.options.back_off
    }
}

/// What is known of the equality of a slot and its partner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Trust {
    /// It is an invariant.
    #[default]
    Proved,
    /// It is a guess, and is listed for proof.
    Guessed,
}
