//! Between RustSAT's literals and answers, and ours.

use std::fmt::Display;

use rustsat::solvers::{Solve, SolverResult};
use rustsat::types::{self, TernaryVal};

use crate::sat::{Answer, Error, Lit};

pub(super) fn lits(solver: &impl Solve, lits: &[Lit]) -> Result<Vec<types::Lit>, Error> {
    lits.iter()
        .map(|lit| types::Lit::new_with_error(lit.var(), lit.is_negated()).map_err(|error| failure(solver, error)))
        .collect()
}

pub(super) fn add_clause(solver: &mut impl Solve, clause: &[Lit]) -> Result<(), Error> {
    let clause = lits(solver, clause)?;
    solver.add_clause_ref(&clause).map_err(|error| failure(solver, error))
}

/// The solver must know the first `variables` variables.
pub(super) fn answer(solver: &impl Solve, result: SolverResult, variables: u32) -> Result<Answer, Error> {
    let value = |var| solver.lit_val(types::Lit::positive(var)).map(|value| value == TernaryVal::True);
    match result {
        SolverResult::Sat => {
            (0..variables).map(value).collect::<Result<_, _>>().map(Answer::Sat).map_err(|error| failure(solver, error))
        }
        SolverResult::Unsat => Ok(Answer::Unsat),
        SolverResult::Interrupted => Ok(Answer::Unknown),
    }
}

pub(super) fn failure(solver: &impl Solve, error: impl Display) -> Error {
    Error::failed(solver.signature(), error)
}
