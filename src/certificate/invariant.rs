//! What a proof consists of.

use crate::aig::{Aig, Lit};

/// Equalities and goals that hold in every step of every run, as long as the constraints have held through that step.
///
/// Together they hold in steps `0..depth` from reset. And from any state: if they hold in `depth` steps in a row, and
/// the constraints hold in those and in the next step, then they hold in that next step.
#[derive(Clone, Debug)]
pub(crate) struct Invariant {
    /// The model, with the same indices and positions, and perhaps more gates and latches after the model's.
    /// Its bad states and outputs mean nothing here.
    pub circuit: Aig,
    /// At least 1.
    pub depth: usize,
    /// Pairs of equal literals of `circuit`.
    pub equalities: Vec<[Lit; 2]>,
    /// The bad states that never hold.
    pub goals: Vec<Lit>,
    /// Whether no run meets the constraints in all of the steps `0..depth`. Then nothing is claimed from any state.
    pub is_dead_end: bool,
}
