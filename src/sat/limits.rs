//! What ends a solver call early: a deadline, cancelling and a conflict budget.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Cancels work from another thread or from a signal handler. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct CancelHandle(Arc<AtomicBool>);

impl CancelHandle {
    /// A handle that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks all work that watches this handle to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the handle was cancelled and not reset since.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Takes the request back, so that work can go on.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

/// When to give up: at a deadline, on cancelling, or by default never.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    deadline: Option<Instant>,
    cancel: Option<CancelHandle>,
    /// Lets one thread of a run stop the others, without touching the caller's handle.
    peers: Option<CancelHandle>,
}

impl Stop {
    /// Never stops.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops at `deadline`, in place of any deadline set before.
    #[must_use]
    pub fn with_deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(deadline);
        self
    }

    /// Stops when `handle` is cancelled, in place of any handle set before.
    #[must_use]
    pub fn with_cancel(mut self, handle: CancelHandle) -> Self {
        self.cancel = Some(handle);
        self
    }

    pub(crate) fn with_peers(mut self, handle: CancelHandle) -> Self {
        self.peers = Some(handle);
        self
    }

    /// The deadline, for a solver that takes a time limit.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Whether the handle was cancelled, or another thread has ended the run.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        [&self.cancel, &self.peers].into_iter().flatten().any(CancelHandle::is_cancelled)
    }

    /// Whether the deadline has passed.
    #[inline]
    pub fn is_expired(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Whether to give up now, for either reason.
    #[inline]
    pub fn should_stop(&self) -> bool {
        self.is_cancelled() || self.is_expired()
    }
}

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
        const MICROS_TO_START: u64 = 50_000;
        const MICROS_PER_CLAUSE: u64 = 5;
        const MICROS_PER_CONFLICT: u64 = 50;
        let to_load = MICROS_TO_START + MICROS_PER_CLAUSE * clauses as u64;
        let micros = self.conflicts.and_then(|budget| budget.checked_mul(MICROS_PER_CONFLICT)?.checked_add(to_load));
        let end = micros.and_then(|micros| Instant::now().checked_add(std::time::Duration::from_micros(micros)));
        Stop { deadline: end.into_iter().chain(self.stop.deadline).min(), ..self.stop.clone() }
    }

    /// Whether a call that has spent this many conflicts should give up, for any reason.
    #[inline]
    pub fn is_reached(&self, conflicts_spent: u64) -> bool {
        self.conflicts.is_some_and(|budget| conflicts_spent > budget) || self.stop.should_stop()
    }
}
