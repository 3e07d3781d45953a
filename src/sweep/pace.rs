//! Chooses between the search, which takes facts in as it needs them, and a backend that holds them all.
//!
//! The search wins by far where queries are local. Where they are not, the backend's memory pays.

use crate::work;

#[derive(Debug, Default)]
pub(crate) struct Pace {
    /// What the search has cost on this set of facts, and what loading them all would.
    searched: u64,
    loading: u64,
    /// Running means of what one query costs either way.
    by_search: u64,
    by_backend: u64,
}

impl Pace {
    /// Begins on a new set of facts, over this many nodes.
    pub fn restart(&mut self, nodes: usize) {
        (self.searched, self.loading) = (0, nodes as u64 * work::ENCODE_GATE);
        self.by_backend = self.by_backend.max(nodes as u64 * 20);
    }

    /// Whether a query on which the search has spent `work` had better go to the backend.
    pub fn prefers_backend(&self, work: u64) -> bool {
        self.searched > self.loading && self.by_search.max(work / 2) > self.by_backend
    }

    pub fn note_search(&mut self, work: u64) {
        self.searched += work;
    }

    /// Notes all that the search spent on a query that is refuted. Zero stands for one that it was spared.
    pub fn note_query(&mut self, work: u64) {
        if work > 0 {
            self.by_search = (15 * self.by_search + work) / 16;
        }
    }

    /// The search's mean fades meanwhile, so that it gets another chance.
    pub fn note_backend(&mut self, work: u64, is_first: bool) {
        self.by_search -= self.by_search / 128;
        if !is_first {
            self.by_backend = (15 * self.by_backend + work) / 16;
        }
    }
}
