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

/// An empty solver with the settings of `prototype`. A panic becomes an error.
pub(crate) fn fresh<B: SatBackend>(prototype: &B) -> Result<B, Error> {
    Guarded::fresh_from(prototype).map(|guarded| guarded.solver)
}

/// The same, for many easy calls.
pub(crate) fn light<B: SatBackend>(prototype: &B) -> Result<B, Error> {
    catch_unwind(AssertUnwindSafe(|| prototype.fresh_light()))
        .unwrap_or_else(|payload| Err(Error::panicked(prototype.name(), &*payload)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Refuses the empty clause, panics on a unit, and would then call anything unsatisfiable.
    struct Fragile;

    impl SatBackend for Fragile {
        fn name(&self) -> &str {
            "fragile"
        }

        fn fresh(&self) -> Result<Self, Error> {
            Ok(Fragile)
        }

        fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
            match clause.len() {
                0 => Err(Error::failed("fragile", "out of memory")),
                1 => panic!("a unit"),
                _ => Ok(()),
            }
        }

        fn solve(&mut self, _: &[Lit], _: &Limits) -> Result<Answer, Error> {
            Ok(Answer::Unsat)
        }
    }

    #[test]
    fn a_lost_clause_fails_every_later_call() {
        let x = Lit::new(0, false);
        for (clause, message) in [(&[][..], "failed: out of memory"), (&[x], "panicked: a unit")] {
            let mut solver = Guarded::fresh_from(&Fragile).unwrap();
            assert_eq!(solver.solve(&[], &Limits::default()), Ok(Answer::Unsat));
            solver.add_clause(clause);
            for _ in 0..2 {
                solver.add_clause(&[x, !x]);
                let error = solver.solve(&[], &Limits::default()).unwrap_err();
                assert_eq!(error.to_string(), format!("the SAT solver fragile {message}"));
            }
        }
    }
}
