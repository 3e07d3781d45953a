//! The time and memory in which evidence is built and checked.

use crate::Halt;
use crate::sat::Stop;

#[derive(Clone, Debug)]
pub(crate) struct Allowance {
    pub stop: Stop,
    /// In bytes, by estimate.
    pub memory: usize,
}

impl Allowance {
    /// No limit on memory.
    pub fn until(stop: Stop) -> Allowance {
        Allowance { stop, memory: usize::MAX }
    }

    /// What is left while something else holds `bytes`.
    pub fn less(&self, bytes: usize) -> Allowance {
        Allowance { stop: self.stop.clone(), memory: self.memory.saturating_sub(bytes) }
    }

    /// Whether work that holds `bytes` may go on.
    pub fn check(&self, bytes: usize) -> Result<(), Halt> {
        Halt::check(&self.stop)?;
        if bytes > self.memory { Err(Halt::Memory) } else { Ok(()) }
    }
}
