//! What all rounds on one circuit share.

use std::sync::Arc;

use super::refinement::Refiner;
use crate::Halt;
use crate::cnf::Usage;
use crate::constraints::{Sampler, Source};
use crate::plan::Plan;
use crate::sat::{self, SatBackend, Stop};
use crate::sweep::StagedProver;
use crate::tuning::{DEFAULT, Tuning};

/// How often a slot's guess has been proved in a row, and in which round last.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Streak {
    proofs: u8,
    round: u32,
}

impl Streak {
    /// What keeps being proved is checked ever more seldom, until a round drops nothing else.
    pub fn is_due(self, round: u32) -> bool {
        round - self.round >= DEFAULT.streak_wait_factor.pow(self.proofs.into()) - 1
    }

    pub fn extend(&mut self, round: u32) {
        self.proofs = (self.proofs + 1).min(DEFAULT.longest_streak);
        self.round = round;
    }
}

pub(super) struct Context<B> {
    pub refiner: Refiner<B>,
    pub prover: StagedProver<B>,
    /// Per slot.
    pub streaks: Vec<Streak>,
    /// The rounds that have begun.
    pub rounds: u32,
    pub tuning: Tuning,
}

impl<B: SatBackend> Context<B> {
    pub fn new(
        plan: Plan,
        settles_at: usize,
        backend: &B,
        seed: u64,
        tuning: Tuning,
        stop: &Stop,
    ) -> Result<Context<B>, Halt> {
        let streaks = vec![Streak::default(); plan.len()];
        let sampler = Sampler::new(sat::light(backend)?, Source::Auto);
        let refiner = Refiner::new(Arc::new(plan), settles_at, sampler, seed, stop)?;
        Ok(Context { refiner, prover: StagedProver::new(sat::light(backend)?, tuning), streaks, rounds: 0, tuning })
    }

    pub fn usage(&self) -> Usage {
        Usage { work: self.prover.work() + self.refiner.work(), ..self.prover.usage() + self.refiner.sampler.usage }
    }

    pub fn memory(&self) -> usize {
        const BYTES_PER_SLOT: usize = 100;
        self.prover.memory() + BYTES_PER_SLOT * self.refiner.plan.len()
    }
}
