//! Chooses where each exploration starts, how long it may run and whether SAT steers it.

use std::sync::Arc;

use fastrand::Rng;

use super::coverage::Coverage;
use super::exploration::Exploration;
use super::steering::Steering;
use crate::luby::luby;
use crate::plan::Plan;
use crate::sat::SatBackend;
use crate::sim::Batch;
use crate::sweep::Prover;
use crate::tuning::{DEFAULT, Tuning};
use crate::{Halt, work};

/// The steps in which a failure would be news.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wanted {
    /// All open targets have passed this many.
    pub cleared: usize,
    pub length: usize,
}

pub(super) struct Explorer<B> {
    plan: Arc<Plan>,
    /// It is made when the first batch starts.
    coverage: Option<Coverage>,
    steering: Steering<B>,
    /// How often the coverage was forgotten.
    fresh_starts: usize,
    explorations: usize,
    /// Whether the last exploration found nothing new.
    is_saturated: bool,
    /// The most steps that a run has taken, or was meant to.
    pub deepest: usize,
    rng: Rng,
    tuning: Tuning,
    /// The work on the coverage.
    work: u64,
}

impl<B: SatBackend> Explorer<B> {
    pub fn new(plan: &Arc<Plan>, backend: B, seed: u64, tuning: Tuning) -> Explorer<B> {
        Explorer {
            plan: Arc::clone(plan),
            coverage: None,
            steering: Steering::new(Prover::new(backend, tuning)),
            fresh_starts: 0,
            explorations: 0,
            is_saturated: false,
            deepest: 0,
            rng: Rng::with_seed(seed),
            tuning,
            work: 0,
        }
    }

    /// The work in which most easy failures are found.
    pub fn opening(&self) -> u64 {
        (DEFAULT.simulation_opening * self.plan.len() as u64).max(DEFAULT.least_simulation_opening)
    }

    /// Starts the next exploration, after all runs so far have cost `spent`.
    pub fn begin(&mut self, wanted: Wanted, spent: u64) -> Result<(Batch, Exploration), Halt> {
        self.explorations += 1;
        let (plan, seed) = (&self.plan, self.rng.u64(..));
        let patience = self.tuning.shortest_batch * luby(self.explorations);
        let most_earned = (spent / Batch::work_per_step(plan) / DEFAULT.longest_batch_share) as usize;
        let is_steering_due = self.is_saturated || self.explorations.is_multiple_of(DEFAULT.steering_period);
        let steers = is_steering_due && self.steering.work() * DEFAULT.steering_share <= spent;

        let lifetime = self.opening() * luby(self.fresh_starts + 1) as u64;
        if self.coverage.take_if(|known| known.is_stale(spent, lifetime)).is_some() {
            self.fresh_starts += 1;
        }
        let coverage = self.coverage.get_or_insert_with(|| Coverage::new(plan, spent));
        let restarts = steers || self.rng.bool();
        let Some(origin) = restarts.then(|| coverage.next_seed(wanted.length)).flatten() else {
            let parent = coverage.any_seed(&mut self.rng).map(|seed| &seed.biases);
            // No failure lies in the steps that are cleared.
            let exploration = Exploration::new(patience.max(2 * wanted.cleared), most_earned, Vec::new());
            return Ok((Batch::new(plan, None, parent, seed), exploration));
        };
        cov_mark::hit!(simulation_restarted_from_a_seed);
        let checkpoint = Arc::clone(&origin.checkpoint);
        let batch = Batch::new(plan, Some(Arc::clone(&checkpoint)), Some(&origin.biases), seed);
        let mut forced = Vec::new();
        if steers {
            let steps = DEFAULT.steering_steps[self.rng.usize(..DEFAULT.steering_steps.len())];
            forced = self.steering.steer(plan, &checkpoint.state, steps, coverage.unseen(), &mut self.rng)?;
        }
        Ok((batch, Exploration::new(patience, most_earned, forced)))
    }

    /// Takes in a step. Returns whether it shows a value that no run has ever shown.
    pub fn observe(&mut self, batch: &Batch, exploration: &mut Exploration, spent: u64) -> bool {
        let Some(coverage) = &mut self.coverage else { return false };
        self.work += work::SIMULATE_GATE * coverage.unseen().len() as u64;
        let Some(lane) = coverage.observe(batch, &mut self.rng) else { return false };
        exploration.note_discovery(batch, lane);
        coverage.grew_at = spent;
        self.fresh_starts == 0
    }

    pub fn end(&mut self, batch: &Batch, exploration: Exploration) {
        let Some(coverage) = &mut self.coverage else { return };
        self.deepest = self.deepest.max(exploration.patience).max(batch.length());
        self.is_saturated = true;
        for seed in exploration.seeds(batch) {
            self.is_saturated = false;
            self.work += work::WRITE_LITERAL * batch.recorded() as u64;
            coverage.add(seed);
        }
    }

    pub fn work(&self) -> u64 {
        self.work + self.steering.work()
    }

    pub fn memory(&self) -> usize {
        self.coverage.as_ref().map_or(0, Coverage::memory)
    }
}
