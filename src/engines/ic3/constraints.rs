//! A constraint takes part only once a failure has broken it, as its cone then belongs to every query.
//!
//! Lemmas that hold without it hold with it, so they all stay.

use std::sync::Arc;

use super::search::Search;
use super::solver::{Answer, Query};
use crate::Halt;
use crate::sat::{Lit, Stop};

impl Search {
    pub(super) fn has_all_constraints(&self) -> bool {
        self.frames.system.constraints.iter().all(|lit| self.frames.constraints.contains(lit))
    }

    /// For a search that has not begun.
    pub(super) fn take_in_all_constraints(&mut self) {
        Arc::clone(&self.frames.system).constraints.iter().for_each(|&lit| self.frames.constrain(lit));
    }

    /// The constraints that fail first in the run from the state `first` through an obligation and its successors.
    pub(super) fn broken_constraints(&mut self, first: &[Lit], index: usize, stop: &Stop) -> Result<Vec<Lit>, Halt> {
        let system = Arc::clone(&self.frames.system);
        if self.has_all_constraints() {
            return Ok(Vec::new());
        }
        let next: Vec<Lit> = system.latches().map(|lit| system.next(lit)).collect();
        let (solver, mut state) = (&mut self.lifter.solver, first.to_vec());
        solver.unfocus();
        solver.focus(&[&next[..], &system.constraints].concat());
        for step in self.obligations.path(index) {
            let inputs = system.inputs().map(|lit| lit ^ step.inputs.binary_search(&lit).is_err());
            let assumptions: Vec<Lit> = state.into_iter().chain(inputs).collect();
            let answer = solver.solve(Query { assumptions: &assumptions, clause: None, conflicts: u64::MAX }, stop)?;
            assert_eq!(answer, Answer::Sat, "the gates have no values for these leaves");
            let is_false = |lit: Lit| solver.value(lit) == Some(false);
            let broken: Vec<Lit> = system.constraints.iter().copied().filter(|&lit| is_false(lit)).collect();
            if !broken.is_empty() {
                cov_mark::hit!(ic3_took_in_a_constraint);
                return Ok(broken);
            }
            state = system.latches().zip(&next).map(|(lit, &next)| lit ^ is_false(next)).collect();
        }
        Ok(Vec::new())
    }
}
