//! Proofs as AIGER witness circuits, and a check of them that relies on nothing that the engine found.

mod invariant;

pub(crate) use invariant::Invariant;
