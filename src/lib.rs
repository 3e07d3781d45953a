//! Bounded model checking of And-Inverter Graphs that merges equivalent nodes while it unrolls.

pub mod aig;
mod bmc;
pub mod certificate;
mod cnf;
pub mod constraints;
mod frames;
pub mod graph;
mod halt;
mod induct;
mod plan;
pub mod sat;
pub mod sim;
pub mod sweep;
pub mod trace;
pub mod unroll;
mod work;

pub use aig::Aig;
pub use bmc::{Bmc, Error, Export, Outcome, Progress, PropertyOutcome, Stats, StopReason, Times, Verdict};
pub use halt::Halt;
pub use sat::{CancelHandle, SatBackend};
pub use unroll::Reduction;
