//! Frames of a circuit in one graph: the trivial rules, then structural hashing, then the sweeper.
//!
//! This is the paper's "Integration of FRAIG into BMC". Its loop over the gates is in `fraig.rs`.

mod constraints;
mod fraig;
mod recipe;
mod reduction;
mod substitution;
mod unroller;

pub(crate) use recipe::{Recipe, Trust};
pub use reduction::{Merged, Reduction};
pub(crate) use substitution::Guess;
pub use unroller::Unroller;
