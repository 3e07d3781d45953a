//! The backend for callers who choose none.

use std::marker::PhantomData;

use super::{Answer, Error, Limits, Lit, SatBackend};

#[cfg(feature = "cadical")]
type Best = super::Cadical;
#[cfg(all(not(feature = "cadical"), feature = "varisat"))]
type Best = super::Varisat;
#[cfg(not(any(feature = "cadical", feature = "varisat")))]
type Best = super::Splr;

/// The best backend that is compiled in: CaDiCaL, else Varisat, else Splr.
///
/// It is the same type under every set of features, always [`Send`] and never [`Sync`], so that switching a feature
/// on breaks no caller. It is absent if none of the three features is on.
#[derive(Debug, Default)]
pub struct DefaultBackend {
    solver: Best,
    /// Hides the auto traits that only some of the solvers have.
    only_send: PhantomData<Box<dyn Send>>,
}

impl SatBackend for DefaultBackend {
    fn name(&self) -> &str {
        self.solver.name()
    }

    fn fresh(&self) -> Result<Self, Error> {
        Ok(DefaultBackend { solver: self.solver.fresh()?, only_send: self.only_send })
    }

    fn fresh_light(&self) -> Result<Self, Error> {
        Ok(DefaultBackend { solver: self.solver.fresh_light()?, only_send: self.only_send })
    }

    #[inline]
    fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        self.solver.add_clause(clause)
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        self.solver.solve(assumptions, limits)
    }

    fn conflicts(&self) -> Option<u64> {
        self.solver.conflicts()
    }
}
