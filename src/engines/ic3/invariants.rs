//! Finds the lemmas of the top frame that are inductive by themselves. They need no more pushing, and others can use them.

use super::cube::{Cube, negated};
use super::frames::Frames;
use super::solver::{Answer, Query};
use crate::Halt;
use crate::sat::{Lit, Stop};

impl Frames {
    /// Drops lemmas until the rest are inductive, and makes those hold in all frames. It gives up past `allowed` work.
    pub fn find_invariants(&mut self, conflicts: u64, allowed: u64, stop: &Stop) -> Result<(), Halt> {
        let mut cubes: Vec<Cube> = self.lemmas(self.top()).iter().map(|lemma| lemma.cube.clone()).collect();
        let limit = self.work() + allowed;
        while !cubes.is_empty() && self.work() < limit {
            // What a solver has learnt may rest on a lemma that has been dropped, so each round has its own.
            let mut solver = self.constrained_solver();
            cubes.iter().chain(&self.unreachable).for_each(|cube| solver.add_lemma(&negated(cube)));
            let mut kept = Vec::new();
            for cube in &cubes {
                Halt::check(stop)?;
                if self.work() + solver.work > limit {
                    break;
                }
                let assumptions: Vec<Lit> = cube.iter().map(|&lit| self.system.next(lit)).collect();
                solver.unfocus();
                if solver.solve(Query { assumptions: &assumptions, clause: None, conflicts }, stop)? == Answer::Unsat {
                    kept.push(cube.clone());
                }
            }
            self.charge(solver.work);
            if kept.len() == cubes.len() {
                cov_mark::hit!(ic3_found_invariants);
                self.exclude_for_good(kept);
                break;
            }
            cubes = kept;
        }
        Ok(())
    }
}
