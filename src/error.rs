//! Why a run has no outcome.

use crate::{Halt, aig, sat};

/// A check could not be carried out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The circuit is not well formed, or lacks a property that was asked for.
    #[error(transparent)]
    Circuit(#[from] aig::Error),
    /// There is nothing to check.
    #[error("{}no property to check: add a bad state, a justice property, or in AIGER an output", .file.as_ref().map(|file| format!("{file}: ")).unwrap_or_default())]
    NoProperty {
        /// Where the circuit was read from.
        file: Option<String>,
    },
    /// None of the engines that were chosen may run.
    #[error("no engine is left to run: choose bmc, or choose induction and leave proofs switched on")]
    NoEngine,
    /// A solver failed.
    #[error(transparent)]
    Solver(#[from] sat::Error),
    /// An answer failed its cross-check, so no verdict is given. A solver or this crate has a bug.
    #[error("no verdict, as a cross-check failed: {0}")]
    Inconsistent(String),
    /// Work that has no partial result was cut short.
    #[error(transparent)]
    Unfinished(Halt),
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Error {
        match halt {
            Halt::Solver(error) => Error::Solver(error),
            Halt::Stopped | Halt::Memory | Halt::Full => Error::Unfinished(halt),
            other => Error::Inconsistent(other.to_string()),
        }
    }
}
