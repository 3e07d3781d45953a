//! The paper's random simulation: runs from reset that give each slot its signature, and that counterexamples refine.
//!
//! They catch up with the unrolling only when a signature is needed.

use std::collections::VecDeque;
use std::sync::Arc;

use fastrand::Rng;

use super::options::Options;
use crate::constraints::Sampler;
use crate::frames::{Frames, Leaf};
use crate::graph::Lit;
use crate::plan::Plan;
use crate::sat::{SatBackend, Stop};
use crate::sim::{Simulator, Weights, Word};
use crate::{Halt, work};

/// As many runs as a word has lanes.
struct WordOfRuns {
    simulator: Simulator,
    weights: Weights,
    /// The values of the steps before the simulator's, newest first.
    earlier: VecDeque<Vec<Word>>,
}

impl WordOfRuns {
    /// Keeps the last step's values if one of the `kept` frames before frame `now` needs them.
    fn remember(&mut self, now: usize, kept: usize) {
        let steps = self.simulator.steps();
        if kept > 0 && steps > 0 && steps + kept > now {
            let mut values =
                if self.earlier.len() >= kept { self.earlier.pop_back() } else { None }.unwrap_or_default();
            values.clone_from(&self.simulator.values);
            self.earlier.push_front(values);
        }
    }

    fn values(&self, age: usize) -> &[Word] {
        age.checked_sub(1).map_or(&self.simulator.values, |at| &self.earlier[at])
    }
}

/// What the first word of runs was fed, so that it can be run again with counterexamples in some lanes.
struct History {
    /// The latches' first values, then the inputs of each step.
    values: Vec<Word>,
    /// No more steps are recorded past this many values.
    limit: usize,
    next_lane: usize,
    /// Whether it has counterexamples that are not simulated yet.
    is_stale: bool,
}

impl History {
    fn start_of_inputs(plan: &Plan, step: usize) -> usize {
        plan.latches.len() + step * plan.inputs.len()
    }

    fn has_step(&self, plan: &Plan, step: usize) -> bool {
        !self.values.is_empty() && self.values.len() >= History::start_of_inputs(plan, step + 1)
    }

    /// Records `step`, which the simulator has just taken.
    fn record(&mut self, plan: &Plan, simulator: &Simulator, step: usize) {
        if History::start_of_inputs(plan, step) >= self.limit {
            return;
        }
        if step == 0 {
            self.values.extend(&simulator.values[plan.latches.clone()]);
        }
        self.values.extend(&simulator.values[plan.inputs.clone()]);
    }

    /// Takes the simulator's next step as it is recorded.
    fn replay(&self, plan: &Plan, simulator: &mut Simulator) {
        let start = History::start_of_inputs(plan, simulator.steps());
        simulator.clock();
        simulator.values[plan.inputs.clone()].copy_from_slice(&self.values[start..][..plan.inputs.len()]);
        if simulator.steps() == 0 {
            simulator.values[plan.latches.clone()].copy_from_slice(&self.values[..start]);
        }
        simulator.finish();
    }
}

pub(super) struct RandomSimulation<B> {
    /// Empty until they are first needed.
    words: Vec<WordOfRuns>,
    /// How many there are to be.
    width: usize,
    rng: Rng,
    pub sampler: Sampler<B>,
    /// The frames before the newest whose values are kept.
    kept: usize,
    history: History,
    pub work: u64,
}

impl<B: SatBackend> RandomSimulation<B> {
    pub fn new(sampler: Sampler<B>, options: &Options, seed: u64) -> RandomSimulation<B> {
        let rng = Rng::with_seed(seed);
        RandomSimulation {
            words: Vec::new(),
            width: options.simulation_words,
            rng,
            sampler,
            kept: options.window,
            history: History {
                values: Vec::new(),
                limit: options.tuning.words_of_history,
                next_lane: 0,
                is_stale: false,
            },
            work: 0,
        }
    }

    /// Simulates up to and including the newest frame.
    pub fn catch_up(&mut self, frames: &Frames, stop: &Stop) -> Result<(), Halt> {
        let plan = &frames.plan;
        self.words.resize_with(self.width, || WordOfRuns {
            simulator: Simulator::of_plan(Arc::clone(plan), self.rng.u64(..)),
            weights: Weights::random(&mut self.rng),
            earlier: VecDeque::new(),
        });
        if std::mem::take(&mut self.history.is_stale) {
            self.words[0].simulator.rewind();
        }
        for (index, word) in self.words.iter_mut().enumerate() {
            while word.simulator.steps() < frames.count() {
                Halt::check(stop)?;
                word.remember(frames.now(), self.kept);
                self.work += work::SIMULATE_AND_KEEP * plan.len() as u64;
                let step = word.simulator.steps();
                if index == 0 && self.history.has_step(plan, step) {
                    self.history.replay(plan, &mut word.simulator);
                    continue;
                }
                // The step is taken even if sampling is stopped, so it is recorded first.
                let outcome = self.sampler.step(&mut word.simulator, stop);
                if index == 0 {
                    self.history.record(plan, &word.simulator, step);
                }
                outcome?;
            }
        }
        Ok(())
    }

    /// The hash of a slot, `age` frames before the newest.
    #[inline]
    pub fn hash(&self, age: usize, slot: usize) -> u64 {
        let weigh = |word: &WordOfRuns| (word.values(age)[slot] & word.simulator.alive).weigh(&word.weights);
        self.words.iter().map(weigh).fold(0, u64::wrapping_add)
    }

    /// The first word of a slot's values, `age` frames before the newest.
    pub fn first_word(&self, age: usize, slot: usize) -> Word {
        self.words[0].values(age)[slot]
    }

    /// The hash of the constant 1.
    pub fn total(&self) -> u64 {
        self.words.iter().map(|word| word.simulator.alive.weigh(&word.weights)).fold(0, u64::wrapping_add)
    }

    /// Writes a counterexample from reset into one lane, for the next [`RandomSimulation::catch_up`].
    /// Returns false if the unrolling has outgrown the history.
    pub fn learn(&mut self, frames: &Frames, pattern: &[Lit]) -> bool {
        let (plan, history) = (&frames.plan, &mut self.history);
        if history.values.len() < History::start_of_inputs(plan, frames.count()) {
            cov_mark::hit!(history_outgrown);
            return false;
        }
        for &lit in pattern {
            let at = match frames.leaf(lit) {
                Some(Leaf::Input { frame, index }) => History::start_of_inputs(plan, frame) + index,
                Some(Leaf::FreeLatch(index)) => index,
                None => continue,
            };
            history.values[at].set(history.next_lane, !lit.is_negated());
        }
        history.next_lane += 1;
        history.is_stale = true;
        true
    }

    /// Whether all words stand at the newest frame. A stop can leave them short of it.
    #[inline]
    pub fn has_reached(&self, frames: &Frames) -> bool {
        !self.words.is_empty() && self.words.iter().all(|word| word.simulator.steps() == frames.count())
    }

    pub fn is_stale(&self) -> bool {
        self.history.is_stale
    }

    pub fn memory(&self) -> usize {
        let stored = |word: &WordOfRuns| (1 + word.earlier.len()) * word.simulator.values.len();
        (self.words.iter().map(stored).sum::<usize>() + self.history.values.len()) * size_of::<Word>()
    }
}
