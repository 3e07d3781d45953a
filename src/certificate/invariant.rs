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
    /// Pairs that are equal only from the step `settles_at` on. For them, the first `settles_at` of the `depth` steps do
    /// not count.
    pub late_equalities: Vec<[Lit; 2]>,
    pub settles_at: usize,
    /// Literals that hold, and that need only the step before and the rest for that.
    pub lemmas: Vec<Lit>,
    /// The bad states that never hold.
    pub goals: Vec<Lit>,
    /// Whether no run meets the constraints in all of the steps `0..depth`. Then nothing is claimed from any state.
    pub is_dead_end: bool,
}

impl Invariant {
    /// One that claims nothing yet.
    pub fn of(circuit: Aig) -> Invariant {
        let (equalities, late_equalities, lemmas, goals) = Default::default();
        Invariant { circuit, depth: 1, equalities, late_equalities, settles_at: 0, lemmas, goals, is_dead_end: false }
    }

    /// Adds pairs that hold from the step `settles_at` on, and are inductive at `depth`.
    pub fn add_equalities(&mut self, pairs: impl Iterator<Item = [Lit; 2]>, settles_at: usize, depth: usize) {
        self.depth = self.depth.max(settles_at + depth);
        if settles_at == 0 {
            self.equalities.extend(pairs);
        } else {
            assert!([0, settles_at].contains(&self.settles_at), "equalities settle at two different steps");
            self.settles_at = settles_at;
            self.late_equalities.extend(pairs);
        }
    }
}
