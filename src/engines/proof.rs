//! What a proof for all depths consists of, and its check.

use std::sync::Arc;

use crate::aig::{Aig, Lit};
use crate::allowance::Allowance;
use crate::sat::SatBackend;
use crate::{Error, certificate};

/// Equalities and goals that are inductive together at `depth`, given the goals of the sets before it.
#[derive(Debug)]
pub(crate) struct InductiveSet {
    /// The problem's view, perhaps with more latches and gates. It contains the circuit of every set before it.
    pub circuit: Arc<Aig>,
    pub depth: usize,
    /// The steps that the goals must have passed. The base case of the equalities is proved already.
    pub base_steps: usize,
    /// Each pair names the first literal of its class last.
    pub equalities: Vec<[Lit; 2]>,
    /// The targets that never fail.
    pub goals: Vec<usize>,
}

/// Checks a certificate of our own, so a rejection is an error. Returns false if the solver gave up.
pub(crate) fn check_certificate<B: SatBackend>(
    model: &Aig,
    witness: &Aig,
    backend: &B,
    allowance: &Allowance,
) -> Result<bool, Error> {
    match certificate::verify_within(model, witness, backend, allowance) {
        Ok(()) => Ok(true),
        Err(certificate::Error::Undecided(_)) => Ok(false),
        Err(certificate::Error::Unfinished(halt)) => Err(halt.into()),
        Err(error) => Err(Error::Inconsistent(format!("the certificate is rejected: {error}"))),
    }
}
