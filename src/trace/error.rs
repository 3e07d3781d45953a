//! Why some values are not a counterexample.

use std::io;

use crate::aig::{self, Property};

/// A trace does not replay, or a witness cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The circuit is not valid, or lacks the property.
    #[error(transparent)]
    Circuit(#[from] aig::Error),
    /// The witness could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The witness breaks a rule of its format, or does not fit the circuit.
    #[error("line {line}: {cause}")]
    Malformed {
        /// The line, counted from 1.
        line: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// The witness file reports no violation.
    #[error("the file holds no counterexample")]
    NoCounterexample,
    /// There is not one input vector.
    #[error("a trace needs at least one step")]
    Empty,
    /// The initial state has the wrong length.
    #[error("the initial state has {found} values for {expected} latches")]
    StateWidth {
        /// The number of latches.
        expected: usize,
        /// The number of values.
        found: usize,
    },
    /// An input vector has the wrong length.
    #[error("step {step} has {found} values for {expected} inputs")]
    InputWidth {
        /// The step.
        step: usize,
        /// The number of inputs.
        expected: usize,
        /// The number of values.
        found: usize,
    },
    /// The latch at this position does not start as its reset says.
    #[error("latch {0} does not start with its reset value")]
    NotReset(usize),
    /// A constraint does not hold.
    #[error("constraint {constraint} fails at step {step}")]
    ConstraintFails {
        /// Its position.
        constraint: usize,
        /// The step.
        step: usize,
    },
    /// The bad state is not reached, or the loop misses a literal of the justice property.
    #[error("{0} is not violated")]
    NotViolated(Property),
    /// The trace of a justice property is no lasso.
    #[error("the state after the last step did not occur earlier")]
    NoLoop,
    /// The fairness constraint at this position never holds in the loop.
    #[error("fairness constraint {0} never holds in the loop")]
    Unfair(usize),
}

/// How the cause begins where a witness is well formed, but not for this circuit.
const MISFIT: &str = "found ";

impl Error {
    /// Whether the values were understood, and are no counterexample. Otherwise nothing is known about them.
    pub fn is_refutation(&self) -> bool {
        match self {
            Error::Circuit(error) => matches!(error.kind(), aig::ErrorKind::UnknownProperty { .. }),
            Error::Malformed { cause, .. } => cause.starts_with(MISFIT),
            Error::Io(_) | Error::NoCounterexample => false,
            _ => true,
        }
    }

    pub(super) fn misfit(line: usize, found: String) -> Error {
        Error::Malformed { line, cause: MISFIT.to_owned() + &found }
    }
}
