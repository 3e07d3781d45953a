//! The limits of a command: its time, its memory, and signals.
//!
//! A thread looks at the signals and the memory every few milliseconds, and cancels the work when either calls for
//! it. The engines and the solvers look at that handle and at the deadline themselves. Parsers and the builders of
//! miters do not, and a read from a pipe may block for ever. Such work goes through [`Watch::attend`], which runs it
//! on another thread, so that the command can leave it behind and still print its report.

mod memory;
mod signals;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use fraig_bmc::formats::{NetlistError, NetlistErrorKind};
use fraig_bmc::sat::Stop;
use fraig_bmc::{Bmc, CancelHandle, SatBackend, StopReason};

use self::memory::Gauge;
use self::signals::Signals;

const PERIOD: Duration = Duration::from_millis(20);
/// How long work may go on after the deadline. A small design is thus read, and reported in full, under any timeout.
const OVERTIME: Duration = Duration::from_millis(250);
/// How long work that was told to stop gets to do so, before it is left behind.
const GRACE: Duration = Duration::from_millis(100);
/// The usual stack of a main thread.
const STACK: usize = 8 << 20;

/// The error for work that a limit or a signal has ended.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Stopped(pub StopReason);

#[derive(Clone, Debug)]
pub struct Watch {
    pub cancel: CancelHandle,
    pub deadline: Option<Instant>,
    memory_limit: usize,
    signalled: Arc<AtomicBool>,
    outgrown: Arc<AtomicBool>,
}

impl Watch {
    /// Without a limit, the run may take three quarters of the machine's or the container's memory.
    pub fn start(memory_limit: Option<u64>) -> Result<Watch> {
        let (mut signals, mut gauge) = (Signals::register()?, Gauge::new());
        let limit = memory_limit.or_else(|| gauge.total().map(|size| size / 4 * 3)).unwrap_or(u64::MAX);
        let (cancel, signalled, outgrown) = Default::default();
        let memory_limit = usize::try_from(limit).unwrap_or(usize::MAX);
        let watch = Watch { cancel, memory_limit, deadline: None, signalled, outgrown };
        let shared = watch.clone();
        thread::Builder::new().spawn(move || {
            loop {
                thread::sleep(PERIOD);
                if signals.poll() {
                    shared.signalled.store(true, Ordering::SeqCst);
                }
                // The engine's own estimate cannot see inside a solver.
                if gauge.used() > limit {
                    shared.outgrown.store(true, Ordering::SeqCst);
                }
                if shared.is_signalled() || shared.outgrown.load(Ordering::SeqCst) {
                    shared.cancel.cancel();
                }
            }
        })?;
        Ok(watch)
    }

    /// The same watch, with a deadline that lies `timeout` ahead.
    pub fn with_timeout(&self, timeout: Option<Duration>) -> Watch {
        Watch { deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)), ..self.clone() }
    }

    /// Puts a checker under these limits.
    pub fn limit<B: SatBackend>(&self, bmc: Bmc<B>) -> Bmc<B> {
        bmc.with_deadline(self.deadline).with_cancel_handle(self.cancel.clone()).with_memory_limit(self.memory_limit)
    }

    pub fn is_signalled(&self) -> bool {
        self.signalled.load(Ordering::SeqCst)
    }

    /// Why all work should end now, if it should.
    pub fn reason(&self) -> Option<StopReason> {
        if self.is_signalled() {
            Some(StopReason::Cancelled)
        } else if self.outgrown.load(Ordering::SeqCst) {
            Some(StopReason::Memory)
        } else {
            self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| StopReason::Timeout)
        }
    }

    /// Readies it for another run.
    pub fn reset(&self) {
        self.outgrown.store(false, Ordering::SeqCst);
        self.cancel.reset();
    }

    /// The engine sees only that it was cancelled.
    pub fn explain(&self, reason: StopReason) -> StopReason {
        if reason == StopReason::Cancelled && !self.is_signalled() { StopReason::Memory } else { reason }
    }

    /// The result of `work`, or [`Stopped`] if a limit or a signal comes first. The work need not heed its [`Stop`].
    pub fn attend<T: Send + 'static>(&self, work: impl FnOnce(&Stop) -> Result<T> + Send + 'static) -> Result<T> {
        // The work has a handle of its own, so that `reset` cannot revive it once it is left behind.
        let (cancel, (sender, receiver)) = (CancelHandle::new(), mpsc::channel());
        let stop = Stop::new().with_cancel(cancel.clone());
        let worker = thread::Builder::new().stack_size(STACK).spawn(move || drop(sender.send(work(&stop))))?;
        let mut first_seen = None;
        loop {
            match receiver.recv_timeout(PERIOD) {
                Ok(result) => return result.map_err(|error| self.blame(error)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => match worker.join() {
                    Err(panic) => std::panic::resume_unwind(panic),
                    Ok(()) => bail!("a thread ended without a result"),
                },
            }
            let Some(reason) = self.reason() else { continue };
            let waited = first_seen.get_or_insert_with(Instant::now).elapsed();
            let overtime = if reason == StopReason::Timeout { OVERTIME } else { Duration::ZERO };
            if waited >= overtime {
                cancel.cancel();
            }
            // Memory would go on growing during a wait.
            if reason == StopReason::Memory || waited >= overtime + GRACE {
                return Err(Stopped(reason).into());
            }
        }
    }

    /// Turns an error that a limit has caused into [`Stopped`].
    fn blame(&self, error: anyhow::Error) -> anyhow::Error {
        let has_stopped = matches!(error.downcast_ref().map(NetlistError::kind), Some(NetlistErrorKind::Stopped));
        if !has_stopped && self.reason().is_none() {
            // A signal that went to a whole job may have ended Yosys or a pipe before the watching thread saw it.
            thread::sleep(2 * PERIOD);
        }
        match self.reason() {
            Some(reason) if has_stopped || reason == StopReason::Cancelled => Stopped(reason).into(),
            _ => error,
        }
    }
}
