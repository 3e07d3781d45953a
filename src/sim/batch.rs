//! As many runs as a word has lanes, from one state, recorded so that any of them can be taken out.

use std::sync::Arc;

use bitvec::prelude::*;

use super::bias::{Biases, LaneBiases, sparse};
use super::simulator::Simulator;
use super::stimulus::Stimulus;
use super::word::Word;
use crate::aig::Lit;
use crate::plan::{Plan, Start, read};
use crate::work;

/// A state to start from, and the run that leads to it.
#[derive(Debug)]
pub(crate) struct Checkpoint {
    pub run: Stimulus,
    pub state: BitVec,
}

#[derive(Debug)]
pub(crate) struct Batch {
    pub simulator: Simulator,
    biases: Biases,
    /// Without one, the runs start from reset.
    origin: Option<Arc<Checkpoint>>,
    initial: Vec<Word>,
    inputs: Vec<Word>,
    steps: usize,
}

impl Batch {
    pub fn new(plan: &Arc<Plan>, origin: Option<Arc<Checkpoint>>, parent: Option<&LaneBiases>, seed: u64) -> Batch {
        let mut simulator = Simulator::of_plan(Arc::clone(plan), seed);
        let biases = Biases::new(plan.inputs.len(), parent, &mut simulator.rng);
        let latches = &mut simulator.values[plan.latches.clone()];
        match &origin {
            Some(origin) => {
                latches.iter_mut().zip(&origin.state).for_each(|(latch, bit)| *latch = Word::ZERO ^ *bit);
                simulator.resume(Start::AnyState, Word::ONES);
            }
            None => {
                let zeroed = sparse(&mut simulator.rng, 3);
                latches.iter_mut().for_each(|latch| *latch = *latch & !zeroed);
            }
        }
        Batch { simulator, biases, origin, initial: Vec::new(), inputs: Vec::new(), steps: 0 }
    }

    /// What making one costs.
    pub fn work_to_start(plan: &Plan) -> u64 {
        work::NEW_BATCH + work::SIMULATE_GATE * plan.len() as u64 + work::NEW_BIAS * plan.inputs.len() as u64
    }

    pub fn work_per_step(plan: &Plan) -> u64 {
        work::RANDOM_STEP + work::SIMULATE_GATE * plan.len() as u64 + work::DRAW_INPUT * plan.inputs.len() as u64
    }

    /// Begins a step on biased inputs, which the caller may then change.
    pub fn draw(&mut self) {
        if self.steps > 0 {
            self.simulator.clock();
        }
        let Simulator { plan, values, rng, .. } = &mut self.simulator;
        self.biases.draw(&mut values[plan.inputs.clone()], rng);
    }

    pub fn inputs_mut(&mut self) -> &mut [Word] {
        &mut self.simulator.values[self.simulator.plan.inputs.clone()]
    }

    pub fn latches_mut(&mut self) -> &mut [Word] {
        &mut self.simulator.values[self.simulator.plan.latches.clone()]
    }

    /// Ends a step that the simulator has finished.
    pub fn record(&mut self) {
        let Simulator { plan, values, .. } = &self.simulator;
        if self.steps == 0 {
            self.initial.extend(&values[plan.latches.clone()]);
        }
        self.inputs.extend(&values[plan.inputs.clone()]);
        self.steps += 1;
    }

    /// The steps that it has taken itself.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The steps from reset.
    pub fn length(&self) -> usize {
        self.steps + self.origin.as_ref().map_or(0, |origin| origin.run.steps())
    }

    /// The lanes that meet the constraints and have a slot at 1 in the last step.
    #[inline]
    pub fn hits(&self, slot: Lit) -> Word {
        read(&self.simulator.values, slot) & self.simulator.alive
    }

    /// The state of a lane after the last step.
    pub fn next_state(&self, lane: usize) -> BitVec {
        self.simulator.plan.next.iter().map(|&next| read(&self.simulator.values, next).get(lane)).collect()
    }

    /// A lane's run from reset, through its first `steps` steps in this batch.
    pub fn run(&self, lane: usize, steps: usize) -> Stimulus {
        let mut run = match &self.origin {
            Some(origin) => origin.run.clone(),
            None => {
                let mut run = Stimulus::new(&self.simulator.plan, 0);
                run.initial = self.initial.iter().map(|word| word.get(lane)).collect();
                run
            }
        };
        run.extend(&self.inputs, steps, lane);
        run
    }

    pub fn biases(&self, lane: usize) -> LaneBiases {
        self.biases.of_lane(lane)
    }

    /// The words of inputs that it has recorded.
    pub fn recorded(&self) -> usize {
        self.inputs.len()
    }

    pub fn memory(&self) -> usize {
        (self.simulator.values.len() + self.initial.len() + self.inputs.len()) * size_of::<Word>()
    }
}
