//! What the sweeper did.

use std::time::Duration;

/// Counts of proofs and of failed attempts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Merges whose proof repeated from the frame before.
    pub repeated: u64,
    /// Merges proved by truth tables.
    pub by_table: u64,
    /// Merges proved by the search on the graph.
    pub by_search: u64,
    /// Merges proved by the backend on a window.
    pub by_window: u64,
    /// Merges proved on a window from the merges of its earlier frames.
    pub by_premises: u64,
    /// Merges proved by the backend on the whole cone.
    pub by_cone: u64,
    /// Merges that were proved a second time, on the whole cone.
    pub rechecked: u64,
    /// Merges that were proved a second time, from what their proof rests on.
    pub audited: u64,
    /// Candidates that a pattern told apart.
    pub refuted: u64,
    /// Candidates that were neither proved nor refuted.
    pub undecided: u64,
    /// Frames in which sweeping was left out because it had not paid.
    pub frames_skipped: u64,
    /// Input vectors that passed the filter on the constraints.
    pub patterns_filtered: u64,
    /// Input vectors that SAT sampling gave.
    pub patterns_sampled: u64,
    /// Time spent on signatures and proofs.
    pub time: Duration,
}

impl std::ops::Add for Stats {
    type Output = Stats;

    fn add(self, other: Stats) -> Stats {
        Stats {
            repeated: self.repeated + other.repeated,
            by_table: self.by_table + other.by_table,
            by_search: self.by_search + other.by_search,
            by_window: self.by_window + other.by_window,
            by_premises: self.by_premises + other.by_premises,
            by_cone: self.by_cone + other.by_cone,
            rechecked: self.rechecked + other.rechecked,
            audited: self.audited + other.audited,
            refuted: self.refuted + other.refuted,
            undecided: self.undecided + other.undecided,
            frames_skipped: self.frames_skipped + other.frames_skipped,
            patterns_filtered: self.patterns_filtered + other.patterns_filtered,
            patterns_sampled: self.patterns_sampled + other.patterns_sampled,
            time: self.time + other.time,
        }
    }
}
