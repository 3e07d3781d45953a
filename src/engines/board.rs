//! All that the engines have learnt. They read it, and change it only through their reports.
//!
//! Verdicts, cleared steps and invariants are never taken back. So those that an engine read before its turn still
//! hold after it, whatever other threads did.

use std::collections::{BTreeMap, BTreeSet};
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

#[derive(Debug)]
struct Failure {
    trace: Box<Trace>,
    author: usize,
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
    /// Whether a failure settles its target even if a shorter one is not ruled out.
    pub takes_any: bool,
    /// Whether an observer waits for each frame.
    pub is_watched: bool,
    /// Whether the circuit stands for another whose open targets are all known to fail.
    pub expects_failure: bool,
    depths: Depths,
    /// The shortest known failure of each open target that has one.
    failures: BTreeMap<usize, Failure>,
    /// Those of them that have passed a step since [`Board::settle_shortest_failures`].
    closing_in: Vec<usize>,
    statuses: Vec<Status>,
    /// For each target, the worker that settled it, or else that cleared its last step.
    authors: Vec<Option<usize>>,
    /// The targets that are not open, in the order of their verdicts.
    settled: Vec<usize>,
    /// Those of them that are proved.
    proved: Vec<usize>,
    /// The frames at which some target has stalled.
    stalls: BTreeSet<usize>,
    /// Whether merging alone has failed to clear the steps.
    needs_solving: bool,
    /// While the abstraction clears steps first, what the last one cost.
    abstraction_pace: Option<u64>,
    /// How often it has said so.
    abstraction_leads: u64,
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
            takes_any: false,
            is_watched: false,
            expects_failure: false,
            depths: Depths::new(targets),
            failures: BTreeMap::new(),
            closing_in: Vec::new(),
            statuses: vec![Status::Open; targets],
            authors: vec![None; targets],
            settled: Vec::new(),
            proved: Vec::new(),
            stalls: BTreeSet::new(),
            needs_solving: false,
            abstraction_pace: None,
            abstraction_leads: 0,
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
            Report::Cleared { target, step } => self.clear(target, step, author)?,
            Report::Fails { target, trace } => {
                let is_next = self.depths.open_at(target).is_none_or(|step| step >= trace.depth());
                assert!(is_next, "a failure is not in the first step that is open");
                self.note_failure(target, Failure { trace, author })?;
            }
            Report::FailsBy { target, trace } => self.note_failure(target, Failure { trace, author })?,
            Report::Shortened { target } if self.takes_any => self.settle_by_failure(target),
            Report::Shortened { .. } => {}
            Report::Stalls { frame } => _ = self.stalls.insert(frame),
            Report::NeedsSolving => self.needs_solving = true,
            Report::AbstractionLeads { pace } => {
                self.abstraction_pace = pace;
                self.abstraction_leads += 1;
            }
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
    pub fn prove_by_dead_end(&mut self) -> Result<(), Error> {
        let Some(dead_end) = self.dead_end.filter(|dead_end| self.depths.has_reached(dead_end.step)) else {
            return Ok(());
        };
        for target in self.depths.open_from(dead_end.step).collect::<Vec<_>>() {
            self.prove(target, dead_end.author)?;
        }
        self.dead_end = Some(DeadEnd { is_used: true, ..dead_end });
        Ok(())
    }

    pub fn depths(&self) -> &Depths {
        &self.depths
    }

    /// Whether targets that have not cleared `frames` seem about to.
    pub fn is_catching_up(&self, frames: usize) -> bool {
        self.depths.lowest().is_some_and(|lowest| lowest < frames && !self.stalls.contains(&lowest))
    }

    /// Whether the shallowest open target has stood at its step for long.
    pub fn has_stalled(&self) -> bool {
        self.depths.lowest().is_some_and(|lowest| self.stalls.contains(&lowest))
    }

    pub fn needs_solving(&self) -> bool {
        self.needs_solving
    }

    pub fn abstraction_pace(&self) -> Option<u64> {
        self.abstraction_pace
    }

    pub fn abstraction_leads(&self) -> u64 {
        self.abstraction_leads
    }

    pub fn status(&self, target: usize) -> &Status {
        &self.statuses[target]
    }

    pub fn is_proved(&self, target: usize) -> bool {
        matches!(self.statuses[target], Status::Proved)
    }

    /// The shortest known failure of an open target.
    pub fn fails_by(&self, target: usize) -> Option<&Trace> {
        self.failures.get(&target).map(|failure| &*failure.trace)
    }

    pub fn deepest_failure(&self) -> usize {
        self.failures.values().map(|failure| failure.trace.depth()).max().unwrap_or(0)
    }

    /// Whether some open target is not known to fail.
    pub fn has_provable_target(&self) -> bool {
        self.failures.len() + self.settled.len() < self.depths.len()
    }

    /// Makes each known failure the verdict whose earlier steps are all cleared.
    pub fn settle_shortest_failures(&mut self) {
        while let Some(target) = self.closing_in.pop() {
            self.settle_if_shortest(target);
        }
    }

    /// Where any failure will do, ends the wait for shorter ones.
    pub fn accept_failures(&mut self) {
        while let Some(&target) = self.failures.keys().next().filter(|_| self.takes_any) {
            self.settle_by_failure(target);
        }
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
        self.proving_dead_end().map(|step| step + 1).or(self
            .proofs
            .iter()
            .flat_map(|set| set.with_premises())
            .map(|set| set.settles_at + set.depth)
            .max())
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

    fn clear(&mut self, target: usize, step: usize, author: usize) -> Result<(), Error> {
        // Another engine may have settled the target, or cleared the step, in the meantime.
        match &self.statuses[target] {
            Status::Fails(trace) if trace.depth() == step => return Err(cleared_and_failed()),
            Status::Fails(_) | Status::Proved => return Ok(()),
            Status::Open if step < self.depths.cleared(target) => return Ok(()),
            Status::Open if self.fails_by(target).is_some_and(|trace| trace.depth() == step) => {
                return Err(cleared_and_failed());
            }
            Status::Open => self.depths.clear(target, step),
        }
        self.authors[target] = Some(author);
        if self.failures.contains_key(&target) {
            self.closing_in.push(target);
        }
        Ok(())
    }

    fn note_failure(&mut self, target: usize, failure: Failure) -> Result<(), Error> {
        let depth = failure.trace.depth();
        match self.statuses[target] {
            Status::Proved => return Err(contradiction()),
            _ if depth < self.depths.cleared(target) => return Err(cleared_and_failed()),
            Status::Fails(_) => return Ok(()),
            Status::Open => {}
        }
        if self.fails_by(target).is_none_or(|known| depth < known.depth()) {
            self.failures.insert(target, failure);
        }
        self.settle_if_shortest(target);
        Ok(())
    }

    fn settle_if_shortest(&mut self, target: usize) {
        if self.fails_by(target).is_some_and(|trace| trace.depth() == self.depths.cleared(target)) {
            self.settle_by_failure(target);
        }
    }

    fn settle_by_failure(&mut self, target: usize) {
        if let Some(Failure { trace, author }) = self.failures.remove(&target) {
            self.settle(target, Status::Fails(trace), author);
        }
    }

    fn prove(&mut self, target: usize, author: usize) -> Result<(), Error> {
        match self.statuses[target] {
            Status::Open if self.fails_by(target).is_none() => self.settle(target, Status::Proved, author),
            Status::Open | Status::Fails(_) => return Err(contradiction()),
            Status::Proved => {}
        }
        Ok(())
    }

    fn take_in(&mut self, set: Arc<InductiveSet>, author: usize) -> Result<(), Error> {
        for &goal in &set.goals {
            assert!(self.depths.cleared(goal) >= set.base_steps, "a goal has no base case");
            self.prove(goal, author)?;
        }
        if set.settles_at == 0 && set.equalities.len() > self.equalities().len() {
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

fn cleared_and_failed() -> Error {
    Error::Inconsistent("a property fails in a step that was cleared".into())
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
            settles_at: 0,
            base_steps: 1,
            equalities: vec![],
            clauses: vec![],
            premise: None,
            goals: vec![goal],
        }))
    }

    fn failure(target: usize, depth: usize) -> Report {
        let mut aig = Aig::new();
        aig.add_bad(Lit::TRUE);
        let trace =
            Trace::complete(&Arc::new(aig), Property::Bad(0), Default::default(), vec![Default::default(); depth + 1]);
        Report::FailsBy { target, trace: Box::new(trace.unwrap()) }
    }

    #[test]
    fn a_proof_and_a_counterexample_are_an_error_in_either_order() {
        for [first, second] in [[proof(0), failure(0, 2)], [failure(0, 2), proof(0)]] {
            let mut board = Board::new(1, false);
            board.post(Report::Cleared { target: 0, step: 0 }, 0).unwrap();
            board.post(first, 0).unwrap();
            assert!(matches!(board.post(second, 1), Err(Error::Inconsistent(_))));
        }
    }

    #[test]
    fn a_failure_in_a_cleared_step_is_an_error_in_either_order() {
        let cleared = |step| Report::Cleared { target: 0, step };
        for [first, second] in [[cleared(1), failure(0, 1)], [failure(0, 1), cleared(1)]] {
            let mut board = Board::new(1, false);
            [failure(0, 5), cleared(0), first].into_iter().for_each(|report| board.post(report, 0).unwrap());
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
        board.prove_by_dead_end().unwrap();
        assert_eq!(board.proof_depth(), None);
        board.post(Report::Cleared { target: 0, step: 0 }, 0).unwrap();
        board.prove_by_dead_end().unwrap();
        assert_eq!((board.is_proved(0), board.is_proved(1), board.proof_depth()), (true, false, Some(2)));
    }

    #[test]
    #[should_panic(expected = "no base case")]
    fn a_proof_needs_its_base_case() {
        _ = Board::new(1, false).post(proof(0), 0);
    }
}
