//! Functional reduction: finding nodes that are equal, and proving it.
//!
//! This is the paper's "Functional Redundancy Removal". The [`Unroller`](crate::unroll::Unroller) sweeps each frame as
//! it builds it, as the [`Options`] say. [`compare`] climbs the same ladder of proofs for any two literals of a
//! [`Graph`](crate::graph::Graph).

// Gate by gate: repeat the last frame's proof, or go through the candidates.
mod back_off;
mod budget;
mod gate;
mod partner;
mod shift;
mod sweeper;

// Finding candidates.
mod candidates;
mod equivalence_classes;
mod former_classes;
mod random_simulation;

// Proving them.
mod audit;
mod compare;
mod cost_model;
mod ladder;
mod premises;
mod prover;
mod search;
mod staged_query;
mod truth_table;

mod options;
mod stats;

pub(crate) use audit::Auditor;
pub use compare::{Comparison, compare};
pub(crate) use gate::Gate;
pub use options::{Options, Rung};
pub(crate) use prover::{Claim, Decision, Prover, Scope, Support};
pub(crate) use search::{Found, Search};
pub(crate) use shift::NEVER;
pub(crate) use staged_query::{Effort, FirstStage, LazyPremises, Load, StagedProver, StagedQuery};
pub use stats::Stats;
pub(crate) use sweeper::{SweepResult, Sweeper};
