//! Signal correspondence and k-induction: from equalities that seem to hold in every step to a proof for all depths.

mod attempts;
mod context;
mod delays;
mod engine;
mod partition;
mod refinement;
mod round;
mod schedule;
mod speculation;

pub(super) use engine::Induction;
