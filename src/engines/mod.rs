//! The engines, and the board through which they share what they learn.
//!
//! Each engine has a folder, implements [`Worker`] and has an entry in [`list`]. None imports another.

mod board;
mod bounded;
mod cross_frame;
mod depths;
mod ic3;
mod induction;
mod list;
mod problem;
mod proof;
mod report;
mod simulation;
mod stats;
mod vacuity;
mod worker;

pub(crate) use board::{Board, Status};
pub(crate) use list::{AnyWorker, Selection};
pub use list::{Engine, UnknownEngine};
pub(crate) use problem::Problem;
pub(crate) use proof::{check_certificate, union_of};
pub(crate) use report::Report;
pub use stats::{AbstractionStats, Stats, Times};
pub(crate) use worker::Outlook;
