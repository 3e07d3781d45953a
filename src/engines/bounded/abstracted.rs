//! A worker that checks an [`Abstraction`], with a bounded engine and a board of its own.
//!
//! It checks every step from 0 itself, and assumes nothing from the real circuit. A step that it passes is cleared.

use std::sync::Arc;
use std::time::Duration;

use super::engine::{Bounded, ROLES, Reach};
use super::targets::Shard;
use super::unrolling::Backends;
use crate::Error;
use crate::abstraction::{Abstraction, Refinement};
use crate::engines::board::Board;
use crate::engines::problem::Problem;
use crate::engines::report::Report;
use crate::engines::stats::{AbstractionStats, Stats, Times};
use crate::engines::worker::{Outlook, Worker};
use crate::sat::{self, SatBackend, Stop};
use crate::trace::Trace;
use crate::tuning::DEFAULT;
use crate::unroll::Recipe;
use crate::work;

/// The check of one abstract circuit.
struct Check<P, S> {
    engine: Bounded<P, S>,
    board: Board,
}

enum Phase<P, S> {
    /// The next circuit is to be built.
    Building,
    Checking(Box<Check<P, S>>),
    Refining(Box<Trace>),
    /// No abstraction is both small and exact enough.
    Retired,
}

pub(crate) struct Abstracted<P, S> {
    problem: Arc<Problem>,
    recipe: Recipe,
    backends: Backends<P, S>,
    /// It is made in the first turn, and dropped after the last.
    abstraction: Option<Abstraction>,
    phase: Phase<P, S>,
    bound: usize,
    /// The open targets, each with the steps that it has passed.
    open: Vec<(usize, usize)>,
    /// Its work when it last cleared a step that was news, and whether it has said that it leads.
    won_at: u64,
    leads: bool,
    /// The most frames that any of its circuits has passed, and the work that it is let off for getting there.
    deepest: usize,
    earned: u64,
    counts: AbstractionStats,
    /// What the checks and the abstraction that are gone have cost.
    spent: u64,
    sat_calls: u64,
    sat_time: Duration,
}

impl<P: SatBackend, S: SatBackend> Abstracted<P, S> {
    pub fn new(problem: &Arc<Problem>, recipe: &Recipe, (property, sweep): (&P, &S)) -> Result<Self, Error> {
        Ok(Abstracted {
            problem: Arc::clone(problem),
            recipe: recipe.clone(),
            backends: Backends { property: sat::fresh(property)?, sweep: sat::fresh(sweep)? },
            abstraction: None,
            phase: Phase::Building,
            bound: 0,
            open: Vec::new(),
            won_at: 0,
            leads: false,
            deepest: 0,
            earned: 0,
            counts: AbstractionStats::default(),
            spent: 0,
            sat_calls: 0,
            sat_time: Duration::ZERO,
        })
    }

    fn build(&mut self, stop: &Stop) -> Result<(), Error> {
        let Some(abstraction) = &mut self.abstraction else {
            let bads = self.open.iter().map(|&(target, _)| target).collect();
            let abstraction = Abstraction::new(&self.problem.plan, bads, self.recipe.seed, stop)?;
            self.counts.paired = abstraction.paired;
            self.abstraction = Some(abstraction);
            return Ok(());
        };
        abstraction.retain_bads(|target| self.open.binary_search_by_key(&target, |&(open, _)| open).is_ok());
        let circuit = abstraction.circuit(self.recipe.options.audit.then_some(&self.backends.sweep), stop)?;
        let (plan, tuning) = (&self.problem.plan, &self.recipe.options.tuning);
        let has_copies = tuning.copies_share * abstraction.paired >= plan.latches.len();
        let percent = if has_copies { tuning.abstraction_percent } else { tuning.localization_percent };
        let is_large = 100 * circuit.num_nodes() > percent * plan.len();
        if is_large || abstraction.bads().is_empty() {
            self.enter(Phase::Retired);
            return Ok(());
        }
        self.counts.nodes = circuit.num_nodes();
        self.spent += work::NEW_SOLVER + work::BUILD_GATE * circuit.num_nodes() as u64;
        let problem = Arc::new(Problem::new(&Arc::new(circuit), None, false)?);
        let backends = (&self.backends.property, &self.backends.sweep);
        let engine = Bounded::new(&problem, Shard::ALL, Reach::Bound, &self.recipe, backends)?;
        let mut board = Board::new(1, problem.has_constraints());
        board.bound = self.bound;
        self.enter(Phase::Checking(Box::new(Check { engine, board })));
        Ok(())
    }

    fn check(&mut self, task: usize, stop: &Stop, reports: &mut Vec<Report>) -> Result<(), Error> {
        let Phase::Checking(check) = &mut self.phase else { return Ok(()) };
        let mut own = Vec::new();
        check.engine.read(&check.board);
        let outcome = check.engine.advance(task, stop, &mut own);
        for report in own {
            match (report, &mut self.phase) {
                (Report::Fails { trace, .. }, _) => self.enter(Phase::Refining(trace)),
                (Report::SolverGaveUp, _) => self.enter(Phase::Retired),
                (report @ Report::Cleared { step, .. }, Phase::Checking(check)) => {
                    check.board.post(report, 0)?;
                    self.clear(step, reports);
                }
                (report, Phase::Checking(check)) => check.board.post(report, 0)?,
                _ => {}
            }
        }
        outcome
    }

    /// Reports a step for the targets that had not passed it.
    fn clear(&mut self, step: usize, reports: &mut Vec<Report>) {
        let bads = self.abstraction.as_ref().map_or(&[][..], Abstraction::bads);
        let before = reports.len();
        for (target, cleared) in &mut self.open {
            if *cleared == step && bads.binary_search(target).is_ok() {
                reports.push(Report::Cleared { target: *target, step });
                *cleared += 1;
            }
        }
        self.spent += work::SCAN_MEMBER * self.open.len() as u64;
        if reports.len() > before {
            let work = self.work();
            reports.push(Report::AbstractionLeads { pace: Some(work - self.won_at) });
            self.won_at = work;
            self.earned = 0;
            self.leads = true;
            self.counts.frames += 1;
        } else if step >= self.deepest && self.open.iter().any(|&(_, cleared)| cleared < step + DEFAULT.abstraction_lag)
        {
            self.earned += self.patience() / DEFAULT.catching_up_share;
        }
        self.deepest = self.deepest.max(step + 1);
    }

    fn refine(&mut self, stop: &Stop, reports: &mut Vec<Report>) -> Result<(), Error> {
        let (Phase::Refining(failure), Some(abstraction)) = (&self.phase, &mut self.abstraction) else { return Ok(()) };
        let refinement = abstraction.refine(failure, stop)?;
        match refinement {
            Refinement::Real { bad: target, run } => {
                cov_mark::hit!(abstraction_found_a_real_failure);
                reports.push(Report::FailsBy { target, trace: Box::new(self.problem.replay(&run, target)?) });
                abstraction.retain_bads(|bad| bad != target);
                self.enter(Phase::Building);
            }
            Refinement::Refined => {
                self.counts.refinements += 1;
                self.enter(Phase::Building);
            }
            Refinement::Exhausted => self.enter(Phase::Retired),
        }
        Ok(())
    }

    fn enter(&mut self, phase: Phase<P, S>) {
        if let Phase::Checking(check) = std::mem::replace(&mut self.phase, phase) {
            let stats = check.engine.stats(Duration::ZERO);
            self.spent += check.engine.work();
            self.sat_calls += stats.sat_calls;
            self.sat_time += stats.time.sat;
        }
        if let Some(abstraction) = self.abstraction.take_if(|_| matches!(self.phase, Phase::Retired)) {
            self.spent += abstraction.work;
        }
    }

    /// The work that it may do without clearing a step, before it gets a smaller share.
    fn patience(&self) -> u64 {
        let tuning = &self.recipe.options.tuning;
        (tuning.abstraction_opening * self.problem.plan.len() as u64).max(tuning.least_abstraction_opening)
    }
}

impl<P: SatBackend, S: SatBackend> Worker for Abstracted<P, S> {
    fn tasks(&self) -> usize {
        ROLES.len()
    }

    fn outlook(&self, task: usize, board: &Board) -> Outlook {
        let has_steps = board.depths().lowest().is_some_and(|lowest| lowest <= board.bound);
        let own = match &self.phase {
            _ if !has_steps || !board.needs_solving() => Outlook::Idle,
            Phase::Checking(check) if check.board.bound == board.bound => check.engine.outlook(task, &check.board),
            Phase::Retired => Outlook::Idle,
            _ if task == 0 => Outlook::Steady,
            _ => Outlook::Idle,
        };
        let patience = self.patience();
        match (self.work() - self.won_at).saturating_sub(self.earned) {
            _ if own == Outlook::Steady && self.work() < self.recipe.options.tuning.head_start => Outlook::Gaining,
            fruitless if fruitless <= patience => own,
            fruitless if fruitless <= patience + self.won_at => own.min(Outlook::Uncertain),
            fruitless if fruitless <= 2 * (patience + self.won_at) => own.min(Outlook::Stalled),
            _ => own.min(Outlook::Dormant),
        }
    }

    fn read(&mut self, board: &Board) {
        self.bound = board.bound;
        self.open.clear();
        self.open.extend(board.depths().open_from(0).map(|target| (target, board.depths().cleared(target))));
        if let Phase::Checking(check) = &mut self.phase {
            check.board.bound = board.bound;
            check.board.is_watched = board.is_watched;
            check.board.expects_failure = !board.has_provable_target();
        }
    }

    fn advance(&mut self, task: usize, stop: &Stop, reports: &mut Vec<Report>) -> Result<(), Error> {
        match self.phase {
            Phase::Building => self.build(stop)?,
            Phase::Checking(_) => self.check(task, stop, reports)?,
            Phase::Refining(_) => self.refine(stop, reports)?,
            Phase::Retired => {}
        }
        if self.leads && (matches!(self.phase, Phase::Retired) || self.work() - self.won_at > self.patience()) {
            self.leads = false;
            reports.push(Report::AbstractionLeads { pace: None });
        }
        Ok(())
    }

    fn work(&self) -> u64 {
        let check = if let Phase::Checking(check) = &self.phase { check.engine.work() } else { 0 };
        self.spent + check + self.abstraction.as_ref().map_or(0, |abstraction| abstraction.work)
    }

    fn stats(&self, time: Duration) -> Stats {
        let check = if let Phase::Checking(check) = &self.phase { check.engine.stats(time) } else { Stats::default() };
        Stats {
            abstraction: self.counts,
            sat_calls: self.sat_calls + check.sat_calls,
            memory: check.memory + self.abstraction.as_ref().map_or(0, Abstraction::memory),
            time: Times { abstraction: time, sat: self.sat_time + check.time.sat, ..Times::default() },
            ..Stats::default()
        }
    }
}
