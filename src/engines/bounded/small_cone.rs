//! Decides a step by a search on the graph, where the shared solver has outgrown the target.
//!
//! All targets of a worker share one solver. Each of its calls takes time in proportion to all the variables that it
//! holds, since a model assigns every one of them. With thousands of targets that each read a small part of the
//! circuit, that is time in the square of their number. The graph search costs only what it touches, so it gets the
//! first try, with a budget that follows the size of the solver. The solver then stops growing at the size where that
//! budget is enough for most steps.

use super::step::StepResult;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::sweep::{self, Found, Rung, Search};
use crate::tuning::Tuning;

#[derive(Debug)]
pub(super) struct SmallConeSearch {
    search: Search,
    tuning: Tuning,
}

impl SmallConeSearch {
    /// There is none for a few targets, which profit from what one solver learns.
    pub fn new(targets: usize, options: &sweep::Options) -> Option<SmallConeSearch> {
        let is_wanted = targets >= options.tuning.many_targets && options.uses(Rung::Search);
        is_wanted.then(|| SmallConeSearch { search: Search::default(), tuning: options.tuning })
    }

    /// Whether `bad` can hold in a run that meets the constraints through `frame`. The solver has `variables`.
    pub fn check(&mut self, frames: &Frames, bad: Lit, frame: usize, variables: usize) -> StepResult {
        let constraints = frames.conjuncts.of(0..frame + 1);
        let steps = variables / self.tuning.variables_per_search_step;
        if steps < self.tuning.least_small_cone_steps + constraints.len() {
            return StepResult::Open;
        }
        self.search.start(0);
        self.search.require(constraints);
        self.search.require(&[bad]);
        match self.search.solve(&frames.graph, u32::MAX, steps as u64, |_| None) {
            Found::Solution => {
                cov_mark::hit!(small_cone_failed);
                StepResult::Fails(self.search.pattern())
            }
            Found::Contradiction => {
                cov_mark::hit!(small_cone_cleared);
                StepResult::Cleared
            }
            Found::OutOfBudget => StepResult::Open,
        }
    }

    pub fn work(&self) -> u64 {
        self.search.work
    }
}
