//! How many steps each target has passed, and which targets are still open.

use std::collections::BTreeMap;

use bitvec::prelude::*;

#[derive(Debug)]
pub(crate) struct Depths {
    cleared: Vec<usize>,
    open: BitVec,
    /// How many open targets stand at each frame.
    standing: BTreeMap<usize, usize>,
}

impl Depths {
    pub fn new(targets: usize) -> Depths {
        Depths { cleared: vec![0; targets], open: bitvec![1; targets], standing: [(0, targets)].into() }
    }

    pub fn len(&self) -> usize {
        self.cleared.len()
    }

    pub fn cleared(&self, target: usize) -> usize {
        self.cleared[target]
    }

    /// The frame that a target is to be checked in next, unless it is closed.
    pub fn open_at(&self, target: usize) -> Option<usize> {
        self.open[target].then_some(self.cleared[target])
    }

    /// The open targets that have cleared at least `frames`.
    pub fn open_from(&self, frames: usize) -> impl Iterator<Item = usize> {
        self.open.iter_ones().filter(move |&target| self.cleared[target] >= frames)
    }

    /// The frames that all open targets have cleared.
    pub fn lowest(&self) -> Option<usize> {
        self.standing.keys().next().copied()
    }

    /// The frames that some open target has cleared.
    pub fn highest(&self) -> Option<usize> {
        self.standing.keys().next_back().copied()
    }

    /// Whether some open target has cleared at least `frames`.
    pub fn has_reached(&self, frames: usize) -> bool {
        self.highest().is_some_and(|highest| highest >= frames)
    }

    /// Notes that an open target has passed `step`.
    pub fn clear(&mut self, target: usize, step: usize) {
        assert_eq!(self.open_at(target), Some(step), "steps are cleared in order");
        self.skip_to(target, step + 1);
    }

    /// Notes that an open target has passed steps `0..frames`.
    pub fn skip_to(&mut self, target: usize, frames: usize) {
        let before = self.cleared[target];
        if before < frames {
            self.cleared[target] = frames;
            *self.standing.entry(frames).or_default() += 1;
            self.leave(before);
        }
    }

    pub fn close(&mut self, target: usize) {
        if self.open.replace(target, false) {
            self.leave(self.cleared[target]);
        }
    }

    fn leave(&mut self, frame: usize) {
        if let Some(count) = self.standing.remove(&frame).filter(|&count| count > 1) {
            self.standing.insert(frame, count - 1);
        }
    }
}
