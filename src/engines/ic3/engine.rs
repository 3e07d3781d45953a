//! IC3 on the reduced circuit as a worker: which target it takes, and what it reports.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use bitvec::prelude::*;

use super::narrowing::{CubeIndex, Narrowing};
use super::reduced::Reduced;
use super::search::{Finding, Run, Search};
use super::system::System;
use crate::engines::board::Board;
use crate::engines::problem::Problem;
use crate::engines::proof::{InductiveSet, audit};
use crate::engines::report::Report;
use crate::engines::stats::{Stats, Times};
use crate::engines::worker::{Outlook, Worker};
use crate::sat::{self, SatBackend, Stop};
use crate::tuning::{DEFAULT, Tuning};
use crate::unroll::Recipe;
use crate::{Error, work};

/// The search for one target.
struct Attempt {
    target: usize,
    search: Search,
    seeks_shortest: bool,
    /// The part of the system that is searched, unless that is all of it.
    narrowing: Option<Narrowing>,
    /// How many of the search's unreachable cubes are known outside it.
    shared: usize,
}

impl Attempt {
    fn new(system: &Arc<System>, target: usize, unreachable: &CubeIndex) -> Attempt {
        let bad = system.bads[target];
        let narrowing = if system.bads.len() > 1 { Narrowing::new(system, bad) } else { None };
        let search = match &narrowing {
            Some(part) => {
                let mut search = Search::new(&part.system, part.system.bads[0], part.cubes_among(unreachable));
                search.frames.charge(part.system.work);
                search
            }
            None => Search::new(system, bad, unreachable.all().to_vec()),
        };
        Attempt { target, shared: search.frames.unreachable.len(), search, seeks_shortest: false, narrowing }
    }

    /// Adds the cubes that the search has newly shown to be unreachable.
    fn share(&mut self, unreachable: &mut CubeIndex) {
        let cubes = &self.search.frames.unreachable;
        for cube in &cubes[std::mem::replace(&mut self.shared, cubes.len())..] {
            unreachable.push(self.narrowing.as_ref().map_or_else(|| cube.clone(), |part| part.widen(cube)));
        }
    }
}

/// The cubes that no run of the reduced circuit enters. They pass from one search to the next, which adds to them.
#[derive(Default)]
struct Unreachable {
    cubes: CubeIndex,
    /// How many of them are part of a proof, and how many have been searched for equalities.
    in_proofs: usize,
    searched: usize,
    /// The engine's work at the last such search.
    searched_at: u64,
}

pub(crate) struct Ic3<B> {
    problem: Arc<Problem>,
    tuning: Tuning,
    auditor: Option<B>,
    /// Whether no other engine clears steps, so that it must, and must find the shortest failure too.
    is_alone: bool,
    reduced: Option<Reduced>,
    /// The board's invariant, if the circuit is to be reduced by it.
    invariant: Option<Arc<InductiveSet>>,
    unreachable: Unreachable,
    attempt: Option<Attempt>,
    /// The target to work on, and the steps that it has passed.
    target: usize,
    cleared: usize,
    is_known_to_fail: bool,
    proved: Vec<usize>,
    /// The work for one target while others wait. It grows with each round through them.
    budget: u64,
    bound: usize,
    /// Whether a search has the constraints from its start.
    takes_all_constraints: bool,
    /// Failures by their depth and target. Each is replayed only once a run goes so far.
    deep_failures: BTreeMap<(usize, usize), Run>,
    has_deep_failure: BitVec,
    /// A bound at which it has wanted no target. That stays so, and spares a look at all of them in every turn.
    idle_at: Cell<Option<usize>>,
    /// What the searches and circuits that are gone have cost.
    spent: u64,
    queries: u64,
}

impl<B: SatBackend> Ic3<B> {
    pub fn new(problem: &Arc<Problem>, recipe: &Recipe, is_alone: bool, backend: &B) -> Result<Self, Error> {
        Ok(Ic3 {
            problem: Arc::clone(problem),
            tuning: recipe.options.tuning,
            auditor: recipe.options.audit.then(|| sat::fresh(backend)).transpose()?,
            is_alone,
            reduced: None,
            invariant: None,
            unreachable: Unreachable::default(),
            attempt: None,
            target: 0,
            cleared: 0,
            is_known_to_fail: false,
            proved: Vec::new(),
            budget: recipe.options.tuning.ic3_first_budget,
            bound: 0,
            takes_all_constraints: false,
            deep_failures: BTreeMap::new(),
            has_deep_failure: bitvec![0; problem.targets.len()],
            idle_at: Cell::new(None),
            spent: 0,
            queries: 0,
        })
    }

    fn fails(&self, target: usize, board: &Board) -> bool {
        board.fails_by(target).is_some() || self.has_deep_failure[target]
    }

    fn has_failure_within(&self, bound: usize) -> bool {
        self.deep_failures.first_key_value().is_some_and(|(&(depth, _), _)| depth <= bound)
    }

    fn wants(&self, target: usize, board: &Board) -> bool {
        match board.depths().open_at(target) {
            Some(step) if self.is_alone => step <= board.bound,
            Some(_) => !self.fails(target, board),
            None => false,
        }
    }

    /// The first target that it wants, from `first` on and round the end.
    fn next_target(&self, first: usize, board: &Board) -> Option<usize> {
        if self.idle_at.get() == Some(board.bound) {
            return None;
        }
        let next = (first..self.problem.targets.len()).chain(0..first).find(|&target| self.wants(target, board));
        self.idle_at.set(next.is_none().then_some(board.bound));
        next
    }

    fn present_search(&self) -> Option<&Search> {
        self.attempt.as_ref().map(|attempt| &attempt.search)
    }

    fn end_attempt(&mut self) {
        if let Some(Attempt { search, .. }) = self.attempt.take() {
            self.spent += search.work();
            self.queries += search.frames.queries;
        }
    }

    /// Starts again on a smaller circuit, unless that would throw away much for little.
    fn consider(&mut self, invariant: &Arc<InductiveSet>) {
        let known = self.reduced.as_ref().map_or(0, Reduced::equalities);
        let gain = invariant.equalities.len().saturating_sub(known) as u64;
        let left = self.problem.plan.len().saturating_sub(known) as u64;
        let at_stake = self.present_search().map_or(0, Search::work) + self.reduced.as_ref().map_or(0, |own| own.work);
        // Alone, it has only its own invariants, which its frames hold already.
        let is_worth_it = !self.is_alone && gain * DEFAULT.ic3_restart_work > at_stake.saturating_mul(left);
        if self.reduced.is_none() || is_worth_it {
            cov_mark::hit!(ic3_took_an_invariant);
            self.end_attempt();
            self.spent += self.reduced.take().map_or(0, |reduced| reduced.work);
            self.unreachable = Unreachable::default();
            self.invariant = Some(Arc::clone(invariant));
        }
    }

    fn search(&mut self, stop: &Stop, reports: &mut Vec<Report>) -> Result<(), Error> {
        let Some(reduced) = &mut self.reduced else {
            self.reduced = Some(Reduced::new(&self.problem, self.invariant.clone(), self.tuning, stop)?);
            return Ok(());
        };
        let target = self.target;
        let attempt = self.attempt.get_or_insert_with(|| {
            let mut attempt = Attempt::new(&reduced.system, target, &self.unreachable.cubes);
            if self.takes_all_constraints {
                attempt.search.take_in_all_constraints();
            }
            attempt
        });
        let Attempt { search, seeks_shortest, .. } = attempt;
        if self.is_known_to_fail && !std::mem::replace(seeks_shortest, true) {
            search.seek_shortest();
        }
        let finding = search.advance_by(self.tuning.ic3_slice, stop)?;
        if self.is_alone {
            let steps = self.cleared..search.cleared().min(self.bound.saturating_add(1));
            reports.extend(steps.map(|step| Report::Cleared { target, step }));
        }
        attempt.share(&mut self.unreachable.cubes);
        match finding {
            Some(Finding::Proof) => {
                let cubes = self.unreachable.cubes.all();
                let new = &cubes[std::mem::replace(&mut self.unreachable.in_proofs, cubes.len())..];
                reports.push(Report::Inductive(Arc::new(reduced.inductive_set(&self.problem, new, vec![target]))));
            }
            Some(Finding::Failure(run)) => {
                self.deep_failures.insert((run.inputs.len() - 1, target), run);
                self.has_deep_failure.set(target, true);
            }
            None => {}
        }
        Ok(())
    }

    /// The equalities among its unreachable cubes, for the other engines.
    fn larger_invariant(&mut self, stop: &Stop) -> Result<Option<InductiveSet>, Error> {
        let work = self.work();
        let (Some(reduced), Some(attempt)) = (&mut self.reduced, &self.attempt) else { return Ok(None) };
        let Unreachable { cubes, searched, searched_at, .. } = &mut self.unreachable;
        let cubes = cubes.all();
        // This looks at the whole circuit, which can cost far more than the search of a small part.
        let cost = work::SIGN_NODE * (self.problem.plan.len() + cubes.len()) as u64;
        let must_wait = attempt.narrowing.is_some() && work - *searched_at < self.tuning.ic3_equalities_spacing * cost;
        if self.is_alone || must_wait || *searched == cubes.len() {
            return Ok(None);
        }
        (*searched, *searched_at) = (cubes.len(), work);
        let Some(set) = reduced.larger_invariant(&self.problem, cubes) else { return Ok(None) };
        cov_mark::hit!(ic3_gave_an_invariant);
        if let Some(backend) = &self.auditor {
            audit(&self.problem, &set, &self.proved, backend, stop)?;
        }
        Ok(Some(set))
    }
}

impl<B: SatBackend> Worker for Ic3<B> {
    fn outlook(&self, _: usize, board: &Board) -> Outlook {
        let has_news = self.has_failure_within(board.bound);
        let is_early = !self.is_alone && board.is_catching_up(self.tuning.frames_before_provers);
        if is_early || !has_news && self.next_target(self.target, board).is_none() {
            Outlook::Idle
        } else if self.work() < self.tuning.ic3_opening {
            Outlook::Gaining
        } else {
            Outlook::Steady
        }
    }

    fn read(&mut self, board: &Board) {
        self.bound = board.bound;
        self.proved.extend(&board.proved()[self.proved.len()..]);
        if let Some(invariant) = board.invariant() {
            self.consider(invariant);
        }
        let is_over = self.present_search().is_some_and(|search| search.work() > self.budget);
        let next = self.next_target(self.target + usize::from(is_over), board).unwrap_or(self.target);
        if next < self.target {
            self.budget = self.budget.saturating_mul(DEFAULT.ic3_budget_factor);
        }
        self.target = next;
        if self.attempt.as_ref().is_some_and(|attempt| attempt.target != next) {
            self.end_attempt();
        }
        // Without some constraint the target may fail so late that no failure ever brings that constraint in.
        let is_stuck =
            |search: &Search| search.work() > self.tuning.ic3_work_without_constraints && !search.has_all_constraints();
        if self.present_search().is_some_and(is_stuck) {
            cov_mark::hit!(ic3_started_again_with_all_constraints);
            self.end_attempt();
            self.takes_all_constraints = true;
        }
        self.cleared = board.depths().cleared(next);
        self.is_known_to_fail = self.fails(next, board);
    }

    fn advance(&mut self, _: usize, stop: &Stop, reports: &mut Vec<Report>) -> Result<(), Error> {
        if !self.has_failure_within(self.bound) {
            self.search(stop, reports)?;
        }
        for ((_, target), run) in self.deep_failures.extract_if(..=(self.bound, usize::MAX), |_, _| true) {
            let trace = Box::new(self.problem.replay(&run.stimulus(&self.problem.plan), target)?);
            self.has_deep_failure.set(target, false);
            reports.extend([Report::FailsBy { target, trace }, Report::Shortened { target }]);
        }
        reports.extend(self.larger_invariant(stop)?.map(|set| Report::Inductive(Arc::new(set))));
        Ok(())
    }

    fn work(&self) -> u64 {
        self.spent
            + self.reduced.as_ref().map_or(0, |reduced| reduced.work)
            + self.present_search().map_or(0, Search::work)
    }

    fn stats(&self, time: Duration) -> Stats {
        let search = self.present_search();
        Stats {
            ic3_queries: self.queries + search.map_or(0, |search| search.frames.queries),
            memory: search.map_or(0, Search::memory) + self.reduced.as_ref().map_or(0, Reduced::memory),
            time: Times { ic3: time, ..Times::default() },
            ..Stats::default()
        }
    }
}
