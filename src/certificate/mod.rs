//! Proofs as AIGER witness circuits, and a check of them that relies on nothing that the engine found.
//!
//! [`Bmc::certificate`](crate::Bmc::certificate) gives the witness circuit of a proof, in the form that the
//! Hardware Model Checking Competition demands. [`verify`] checks one, whoever made it.

mod invariant;
mod verify;
mod witness;

pub(crate) use invariant::Invariant;
pub use verify::{Error, Obligation, verify};
