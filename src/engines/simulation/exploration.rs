//! A batch of runs that looks for new values, and goes on for as long as it finds some.

use std::collections::VecDeque;
use std::sync::Arc;

use bitvec::prelude::*;

use super::coverage::Seed;
use super::steering::Forced;
use crate::sim::{Batch, Checkpoint, Word};
use crate::tuning::DEFAULT;

/// A lane that showed a new value.
#[derive(Debug)]
struct Discovery {
    lane: usize,
    steps: usize,
    state: BitVec,
}

#[derive(Debug)]
pub(super) struct Exploration {
    /// The steps that it takes if it finds nothing.
    pub patience: usize,
    /// The most steps that its discoveries can add to that.
    most_earned: usize,
    /// Inputs that are the same in all lanes, last step first.
    forced: Vec<Forced>,
    /// The latest, which were the hardest to make.
    discoveries: VecDeque<Discovery>,
}

impl Exploration {
    pub fn new(patience: usize, most_earned: usize, mut forced: Vec<Forced>) -> Exploration {
        forced.sort_unstable_by_key(|forced| std::cmp::Reverse(forced.step));
        Exploration { patience, most_earned, forced, discoveries: VecDeque::new() }
    }

    /// Overrides the inputs that the batch has drawn.
    pub fn apply(&mut self, batch: &mut Batch) {
        let step = batch.steps();
        while let Some(Forced { input, value, .. }) = self.forced.pop_if(|forced| forced.step == step) {
            batch.inputs_mut()[input] = Word::ZERO ^ value;
        }
    }

    pub fn note_discovery(&mut self, batch: &Batch, lane: usize) {
        if self.discoveries.len() == DEFAULT.seeds_per_batch {
            self.discoveries.pop_front();
        }
        self.discoveries.push_back(Discovery { lane, steps: batch.steps(), state: batch.next_state(lane) });
    }

    /// The next bit of a counter takes as long again as the last.
    pub fn is_over(&self, batch: &Batch) -> bool {
        let earned = self.discoveries.back().map_or(0, |discovery| 2 * discovery.steps).min(self.most_earned);
        batch.steps() >= self.patience + earned || batch.recorded() > DEFAULT.words_recorded
    }

    pub fn seeds(self, batch: &Batch) -> impl Iterator<Item = Seed> {
        self.discoveries.into_iter().map(|Discovery { lane, steps, state }| Seed {
            checkpoint: Arc::new(Checkpoint { run: batch.run(lane, steps), state }),
            biases: batch.biases(lane),
            uses: 0,
        })
    }
}
