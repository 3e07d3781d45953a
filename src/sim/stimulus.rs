//! One run from reset, as the values that a plan is fed.

use bitvec::prelude::*;

use super::word::Word;
use crate::frames::{Frames, Leaf};
use crate::graph::Lit;
use crate::plan::Plan;

#[derive(Clone, Debug)]
pub(crate) struct Stimulus {
    /// Per latch of the plan. Only the free ones count.
    pub initial: BitVec,
    /// The inputs of one step after the other.
    inputs: BitVec,
    width: usize,
    steps: usize,
}

impl Stimulus {
    /// This many steps of zeros.
    pub fn new(plan: &Plan, steps: usize) -> Stimulus {
        let width = plan.inputs.len();
        Stimulus { initial: bitvec![0; plan.latches.len()], inputs: bitvec![0; steps * width], width, steps }
    }

    /// Steps `0..=depth` of the run in which the graph's inputs in `pattern` are true.
    pub fn of_pattern(frames: &Frames, pattern: &[Lit], depth: usize) -> Stimulus {
        let mut stimulus = Stimulus::new(&frames.plan, depth + 1);
        for &lit in pattern.iter().filter(|lit| !lit.is_negated()) {
            match frames.leaf(lit) {
                Some(Leaf::Input { frame, index }) if frame <= depth => stimulus.set_input(frame, index, true),
                Some(Leaf::FreeLatch(index)) => stimulus.initial.set(index, true),
                _ => {}
            }
        }
        stimulus
    }

    /// The same run on the plan of a circuit whose first inputs and latches are those of this run's plan.
    pub fn within(&self, plan: &Plan) -> Stimulus {
        let initial = plan.latch_positions.iter().map(|&position| self.initial.get(position).is_some_and(|bit| *bit));
        let of_step = |step| plan.input_positions.iter().map(move |&position| self.inputs(step)[position]);
        let inputs = (0..self.steps).flat_map(of_step).collect();
        Stimulus { initial: initial.collect(), inputs, width: plan.inputs.len(), steps: self.steps }
    }

    pub fn steps(&self) -> usize {
        self.steps
    }

    pub fn inputs(&self, step: usize) -> &BitSlice {
        &self.inputs[step * self.width..][..self.width]
    }

    pub fn set_input(&mut self, step: usize, index: usize, value: bool) {
        self.inputs.set(step * self.width + index, value);
    }

    /// Appends one lane of the inputs of some steps.
    pub fn extend(&mut self, inputs: &[Word], steps: usize, lane: usize) {
        self.inputs.extend(inputs[..steps * self.width].iter().map(|word| word.get(lane)));
        self.steps += steps;
    }

    pub fn memory(&self) -> usize {
        (self.initial.len() + self.inputs.len()) / 8
    }
}
