//! A test suite for backends, to call from one test of your own.
//!
//! ```no_run
//! # #[cfg(feature = "cadical")] {
//! # use fraig_bmc::sat::Cadical as MySolver;
//! fraig_bmc::sat::conformance::check(&MySolver::default()).unwrap();
//! # }
//! ```

mod answers;
mod limits;
mod subject;

use std::fmt;

use self::subject::Outcome;
use super::SatBackend;

/// The first check that a backend failed.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("the backend {backend} fails the check \"{check}\": {reason}")]
pub struct Failure {
    backend: String,
    check: &'static str,
    reason: String,
}

impl Failure {
    /// The name of the check, as [`check`] lists it.
    pub fn check(&self) -> &str {
        self.check
    }

    /// What the backend did wrong.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

/// The same as `Display`, so that `unwrap` prints a sentence.
impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Tests the solvers that `prototype` makes. It asks the same questions on every run, and takes about a second.
///
/// | check | the backend must |
/// |---|---|
/// | `models` | give models that satisfy the clauses, also with gaps in the variables |
/// | `odd clauses` | take empty, repeated and tautological clauses, and repeated literals |
/// | `assumptions` | obey them for one call only, also repeated, clashing and new ones |
/// | `incremental use` | keep its clauses, and take more after any answer |
/// | `fresh solvers` | make solvers that are empty and independent |
/// | `random formulas` | agree with brute force in incremental runs |
/// | `search` | decide formulas that take hundreds of conflicts |
/// | `budgets` | give up at a conflict budget, at the same point on every run, and stay usable |
/// | `deadlines` | give up within a second of a deadline, and stay usable |
/// | `cancelling` | give up within a second of cancelling, and stay usable |
///
/// # Errors
///
/// The first failed check. An error or a panic of the backend fails the check in which it happens.
pub fn check<B: SatBackend>(prototype: &B) -> Result<(), Failure> {
    let run = |check, test: fn(&B) -> Outcome| {
        test(prototype).map_err(|reason| Failure { backend: prototype.name().to_owned(), check, reason })
    };
    run("models", answers::models)?;
    run("odd clauses", answers::odd_clauses)?;
    run("assumptions", answers::assumptions)?;
    run("incremental use", answers::incremental_use)?;
    run("fresh solvers", answers::fresh_solvers)?;
    run("random formulas", answers::random_formulas)?;
    run("search", answers::search)?;
    run("budgets", limits::budgets)?;
    run("deadlines", limits::deadlines)?;
    run("cancelling", limits::cancelling)
}
