//! Which values the runs have not shown yet, and the states in which they showed a new one.

use std::collections::VecDeque;
use std::sync::Arc;

use fastrand::Rng;

use crate::aig::Lit;
use crate::plan::Plan;
use crate::sim::{Batch, Checkpoint, LaneBiases};
use crate::tuning::DEFAULT;

/// A state that was hard to reach, and the biases that got there.
#[derive(Debug)]
pub(super) struct Seed {
    pub checkpoint: Arc<Checkpoint>,
    pub biases: LaneBiases,
    pub uses: u32,
}

impl Seed {
    fn memory(&self) -> usize {
        self.checkpoint.run.memory() + self.checkpoint.state.len() / 8 + self.biases.memory()
    }
}

#[derive(Debug)]
pub(super) struct Coverage {
    /// The literals of slots that have never been 1.
    unseen: Vec<Lit>,
    /// Oldest first.
    seeds: VecDeque<Seed>,
    /// The engine's work when this began, and when it last grew.
    began_at: u64,
    pub grew_at: u64,
}

impl Coverage {
    pub fn new(plan: &Plan, work: u64) -> Coverage {
        let slots = (plan.latches.start..plan.len()).filter(|&slot| plan.is_replaceable(slot));
        let unseen = slots.flat_map(|slot| [false, true].map(|negated| Lit::new(slot as u32, negated))).collect();
        Coverage { unseen, seeds: VecDeque::new(), began_at: work, grew_at: work }
    }

    /// Whether it has not grown for long. Its seeds may then all lie beyond the turn that a failure needs.
    pub fn is_stale(&self, work: u64, patience: u64) -> bool {
        work - self.grew_at > patience + DEFAULT.simulation_patience * (self.grew_at - self.began_at)
    }

    pub fn unseen(&self) -> &[Lit] {
        &self.unseen
    }

    /// Takes in a batch's last step. If that shows something new, returns a lane with the rarest such value.
    pub fn observe(&mut self, batch: &Batch, rng: &mut Rng) -> Option<usize> {
        let mut rarest = None;
        self.unseen.retain(|&lit| {
            let lanes = batch.hits(lit);
            if !lanes.is_zero() && rarest.is_none_or(|(count, _)| lanes.count_ones() <= count) {
                rarest = Some((lanes.count_ones(), lanes));
            }
            lanes.is_zero()
        });
        rarest.and_then(|(_, lanes)| lanes.pick(rng))
    }

    pub fn add(&mut self, seed: Seed) {
        self.seeds.push_back(seed);
        while self.seeds.len() > DEFAULT.seeds_kept || self.seed_memory() > DEFAULT.seed_memory {
            self.seeds.pop_front();
        }
    }

    /// The newest of the least used seeds that lie under `length` steps from reset.
    pub fn next_seed(&mut self, length: usize) -> Option<&Seed> {
        let shallow = self.seeds.iter_mut().rev().filter(|seed| seed.checkpoint.run.steps() < length);
        let seed = shallow.min_by_key(|seed| seed.uses)?;
        seed.uses = seed.uses.saturating_add(1);
        Some(seed)
    }

    pub fn any_seed(&self, rng: &mut Rng) -> Option<&Seed> {
        rng.choice(&self.seeds)
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.unseen[..]) + self.seed_memory()
    }

    fn seed_memory(&self) -> usize {
        self.seeds.iter().map(Seed::memory).sum()
    }
}
