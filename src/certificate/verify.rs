//! Checks a witness circuit with substitution, structural hashing and a SAT solver alone.

use std::rc::Rc;

use super::formulas::Builder;
use super::implication::Implication;
use super::mapping::{self, Mapping, Pair};
use super::validity::{self, Failure};
use super::{Error, Obligation};
use crate::aig::{Aig, Signal};
use crate::allowance::Allowance;
use crate::graph::Graph;
use crate::sat::{SatBackend, Stop};

/// Checks that `certificate` shows that no safety property of `model` ever fails.
///
/// The certificate's first inputs and latches stand for the model's, in order and as far as both have them. A comment
/// `MAPPING`, or else symbols with `= LITERAL`, can pair them otherwise. Inputs and latches are then numbered as in the
/// binary format. For some of the properties, or for our own proofs of justice properties, pass the
/// [safety view](Aig::safety_view) as the model.
///
/// # Errors
/// Unless the certificate is a proof.
pub fn verify<B: SatBackend>(model: &Aig, certificate: &Aig, backend: &B, stop: &Stop) -> Result<(), Error> {
    verify_within(model, certificate, backend, &Allowance::until(stop.clone()))
}

/// As [`verify`], and also that no justice property fails, by the rank that the certificate's own justice properties
/// define. This is the check of certifaiger 10.
///
/// # Errors
/// Unless the certificate is a proof of all properties.
pub fn verify_with_liveness<B: SatBackend>(
    model: &Aig,
    certificate: &Aig,
    backend: &B,
    stop: &Stop,
) -> Result<(), Error> {
    let interventions = mapping::interventions(certificate)?;
    check(model, certificate, Some(&interventions), backend, &Allowance::until(stop.clone()))
}

pub(crate) fn verify_within<B: SatBackend>(
    model: &Aig,
    certificate: &Aig,
    backend: &B,
    allowance: &Allowance,
) -> Result<(), Error> {
    check(model, certificate, None, backend, allowance)
}

fn check<B: SatBackend>(
    model: &Aig,
    certificate: &Aig,
    interventions: Option<&[Pair]>,
    backend: &B,
    allowance: &Allowance,
) -> Result<(), Error> {
    model.validate()?;
    certificate.validate()?;
    if model.safety().is_empty() && (interventions.is_none() || model.justice().is_empty()) {
        return Err(Error::Mismatch("the model has no safety property".into()));
    }
    let mapping = Mapping::new(model, certificate)?;
    let mut builder = Builder { graph: Graph::new(), model, certificate, mapping: &mapping, allowance };
    let formulas = builder.formulas(interventions)?;
    let graph = Rc::new(builder.graph);
    for formula in formulas {
        let implication = Implication::new(Rc::clone(&graph), &formula.given, &formula.then);
        validity::prove(implication, backend, allowance).map_err(|failure| match failure {
            Failure::Invalid => rejection(formula.name, certificate, &mapping),
            Failure::Undecided => Error::Undecided(formula.name),
            Failure::Halted(halt) => Error::Unfinished(halt),
        })?;
    }
    Ok(())
}

/// A failed formula refutes a certificate only if that asks for no other check than ours.
fn rejection(formula: Obligation, certificate: &Aig, mapping: &Mapping) -> Error {
    let is_oracle = |(signal, name): (Signal, &str)| matches!(signal, Signal::Input(_)) && name.starts_with("oracle");
    let fails = Error::Fails(formula);
    if !mapping.is_plain {
        Error::Unsupported(format!(
            "its mapping does not pair inputs and latches one to one, and with the model left whole {fails}"
        ))
    } else if certificate.is_from_btor2() {
        Error::Unsupported(format!("it is in BTOR2, and with its bits paired by position {fails}"))
    } else if certificate.names().any(is_oracle) {
        Error::Unsupported(format!(
            "it has oracle inputs, which need a QBF solver, and with them as plain inputs {fails}"
        ))
    } else if mapping.is_short {
        Error::Mismatch(format!("the certificate lacks inputs or latches of the model, and without them {fails}"))
    } else {
        fails
    }
}
