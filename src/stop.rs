//! What ends any work early: a deadline, and cancelling.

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
