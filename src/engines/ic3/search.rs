//! IC3 on one bad state (Bradley, VMCAI 2011; Eén, Mishchenko and Brayton, FMCAD 2011).
//!
//! It blocks every state of the top frame that is bad, opens a new frame, and pushes lemmas up. Once a frame has no
//! lemma of its own, it equals the next, and so is an inductive invariant.

use std::sync::Arc;

use super::activity::Activity;
use super::cube::Cube;
use super::effort::Effort;
use super::frames::Frames;
use super::lifting::{Lifter, Predecessor};
use super::obligations::Obligations;
use super::solver::Answer;
use super::system::System;
use crate::Halt;
use crate::plan::Plan;
use crate::sat::{Lit, Stop};
use crate::sim::Stimulus;
use crate::tuning::DEFAULT;
use crate::work;

/// A run into the bad state, by the positions of the latches that start at 1 and of the inputs that are 1.
#[derive(Debug)]
pub(super) struct Run {
    pub initial: Vec<usize>,
    pub inputs: Vec<Vec<usize>>,
}

impl Run {
    /// The positions must be those of `plan`. Latches beyond its own are left out.
    pub fn stimulus(&self, plan: &Plan) -> Stimulus {
        let mut stimulus = Stimulus::new(plan, self.inputs.len());
        for &latch in self.initial.iter().filter(|&&latch| latch < plan.latches.len()) {
            stimulus.initial.set(latch, true);
        }
        for (step, ones) in self.inputs.iter().enumerate() {
            for &input in ones {
                stimulus.set_input(step, input, true);
            }
        }
        stimulus
    }
}

#[derive(Debug)]
pub(super) enum Finding {
    /// The frames' unreachable cubes now exclude the bad state.
    Proof,
    Failure(Run),
}

/// The lemmas of one level that are still to be pushed, last first.
#[derive(Debug)]
struct Pushing {
    level: usize,
    cubes: Vec<Cube>,
}

#[derive(Debug)]
pub(super) struct Search {
    pub frames: Frames,
    pub activity: Activity,
    bad: Lit,
    pub obligations: Obligations,
    pub lifter: Lifter,
    pushing: Option<Pushing>,
    /// Whether obligations stay at the level that they were found for, so that a failure is a shortest one.
    seeks_shortest: bool,
    /// The conflicts of a query that must be answered. They double whenever they run out.
    conflicts: u64,
    /// What the search for invariants has cost.
    spent_on_invariants: u64,
}

impl Search {
    /// No run enters the `unreachable` cubes.
    pub fn new(system: &Arc<System>, bad: Lit, unreachable: Vec<Cube>) -> Search {
        Search {
            frames: Frames::new(system, unreachable),
            activity: Activity::new(system.latches().len()),
            bad,
            obligations: Obligations::default(),
            lifter: Lifter::new(system),
            pushing: None,
            seeks_shortest: false,
            conflicts: system.tuning.ic3_conflicts,
            spent_on_invariants: 0,
        }
    }

    /// The steps in which the bad state has been ruled out.
    pub fn cleared(&self) -> usize {
        self.frames.top()
    }

    /// From now on, a failure lies in the first step that is not cleared.
    pub fn seek_shortest(&mut self) {
        self.seeks_shortest = true;
        self.obligations.clear();
    }

    /// Goes on until it finds something, clears a step or has done this much more work.
    pub fn advance_by(&mut self, work: u64, stop: &Stop) -> Result<Option<Finding>, Halt> {
        let (limit, cleared) = (self.work() + work, self.cleared());
        loop {
            let finding = self.advance(stop)?;
            if finding.is_some() || self.work() > limit || self.cleared() > cleared {
                return Ok(finding);
            }
        }
    }

    /// Does a little work. After a stop it can go on.
    fn advance(&mut self, stop: &Stop) -> Result<Option<Finding>, Halt> {
        if self.pushing.is_some() {
            return self.push(stop);
        }
        match self.obligations.peek(self.frames.top()) {
            Some((index, level)) => self.block(index, level, stop),
            None => self.seek_bad_state(stop).map(|()| None),
        }
    }

    pub fn work(&self) -> u64 {
        self.frames.work() + self.lifter.solver.work
    }

    pub fn memory(&self) -> usize {
        self.frames.memory() + self.obligations.memory() + self.lifter.solver.memory()
    }

    /// The conflicts of a query that may go unanswered.
    pub(super) fn budget(&self) -> u64 {
        self.conflicts
    }

    /// The states around the one that frame `level` has just been shown to enter `cube` from.
    pub(super) fn predecessor(&mut self, level: usize, cube: &[Lit], stop: &Stop) -> Result<Predecessor, Halt> {
        let system = &self.frames.system;
        let goal = cube.iter().map(|&lit| system.next(lit));
        self.lifter.lift(&self.frames, level, goal, &self.activity, stop)
    }

    fn seek_bad_state(&mut self, stop: &Stop) -> Result<(), Halt> {
        let top = self.frames.top();
        match self.frames.reaches(top, self.bad, self.conflicts, stop)? {
            Answer::Sat => {
                let step = self.lifter.lift(&self.frames, top, [self.bad].into_iter(), &self.activity, stop)?;
                self.obligations.add(step, None, top);
            }
            Answer::Unsat => {
                self.frames.extend();
                self.pushing = (top > 0).then(|| self.pushing_at(1));
            }
            Answer::Unknown => self.double_budget(),
        }
        Ok(())
    }

    fn block(&mut self, index: usize, level: usize, stop: &Stop) -> Result<Option<Finding>, Halt> {
        let cube = self.obligations.all[index].step.cube.clone();
        if self.frames.system.has_first_state(&cube) {
            return self.conclude_from(index, stop);
        }
        assert!(level > 0, "a state of frame 0 is not a first state");
        if let Some(excluded) = self.frames.level_excluding(&cube, level) {
            self.postpone(index, level, excluded + 1);
            return Ok(None);
        }

        let mut cube = cube.to_vec();
        self.activity.sort(&mut cube);
        self.frames.unfocus(level - 1);
        self.obligations.all[index].visits += 1.0;
        match self.frames.enters(level - 1, &cube, self.conflicts, stop)? {
            Answer::Sat => {
                let step = self.predecessor(level - 1, &cube, stop)?;
                self.obligations.add(step, Some(index), level - 1);
            }
            Answer::Unsat => {
                let excluded = self.learn(level, &cube, self.effort_for(index), stop)?;
                self.postpone(index, level, excluded + 1);
            }
            Answer::Unknown => self.double_budget(),
        }
        Ok(None)
    }

    /// Moves the first obligation up. It will come back there, and may lead to a failure that is deeper than the top.
    fn postpone(&mut self, index: usize, from: usize, to: usize) {
        self.frames.charge(work::POSTPONE);
        self.obligations.pop();
        self.obligations.all[index].visits *= DEFAULT.ic3_visits_fade.powi((to - from) as i32);
        if !self.seeks_shortest {
            self.obligations.schedule(index, to);
        }
    }

    fn effort_for(&self, index: usize) -> Effort {
        let all = &self.obligations.all;
        let successors = std::iter::successors(all[index].successor, |&index| all[index].successor);
        let visits = successors.take(DEFAULT.ic3_successors_heeded).map(|index| all[index].visits).fold(0.0, f32::max);
        Effort::after(visits, &self.frames.system.tuning)
    }

    fn pushing_at(&self, level: usize) -> Pushing {
        let lemmas = self.frames.lemmas(level).iter().filter(|lemma| lemma.obstacle.is_none());
        let mut cubes: Vec<Cube> = lemmas.map(|lemma| lemma.cube.clone()).collect();
        cubes.sort_by_key(|cube| std::cmp::Reverse(cube.len()));
        Pushing { level, cubes }
    }

    /// Tries to push one lemma, or goes on to the next level.
    fn push(&mut self, stop: &Stop) -> Result<Option<Finding>, Halt> {
        let Some(Pushing { level, cubes }) = &mut self.pushing else { return Ok(None) };
        let level = *level;
        let Some(cube) = cubes.pop() else {
            if self.frames.lemmas(level).is_empty() {
                self.frames.exclude_all_for_good(level);
                return Ok(Some(Finding::Proof));
            }
            self.pushing = (level + 1 < self.frames.top()).then(|| self.pushing_at(level + 1));
            if self.pushing.is_none() {
                self.seek_invariants(stop)?;
            }
            return Ok(None);
        };
        let Some(at) = self.frames.lemmas(level).iter().position(|lemma| lemma.cube == cube) else { return Ok(None) };
        self.frames.unfocus(level);
        match self.frames.enters(level, &cube, self.conflicts, stop)? {
            Answer::Unsat => {
                let core = Cube::new(self.frames.core(level, &cube));
                let lowest = if core.len() < cube.len() { 1 } else { level + 1 };
                self.frames.lemmas_mut(level).remove(at);
                self.frames.add(core, lowest, level + 1);
            }
            Answer::Sat => {
                let model = self.frames.last_solver(level);
                let state = self.frames.system.latches().filter_map(|lit| Some(lit ^ !model.value(lit)?)).collect();
                self.frames.lemmas_mut(level)[at].obstacle = Some(Cube::new(state));
            }
            Answer::Unknown => self.double_budget(),
        }
        Ok(None)
    }

    fn seek_invariants(&mut self, stop: &Stop) -> Result<(), Halt> {
        let (before, share) = (self.work(), self.frames.system.tuning.ic3_invariants_share);
        if before > share * self.spent_on_invariants {
            self.frames.find_invariants(self.conflicts, 2 * before / share, stop)?;
            self.spent_on_invariants += self.work() - before;
        }
        Ok(())
    }

    fn double_budget(&mut self) {
        cov_mark::hit!(ic3_query_ran_out);
        self.conflicts = self.conflicts.saturating_mul(2);
    }

    /// Takes an obligation that has a first state. Its run is a failure, unless it breaks a constraint.
    fn conclude_from(&mut self, index: usize, stop: &Stop) -> Result<Option<Finding>, Halt> {
        let first = self.frames.system.first_state(&self.obligations.all[index].step.cube);
        let broken = self.broken_constraints(&first, index, stop)?;
        if !broken.is_empty() {
            assert!(!self.frames.constraints.contains(&broken[0]), "a predecessor does not meet the constraints");
            broken.into_iter().for_each(|lit| self.frames.constrain(lit));
            self.obligations.clear();
            return Ok(None);
        }
        let system = &self.frames.system;
        let ones =
            |lits: &[Lit]| lits.iter().filter(|lit| !lit.is_negated()).map(|&lit| system.position(lit)).collect();
        let inputs = self.obligations.path(index).map(|step| ones(&step.inputs)).collect();
        Ok(Some(Finding::Failure(Run { initial: ones(&first), inputs })))
    }
}
