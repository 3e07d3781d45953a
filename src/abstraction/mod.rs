//! A small circuit that fails whenever a large one does, and that is refined by its spurious failures.
//!
//! Two copies of a design are [paired](pairing) and merged into one [base](base) circuit, although they are equal only
//! under conditions. [Taints](taint) follow where they may differ. [Localization](localization) then cuts away the
//! data path, which nothing reads any more.

mod audit;
mod base;
mod cone_sizes;
mod justification;
mod localization;
mod masks;
mod pairing;
mod refinement;
mod shape;
mod taint;
mod tracking;
mod unions;

pub(crate) use refinement::{Abstraction, Refinement};
pub(crate) use tracking::Tracking;
