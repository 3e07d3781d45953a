//! All that a check keeps from one run to the next.

use std::sync::Arc;
use std::time::Duration;

use super::certification::Certification;
use super::scheduler::{Scheduler, Task};
use super::settings::Settings;
use crate::Error;
use crate::aig::Aig;
use crate::engines::{AnyWorker, Board, Engine, Problem, Report, Stats};
use crate::sat::SatBackend;

/// A worker, with what it has spent.
pub(super) struct WorkerRecord<P, S> {
    pub engine: Engine,
    /// It is away while it takes a turn.
    pub worker: Option<AnyWorker<P, S>>,
    pub work: u64,
    pub time: Duration,
    /// Its statistics when they were last taken, and its work by then.
    pub stats: Stats,
    pub stats_work: u64,
}

impl<P: SatBackend, S: SatBackend> WorkerRecord<P, S> {
    pub fn take_stats(&mut self) {
        if let Some(worker) = &self.worker {
            self.stats = worker.get().stats(self.time);
            self.stats_work = self.work;
        }
    }
}

pub(super) struct State<P, S> {
    pub problem: Arc<Problem>,
    pub board: Board,
    pub scheduler: Scheduler,
    pub records: Vec<WorkerRecord<P, S>>,
    pub seeks_proofs: bool,
    pub certification: Certification,
    /// The wall time of the runs that have ended.
    pub time: Duration,
}

impl<P: SatBackend, S: SatBackend> State<P, S> {
    pub fn new(aig: &Arc<Aig>, settings: &Settings, backends: (&P, &S)) -> Result<Self, Error> {
        let problem = Arc::new(settings.problem(aig)?);
        let (mut records, mut tasks) = (Vec::new(), Vec::new());
        for (engine, worker) in settings.selection.workers(&problem, &settings.recipe(), backends)? {
            let is_prover = worker.is_prover();
            tasks.extend((0..worker.get().tasks()).map(|index| Task { worker: records.len(), index, is_prover }));
            let (time, stats) = Default::default();
            records.push(WorkerRecord { engine, worker: Some(worker), work: 0, time, stats, stats_work: 0 });
        }
        let mut board = Board::new(problem.targets.len(), problem.has_constraints());
        board.takes_any = settings.takes_any || !settings.selection.clears_steps();
        Ok(State {
            board,
            problem,
            scheduler: Scheduler::new(tasks, settings.sweep.tuning),
            records,
            seeks_proofs: settings.selection.seeks_proofs(),
            certification: Certification::new(settings.policy(), settings.sweep.tuning),
            time: Duration::ZERO,
        })
    }

    pub fn post(&mut self, reports: &mut Vec<Report>, author: usize) -> Result<(), Error> {
        reports.drain(..).try_for_each(|report| self.board.post(report, author))
    }

    /// A dead end is a proof for all depths, so it settles nothing where none is wanted.
    pub fn prove_by_dead_end(&mut self) -> Result<(), Error> {
        if self.seeks_proofs { self.board.prove_by_dead_end() } else { Ok(()) }
    }

    /// Whether every target has its verdict or has passed the bound.
    pub fn has_reached_bound(&self) -> bool {
        self.board.depths().lowest().is_none_or(|lowest| lowest > self.board.bound)
    }

    /// Whether a prover has had less than its share of the work, or waits for an answer.
    pub fn owes_work(&self) -> bool {
        let is_open = self.board.depths().lowest().is_some();
        is_open && (self.scheduler.owes_work() || self.board.awaits_cross_frame_merges())
    }

    /// What all engines have spent.
    pub fn work(&self) -> u64 {
        self.records.iter().map(|record| record.work).sum()
    }

    /// Takes the statistics of all workers that are not away.
    pub fn take_stats(&mut self) {
        self.records.iter_mut().for_each(WorkerRecord::take_stats);
    }

    /// As of the statistics that were last taken.
    pub fn memory(&self) -> usize {
        self.problem.memory() + self.records.iter().map(|record| record.stats.memory).sum::<usize>()
    }

    /// The statistics that were last taken, `elapsed` into the present run.
    pub fn stats(&self, elapsed: Duration) -> Stats {
        let mut stats = self.records.iter().fold(Stats::default(), |sum, record| sum.plus(record.stats));
        stats.invariants = self.board.equalities().len();
        stats.induction_depth = self.board.proof_depth();
        stats.memory = self.memory();
        stats.certificate_checks = self.certification.checks;
        stats.time.certify = self.certification.time;
        stats.time.total = self.time + elapsed;
        stats
    }
}
