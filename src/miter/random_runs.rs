//! Random runs of a miter for partial retention, which leave reset, sleep when they may, and keep to the assumptions.

use fastrand::Rng;

use super::Miter;
use super::lanes::{self, Lanes, Stimuli};
use crate::aig::{Lit, Node, Reset};

/// The steps for which an input keeps its bias.
const MOOD: usize = 24;
/// How often a step's inputs are drawn before a lane is given up.
const DRAWS: usize = 6;

impl Miter {
    /// Up to `steps` steps, cut off after the last lane's first failure. Returns the lanes that fail too.
    ///
    /// `fixed` gives the values of the inputs that are not drawn, by their nodes.
    pub(super) fn random_runs(
        &self,
        steps: usize,
        random: &mut Rng,
        fixed: impl Fn(usize) -> Option<u64>,
    ) -> (Stimuli, u64) {
        let aig = &self.aig;
        let first = |reset| if reset == Reset::Free { random.u64(..) } else { lanes::all(reset == Reset::One) };
        let mut state: Vec<u64> = aig.latches().iter().map(|latch| latch.reset()).map(first).collect();
        let (mut stimuli, mut lanes) = (Stimuli { state: state.clone(), steps: Vec::new() }, Lanes::new(aig));
        let has_reset_functions = aig.latches().iter().any(|latch| matches!(latch.reset(), Reset::Function(_)));
        let (mut alive, mut failed, mut length) = (lanes::all(!has_reset_functions), 0, 0);
        let (mut biases, mut is_resetting) = (Vec::new(), true);

        while alive != 0 && stimuli.steps.len() < steps {
            if stimuli.steps.len().is_multiple_of(MOOD) {
                biases = aig.inputs().iter().map(|_| Bias::new(random)).collect();
            }
            let (mut inputs, mut pending) = (vec![0; biases.len()], u64::MAX);
            for draw in 0..DRAWS {
                // A lane first tries the same inputs without sleep.
                let redrawn = if draw == 1 { 0 } else { pending };
                for ((word, bias), input) in inputs.iter_mut().zip(&biases).zip(aig.inputs()) {
                    *word = fixed(input.index()).unwrap_or_else(|| *word & !redrawn | bias.draw(random) & redrawn);
                }
                self.reset_inputs.iter().for_each(|&lit| self.set(&mut inputs, lit ^ !is_resetting, u64::MAX));
                self.sleep.into_iter().filter(|_| draw > 0).for_each(|sleep| self.set(&mut inputs, !sleep, pending));
                lanes.evaluate(aig, &state, &inputs, |_, _| None);
                pending = alive & !lanes.legal(aig);
                if pending == 0 {
                    break;
                }
            }
            stimuli.steps.push(inputs);
            let failing = alive & !pending & lanes.failing(aig);
            if failing != 0 {
                (failed, length) = (failed | failing, stimuli.steps.len());
            }
            alive &= !pending & !failing;
            state = lanes.next_state(aig);
            is_resetting =
                matches!(aig.node(self.after_reset.node()), Some(Node::Latch(at)) if state[at as usize] == 0);
        }
        stimuli.steps.truncate(length);
        (stimuli, failed)
    }

    /// Makes the literal of an input true in some lanes.
    fn set(&self, inputs: &mut [u64], lit: Lit, lanes: u64) {
        if let Some(position) = self.aig.input_position(lit) {
            let word = &mut inputs[position];
            *word = if lit.is_negated() { *word & !lanes } else { *word | lanes };
        }
    }
}

/// The lanes in which an input is mostly 0, and those in which it is mostly 1.
struct Bias {
    low: u64,
    high: u64,
}

impl Bias {
    fn new(random: &mut Rng) -> Bias {
        let (is_biased, is_high) = (random.u64(..), random.u64(..));
        Bias { low: is_biased & !is_high, high: is_biased & is_high }
    }

    fn draw(&self, random: &mut Rng) -> u64 {
        let mostly = random.u64(..) | random.u64(..) | random.u64(..);
        random.u64(..) & !(self.low & mostly) | self.high & mostly
    }
}
