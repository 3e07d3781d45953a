//! The order in which depths and budgets are tried.

use crate::tuning::DEFAULT;

/// What an attempt sets out to prove.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Aim {
    CandidatesAndGoals,
    /// It keeps the invariant that is known.
    GoalsAlone,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Attempt {
    pub depth: usize,
    pub aim: Aim,
    /// The budget of one call of the backend.
    pub conflicts: u64,
}

impl Attempt {
    pub fn first(conflicts: u64) -> Attempt {
        Attempt { depth: 1, aim: Aim::CandidatesAndGoals, conflicts }
    }

    /// The depth doubles. From 4 on the goals go first alone, which is cheaper.
    pub fn next(self, deepest: usize) -> Attempt {
        if self.depth == 1 {
            Attempt { depth: 2, ..self }
        } else if self.aim == Aim::GoalsAlone && self.depth <= DEFAULT.candidates_deepest {
            Attempt { aim: Aim::CandidatesAndGoals, ..self }
        } else if self.depth >= deepest {
            cov_mark::hit!(induction_schedule_restarted);
            Attempt::first(self.conflicts.saturating_mul(DEFAULT.restart_conflicts_factor))
        } else {
            Attempt { depth: 2 * self.depth, aim: Aim::GoalsAlone, ..self }
        }
    }
}
