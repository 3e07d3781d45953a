//! Why a certificate is not accepted.

use std::fmt;

use crate::{Halt, aig};

/// One of the formulas that make a witness circuit a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Obligation {
    /// The model's reset states are the certificate's.
    Reset,
    /// The model's steps are the certificate's.
    Transition,
    /// The certificate's property implies the model's.
    Safety,
    /// The certificate's property holds after reset.
    Base,
    /// Each step keeps the certificate's property.
    Step,
    /// Where a justice or fairness literal of the model holds, so does the certificate's.
    Liveness,
    /// No step raises the rank that the certificate's justice properties define.
    Decrease,
    /// What ranks no higher than some state stays so.
    Closure,
    /// While the rank stays the same, a justice or fairness literal that is false stays false.
    Consistent,
}

impl fmt::Display for Obligation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A certificate was not accepted.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One of the circuits is not well formed.
    #[error(transparent)]
    Circuit(#[from] aig::Error),
    /// The certificate does not fit the model.
    #[error("{0}")]
    Mismatch(String),
    /// A formula is not valid.
    #[error("the {0} formula fails")]
    Fails(Obligation),
    /// The solver gave up on a formula, which may or may not be valid.
    #[error("the {0} formula is undecided")]
    Undecided(Obligation),
    /// The check was cut short.
    #[error(transparent)]
    Unfinished(#[from] Halt),
    /// A formula fails, but the certificate is of a kind for which that shows nothing. It may be a proof or not.
    #[error("cannot judge this certificate: {0}")]
    Unsupported(String),
}
