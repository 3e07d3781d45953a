//! Seeks failures by biased random runs. They reach depths that SAT does not, but clear no step.

mod coverage;
mod engine;
mod exploration;
mod explorer;
mod shortening;
mod steering;

pub(super) use engine::Simulation;
