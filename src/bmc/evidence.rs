//! The certificate of what the engine has proved, and its check before a proof counts.

use std::fmt::Display;

use super::Error;
use super::engine::Engine;
use crate::aig::{Aig, Property};
use crate::allowance::Allowance;
use crate::sat::SatBackend;
use crate::{Halt, certificate};

impl<P: SatBackend, S: SatBackend> Engine<P, S> {
    /// `allowance` is for the engine and the certificate together.
    pub(super) fn certificate(&self, allowance: &Allowance) -> Result<Option<Aig>, Halt> {
        let Some(proofs) = &self.proofs else { return Ok(None) };
        let allowance = allowance.less(self.memory());
        let invariant = proofs.invariant(&self.problem, &self.targets, &allowance)?;
        invariant.map(|invariant| invariant.witness(&allowance)).transpose()
    }

    /// Checks the certificate of all proofs so far. Returns false if the solver gave up on it.
    pub(super) fn certify(&mut self, backend: &P, allowance: &Allowance) -> Result<bool, Error> {
        let witness = self.certificate(allowance)?.ok_or_else(|| rejected("there is none"))?;
        let is_proved = |&at: &usize| self.targets.is_proved(if self.problem.each { at } else { 0 });
        let proved: Vec<_> = (0..self.problem.properties.len()).filter(is_proved).map(Property::Bad).collect();
        let model = self.problem.view.safety_view(&proved)?;
        let allowance = allowance.less(self.memory() + certificate::memory_of(&witness));
        let is_decided = check(&model, &witness, backend, &allowance)?;
        if is_decided {
            self.targets.note_certified();
        }
        Ok(is_decided)
    }
}

/// Checks a certificate of the engine's own, so a rejection is an error. Returns false if the solver gave up.
pub(super) fn check<B: SatBackend>(
    model: &Aig,
    witness: &Aig,
    backend: &B,
    allowance: &Allowance,
) -> Result<bool, Error> {
    match certificate::verify_within(model, witness, backend, allowance) {
        Ok(()) => Ok(true),
        Err(certificate::Error::Undecided(_)) => Ok(false),
        Err(certificate::Error::Unfinished(halt)) => Err(halt.into()),
        Err(error) => Err(rejected(error)),
    }
}

fn rejected(why: impl Display) -> Error {
    Error::Inconsistent(format!("the certificate is rejected: {why}"))
}
