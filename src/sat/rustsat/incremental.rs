//! A RustSAT solver with assumptions.

use std::fmt;

use rustsat::solvers::{GetInternalStats, LimitConflicts, SolveIncremental, SolverResult};
use rustsat::types::{self, Var};

use super::convert::{self, failure};
use crate::sat::{Answer, Error, Limits, Lit, SatBackend};

/// MiniSat and Glucose never recover from an interrupt, so they run this many conflicts between looks at the limits.
const SLICE: u64 = 4_000;

/// An incremental solver of the RustSAT family as a backend. Needs the feature `rustsat`.
///
/// ```ignore
/// use fraig_bmc::{Bmc, sat::RustSat};
///
/// let outcome = Bmc::with_solver(aig, RustSat::new(rustsat_minisat::core::Minisat::default)).run(100)?;
/// ```
///
/// Take the `core` solvers of MiniSat and Glucose: the `simp` ones eliminate variables that later calls need.
pub struct RustSat<S> {
    solver: S,
    make: fn() -> S,
    search: fn(&mut S, &[types::Lit], &Limits) -> Result<SolverResult, Error>,
    conflicts: fn(&S) -> Option<u64>,
    variables: u32,
}

impl<S: SolveIncremental + LimitConflicts + GetInternalStats> RustSat<S> {
    /// For a solver with a conflict limit, such as MiniSat or Glucose. `make` gives an empty one.
    pub fn new(make: fn() -> S) -> Self {
        RustSat {
            search: search_in_slices,
            conflicts: |solver| Some(solver.conflicts() as u64),
            ..RustSat::without_limits(make)
        }
    }
}

impl<S: SolveIncremental> RustSat<S> {
    /// For a solver with no conflict limit, such as BatSat. A call that has begun runs to its end, whatever the limits.
    pub fn without_limits(make: fn() -> S) -> Self {
        RustSat {
            solver: make(),
            make,
            search: |solver, assumptions, _| solver.solve_assumps(assumptions).map_err(|error| failure(solver, error)),
            conflicts: |_| None,
            variables: 0,
        }
    }

    /// Some solvers must be told of a variable before it is assumed, or its value is asked for.
    fn declare(&mut self, lits: &[Lit]) -> Result<(), Error> {
        let Some(highest) = lits.iter().map(|lit| lit.var()).max().filter(|&var| var >= self.variables) else {
            return Ok(());
        };
        let var = Var::new_with_error(highest).map_err(|error| failure(&self.solver, error))?;
        self.variables = highest + 1;
        self.solver.reserve(var).map_err(|error| failure(&self.solver, error))
    }
}

fn search_in_slices<S: SolveIncremental + LimitConflicts + GetInternalStats>(
    solver: &mut S,
    assumptions: &[types::Lit],
    limits: &Limits,
) -> Result<SolverResult, Error> {
    let mut left = limits.conflicts().unwrap_or(u64::MAX);
    loop {
        let (slice, before) = (left.clamp(1, SLICE), solver.conflicts());
        let result = solver.limit_conflicts(Some(slice as u32)).and_then(|()| solver.solve_assumps(assumptions));
        let result = result.map_err(|error| failure(solver, error))?;
        let spent = solver.conflicts().saturating_sub(before) as u64;
        left = left.saturating_sub(spent);
        if result != SolverResult::Interrupted || spent == 0 || left == 0 || limits.stop().should_stop() {
            return Ok(result);
        }
    }
}

impl<S: SolveIncremental + LimitConflicts + GetInternalStats + Default> Default for RustSat<S> {
    fn default() -> Self {
        RustSat::new(S::default)
    }
}

impl<S: SolveIncremental> SatBackend for RustSat<S> {
    fn name(&self) -> &str {
        self.solver.signature()
    }

    fn version(&self) -> Option<String> {
        Some(self.name().to_owned())
    }

    fn fresh(&self) -> Result<Self, Error> {
        Ok(RustSat { solver: (self.make)(), variables: 0, ..*self })
    }

    fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        self.declare(clause)?;
        convert::add_clause(&mut self.solver, clause)
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        if limits.stop().should_stop() {
            return Ok(Answer::Unknown);
        }
        self.declare(assumptions)?;
        let assumptions = convert::lits(&self.solver, assumptions)?;
        let result = (self.search)(&mut self.solver, &assumptions, limits)?;
        convert::answer(&self.solver, result, self.variables)
    }

    fn conflicts(&self) -> Option<u64> {
        (self.conflicts)(&self.solver)
    }
}

impl<S: SolveIncremental> fmt::Debug for RustSat<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RustSat").field(&self.name()).finish()
    }
}
