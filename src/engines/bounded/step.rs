//! One question of bounded model checking, and its answer.

use crate::graph::Lit;

/// Whether a target fails in `frame`. It has passed all earlier ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub target: usize,
    pub frame: usize,
}

/// What a slice of work has found about a step.
#[derive(Clone, Debug)]
pub(super) enum StepResult {
    Cleared,
    /// It fails where these literals of the graph's inputs are true.
    Fails(Vec<Lit>),
    Open,
}
