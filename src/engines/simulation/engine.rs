//! Simulation as a worker: which batch comes next, and what it reports.

use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;

use super::exploration::Exploration;
use super::explorer::{Explorer, Wanted};
use super::shortening::{Failure, Variation};
use crate::constraints::Sampler;
use crate::engines::board::Board;
use crate::engines::problem::Problem;
use crate::engines::report::Report;
use crate::engines::stats::{Stats, Times};
use crate::engines::worker::{Outlook, Worker};
use crate::sat::{self, SatBackend, Stop};
use crate::sim::Batch;
use crate::tuning::{DEFAULT, Tuning};
use crate::unroll::Recipe;
use crate::{Error, Halt, work};

/// What a batch is for.
enum Purpose {
    Exploring(Exploration),
    Shortening(Variation),
}

/// An open target, and the steps within which a failure would be news.
#[derive(Clone, Copy, Debug)]
struct OpenTarget {
    target: usize,
    length: usize,
}

pub(crate) struct Simulation<B> {
    problem: Arc<Problem>,
    explorer: Explorer<B>,
    sampler: Sampler<B>,
    batch: Option<(Batch, Purpose)>,
    open: Vec<OpenTarget>,
    failures: Vec<Failure>,
    /// The steps that all open targets have passed.
    cleared: usize,
    rng: Rng,
    tuning: Tuning,
    /// The work of its runs, and all its work when it last found a new value or a failure.
    work: u64,
    progress_at: u64,
}

impl<B: SatBackend> Simulation<B> {
    pub fn new(problem: &Arc<Problem>, recipe: &Recipe, backend: &B) -> Result<Simulation<B>, Error> {
        let tuning = recipe.options.tuning;
        Ok(Simulation {
            problem: Arc::clone(problem),
            explorer: Explorer::new(&problem.plan, sat::light(backend)?, !recipe.seed, tuning),
            sampler: Sampler::new(sat::light(backend)?, recipe.options.source),
            batch: None,
            open: Vec::new(),
            failures: Vec::new(),
            cleared: 0,
            rng: Rng::with_seed(recipe.seed),
            tuning,
            work: 0,
            progress_at: 0,
        })
    }

    /// The steps that a run may have, so that its trace fits into memory and stays within the bound.
    fn longest_run(&self, board: &Board) -> usize {
        let view = &self.problem.view;
        let bytes_per_step = DEFAULT.trace_bytes_per_step + (view.inputs().len() + view.latches().len()) / 8;
        (DEFAULT.trace_memory / bytes_per_step).min(board.bound.saturating_add(1))
    }

    /// The steps within which some failure would be news.
    fn wanted_length(&self) -> usize {
        self.open.iter().map(|open| open.length).max().unwrap_or(0)
    }

    fn next_batch(&mut self) -> Result<(Batch, Purpose), Halt> {
        let plan = &self.problem.plan;
        self.work += Batch::work_to_start(plan);
        let urgent = self.failures.iter().position(|failure| failure.deadline.is_some());
        let idle = self.rng.choice(0..self.failures.len()).filter(|_| self.rng.bool());
        if let Some(at) = urgent.or(idle) {
            let failure = &mut self.failures[at];
            let variation = failure.vary(&mut self.rng);
            return Ok((
                Batch::new(plan, None, Some(&failure.biases), self.rng.u64(..)),
                Purpose::Shortening(variation),
            ));
        }
        let wanted = Wanted { cleared: self.cleared, length: self.wanted_length() };
        let (batch, exploration) = self.explorer.begin(wanted, self.work)?;
        Ok((batch, Purpose::Exploring(exploration)))
    }

    /// Takes a step, and returns whether the batch goes on.
    fn step(&mut self, batch: &mut Batch, purpose: &mut Purpose, stop: &Stop) -> Result<bool, Halt> {
        let is_over = match purpose {
            Purpose::Exploring(exploration) => exploration.is_over(batch),
            Purpose::Shortening(variation) => variation.is_over(batch),
        };
        if is_over || batch.length() >= self.wanted_length() || batch.simulator.valid_lanes().is_zero() {
            return Ok(false);
        }
        self.work += Batch::work_per_step(&self.problem.plan) + work::SIMULATE_AND_KEEP * self.open.len() as u64;
        let before = if self.problem.has_constraints() { batch.inputs_mut().to_vec() } else { Vec::new() };
        batch.draw();
        match purpose {
            Purpose::Exploring(exploration) => {
                exploration.apply(batch);
                let sampled = self.sampler.finish_step(&mut batch.simulator, &before, stop);
                batch.record();
                sampled?;
                if self.explorer.observe(batch, exploration, self.work) {
                    self.progress_at = self.work();
                }
            }
            Purpose::Shortening(variation) => {
                variation.apply(batch);
                batch.simulator.finish();
                batch.record();
            }
        }
        Ok(true)
    }

    /// Replays the failures of the batch's last step.
    fn report_failures(&mut self, batch: &Batch, reports: &mut Vec<Report>) -> Result<(), Error> {
        let mut replays = 0;
        for at in 0..self.open.len() {
            let OpenTarget { target, length } = self.open[at];
            let hits = batch.hits(self.problem.plan.bads[target]);
            if hits.is_zero() || batch.length() > length || replays == DEFAULT.replays_per_step {
                continue;
            }
            let Some(lane) = hits.pick(&mut self.rng) else { continue };
            let (run, biases) = (batch.run(lane, batch.steps()), batch.biases(lane));
            reports.push(Report::FailsBy { target, trace: Box::new(self.problem.replay(&run, target)?) });
            replays += 1;
            self.work += work::REPLAY_GATE * (run.steps() * self.problem.view.num_nodes()) as u64;
            self.progress_at = self.work();
            self.open[at].length = run.steps() - 1;
            match self.failures.iter_mut().find(|failure| failure.target == target) {
                Some(failure) => {
                    cov_mark::hit!(simulation_shortened_a_trace);
                    failure.improve(run, biases);
                }
                None => {
                    let allowance = self.tuning.shortening_work + self.work() / self.problem.targets.len() as u64;
                    self.failures.push(Failure::new(target, run, biases, Some(self.work() + allowance)));
                }
            }
        }
        Ok(())
    }

    fn end_batch(&mut self, batch: &Batch, purpose: Purpose, reports: &mut Vec<Report>) {
        if let Purpose::Exploring(exploration) = purpose {
            self.explorer.end(batch, exploration);
        }
        let work = self.work();
        for failure in &mut self.failures {
            let is_stuck = failure.is_stuck();
            if failure.deadline.take_if(|deadline| is_stuck || work > *deadline).is_some() {
                reports.push(Report::Shortened { target: failure.target });
            }
        }
    }
}

impl<B: SatBackend> Worker for Simulation<B> {
    fn outlook(&self, _: usize, board: &Board) -> Outlook {
        let opening = self.explorer.opening() / if board.takes_any { 1 } else { DEFAULT.shortest_opening_share };
        let is_shortening = self.failures.iter().any(|failure| failure.deadline.is_some());
        let is_early = self.failures.is_empty() && self.work() < opening / 2;
        let is_patient = self.work() < DEFAULT.search_for_any + DEFAULT.simulation_patience * self.progress_at;
        // The unrolling has stalled at a step that no run has got to yet.
        let is_awaited = board.has_stalled() && self.explorer.deepest <= board.depths().lowest().unwrap_or(0);
        if board.depths().lowest().is_none_or(|lowest| lowest >= self.longest_run(board)) {
            Outlook::Idle
        } else if board.takes_any && (is_shortening || is_patient) || is_early && board.needs_solving() {
            Outlook::Gaining
        } else if is_shortening || board.takes_any || is_awaited || self.failures.is_empty() && self.work() < opening {
            Outlook::Steady
        } else if self.work() < 2 * opening.max(self.progress_at) && board.has_provable_target() {
            Outlook::Stalled
        } else {
            Outlook::Dormant
        }
    }

    fn read(&mut self, board: &Board) {
        let longest = self.longest_run(board);
        let open = |target| OpenTarget {
            target,
            length: board.fails_by(target).map_or(longest, |trace| trace.depth().min(longest)),
        };
        self.open = board.depths().open_from(0).map(open).collect();
        self.cleared = board.depths().lowest().unwrap_or(0);
        self.failures.retain(|failure| board.depths().open_at(failure.target).is_some());
    }

    fn advance(&mut self, _: usize, stop: &Stop, reports: &mut Vec<Report>) -> Result<(), Error> {
        let (mut batch, mut purpose) = match self.batch.take() {
            Some(under_way) => under_way,
            None => self.next_batch()?,
        };
        let limit = self.work() + self.tuning.simulation_slice;
        while reports.is_empty() && self.work() <= limit {
            if !self.step(&mut batch, &mut purpose, stop)? {
                self.end_batch(&batch, purpose, reports);
                return Ok(());
            }
            self.report_failures(&batch, reports)?;
        }
        self.batch = Some((batch, purpose));
        Ok(())
    }

    fn work(&self) -> u64 {
        self.work + self.sampler.usage.work + self.explorer.work()
    }

    fn stats(&self, time: Duration) -> Stats {
        let usage = self.sampler.usage;
        let memory = self.explorer.memory()
            + self.batch.as_ref().map_or(0, |(batch, _)| batch.memory())
            + self.failures.iter().map(Failure::memory).sum::<usize>();
        let time = Times { simulation: time, sat: usage.time, ..Times::default() };
        Stats { sat_calls: usage.calls, memory, time, ..Stats::default() }
    }
}
