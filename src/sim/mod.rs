//! Bit-parallel simulation, with the widest vector instructions that the processor has.
//!
//! [`Simulator`] runs a circuit from reset. The sweeper also simulates the last few frames of the
//! unrolled graph from arbitrary values, and keeps the patterns that told nodes apart.

mod batch;
mod bias;
mod kernel;
mod simulator;
mod stimulus;
mod window;
mod word;

pub(crate) use batch::{Batch, Checkpoint};
pub(crate) use bias::{LaneBiases, sparse};
pub(crate) use kernel::evaluate;
pub use simulator::Simulator;
pub(crate) use stimulus::Stimulus;
pub(crate) use window::Window;
pub(crate) use word::Weights;
pub use word::Word;
