//! What ends a solver call early: a deadline, cancelling and a conflict budget.

use crate::stop::Stop;

/// The limits of one solver call. By default there are none.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    stop: Stop,
    conflicts: Option<u64>,
}

impl Limits {
    /// Limits with no conflict budget.
    pub fn new(stop: Stop) -> Self {
        Limits { stop, conflicts: None }
    }

    /// Allows the call about this many conflicts.
    #[must_use]
    pub fn with_conflicts(mut self, conflicts: u64) -> Self {
        self.conflicts = Some(conflicts);
        self
    }

    /// The deadline and the cancel handle.
    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    /// The conflict budget, if there is one.
    pub fn conflicts(&self) -> Option<u64> {
        self.conflicts
    }

    /// For a solver that cannot count its conflicts: the stop, with the time that the budget stands for.
    #[cfg(any(feature = "exec", feature = "rustsat"))]
    pub(super) fn as_time(&self, clauses: usize) -> Stop {
        use std::time::{Duration, Instant};

        const MICROS_TO_START: u64 = 50_000;
        const MICROS_PER_CLAUSE: u64 = 5;
        const MICROS_PER_CONFLICT: u64 = 50;
        let to_load = MICROS_TO_START + MICROS_PER_CLAUSE * clauses as u64;
        let micros = self.conflicts.and_then(|budget| budget.checked_mul(MICROS_PER_CONFLICT)?.checked_add(to_load));
        let end = micros.and_then(|micros| Instant::now().checked_add(Duration::from_micros(micros)));
        match end.into_iter().chain(self.stop.deadline()).min() {
            Some(deadline) => self.stop.clone().with_deadline(deadline),
            None => self.stop.clone(),
        }
    }

    /// Whether a call that has spent this many conflicts should give up, for any reason.
    #[inline]
    pub fn is_reached(&self, conflicts_spent: u64) -> bool {
        self.conflicts.is_some_and(|budget| conflicts_spent > budget) || self.stop.should_stop()
    }
}
