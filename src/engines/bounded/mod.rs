//! Bounded model checking: unrolls the circuit frame by frame, and checks each step in order.

mod abstracted;
mod bad_literals;
mod deposit;
mod engine;
mod resweep;
mod small_cone;
mod solver;
mod step;
mod targets;
mod unrolling;
mod unswept;
mod window;

pub(super) use abstracted::Abstracted;
pub(super) use engine::{Bounded, Reach};
pub(super) use targets::Shard;
