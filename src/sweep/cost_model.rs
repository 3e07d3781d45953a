//! Chooses between the search, which takes premises in as it needs them, and a backend that holds them all.
//!
//! The search wins by far where queries are local. Where they are not, the backend's memory pays.

use crate::tuning::DEFAULT;
use crate::work;

#[derive(Debug, Default)]
pub(super) struct CostModel {
    /// What the search has cost on this set of premises, and what loading them all would.
    searched: u64,
    loading: u64,
    /// Running means of what one query costs either way.
    by_search: u64,
    by_backend: u64,
}

impl CostModel {
    /// Begins on a new set of premises, over this many nodes.
    pub fn restart(&mut self, nodes: usize) {
        self.searched = 0;
        self.loading = nodes as u64 * work::ENCODE_GATE;
        self.by_backend = self.by_backend.max(nodes as u64 * work::QUERY_NODE);
    }

    /// Whether a query on which the search has spent `work` had better go to the backend.
    pub fn prefers_backend(&self, work: u64) -> bool {
        let expected = self.by_search.max(work / DEFAULT.cost_remaining_share);
        self.searched > self.loading && expected > self.by_backend
    }

    pub fn note_search(&mut self, work: u64) {
        self.searched += work;
    }

    /// Notes all that the search spent on a query that is refuted. Zero stands for one that it was spared.
    pub fn note_refuted(&mut self, work: u64) {
        if work > 0 {
            self.by_search = running_mean(self.by_search, work);
        }
    }

    /// Notes the call that loads the backend, whose cost says nothing about later ones.
    pub fn note_loading(&mut self) {
        self.fade();
    }

    pub fn note_backend(&mut self, work: u64) {
        self.fade();
        self.by_backend = running_mean(self.by_backend, work);
    }

    /// The search's mean fades while the backend works, so that it gets another chance.
    fn fade(&mut self) {
        self.by_search -= self.by_search / DEFAULT.cost_fading;
    }
}

fn running_mean(mean: u64, latest: u64) -> u64 {
    ((DEFAULT.cost_mean_queries - 1) * mean + latest) / DEFAULT.cost_mean_queries
}
