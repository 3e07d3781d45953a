//! What an engine puts on the board.

use std::sync::Arc;

use super::cross_frame::CrossFrameMerge;
use super::proof::InductiveSet;
use crate::trace::Trace;

#[derive(Debug)]
pub(crate) enum Report {
    /// A target does not fail in `step`. It has passed all earlier ones.
    Cleared { target: usize, step: usize },
    /// A target fails in the first step that it has not passed. The trace has been replayed.
    Fails { target: usize, trace: Box<Trace> },
    /// A target fails in this run, which has been replayed. A shorter one is not ruled out.
    FailsBy { target: usize, trace: Box<Trace> },
    /// The author of that run has made it as short as it quickly can.
    Shortened { target: usize },
    /// A target has stood at this frame for long, so nobody should wait for it.
    Stalls { frame: usize },
    /// Merging alone does not clear the steps.
    NeedsSolving,
    /// The abstraction clears steps first, the last of them with this much work. Without a pace, it no longer does.
    AbstractionLeads { pace: Option<u64> },
    /// Equalities and targets that hold in every step.
    Inductive(Arc<InductiveSet>),
    /// Some run meets the constraints in steps `0..frames`.
    Feasible { frames: usize },
    /// No run meets the constraints through this step, and it is the first such.
    DeadEnd { step: usize },
    /// A proof needs the targets cleared in steps `0..frames`, as its base case.
    NeedsFrames { frames: usize },
    /// Asks for [`Report::CrossFrameMerges`]. They cost several frames' time to list, so nobody does that unasked.
    NeedsCrossFrameMerges,
    /// Candidates for an invariant. They hold in one frame, and may not in others.
    CrossFrameMerges(Arc<[CrossFrameMerge]>),
    /// The solver leaves a step undecided, whatever its budget.
    SolverGaveUp,
}
