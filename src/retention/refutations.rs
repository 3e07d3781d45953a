//! The runs that show that a register cannot be added to the lost ones.

use fastrand::Rng;

use crate::miter::{Candidates, Stimuli};

const LANES: usize = u64::BITS as usize;
/// Random runs have these lengths in turn. Each is repeated for as long as it rules out more.
const STEPS: [usize; 3] = [32, 128, 512];

/// Runs, each of which loses one register on top of the others.
struct Batch {
    stimuli: Stimuli,
    added: Vec<usize>,
}

pub(super) struct Refutations<'a> {
    candidates: &'a Candidates,
    batches: Vec<Batch>,
    /// For each register, a batch and a lane that fail with it and the present set.
    witnesses: Vec<Option<(usize, usize)>>,
    random: Rng,
}

impl<'a> Refutations<'a> {
    pub fn new(candidates: &'a Candidates) -> Refutations<'a> {
        Refutations {
            candidates,
            batches: Vec::new(),
            witnesses: vec![None; candidates.len()],
            random: Rng::with_seed(0),
        }
    }

    pub fn has(&self, register: usize) -> bool {
        self.witnesses[register].is_some()
    }

    pub fn run_against(&self, register: usize) -> Option<Stimuli> {
        self.witnesses[register].map(|(batch, lane)| self.batches[batch].stimuli.lane(lane))
    }

    /// The retained registers that no run rules out.
    pub fn open(&self, is_lost: &[bool]) -> Vec<usize> {
        (0..is_lost.len()).filter(|&register| !is_lost[register] && !self.has(register)).collect()
    }

    /// Tries all runs again, as one loss can hide another.
    pub fn renew(&mut self, is_lost: &[bool]) {
        self.witnesses.fill(None);
        for batch in std::mem::take(&mut self.batches) {
            let failed = self.candidates.failing(&batch.stimuli, is_lost, &batch.added);
            self.keep(batch, failed);
        }
    }

    /// Tries one run against every open register.
    pub fn try_run(&mut self, run: &Stimuli, is_lost: &[bool]) {
        for added in self.open(is_lost).chunks(LANES) {
            let failed = self.candidates.failing(run, is_lost, added);
            self.keep(Batch { stimuli: run.clone(), added: added.to_vec() }, failed);
        }
    }

    /// Tries random runs of at most `most_steps` against every open register.
    pub fn simulate(&mut self, is_lost: &[bool], most_steps: usize, is_stopped: impl Fn() -> bool) {
        for steps in STEPS {
            let mut known = None;
            while known.replace(self.batches.len()) != Some(self.batches.len()) {
                for some in self.open(is_lost).chunks(LANES).take_while(|_| !is_stopped()) {
                    let added: Vec<usize> = some.iter().copied().cycle().take(LANES).collect();
                    let (stimuli, failed) =
                        self.candidates.simulate(is_lost, &added, steps.min(most_steps), &mut self.random);
                    self.keep(Batch { stimuli, added }, failed);
                }
            }
        }
    }

    fn keep(&mut self, batch: Batch, failed: u64) {
        let mut is_news = false;
        for (lane, &register) in batch.added.iter().enumerate().filter(|(lane, _)| failed >> lane & 1 == 1) {
            is_news |= !self.has(register);
            self.witnesses[register].get_or_insert((self.batches.len(), lane));
        }
        self.batches.extend(is_news.then_some(batch));
    }
}
