//! Makes a failing run shorter: each lane leaves out some of its steps, and most also draw some inputs anew.

use std::sync::Arc;

use fastrand::Rng;

use crate::sim::{Batch, LaneBiases, Stimulus, Word, sparse};
use crate::tuning::DEFAULT;

/// The shortest run in which a target has failed.
#[derive(Debug)]
pub(super) struct Failure {
    pub target: usize,
    run: Arc<Stimulus>,
    pub biases: LaneBiases,
    /// The steps that the next variation leaves out.
    cut: usize,
    /// The variations in a row that found nothing by leaving out one step.
    misses: usize,
    /// The engine's work at which the first round of shortening ends, until it has.
    pub deadline: Option<u64>,
}

impl Failure {
    pub fn new(target: usize, run: Stimulus, biases: LaneBiases, deadline: Option<u64>) -> Failure {
        Failure { target, cut: (run.steps() / 2).max(1), run: Arc::new(run), biases, misses: 0, deadline }
    }

    pub fn improve(&mut self, run: Stimulus, biases: LaneBiases) {
        let cut = self.cut;
        *self = Failure::new(self.target, run, biases, self.deadline);
        self.cut = self.cut.min(2 * cut);
    }

    /// Whether variations have stopped paying.
    pub fn is_stuck(&self) -> bool {
        self.misses >= DEFAULT.shortening_misses || self.run.steps() == 1
    }

    /// Each variation leaves out half as many steps as the last, unless that has led to [`Failure::improve`].
    pub fn vary(&mut self, rng: &mut Rng) -> Variation {
        let cut = self.cut;
        self.misses += usize::from(cut == 1);
        self.cut = (cut / 2).max(1);
        let steps = self.run.steps() - cut;
        let mut jumps: Vec<_> = (0..Word::LANES).map(|lane| (rng.usize(..=steps), lane)).collect();
        jumps.sort_unstable_by(|a, b| b.cmp(a));
        let (daring, wild) = (Word::random(rng), sparse(rng, 2));
        let redraw = |_| daring & (wild & Word::random(rng) | sparse(rng, 4));
        let redrawn = self.run.inputs(0).iter().map(redraw).collect();
        Variation { run: Arc::clone(&self.run), cut, jumps, jumped: Word::ZERO, redrawn }
    }

    pub fn memory(&self) -> usize {
        self.run.memory() + self.biases.memory()
    }
}

#[derive(Debug)]
pub(super) struct Variation {
    run: Arc<Stimulus>,
    cut: usize,
    /// The step at which each lane jumps ahead, last first.
    jumps: Vec<(usize, usize)>,
    jumped: Word,
    /// Per input, the lanes in which it follows its bias and not the run.
    redrawn: Vec<Word>,
}

impl Variation {
    /// Overrides the inputs that the batch has drawn, and in its first step the free latches.
    pub fn apply(&mut self, batch: &mut Batch) {
        let step = batch.steps();
        if step == 0 {
            batch.latches_mut().iter_mut().zip(&self.run.initial).for_each(|(latch, bit)| *latch = Word::ZERO ^ *bit);
        }
        while let Some((_, lane)) = self.jumps.pop_if(|(at, _)| *at == step) {
            self.jumped.set(lane, true);
        }
        let recorded = self.run.inputs(step).iter().zip(self.run.inputs(step + self.cut));
        for ((value, &redrawn), (now, ahead)) in batch.inputs_mut().iter_mut().zip(&self.redrawn).zip(recorded) {
            *value = redrawn.select(*value, self.jumped.select(Word::ZERO ^ *ahead, Word::ZERO ^ *now));
        }
    }

    pub fn is_over(&self, batch: &Batch) -> bool {
        batch.steps() + self.cut >= self.run.steps()
    }
}
