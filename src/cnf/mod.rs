//! Cones of the unrolled graph as clauses. Where the paper has one Tseitin variable per gate, this has one per cut.

mod cuts;
mod encoder;
mod solver;
mod truth;

pub(crate) use encoder::Encoder;
pub(crate) use solver::{GraphSolver, Usage};
pub(crate) use truth::VARIABLES;
