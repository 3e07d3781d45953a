//! Candidates for an invariant, and the simulation that weeds them out.
//!
//! Every lane follows a run from reset, or one that began with enough steps in which all candidates
//! held. An inductive subset of the candidates holds all along such a run, so whatever fails there can go.

use std::sync::Arc;

use super::partition::Partition;
use crate::aig::Lit;
use crate::constraints::Sampler;
use crate::plan::{Plan, read};
use crate::sat::{SatBackend, Stop};
use crate::sim::{Simulator, Word};
use crate::{Halt, work};

/// The leaves of a few steps.
#[derive(Clone, Debug, Default)]
pub(super) struct Stretch {
    pub state: Vec<Word>,
    pub inputs: Vec<Vec<Word>>,
}

pub(super) struct Explorer<B> {
    pub plan: Arc<Plan>,
    pub classes: Partition,
    /// The properties that may still be proved, each with its index and its bad slot.
    pub goals: Vec<(usize, Lit)>,
    /// Counts every candidate that is given up.
    pub losses: usize,
    simulator: Simulator,
    pub sampler: Sampler<B>,
    work: u64,
}

impl<B: SatBackend> Explorer<B> {
    /// Takes the first step, and everything that agrees in it for candidates.
    pub fn new(plan: Arc<Plan>, mut sampler: Sampler<B>, seed: u64, stop: &Stop) -> Result<Explorer<B>, Halt> {
        let mut simulator = Simulator::of_plan(Arc::clone(&plan), seed);
        sampler.step(&mut simulator, stop)?;
        let mut classes = Partition::coarsest(&plan, &simulator.values, simulator.alive.first_from(0).unwrap_or(0));
        classes.refine(&simulator.values, simulator.alive);
        Ok(Explorer { plan, classes, goals: Vec::new(), losses: 0, simulator, sampler, work: 0 })
    }

    pub fn work(&self) -> u64 {
        self.work + self.sampler.usage.work
    }

    /// Starts all lanes from reset again.
    pub fn rewind(&mut self) {
        let simulator = &mut self.simulator;
        simulator.values[self.plan.latches.clone()].fill_with(|| Word::random(&mut simulator.rng));
        simulator.rewind();
    }

    /// Takes random steps until `patience` in a row have cost no candidate, or `most` are taken.
    pub fn wander(&mut self, patience: usize, most: usize, stop: &Stop) -> Result<(), Halt> {
        let mut quiet = 0;
        for _ in 0..most {
            quiet = if self.step(stop)? { 0 } else { quiet + 1 };
            if quiet >= patience || self.simulator.alive.is_zero() {
                break;
            }
        }
        Ok(())
    }

    /// Takes random steps, in all of which the candidates that are left hold.
    pub fn record(&mut self, steps: usize, stop: &Stop) -> Result<Stretch, Halt> {
        if self.simulator.alive.count_ones() < Word::LANES / 2 {
            self.rewind();
        }
        let mut stretch = Stretch::default();
        for step in 0..steps {
            self.step(stop)?;
            if step == 0 {
                stretch.state = self.simulator.values[self.plan.latches.clone()].to_vec();
            }
            stretch.inputs.push(self.simulator.values[self.plan.inputs.clone()].to_vec());
        }
        Ok(stretch)
    }

    /// Follows a stretch. In `lanes` it starts from reset, or all candidates hold before its last step.
    pub fn follow(&mut self, stretch: &Stretch, from_reset: bool, lanes: Word) {
        let simulator = &mut self.simulator;
        for (step, inputs) in stretch.inputs.iter().enumerate() {
            if step == 0 {
                simulator.values[self.plan.latches.clone()].copy_from_slice(&stretch.state);
                simulator.resume(from_reset, lanes);
            } else {
                simulator.clock();
            }
            simulator.values[self.plan.inputs.clone()].copy_from_slice(inputs);
            simulator.finish();
            self.work += work::SIMULATE_GATE * self.plan.len() as u64;
        }
        self.weed();
    }

    /// Gives up a slot's equality without a pattern against it.
    pub fn isolate(&mut self, slot: usize) {
        self.classes.isolate(slot);
        self.losses += 1;
    }

    pub fn abandon(&mut self, goal: usize) {
        self.goals.retain(|&(index, _)| index != goal);
        self.losses += 1;
    }

    fn step(&mut self, stop: &Stop) -> Result<bool, Halt> {
        Halt::check(stop)?;
        self.sampler.step(&mut self.simulator, stop)?;
        self.work += work::SIMULATE_GATE * (self.plan.len() + 10 * self.plan.inputs.len() + 100) as u64;
        Ok(self.weed())
    }

    fn weed(&mut self) -> bool {
        let Simulator { values, alive, .. } = &self.simulator;
        let goals = self.goals.len();
        self.goals.retain(|&(_, bad)| (read(values, bad) & *alive).is_zero());
        let moved = self.classes.refine(values, *alive);
        self.work += work::SIMULATE_GATE * self.classes.len() as u64 + 2 * work::CLASSIFY_NODE * moved as u64;
        self.losses += moved + goals - self.goals.len();
        moved > 0 || goals > self.goals.len()
    }
}
