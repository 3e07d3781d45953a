//! Widens one state to a cube whose states all take the same step, under the same inputs.

use super::activity::Activity;
use super::cube::Cube;
use super::frames::Frames;
use super::solver::{Answer, Query, Solver};
use super::system::System;
use crate::Halt;
use crate::sat::{Lit, Stop};

/// States, and the inputs under which they meet the constraints and reach what was asked.
#[derive(Clone, Debug)]
pub(super) struct Predecessor {
    pub cube: Cube,
    /// Those that are 1. The others may be 0.
    pub inputs: Box<[Lit]>,
}

#[derive(Debug)]
pub(super) struct Lifter {
    /// It holds no constraint and no lemma, as the cube must imply all that it needs.
    pub solver: Solver,
}

impl Lifter {
    pub fn new(system: &System) -> Lifter {
        Lifter { solver: system.solver() }
    }

    /// The solver of `level` has just found a step that makes all of `goal` true.
    pub fn lift(
        &mut self,
        frames: &Frames,
        level: usize,
        goal: impl Iterator<Item = Lit>,
        activity: &Activity,
        stop: &Stop,
    ) -> Result<Predecessor, Halt> {
        let (system, model) = (&frames.system, frames.last_solver(level));
        let constraints = &frames.constraints[..];
        let misses: Vec<Lit> = goal.chain(constraints.iter().copied()).map(|lit| !lit).collect();
        let as_in_model = |lit: Lit| model.value(lit).map(|value| lit ^ !value);
        let inputs: Vec<Lit> = system.inputs().filter_map(as_in_model).collect();
        let mut state: Vec<Lit> = system.latches().filter_map(as_in_model).collect();
        activity.sort(&mut state);
        self.solver.unfocus();
        let assumptions = [&inputs[..], &state].concat();
        let query = Query { assumptions: &assumptions, clause: Some(&misses), conflicts: u64::MAX };
        let answer = self.solver.solve(query, stop)?;
        assert_eq!(answer, Answer::Unsat, "the leaves of a model do not decide its gates");
        state.retain(|&lit| self.solver.is_in_core(lit));
        Ok(Predecessor { cube: Cube::new(state), inputs: inputs.into_iter().filter(|lit| !lit.is_negated()).collect() })
    }
}
