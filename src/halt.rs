//! Why a piece of work ended early.

use crate::sat;

/// Why unrolling, sweeping or sampling ended before it was done.
///
/// After [`Halt::Stopped`] the same call can be repeated and goes on where it left off.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Halt {
    /// The deadline passed, or the run was cancelled.
    #[error("stopped by a deadline or by cancelling")]
    Stopped,
    /// The memory limit was reached while evidence was built or checked.
    #[error("stopped by the memory limit")]
    Memory,
    /// The unrolled graph has no node indices left.
    #[error("the unrolled graph has run out of node indices")]
    Full,
    /// A literal was passed to a graph that it does not belong to.
    #[error("the literal does not belong to this graph")]
    ForeignLiteral,
    /// A fresh solver refuted a merge that had been proved. A solver or this crate has a bug.
    #[error("a merge in frame {frame} failed its second proof")]
    Recheck {
        /// The frame of the merged gate.
        frame: usize,
    },
    /// A merge or a cleared step does not follow from what its proof is recorded to rest on. A solver or this crate
    /// has a bug.
    #[error("a proof in frame {frame} failed its audit")]
    #[non_exhaustive]
    Audit {
        /// The frame of the merged gate, or the step.
        frame: usize,
    },
    /// The solver failed.
    #[error(transparent)]
    Solver(#[from] sat::Error),
}

impl Halt {
    pub(crate) fn check(stop: &sat::Stop) -> Result<(), Halt> {
        if stop.should_stop() { Err(Halt::Stopped) } else { Ok(()) }
    }
}
