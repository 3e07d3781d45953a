//! Where each target stands, and whose turn is next.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::problem::Problem;
use super::{Error, StopReason, Verdict};
use crate::frames::Frames;
use crate::graph::Lit;

/// What a turn has found about a target's next step.
#[derive(Clone, Debug)]
pub(super) enum StepResult {
    Cleared,
    /// It fails where these literals of the graph's inputs are true.
    Fails(Vec<Lit>),
    Open,
}

/// A property, or all of them together.
#[derive(Clone, Debug, Default)]
struct Target {
    cleared: usize,
    settled: Option<Verdict>,
    /// Whether its proof does not count until the certificate is checked.
    is_uncertified: bool,
    work: u64,
}

#[derive(Debug)]
pub(super) struct Targets {
    targets: Vec<Target>,
    /// The targets that may have work left in this run. The one that has had least goes first.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    /// How many open targets stand at each frame.
    standing: BTreeMap<usize, usize>,
    must_certify: bool,
    awaits_certification: bool,
}

impl Targets {
    pub fn new(count: usize, must_certify: bool) -> Targets {
        Targets {
            targets: vec![Target::default(); count],
            queue: BinaryHeap::new(),
            standing: [(0, count)].into(),
            must_certify,
            awaits_certification: false,
        }
    }

    pub fn len(&self) -> usize {
        self.targets.len()
    }

    pub fn begin_run(&mut self) {
        self.queue = self.targets.iter().enumerate().map(|(index, target)| Reverse((target.work, index))).collect();
    }

    /// The target whose turn it is, and its frame.
    pub fn next(&mut self, bound: usize) -> Option<(usize, usize)> {
        loop {
            let &Reverse((_, index)) = self.queue.peek()?;
            if let Some(frame) = self.open_at(index).filter(|&frame| frame <= bound) {
                return Some((index, frame));
            }
            self.queue.pop();
        }
    }

    /// Ends the turn of the target that [`Targets::next`] named.
    pub fn charge(&mut self, work: u64) {
        if let Some(mut first) = self.queue.peek_mut() {
            let target = &mut self.targets[first.0.1];
            target.work = target.work.saturating_add(work);
            first.0.0 = target.work;
        }
    }

    /// The frame that a target is to be checked in next, unless it has its verdict.
    pub fn open_at(&self, index: usize) -> Option<usize> {
        self.targets[index].settled.is_none().then_some(self.targets[index].cleared)
    }

    /// The open targets that have cleared at least `frames`.
    pub fn open_beyond(&self, frames: usize) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(move |&index| self.open_at(index).is_some_and(|cleared| cleared >= frames))
    }

    /// The frames that all open targets have cleared.
    pub fn lowest(&self) -> Option<usize> {
        self.standing.keys().next().copied()
    }

    /// The frames that some open target has cleared.
    pub fn highest(&self) -> Option<usize> {
        self.standing.keys().next_back().copied()
    }

    pub fn cleared(&self, index: usize) -> usize {
        self.targets[index].cleared
    }

    /// Takes in what a query on `frames` found about a target's next frame.
    pub fn apply(&mut self, index: usize, result: StepResult, problem: &Problem, frames: &Frames) -> Result<(), Error> {
        match result {
            StepResult::Cleared => {
                self.leave(index);
                self.targets[index].cleared += 1;
                *self.standing.entry(self.targets[index].cleared).or_default() += 1;
            }
            StepResult::Fails(pattern) => {
                let trace = problem.trace(frames, &pattern, index, self.cleared(index))?;
                self.leave(index);
                self.targets[index].settled = Some(Verdict::Unsafe(trace));
            }
            StepResult::Open => {}
        }
        Ok(())
    }

    /// A target that has failed stays so, and then false is returned.
    pub fn prove(&mut self, index: usize) -> bool {
        if self.open_at(index).is_some() {
            self.leave(index);
            self.targets[index].settled = Some(Verdict::Proved);
            self.targets[index].is_uncertified = self.must_certify;
            self.awaits_certification = self.must_certify;
        }
        self.is_proved(index)
    }

    pub fn is_proved(&self, index: usize) -> bool {
        matches!(self.targets[index].settled, Some(Verdict::Proved))
    }

    pub fn awaits_certification(&self) -> bool {
        self.awaits_certification
    }

    /// Notes that one certificate for all proofs so far has passed its check.
    pub fn note_certified(&mut self) {
        self.targets.iter_mut().for_each(|target| target.is_uncertified = false);
        self.awaits_certification = false;
    }

    /// Whether some proof has passed the check of its certificate.
    pub fn has_certified(&self) -> bool {
        self.must_certify && (0..self.len()).any(|index| self.is_proved(index) && !self.targets[index].is_uncertified)
    }

    pub fn verdict(&self, index: usize, bound: usize, reason: Option<StopReason>) -> Verdict {
        let Target { cleared, settled, is_uncertified, .. } = &self.targets[index];
        if *is_uncertified {
            return Verdict::Unknown(reason.unwrap_or(StopReason::Solver));
        }
        let open =
            || if *cleared > bound { Verdict::Bounded } else { Verdict::Unknown(reason.unwrap_or(StopReason::Solver)) };
        settled.clone().unwrap_or_else(open)
    }

    fn leave(&mut self, index: usize) {
        let frame = self.targets[index].cleared;
        if let Some(count) = self.standing.remove(&frame).filter(|&count| count > 1) {
            self.standing.insert(frame, count - 1);
        }
    }
}
