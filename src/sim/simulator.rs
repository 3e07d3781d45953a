//! Steps a sequential circuit on many patterns at once.

use std::sync::Arc;

use fastrand::Rng;

use super::kernel;
use super::word::Word;
use crate::aig::{self, Aig, Lit};
use crate::plan::{Plan, Start, read};
use crate::tuning::DEFAULT;

/// Runs a circuit from reset on [`Word::LANES`] input sequences at once.
///
/// ```
/// use fraig_bmc::aig::{Aig, Reset};
/// use fraig_bmc::sim::{Simulator, Word};
///
/// let mut aig = Aig::new();
/// let (input, latch) = (aig.input(), aig.latch(Reset::Zero));
/// aig.set_next(latch, input);
///
/// let mut simulator = Simulator::new(&aig, 0)?;
/// simulator.step_with(|_| Word::ONES);
/// assert_eq!(simulator.value(latch), Some(Word::ZERO));
/// simulator.step();
/// assert_eq!(simulator.value(latch), Some(Word::ONES));
/// # Ok::<(), fraig_bmc::aig::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Simulator {
    pub(crate) plan: Arc<Plan>,
    /// The value of each slot in the current step.
    pub(crate) values: Vec<Word>,
    /// The lanes in which the constraints have held in all earlier steps.
    pub(crate) alive: Word,
    pub(crate) rng: Rng,
    /// Per input, the lanes in which it seldom changes.
    sticky: Vec<Word>,
    /// Scratch space for the next state.
    next_state: Vec<Word>,
    steps: usize,
    scalar: bool,
}

impl Simulator {
    /// A simulator before its first step. `seed` fixes its random values.
    ///
    /// # Errors
    /// If the circuit is not well formed.
    pub fn new(aig: &Aig, seed: u64) -> Result<Simulator, aig::Error> {
        Ok(Simulator::of_plan(Arc::new(Plan::of_everything(aig)?), seed))
    }

    /// Does without vector instructions. The values stay the same.
    #[must_use]
    pub fn with_scalar_code(mut self) -> Simulator {
        self.scalar = true;
        self
    }

    /// The number of steps taken.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Takes a step on random inputs, whether or not they meet the constraints.
    ///
    /// In most lanes some inputs seldom change. Otherwise a reset input, high half of the time,
    /// would keep the circuit near its first state.
    pub fn step(&mut self) {
        self.draw();
        self.finish();
    }

    /// Takes a step with the value that `input` gives for each input's position.
    pub fn step_with(&mut self, mut input: impl FnMut(usize) -> Word) {
        self.draw();
        for (slot, &position) in self.plan.inputs.clone().zip(&self.plan.input_positions) {
            self.values[slot] = input(position);
        }
        self.finish();
    }

    /// A literal's value in the last step. Gates that nothing reads have none.
    pub fn value(&self, lit: Lit) -> Option<Word> {
        self.plan.find(lit).filter(|_| self.steps > 0).map(|slot| read(&self.values, slot))
    }

    /// The lanes in which the constraints have held in every step.
    pub fn valid_lanes(&self) -> Word {
        self.alive
    }

    pub(crate) fn of_plan(plan: Arc<Plan>, seed: u64) -> Simulator {
        let mut rng = Rng::with_seed(seed);
        let mut values = vec![Word::ZERO; plan.len()];
        values[plan.inputs.start..plan.latches.end].fill_with(|| Word::random(&mut rng));
        let stickiness = |rng: &mut Rng| {
            let [a, b, c, d] = Word::random(rng).0;
            Word([a & rng.u64(..), b, c, d | rng.u64(..)])
        };
        let sticky = plan.inputs.clone().map(|_| stickiness(&mut rng)).collect();
        Simulator { plan, values, alive: Word::ONES, rng, sticky, next_state: Vec::new(), steps: 0, scalar: false }
    }

    /// Starts a step, which [`Simulator::finish`] ends.
    pub(crate) fn clock(&mut self) {
        if self.steps > 0 {
            self.next_state.clear();
            self.next_state.extend(self.plan.next.iter().map(|&next| read(&self.values, next)));
            self.values[self.plan.latches.clone()].copy_from_slice(&self.next_state);
        }
    }

    /// Starts a step on random inputs.
    pub(crate) fn draw(&mut self) {
        self.clock();
        for (value, &sticky) in self.values[self.plan.inputs.clone()].iter_mut().zip(&self.sticky) {
            let flips = Word::random(&mut self.rng);
            let seldom = (0..DEFAULT.sticky_input_bits).fold(!0, |rare, _| rare & self.rng.u64(..));
            let seldom = Word([
                seldom.rotate_left(7) | seldom,
                seldom,
                seldom.rotate_left(29) & flips.0[0],
                seldom.rotate_left(43),
            ]);
            *value = *value ^ (flips & (!sticky | seldom));
        }
    }

    /// The lanes in which the constraints hold, on the inputs as they stand.
    pub(crate) fn allowed(&mut self) -> Word {
        if self.steps == 0 {
            let drawn = self.values[self.plan.latches.clone()].to_vec();
            self.plan.reset(&mut self.values, &mut (), |(), latch| drawn[latch], |(), a, b| a & b);
        }
        kernel::evaluate(&mut self.values, &self.plan.fanins, self.plan.prelude.clone());
        self.plan.conjuncts.iter().fold(Word::ONES, |all, conjunct| all & read(&self.values, conjunct.raw))
    }

    pub(crate) fn finish(&mut self) {
        self.alive = self.alive & self.allowed();
        let evaluate = if self.scalar { kernel::evaluate_scalar } else { kernel::evaluate };
        evaluate(&mut self.values, &self.plan.fanins, self.plan.wires.start..self.plan.len());
        self.steps += 1;
    }

    /// Goes back to before the first step. Free latches keep the values that they are given.
    pub(crate) fn rewind(&mut self) {
        self.resume(Start::Reset, Word::ONES);
    }

    /// Starts a first step, or with the latches as they stand a step in the middle of a run.
    pub(crate) fn resume(&mut self, start: Start, alive: Word) {
        self.steps = match start {
            Start::Reset => 0,
            Start::AnyState => 1,
        };
        self.alive = alive;
    }
}
