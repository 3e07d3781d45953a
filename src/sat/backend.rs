//! The trait that a solver implements.

use super::{Answer, Error, Limits, Lit};

/// An incremental SAT solver.
///
/// The engine keeps the value that it is given as a prototype, and makes many solvers from it with
/// [`fresh`](SatBackend::fresh). Variables need no declaration. After an error or a panic the engine makes no further
/// call on that solver.
///
/// Test an implementation with [`conformance::check`](super::conformance::check). For a solver that has no
/// assumptions, implement [`OneShotSolver`](super::OneShotSolver) instead.
pub trait SatBackend {
    /// A short name, for reports and errors.
    fn name(&self) -> &str;

    /// The solver and its release, such as `cadical-1.9.5`, if it tells.
    fn version(&self) -> Option<String> {
        None
    }

    /// An empty solver with the same settings, which shares no clauses with this one.
    ///
    /// # Errors
    ///
    /// If the solver cannot be made.
    fn fresh(&self) -> Result<Self, Error>
    where
        Self: Sized;

    /// As [`fresh`](Self::fresh), for a solver that will get many easy calls, where preprocessing does not pay.
    ///
    /// # Errors
    /// As [`fresh`](Self::fresh).
    fn fresh_light(&self) -> Result<Self, Error>
    where
        Self: Sized,
    {
        self.fresh()
    }

    /// Adds a clause for good. It may be empty, repeat a literal, or hold a literal and its negation.
    ///
    /// # Errors
    ///
    /// If the solver could not take the clause.
    fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error>;

    /// Decides the clauses so far, with `assumptions` true for this call only.
    ///
    /// At a limit it returns [`Answer::Unknown`] promptly, and stays usable.
    ///
    /// # Errors
    ///
    /// If the solver failed. Reaching a limit is no error.
    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error>;

    /// The conflicts of all calls so far, if the solver counts them.
    ///
    /// The engine shares out its effort by this number, so an estimate will do, but it must not depend on the clock.
    fn conflicts(&self) -> Option<u64> {
        None
    }
}
