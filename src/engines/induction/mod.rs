//! Signal correspondence and k-induction: from equalities that seem to hold in every step to a proof for all depths.

mod attempts;
mod delays;
mod engine;
mod explorer;
mod partition;
mod round;
mod speculation;

pub(super) use engine::Induction;
