//! Counts and times of a run.

use std::time::Duration;

use crate::sweep;
use crate::unroll::Merged;

/// What the engines have done. On one thread, the same seed gives the same counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The merges in the unrolling that the properties are checked on. Where threads share out the properties, each has
    /// one, and this and the next two counts are sums.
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
    /// What the abstraction did.
    pub abstraction: AbstractionStats,
    /// The equalities that are proved for all steps.
    pub invariants: usize,
    /// The depth of the induction behind the last proof.
    pub induction_depth: Option<usize>,
    /// Calls of a SAT backend, for any purpose.
    pub sat_calls: u64,
    /// Queries of IC3, which has a solver of its own.
    pub ic3_queries: u64,
    /// How often a certificate was checked. One check covers all proofs up to then.
    pub certificate_checks: u64,
    /// An estimate of the bytes in use.
    pub memory: usize,
    /// Where the time went.
    pub time: Times,
}

impl Stats {
    /// The counts and times of two workers together.
    pub(crate) fn plus(self, other: Stats) -> Stats {
        Stats {
            merged: Merged {
                trivial: self.merged.trivial + other.merged.trivial,
                structural: self.merged.structural + other.merged.structural,
                functional: self.merged.functional + other.merged.functional,
            },
            nodes: self.nodes + other.nodes,
            variables: self.variables + other.variables,
            sweep: self.sweep + other.sweep,
            resweeps: self.resweeps + other.resweeps,
            frames_unswept: self.frames_unswept + other.frames_unswept,
            frames_by_window: self.frames_by_window + other.frames_by_window,
            // Only one worker has any.
            abstraction: self.abstraction.max(other.abstraction),
            invariants: self.invariants + other.invariants,
            induction_depth: self.induction_depth.max(other.induction_depth),
            sat_calls: self.sat_calls + other.sat_calls,
            ic3_queries: self.ic3_queries + other.ic3_queries,
            certificate_checks: self.certificate_checks + other.certificate_checks,
            memory: self.memory + other.memory,
            time: self.time.plus(other.time),
        }
    }
}

/// Counts of the abstraction, in which two copies of a design are one circuit with taints.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct AbstractionStats {
    /// The latches that it merged into a partner.
    pub paired: usize,
    /// The nodes of its last circuit.
    pub nodes: usize,
    /// The spurious failures that it ruled out.
    pub refinements: u64,
    /// The frames that it cleared first.
    pub frames: u64,
}

/// Wall time by phase. On several threads, the phases add up to more than the total.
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
    /// Building, checking and refining the abstraction.
    pub abstraction: Duration,
    /// Attempts at a proof for all depths.
    pub induction: Duration,
    /// IC3, on the reduced circuit and on its abstraction.
    pub ic3: Duration,
    /// The search for failures by random runs.
    pub simulation: Duration,
    /// Checking that the constraints can be met.
    pub constraints: Duration,
    /// Building and checking certificates, where [proofs are certified](crate::Bmc::with_certify).
    pub certify: Duration,
    /// The part of all other phases that was spent inside a SAT backend.
    pub sat: Duration,
}

impl Times {
    fn plus(self, other: Times) -> Times {
        Times {
            total: self.total + other.total,
            unroll: self.unroll + other.unroll,
            sweep: self.sweep + other.sweep,
            property: self.property + other.property,
            abstraction: self.abstraction + other.abstraction,
            induction: self.induction + other.induction,
            ic3: self.ic3 + other.ic3,
            simulation: self.simulation + other.simulation,
            constraints: self.constraints + other.constraints,
            certify: self.certify + other.certify,
            sat: self.sat + other.sat,
        }
    }
}
