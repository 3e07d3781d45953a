//! The paper's "Filtered Random Simulation": random inputs, filtered on the constraints' cone.

use crate::plan::{Plan, read};
use crate::sim::{Simulator, Word};
use crate::tuning::DEFAULT;
use crate::work;

#[derive(Debug)]
pub(super) struct Filter {
    /// Per slot of the constraints' cone, the lanes in which it feeds a conjunct that fails.
    blamed: Vec<Word>,
}

impl Filter {
    pub fn new(plan: &Plan) -> Filter {
        Filter { blamed: vec![Word::ZERO; plan.prelude.end] }
    }

    /// Draws the inputs of failing conjuncts again, and in the end falls back on the values `before`
    /// this step, which often still pass. Returns the lanes that pass.
    pub fn repair(&mut self, simulator: &mut Simulator, before: &[Word], work: &mut u64) -> Word {
        for round in 0..DEFAULT.filter_rounds + DEFAULT.filter_fallback_rounds {
            let failing = simulator.alive & !simulator.allowed();
            if failing.is_zero() {
                return simulator.alive;
            }
            self.blame(&simulator.plan, &simulator.values);
            *work += work::FILTER_SLOT * self.blamed.len() as u64;
            for (slot, &was) in simulator.plan.inputs.clone().zip(before) {
                let other = if round < DEFAULT.filter_rounds { Word::random(&mut simulator.rng) } else { was };
                simulator.values[slot] = (self.blamed[slot] & failing).select(other, simulator.values[slot]);
            }
        }
        simulator.alive & simulator.allowed()
    }

    /// Follows each failure down through the fanins that decide their gate's value.
    fn blame(&mut self, plan: &Plan, values: &[Word]) {
        self.blamed.fill(Word::ZERO);
        for conjunct in &plan.conjuncts {
            let slot = conjunct.raw.node() as usize;
            self.blamed[slot] = self.blamed[slot] | !read(values, conjunct.raw);
        }
        for slot in plan.prelude.clone().rev() {
            for fanin in plan.fanins[slot] {
                let (below, decides) = (fanin.node() as usize, values[slot] | !read(values, fanin));
                self.blamed[below] = self.blamed[below] | self.blamed[slot] & decides;
            }
        }
    }
}
