//! Proofs as AIGER witness circuits, and a check of them that relies on nothing that the engine found.
//!
//! [`Bmc::certificate`](crate::Bmc::certificate) gives the witness circuit of a proof, in the form that the
//! Hardware Model Checking Competition demands. [`verify`] checks one, whoever made it.

mod dead_end;
mod error;
mod formulas;
mod frame;
mod implication;
mod invariant;
mod mapping;
mod size;
mod validity;
mod verify;
mod witness;

pub use error::{Error, Obligation};
pub(crate) use invariant::Invariant;
pub(crate) use size::memory_of;
pub(crate) use verify::verify_within;
pub use verify::{verify, verify_with_liveness};
