//! A wrapper that keeps a solver's failure from becoming a verdict.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Answer, Error, Limits, Lit, SatBackend};

/// A solver whose panics are errors, and which is never called again once it has failed.
pub(crate) struct Guarded<B> {
    solver: B,
    failure: Option<Error>,
    conflicts: Option<u64>,
}

impl<B: SatBackend> Guarded<B> {
    /// An empty solver with the settings of `prototype`.
    pub fn fresh_from(prototype: &B) -> Result<Self, Error> {
        catch_unwind(AssertUnwindSafe(|| {
            let solver = prototype.fresh()?;
            Ok(Guarded { conflicts: solver.conflicts(), solver, failure: None })
        }))
        .unwrap_or_else(|payload| Err(Error::panicked(prototype.name(), &*payload)))
    }

    /// Adds a clause. If that fails, every later [`solve`](Self::solve) returns the error.
    #[inline]
    pub fn add_clause(&mut self, clause: &[Lit]) {
        let _kept_in_self = self.call(|solver| solver.add_clause(clause));
    }

    pub fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        let (answer, conflicts) = self.call(|solver| Ok((solver.solve(assumptions, limits)?, solver.conflicts())))?;
        self.conflicts = conflicts;
        Ok(answer)
    }

    /// The solver's count at the end of its last successful `solve`.
    pub fn conflicts(&self) -> Option<u64> {
        self.conflicts
    }

    #[inline]
    fn call<T>(&mut self, action: impl FnOnce(&mut B) -> Result<T, Error>) -> Result<T, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        // Unwind safety: a solver that panicked is only asked for its name, and dropped.
        catch_unwind(AssertUnwindSafe(|| action(&mut self.solver)))
            .unwrap_or_else(|payload| Err(Error::panicked(self.solver.name(), &*payload)))
            .inspect_err(|error| self.failure = Some(error.clone()))
    }
}
