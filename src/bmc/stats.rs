//! Counts and times of a run.

use std::time::Duration;

use crate::sweep;
use crate::unroll::Merged;

/// What the engine has done. The same seed gives the same counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The merges in the unrolling that the properties are checked on.
    pub merged: Merged,
    /// The nodes of that unrolling.
    pub nodes: usize,
    /// The variables of the property's solver.
    pub variables: usize,
    /// What the sweeper did, in all passes.
    pub sweep: sweep::Stats,
    /// How often the frames were swept again from reset, and the result was kept.
    pub resweeps: u64,
    /// Frames that a second unrolling without sweeping settled first.
    pub frames_unswept: u64,
    /// Frames that a proof on a window cleared, or a repetition of one.
    pub frames_by_window: u64,
    /// The equalities that induction has proved for all steps.
    pub invariants: usize,
    /// The depth of the induction behind the last proof.
    pub induction_depth: Option<usize>,
    /// Calls of a SAT backend, for any purpose.
    pub sat_calls: u64,
    /// An estimate of the bytes in use.
    pub memory: usize,
    /// Where the time went.
    pub time: Times,
}

/// Wall time by phase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Times {
    /// All of it.
    pub total: Duration,
    /// The trivial rules, structural hashing, and merges that repeat.
    pub unroll: Duration,
    /// Signatures and proofs of merges.
    pub sweep: Duration,
    /// The queries for the properties.
    pub property: Duration,
    /// Attempts at a proof for all depths.
    pub induction: Duration,
    /// Checking that the constraints can be met.
    pub constraints: Duration,
    /// Building and checking certificates, where [proofs are certified](super::Bmc::with_certify).
    pub certify: Duration,
    /// The part of all other phases that was spent inside a SAT backend.
    pub sat: Duration,
}
