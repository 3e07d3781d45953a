//! Cones of the unrolled graph as clauses.

mod cuts;
mod encoder;
mod solver;
mod truth;

pub(crate) use encoder::Encoder;
pub(crate) use solver::{GraphSolver, Usage};
pub(crate) use truth::VARIABLES;
