//! All that the engines have learnt. They read it, and change it only through their reports.
//!
//! Verdicts, cleared steps and invariants are never taken back. So those that an engine read before its turn still
//! hold after it, whatever other threads did.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::cross_frame::CrossFrameMerge;
use super::depths::Depths;
use super::proof::InductiveSet;
use super::report::Report;
use crate::Error;
use crate::aig::Lit;
use crate::trace::Trace;

#[derive(Clone, Debug)]
pub(crate) enum Status {
    Open,
    Fails(Box<Trace>),
    Proved,
}

#[derive(Clone, Copy, Debug)]
struct DeadEnd {
    step: usize,
    author: usize,
    /// Whether a proof rests on it.
    is_used: bool,
}

#[derive(Debug)]
enum CrossFrameMerges {
    NotAsked,
    Asked,
    Listed(Arc<[CrossFrameMerge]>),
}

#[derive(Debug)]
pub(crate) struct Board {
    /// The last step that the present run is to check.
    pub bound: usize,
    depths: Depths,
    statuses: Vec<Status>,
    /// For each target, the worker that settled it, or else that cleared its last step.
    authors: Vec<Option<usize>>,
    /// The targets that are not open, in the order of their verdicts.
    settled: Vec<usize>,
    /// Those of them that are proved.
    proved: Vec<usize>,
    /// The frames at which some target has stalled.
    stalls: BTreeSet<usize>,
    /// The sets that proved a target, in order.
    proofs: Vec<Arc<InductiveSet>>,
    /// The set with the most equalities.
    invariant: Option<Arc<InductiveSet>>,
    feasible: usize,
    dead_end: Option<DeadEnd>,
    frames_needed: usize,
    cross_frame_merges: CrossFrameMerges,
    solver_gave_up: bool,
}

impl Board {
    pub fn new(targets: usize, has_constraints: bool) -> Board {
        Board {
            bound: 0,
            depths: Depths::new(targets),
            statuses: vec![Status::Open; targets],
            authors: vec![None; targets],
            settled: Vec::new(),
            proved: Vec::new(),
            stalls: BTreeSet::new(),
            proofs: Vec::new(),
            invariant: None,
            feasible: if has_constraints { 0 } else { usize::MAX },
            dead_end: None,
            frames_needed: 1,
            cross_frame_merges: CrossFrameMerges::NotAsked,
            solver_gave_up: false,
        }
    }

    /// Takes in a report of the worker `author`. It is an error if that contradicts another.
    pub fn post(&mut self, report: Report, author: usize) -> Result<(), Error> {
        match report {
            // Another thread may have proved the target in the meantime.
            Report::Cleared { target, .. } if self.is_proved(target) => {}
            Report::Cleared { target, step } => {
                self.depths.clear(target, step);
                self.authors[target] = Some(author);
            }
            Report::Fails { target, .. } if self.is_proved(target) => return Err(contradiction()),
            Report::Fails { target, trace } => self.settle(target, Status::Fails(trace), author),
            Report::Stalls { frame } => _ = self.stalls.insert(frame),
            Report::Inductive(set) => self.take_in(set, author)?,
            Report::Feasible { frames } => self.feasible = self.feasible.max(frames),
            Report::DeadEnd { step } => _ = self.dead_end.get_or_insert(DeadEnd { step, author, is_used: false }),
            Report::NeedsFrames { frames } => self.frames_needed = self.frames_needed.max(frames),
            Report::NeedsCrossFrameMerges => self.cross_frame_merges = CrossFrameMerges::Asked,
            Report::CrossFrameMerges(merges) => self.cross_frame_merges = CrossFrameMerges::Listed(merges),
            Report::SolverGaveUp => self.solver_gave_up = true,
        }
        Ok(())
    }

    /// Proves the targets that have passed all steps before a dead end. One may get there long after that is known.
    pub fn prove_by_dead_end(&mut self) {
        let Some(dead_end) = self.dead_end.filter(|dead_end| self.depths.has_reached(dead_end.step)) else {
            return;
        };
        for target in self.depths.open_from(dead_end.step).collect::<Vec<_>>() {
            self.settle(target, Status::Proved, dead_end.author);
        }
        self.dead_end = Some(DeadEnd { is_used: true, ..dead_end });
    }

    pub fn depths(&self) -> &Depths {
        &self.depths
    }

    /// Whether targets that have not cleared `frames` seem about to.
    pub fn is_catching_up(&self, frames: usize) -> bool {
        self.depths.lowest().is_some_and(|lowest| lowest < frames && !self.stalls.contains(&lowest))
    }

    pub fn status(&self, target: usize) -> &Status {
        &self.statuses[target]
    }

    pub fn is_proved(&self, target: usize) -> bool {
        matches!(self.statuses[target], Status::Proved)
    }

    pub fn author(&self, target: usize) -> Option<usize> {
        self.authors[target]
    }

    pub fn settled(&self) -> &[usize] {
        &self.settled
    }

    pub fn proved(&self) -> &[usize] {
        &self.proved
    }

    pub fn proofs(&self) -> &[Arc<InductiveSet>] {
        &self.proofs
    }

    /// The most equalities that are known to hold in every step.
    pub fn invariant(&self) -> Option<&Arc<InductiveSet>> {
        self.invariant.as_ref()
    }

    pub fn equalities(&self) -> &[[Lit; 2]] {
        self.invariant.as_ref().map_or(&[], |set| &set.equalities)
    }

    /// Some run meets the constraints in this many steps.
    pub fn feasible(&self) -> usize {
        self.feasible
    }

    /// The first step through which no run meets the constraints.
    pub fn dead_end(&self) -> Option<usize> {
        self.dead_end.map(|dead_end| dead_end.step)
    }

    /// The same, if it has proved a target.
    pub fn proving_dead_end(&self) -> Option<usize> {
        self.dead_end.filter(|dead_end| dead_end.is_used).map(|dead_end| dead_end.step)
    }

    /// The depth of the induction behind the proofs.
    pub fn proof_depth(&self) -> Option<usize> {
        self.proving_dead_end().map(|step| step + 1).or(self.proofs.iter().map(|set| set.depth).max())
    }

    /// The steps that the proofs need as their base case.
    pub fn frames_needed(&self) -> usize {
        self.frames_needed
    }

    pub fn awaits_cross_frame_merges(&self) -> bool {
        matches!(self.cross_frame_merges, CrossFrameMerges::Asked)
    }

    /// The answer to the last request for them.
    pub fn cross_frame_merges(&self) -> Option<&Arc<[CrossFrameMerge]>> {
        if let CrossFrameMerges::Listed(merges) = &self.cross_frame_merges { Some(merges) } else { None }
    }

    pub fn solver_gave_up(&self) -> bool {
        self.solver_gave_up
    }

    fn take_in(&mut self, set: Arc<InductiveSet>, author: usize) -> Result<(), Error> {
        for &goal in &set.goals {
            assert!(self.depths.cleared(goal) >= set.base_steps, "a goal has no base case");
            match self.statuses[goal] {
                Status::Open => self.settle(goal, Status::Proved, author),
                Status::Fails(_) => return Err(contradiction()),
                Status::Proved => {}
            }
        }
        if set.equalities.len() > self.equalities().len() {
            self.invariant = Some(Arc::clone(&set));
        }
        if !set.goals.is_empty() {
            self.proofs.push(set);
        }
        Ok(())
    }

    fn settle(&mut self, target: usize, status: Status, author: usize) {
        assert!(self.depths.open_at(target).is_some(), "a verdict is given once");
        self.depths.close(target);
        if matches!(status, Status::Proved) {
            self.proved.push(target);
        }
        self.statuses[target] = status;
        self.authors[target] = Some(author);
        self.settled.push(target);
    }
}

fn contradiction() -> Error {
    Error::Inconsistent("a property has both a proof and a counterexample".into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::aig::{Aig, Property};

    fn proof(goal: usize) -> Report {
        let circuit = Arc::new(Aig::new());
        Report::Inductive(Arc::new(InductiveSet {
            circuit,
            depth: 1,
            base_steps: 1,
            equalities: vec![],
            goals: vec![goal],
        }))
    }

    fn failure(target: usize) -> Report {
        let mut aig = Aig::new();
        aig.add_bad(Lit::TRUE);
        let trace = Trace::complete(&Arc::new(aig), Property::Bad(0), Default::default(), vec![Default::default()]);
        Report::Fails { target, trace: Box::new(trace.unwrap()) }
    }

    #[test]
    fn a_proof_and_a_counterexample_are_an_error_in_either_order() {
        for [first, second] in [[proof(0), failure(0)], [failure(0), proof(0)]] {
            let mut board = Board::new(1, false);
            board.post(Report::Cleared { target: 0, step: 0 }, 0).unwrap();
            board.post(first, 0).unwrap();
            assert!(matches!(board.post(second, 1), Err(Error::Inconsistent(_))));
        }
    }

    #[test]
    fn a_step_that_is_cleared_after_the_proof_changes_nothing() {
        let mut board = Board::new(2, false);
        board.post(Report::Cleared { target: 1, step: 0 }, 0).unwrap();
        board.post(proof(1), 1).unwrap();
        board.post(Report::Cleared { target: 1, step: 1 }, 0).unwrap();
        assert_eq!((board.author(1), board.depths().highest(), board.settled()), (Some(1), Some(0), &[1][..]));
    }

    #[test]
    fn a_dead_end_proves_only_the_targets_that_reach_it() {
        let mut board = Board::new(2, true);
        board.post(Report::DeadEnd { step: 1 }, 1).unwrap();
        board.prove_by_dead_end();
        assert_eq!(board.proof_depth(), None);
        board.post(Report::Cleared { target: 0, step: 0 }, 0).unwrap();
        board.prove_by_dead_end();
        assert_eq!((board.is_proved(0), board.is_proved(1), board.proof_depth()), (true, false, Some(2)));
    }

    #[test]
    #[should_panic(expected = "no base case")]
    fn a_proof_needs_its_base_case() {
        _ = Board::new(1, false).post(proof(0), 0);
    }
}
