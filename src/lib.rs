//! Bounded model checking of And-Inverter Graphs that merges equivalent nodes while it unrolls.

pub mod sat;

pub use sat::SatBackend;

pub mod aig;
pub mod trace;

pub use aig::Aig;
