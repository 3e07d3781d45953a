//! The time, memory and work in which evidence is built and checked.

use std::cell::Cell;
use std::rc::Rc;

use crate::Halt;
use crate::sat::Stop;

/// Its clones, and what [`Allowance::less`] leaves of it, share one count of the work that is spent.
#[derive(Clone, Debug)]
pub(crate) struct Allowance {
    pub stop: Stop,
    /// In bytes, by estimate.
    memory: usize,
    /// In the units of `work.rs`.
    budget: Option<u64>,
    spent: Rc<Cell<u64>>,
}

impl Allowance {
    /// No limit on work.
    pub fn new(stop: Stop, memory: usize) -> Allowance {
        Allowance { stop, memory, budget: None, spent: Rc::default() }
    }

    /// No limit on memory or work.
    pub fn until(stop: Stop) -> Allowance {
        Allowance::new(stop, usize::MAX)
    }

    pub fn with_budget(self, budget: Option<u64>) -> Allowance {
        Allowance { budget, ..self }
    }

    /// What is left while something else holds `bytes`.
    pub fn less(&self, bytes: usize) -> Allowance {
        Allowance { memory: self.memory.saturating_sub(bytes), ..self.clone() }
    }

    pub fn charge(&self, work: u64) {
        self.spent.set(self.spent().saturating_add(work));
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// What remains of the budget, if there is one.
    pub fn work_left(&self) -> Option<u64> {
        self.budget.map(|budget| budget.saturating_sub(self.spent()))
    }

    /// Whether work that holds `bytes` may go on. A budget that is spent counts as a stop.
    pub fn check(&self, bytes: usize) -> Result<(), Halt> {
        Halt::check(&self.stop)?;
        if self.work_left() == Some(0) {
            return Err(Halt::Stopped);
        }
        if bytes > self.memory { Err(Halt::Memory) } else { Ok(()) }
    }
}
