//! Signatures from reset: runs of the circuit that keep pace with the unrolling, when they are needed.

use std::collections::VecDeque;
use std::sync::Arc;

use fastrand::Rng;

use super::Options;
use crate::constraints::Sampler;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::sat::{SatBackend, Stop};
use crate::sim::{Simulator, Weights, Word};
use crate::{Halt, work};

/// One word of runs.
struct Strand {
    simulator: Simulator,
    weights: Weights,
    /// The values of the steps before the simulator's, newest first.
    earlier: VecDeque<Vec<Word>>,
}

impl Strand {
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

pub(super) struct Runs<B> {
    /// Empty until they are first needed.
    strands: Vec<Strand>,
    words: usize,
    rng: Rng,
    pub sampler: Sampler<B>,
    kept: usize,
    words_of_history: usize,
    /// For the first strand: the latches' first values, then the inputs of each step.
    history: Vec<Word>,
    /// Whether the history has patterns that are not simulated yet.
    stale: bool,
    next_lane: usize,
    pub work: u64,
}

impl<B: SatBackend> Runs<B> {
    pub fn new(sampler: Sampler<B>, options: &Options, seed: u64) -> Runs<B> {
        let rng = Rng::with_seed(seed);
        Runs {
            strands: Vec::new(),
            words: options.simulation_words,
            rng,
            sampler,
            kept: options.window,
            words_of_history: options.tuning.words_of_history,
            history: Vec::new(),
            stale: false,
            next_lane: 0,
            work: 0,
        }
    }

    /// Simulates up to and including the newest frame.
    pub fn catch_up(&mut self, frames: &Frames, stop: &Stop) -> Result<(), Halt> {
        let plan = &frames.plan;
        self.strands.resize_with(self.words, || Strand {
            simulator: Simulator::of_plan(Arc::clone(plan), self.rng.u64(..)),
            weights: Weights::random(&mut self.rng),
            earlier: VecDeque::new(),
        });
        if std::mem::take(&mut self.stale) {
            self.strands[0].simulator.rewind();
        }
        for (index, strand) in self.strands.iter_mut().enumerate() {
            while strand.simulator.steps() < frames.count() {
                Halt::check(stop)?;
                strand.remember(frames.now(), self.kept);
                self.work += 2 * work::SIMULATE_GATE * plan.len() as u64;
                let (step, simulator) = (strand.simulator.steps(), &mut strand.simulator);
                let at = plan.latches.len() + step * plan.inputs.len();
                let recorded =
                    self.history.get(at..at + plan.inputs.len()).filter(|_| index == 0 && !self.history.is_empty());
                if let Some(inputs) = recorded {
                    simulator.clock();
                    simulator.values[plan.inputs.clone()].copy_from_slice(inputs);
                    if step == 0 {
                        simulator.values[plan.latches.clone()].copy_from_slice(&self.history[..at]);
                    }
                    simulator.finish();
                    continue;
                }
                let outcome = self.sampler.step(simulator, stop);
                if index == 0 && at < self.words_of_history {
                    self.history.extend(&simulator.values[if step == 0 { plan.latches.clone() } else { 0..0 }]);
                    self.history.extend(&simulator.values[plan.inputs.clone()]);
                }
                outcome?;
            }
        }
        Ok(())
    }

    /// The hash of a slot, `age` frames before the newest.
    #[inline]
    pub fn hash(&self, age: usize, slot: usize) -> u64 {
        let weigh = |strand: &Strand| (strand.values(age)[slot] & strand.simulator.alive).weigh(&strand.weights);
        self.strands.iter().map(weigh).fold(0, u64::wrapping_add)
    }

    /// The first word of a slot's values, `age` frames before the newest.
    pub fn first_word(&self, age: usize, slot: usize) -> Word {
        self.strands[0].values(age)[slot]
    }

    /// The hash of the constant 1.
    pub fn total(&self) -> u64 {
        self.strands.iter().map(|strand| strand.simulator.alive.weigh(&strand.weights)).fold(0, u64::wrapping_add)
    }

    /// Writes a counterexample from reset into one lane, for the next [`Runs::catch_up`].
    /// Returns false if the history is too long to be kept.
    pub fn learn(&mut self, frames: &Frames, pattern: &[Lit]) -> bool {
        let (inputs, latches) = (frames.plan.inputs.len(), frames.plan.latches.len());
        if self.history.len() < latches + frames.count() * inputs {
            cov_mark::hit!(history_outgrown);
            return false;
        }
        for lit in pattern {
            let frame = frames.birth(lit.node());
            let index = (lit.node() - frames.start(frame)) as usize;
            let at = if index < inputs { Some(latches + frame * inputs + index) } else { frames.free_latch(*lit) };
            if let Some(at) = at {
                self.history[at].set(self.next_lane, !lit.is_negated());
            }
        }
        (self.stale, self.next_lane) = (true, self.next_lane + 1);
        true
    }

    /// Whether all strands stand at the newest frame. A stop can leave them short of it.
    #[inline]
    pub fn has_reached(&self, frames: &Frames) -> bool {
        !self.strands.is_empty() && self.strands.iter().all(|strand| strand.simulator.steps() == frames.count())
    }

    pub fn is_stale(&self) -> bool {
        self.stale
    }

    pub fn memory(&self) -> usize {
        let words = |strand: &Strand| (1 + strand.earlier.len()) * strand.simulator.values.len();
        (self.strands.iter().map(words).sum::<usize>() + self.history.len()) * size_of::<Word>()
    }
}
