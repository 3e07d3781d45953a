//! Follows the constraints behind the properties, to find the step from which they cannot be met.

mod engine;
mod feasibility;

pub(super) use engine::Vacuity;
