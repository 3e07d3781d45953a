//! IC3: a proof as clauses over the latches, each learnt from a state that would lead to a failure.

mod abstracted;
mod activity;
mod constraints;
mod cube;
mod effort;
mod engine;
mod frames;
mod generalization;
mod invariants;
mod lifting;
mod narrowing;
mod obligations;
mod reduced;
mod search;
mod solver;
mod system;

pub(super) use abstracted::AbstractedIc3;
pub(super) use engine::Ic3;
