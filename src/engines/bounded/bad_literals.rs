//! The bad literal of one target in each of its recent frames.

use std::collections::VecDeque;
use std::ops::Range;

use crate::graph::Lit;

#[derive(Clone, Copy, Debug)]
struct Entry {
    bad: Lit,
    /// The first frame from which the bad literals, their cones and the constraints all repeat.
    repeats_since: u32,
}

#[derive(Debug, Default)]
pub(super) struct BadLiterals {
    first: usize,
    frames: VecDeque<Entry>,
}

impl BadLiterals {
    pub fn get(&self, frame: usize) -> Lit {
        self.frames[frame - self.first].bad
    }

    pub fn newest(&self) -> Option<Lit> {
        self.frames.back().map(|entry| entry.bad)
    }

    pub fn repeats_since(&self, frame: usize) -> u32 {
        self.frames[frame - self.first].repeats_since
    }

    /// That the target does not fail in `frames`, as far as those are kept.
    pub fn passed(&self, frames: Range<usize>) -> impl Iterator<Item = (usize, Lit)> {
        let kept = frames.start.max(self.first)..frames.end;
        kept.map(|frame| (frame, !self.get(frame))).filter(|&(_, fact)| fact != Lit::TRUE)
    }

    /// Adds the next frame, in which the literal's cone and the constraints repeat from frame `since` on.
    pub fn push(&mut self, frame: usize, bad: Lit, since: u32) {
        debug_assert_eq!(frame, self.first + self.frames.len(), "no frame is left out");
        let repeats_since = self.frames.back().map_or(0, |before| before.repeats_since).max(since);
        self.frames.push_back(Entry { bad, repeats_since });
    }

    /// Drops the oldest frame if it lies before `frame`.
    pub fn forget_one_before(&mut self, frame: usize) {
        if self.first < frame {
            cov_mark::hit!(cleared_step_forgotten);
            self.frames.pop_front();
            self.first += 1;
        }
    }

    pub fn memory(&self) -> usize {
        self.frames.len() * size_of::<Entry>()
    }
}
