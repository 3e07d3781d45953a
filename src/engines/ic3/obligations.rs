//! Cubes from which a bad state can be reached, and which must therefore be shown unreachable.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lifting::Predecessor;

#[derive(Debug)]
pub(super) struct Obligation {
    pub step: Predecessor,
    /// The one that it leads into. Without one, its step is the bad one.
    pub successor: Option<usize>,
    /// The steps from there to the bad one.
    pub distance: usize,
    /// How often it has come up, which shows how hard it is to block.
    pub visits: f32,
}

/// The lowest level goes first, and there the obligation that is furthest from the bad state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    level: Reverse<usize>,
    distance: usize,
    size: Reverse<usize>,
    index: usize,
}

#[derive(Debug, Default)]
pub(super) struct Obligations {
    pub all: Vec<Obligation>,
    queue: BinaryHeap<Entry>,
    words: usize,
}

impl Obligations {
    pub fn add(&mut self, step: Predecessor, successor: Option<usize>, level: usize) {
        if self.queue.is_empty() && successor.is_none() {
            self.clear();
        }
        let distance = successor.map_or(0, |index| self.all[index].distance + 1);
        self.words += step.cube.len() + step.inputs.len();
        self.all.push(Obligation { step, successor, distance, visits: 0.0 });
        self.schedule(self.all.len() - 1, level);
    }

    pub fn schedule(&mut self, index: usize, level: usize) {
        let Obligation { step, distance, .. } = &self.all[index];
        self.queue.push(Entry { level: Reverse(level), distance: *distance, size: Reverse(step.cube.len()), index });
    }

    /// The next that is due at `top` or below, with its level. It stays until [`Obligations::pop`].
    pub fn peek(&self, top: usize) -> Option<(usize, usize)> {
        self.queue.peek().map(|entry| (entry.index, entry.level.0)).filter(|&(_, level)| level <= top)
    }

    pub fn pop(&mut self) {
        self.queue.pop();
    }

    /// The steps from an obligation to the bad one.
    pub fn path(&self, index: usize) -> impl Iterator<Item = &Predecessor> {
        std::iter::successors(Some(index), |&index| self.all[index].successor).map(|index| &self.all[index].step)
    }

    pub fn clear(&mut self) {
        *self = Obligations::default();
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.all[..]) + size_of::<Entry>() * self.queue.len() + 4 * self.words
    }
}
