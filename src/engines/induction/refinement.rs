//! Candidates for an invariant, and the simulation that refines their classes.
//!
//! Every lane follows a run from reset, or one that began with enough steps in which all candidates
//! held. An inductive subset of the candidates holds all along such a run, so whatever fails there can go.

use std::sync::Arc;

use super::partition::Partition;
use crate::aig::Lit;
use crate::constraints::Sampler;
use crate::plan::{Plan, Start, read};
use crate::sat::{SatBackend, Stop};
use crate::sim::{Simulator, Word};
use crate::tuning::DEFAULT;
use crate::{Halt, work};

/// The first state of some runs, and their inputs in a few steps.
#[derive(Clone, Debug, Default)]
pub(super) struct Stimulus {
    pub state: Vec<Word>,
    pub inputs: Vec<Vec<Word>>,
}

/// A property that may still be proved.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub index: usize,
    /// The slot of its bad state.
    pub bad: Lit,
}

/// A candidate, which is the equality of a slot with its partner, or the goal with some index.
#[derive(Clone, Copy, Debug)]
pub(super) enum Subject {
    Slot(usize),
    Goal(usize),
}

pub(super) struct Refiner<B> {
    pub plan: Arc<Plan>,
    pub classes: Partition,
    pub goals: Vec<Goal>,
    /// The step of a run from which the candidates are to hold, and the steps that the lanes have yet to take before it.
    pub settles_at: usize,
    early_steps: usize,
    dropped: usize,
    simulator: Simulator,
    pub sampler: Sampler<B>,
    work: u64,
}

impl<B: SatBackend> Refiner<B> {
    /// Goes to the step `settles_at`, and takes everything that agrees in it for candidates.
    pub fn new(
        plan: Arc<Plan>,
        settles_at: usize,
        mut sampler: Sampler<B>,
        seed: u64,
        stop: &Stop,
    ) -> Result<Refiner<B>, Halt> {
        let mut simulator = Simulator::of_plan(Arc::clone(&plan), seed);
        for _ in 0..=settles_at {
            sampler.step(&mut simulator, stop)?;
        }
        let mut classes = Partition::coarsest(&plan, &simulator.values, simulator.alive.first_from(0).unwrap_or(0));
        classes.refine(&simulator.values, simulator.alive);
        let work = work::SIMULATE_GATE * (settles_at * plan.len()) as u64;
        Ok(Refiner {
            plan,
            classes,
            goals: Vec::new(),
            settles_at,
            early_steps: 0,
            dropped: 0,
            simulator,
            sampler,
            work,
        })
    }

    pub fn work(&self) -> u64 {
        self.work + self.sampler.usage.work
    }

    /// Counts every candidate and goal that has been refuted or given up.
    pub fn dropped(&self) -> usize {
        self.dropped
    }

    /// Starts all lanes from reset again.
    pub fn rewind(&mut self) {
        let simulator = &mut self.simulator;
        simulator.values[self.plan.latches.clone()].fill_with(|| Word::random(&mut simulator.rng));
        simulator.rewind();
        self.early_steps = self.settles_at;
    }

    /// Takes some random steps, but no more once `patience` in a row have dropped nothing.
    pub fn simulate(&mut self, patience: usize, stop: &Stop) -> Result<(), Halt> {
        let mut quiet = 0;
        for _ in 0..DEFAULT.refinement_steps {
            let before = self.dropped;
            self.step(stop)?;
            quiet = if self.dropped > before { 0 } else { quiet + 1 };
            if quiet >= patience || self.simulator.alive.is_zero() {
                break;
            }
        }
        Ok(())
    }

    /// Takes random steps. The candidates that are left hold in all of them, or from reset once they have settled.
    pub fn record(&mut self, start: Start, steps: usize, stop: &Stop) -> Result<Stimulus, Halt> {
        if start == Start::Reset || self.simulator.alive.count_ones() < DEFAULT.refinement_least_lanes {
            self.rewind();
        }
        while start == Start::AnyState && self.early_steps > 0 {
            self.step(stop)?;
        }
        let mut stimulus = Stimulus::default();
        for step in 0..steps {
            self.step(stop)?;
            if step == 0 {
                stimulus.state = self.simulator.values[self.plan.latches.clone()].to_vec();
            }
            stimulus.inputs.push(self.simulator.values[self.plan.inputs.clone()].to_vec());
        }
        Ok(stimulus)
    }

    /// Refines by a stimulus. In `lanes` it starts from reset, or all candidates hold before its last step.
    pub fn replay(&mut self, stimulus: &Stimulus, start: Start, lanes: Word) {
        self.early_steps = 0;
        let simulator = &mut self.simulator;
        for (step, inputs) in stimulus.inputs.iter().enumerate() {
            if step == 0 {
                simulator.values[self.plan.latches.clone()].copy_from_slice(&stimulus.state);
                simulator.resume(start, lanes);
            } else {
                simulator.clock();
            }
            simulator.values[self.plan.inputs.clone()].copy_from_slice(inputs);
            simulator.finish();
            self.work += work::SIMULATE_GATE * self.plan.len() as u64;
        }
        self.refine();
    }

    /// Drops a candidate or a goal without a counterexample.
    pub fn give_up(&mut self, subject: Subject) {
        match subject {
            Subject::Slot(slot) => self.classes.isolate(slot),
            Subject::Goal(index) => self.goals.retain(|goal| goal.index != index),
        }
        self.dropped += 1;
    }

    /// The value of each slot in the last step, and the lanes that count.
    pub fn values(&self) -> (&[Word], Word) {
        (&self.simulator.values, self.simulator.alive)
    }

    pub fn step(&mut self, stop: &Stop) -> Result<(), Halt> {
        Halt::check(stop)?;
        self.sampler.step(&mut self.simulator, stop)?;
        self.work += work::RANDOM_STEP + work::DRAW_INPUT * self.plan.inputs.len() as u64;
        self.work += work::SIMULATE_GATE * self.plan.len() as u64;
        match self.early_steps {
            0 => self.refine(),
            _ => self.early_steps -= 1,
        }
        Ok(())
    }

    /// Drops what fails in the simulator's last step.
    fn refine(&mut self) {
        let Simulator { values, alive, .. } = &self.simulator;
        let goals = self.goals.len();
        self.goals.retain(|goal| (read(values, goal.bad) & *alive).is_zero());
        let moved = self.classes.refine(values, *alive);
        self.work += work::SIMULATE_GATE * self.classes.len() as u64 + work::SIGN_NODE * moved as u64;
        self.dropped += moved + goals - self.goals.len();
    }
}
