//! IC3 on an [`Abstraction`] as a worker. A lemma about a taint says that two whole words are equal.

use std::sync::Arc;
use std::time::Duration;

use super::cube::Cube;
use super::search::{Finding, Run, Search};
use super::system::System;
use crate::Error;
use crate::abstraction::{Abstraction, Refinement, Tracking};
use crate::aig::{Aig, Property};
use crate::engines::board::Board;
use crate::engines::problem::Problem;
use crate::engines::proof::InductiveSet;
use crate::engines::report::Report;
use crate::engines::stats::{Stats, Times};
use crate::engines::worker::{Outlook, Worker};
use crate::sat::{SatBackend, Stop};
use crate::trace::Trace;
use crate::tuning::Tuning;
use crate::unroll::Recipe;
use crate::{sat, work};

enum Phase {
    /// The next circuit is to be built.
    Building,
    Searching(Arc<Aig>, Box<Search>),
    Refining(Box<Trace>),
    /// It has its proof, or no abstraction is both small and exact enough.
    Retired,
}

pub(crate) struct AbstractedIc3<B> {
    problem: Arc<Problem>,
    seed: u64,
    tuning: Tuning,
    auditor: Option<B>,
    /// It is made in the first turn, and dropped after the last.
    abstraction: Option<Abstraction>,
    phase: Phase,
    /// The open targets that are not known to fail.
    provable: Vec<usize>,
    bound: usize,
    /// What the searches and the abstraction that are gone have cost.
    spent: u64,
    queries: u64,
}

impl<B: SatBackend> AbstractedIc3<B> {
    pub fn new(problem: &Arc<Problem>, recipe: &Recipe, backend: &B) -> Result<Self, Error> {
        Ok(AbstractedIc3 {
            problem: Arc::clone(problem),
            seed: recipe.seed,
            tuning: recipe.options.tuning,
            auditor: recipe.options.audit.then(|| sat::fresh(backend)).transpose()?,
            abstraction: None,
            phase: Phase::Building,
            provable: Vec::new(),
            bound: 0,
            spent: 0,
            queries: 0,
        })
    }

    fn build(&mut self, stop: &Stop) -> Result<Phase, Error> {
        let plan = &self.problem.plan;
        let Some(abstraction) = &mut self.abstraction else {
            let abstraction = Abstraction::new(plan, self.provable.clone(), self.seed, stop)?;
            let has_copies = self.tuning.copies_share * abstraction.paired >= plan.latches.len();
            self.abstraction = Some(abstraction);
            return Ok(if has_copies { Phase::Building } else { Phase::Retired });
        };
        abstraction.retain_bads(|target| self.provable.binary_search(&target).is_ok());
        let circuit = abstraction.circuit(self.auditor.as_ref(), stop)?;
        if abstraction.bads().is_empty() || 100 * circuit.num_nodes() > self.tuning.abstraction_percent * plan.len() {
            return Ok(Phase::Retired);
        }
        let system = Arc::new(System::new(&circuit, self.tuning, stop)?);
        self.spent += system.work;
        Ok(Phase::Searching(Arc::new(circuit), Box::new(Search::new(&system, system.bads[0], Vec::new()))))
    }

    /// Returns the next phase, if this one is over.
    fn search(&mut self, stop: &Stop, reports: &mut Vec<Report>) -> Result<Option<Phase>, Error> {
        let Phase::Searching(circuit, search) = &mut self.phase else { return Ok(None) };
        match search.advance_by(self.tuning.ic3_slice, stop)? {
            Some(Finding::Failure(run)) => Ok(Some(Phase::Refining(Box::new(trace(circuit, &run)?)))),
            Some(Finding::Proof) => {
                cov_mark::hit!(ic3_proved_the_abstraction);
                let (system, cubes) =
                    (Arc::clone(&search.frames.system), std::mem::take(&mut search.frames.unreachable));
                reports.extend(self.inductive_set(&system, &cubes).map(|set| Report::Inductive(Arc::new(set))));
                Ok(Some(Phase::Retired))
            }
            None => Ok(None),
        }
    }

    fn inductive_set(&mut self, system: &System, cubes: &[Cube]) -> Option<InductiveSet> {
        let abstraction = self.abstraction.as_mut()?;
        let Tracking { circuit, claims, latches } = abstraction.tracking(&self.problem.view)?;
        let lemmas = cubes.iter().map(|cube| system.clause(cube, &latches));
        let clauses = claims.into_iter().map(|claim| vec![claim]).chain(lemmas).collect();
        Some(InductiveSet::of_clauses(Arc::new(circuit), clauses, abstraction.bads().to_vec()))
    }

    fn refine(&mut self, stop: &Stop, reports: &mut Vec<Report>) -> Result<Phase, Error> {
        let (Phase::Refining(failure), Some(abstraction)) = (&self.phase, &mut self.abstraction) else {
            return Ok(Phase::Retired);
        };
        match abstraction.refine(failure, stop)? {
            Refinement::Real { bad: target, run } => {
                let trace = Box::new(self.problem.replay(&run, target)?);
                if trace.depth() <= self.bound {
                    reports.extend([Report::FailsBy { target, trace }, Report::Shortened { target }]);
                }
                abstraction.retain_bads(|bad| bad != target);
                Ok(Phase::Building)
            }
            Refinement::Refined => Ok(Phase::Building),
            Refinement::Exhausted => Ok(Phase::Retired),
        }
    }

    fn enter(&mut self, phase: Phase) {
        if let Phase::Searching(_, search) = std::mem::replace(&mut self.phase, phase) {
            self.spent += search.work();
            self.queries += search.frames.queries;
        }
        if let Some(abstraction) = self.abstraction.take_if(|_| matches!(self.phase, Phase::Retired)) {
            self.spent += abstraction.work;
        }
    }

    /// For how much work it counts as gaining. Most of its proofs come early, or not at all.
    fn opening(&self) -> u64 {
        let per_slot = if self.abstraction.is_some() { self.tuning.ic3_abstraction_opening } else { 0 };
        self.tuning.head_start + per_slot * self.problem.plan.len() as u64
    }

    fn present_search(&self) -> Option<&Search> {
        if let Phase::Searching(_, search) = &self.phase { Some(search) } else { None }
    }
}

fn trace(circuit: &Arc<Aig>, run: &Run) -> Result<Trace, Error> {
    let bits = |ones: &[usize], length: usize| {
        let mut bits = bitvec::bitvec![0; length];
        ones.iter().for_each(|&position| bits.set(position, true));
        bits
    };
    let inputs = run.inputs.iter().map(|ones| bits(ones, circuit.inputs().len())).collect();
    Trace::complete(circuit, Property::Bad(0), bits(&run.initial, circuit.latches().len()), inputs)
        .map_err(|error| Error::Inconsistent(format!("a failure of the abstraction did not replay: {error}")))
}

impl<B: SatBackend> Worker for AbstractedIc3<B> {
    fn outlook(&self, _: usize, board: &Board) -> Outlook {
        let is_early = board.is_catching_up(self.tuning.frames_before_provers);
        if is_early || matches!(self.phase, Phase::Retired) || !board.has_provable_target() {
            Outlook::Idle
        } else if self.work() < self.opening() {
            Outlook::Gaining
        } else {
            Outlook::Steady
        }
    }

    fn read(&mut self, board: &Board) {
        self.bound = board.bound;
        self.provable.clear();
        self.provable.extend(board.depths().open_from(0).filter(|&target| board.fails_by(target).is_none()));
        let is_provable = |target: &usize| self.provable.binary_search(target).is_ok() || board.is_proved(*target);
        if self.abstraction.as_ref().is_some_and(|abstraction| !abstraction.bads().iter().all(is_provable)) {
            self.enter(Phase::Building);
        }
    }

    fn advance(&mut self, _: usize, stop: &Stop, reports: &mut Vec<Report>) -> Result<(), Error> {
        self.spent += work::SCAN_MEMBER * self.provable.len() as u64;
        let next = match self.phase {
            Phase::Building => Some(self.build(stop)?),
            Phase::Searching(..) => self.search(stop, reports)?,
            Phase::Refining(_) => Some(self.refine(stop, reports)?),
            Phase::Retired => None,
        };
        if let Some(phase) = next {
            self.enter(phase);
        }
        Ok(())
    }

    fn work(&self) -> u64 {
        let abstraction = self.abstraction.as_ref().map_or(0, |abstraction| abstraction.work);
        self.spent + abstraction + self.present_search().map_or(0, Search::work)
    }

    fn stats(&self, time: Duration) -> Stats {
        let search = self.present_search();
        Stats {
            ic3_queries: self.queries + search.map_or(0, |search| search.frames.queries),
            memory: search.map_or(0, Search::memory) + self.abstraction.as_ref().map_or(0, Abstraction::memory),
            time: Times { ic3: time, ..Times::default() },
            ..Stats::default()
        }
    }
}
