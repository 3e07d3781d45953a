//! Signal correspondence and k-induction: from equalities that seem to hold in every step to a proof for all depths.

mod attempts;
mod conditions;
mod context;
mod delays;
mod engine;
mod lookahead;
mod partition;
mod refinement;
mod round;
mod schedule;
mod speculation;
mod survey;

pub(super) use engine::{Induction, Vocabulary};
