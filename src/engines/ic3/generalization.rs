//! Drops literals from a cube for as long as it stays unreachable from the frame before.
//!
//! A state that keeps a literal from going is a *counterexample to generalization* (Hassan, Bradley and Somenzi,
//! FMCAD 2013). With more effort, those are blocked too.

use super::cube::Cube;
use super::effort::Effort;
use super::search::Search;
use super::solver::Answer;
use crate::Halt;
use crate::sat::{Lit, Stop};

impl Search {
    /// Makes a lemma of a cube that frame `level - 1` has just been shown not to enter. Returns the lemma's level.
    pub(super) fn learn(&mut self, level: usize, cube: &[Lit], effort: Effort, stop: &Stop) -> Result<usize, Halt> {
        let core = self.frames.core(level - 1, cube);
        let mut cube = self.generalize(level, core, effort, stop)?;
        self.activity.bump(&cube);
        let mut level = level;
        while level < self.frames.top() {
            self.frames.unfocus(level);
            if self.frames.enters(level, &cube, self.budget(), stop)? != Answer::Unsat {
                break;
            }
            cube = self.frames.core(level, &cube);
            level += 1;
        }

        self.frames.add(Cube::new(cube), 1, level);
        Ok(level)
    }

    fn generalize(&mut self, level: usize, mut cube: Vec<Lit>, effort: Effort, stop: &Stop) -> Result<Vec<Lit>, Halt> {
        self.activity.sort(&mut cube);
        // A lemma of the frame before that fits is likely to be a part of the one that is wanted here.
        let whole = Cube::new(cube.clone());
        let parent = self.frames.lemmas(level - 1).iter().find(|lemma| lemma.cube.covers(&whole));
        let mut needed = parent.map_or_else(Vec::new, |parent| parent.cube.to_vec());
        cube.sort_by_key(|lit| !needed.contains(lit));
        self.frames.unfocus(level - 1);

        while let Some(at) = cube.iter().rposition(|lit| !needed.contains(lit)) {
            let mut wider = cube.clone();
            let dropped = wider.remove(at);
            match self.narrow_to_blocked(level, wider, &needed, effort, stop)? {
                Some(blocked) => {
                    cube = blocked;
                    self.frames.unfocus(level - 1);
                }
                None => needed.push(dropped),
            }
        }
        Ok(cube)
    }

    /// A part of `cube` that has all of `needed`, and that frame `level - 1` does not enter.
    fn narrow_to_blocked(
        &mut self,
        level: usize,
        mut cube: Vec<Lit>,
        needed: &[Lit],
        effort: Effort,
        stop: &Stop,
    ) -> Result<Option<Vec<Lit>>, Halt> {
        let mut blocked = 0;
        while !self.frames.system.has_first_state(&cube) {
            match self.frames.enters(level - 1, &cube, self.budget(), stop)? {
                Answer::Unsat => return Ok(Some(self.frames.core(level - 1, &cube))),
                Answer::Unknown => break,
                Answer::Sat => {}
            }
            // Only a cube that takes this state in can be inductive.
            let model = self.frames.last_solver(level - 1);
            let joined: Vec<Lit> = cube.iter().copied().filter(|&lit| model.value(lit) != Some(false)).collect();
            let loses_needed = needed.iter().any(|&lit| model.value(lit) == Some(false) && cube.contains(&lit));
            if blocked < effort.counterexamples && level > 1 {
                let counterexample = self.predecessor(level - 1, &cube, stop)?.cube;
                if self.block_counterexample(level - 1, &counterexample, effort.states, stop)? {
                    cov_mark::hit!(ic3_blocked_a_counterexample_to_generalization);
                    blocked += 1;
                    continue;
                }
            }
            if loses_needed {
                break;
            }
            blocked = 0;
            cube = joined;
        }
        Ok(None)
    }

    /// Tries to exclude a cube from frame `level`, with a look at no more than this many `states`.
    fn block_counterexample(&mut self, level: usize, cube: &Cube, states: usize, stop: &Stop) -> Result<bool, Halt> {
        let (mut path, mut left) = (vec![cube.to_vec()], states);
        while let Some(mut cube) = path.pop() {
            let level = level - path.len();
            if level == 0 || self.frames.system.has_first_state(&cube) {
                return Ok(false);
            }
            self.activity.sort(&mut cube);
            self.frames.unfocus(level - 1);
            match self.frames.enters(level - 1, &cube, self.budget(), stop)? {
                Answer::Unsat => _ = self.learn(level, &cube, Effort::default(), stop)?,
                Answer::Sat if left > 1 => {
                    left -= 1;
                    let predecessor = self.predecessor(level - 1, &cube, stop)?;
                    path.extend([cube, predecessor.cube.to_vec()]);
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }
}
