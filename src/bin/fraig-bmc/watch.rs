//! Ends a run on a signal, or when the process outgrows its memory.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::Result;
use fraig_bmc::{CancelHandle, StopReason};
use signal_hook::consts::{SIGINT, SIGTERM};
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

const PERIOD: Duration = Duration::from_millis(20);

#[derive(Clone, Debug)]
pub struct Watch {
    pub cancel: CancelHandle,
    pub memory_limit: usize,
    signalled: Arc<AtomicBool>,
    outgrown: Arc<AtomicBool>,
}

impl Watch {
    /// Without a limit, the run may take three quarters of the machine's or the container's memory.
    pub fn start(memory_limit: Option<u64>) -> Result<Watch> {
        let mut system = System::new();
        system.refresh_memory();
        let sizes = [Some(system.total_memory()), system.cgroup_limits().map(|limits| limits.total_memory)];
        let limit = memory_limit
            .or(sizes.into_iter().flatten().filter(|&size| size > 0).min().map(|size| size / 4 * 3))
            .unwrap_or(u64::MAX);
        let (cancel, signalled, outgrown) = Default::default();
        let watch = Watch { cancel, memory_limit: usize::try_from(limit).unwrap_or(usize::MAX), signalled, outgrown };
        // The order matters: the first Ctrl-C only sets the flag, and a second one ends the process.
        signal_hook::flag::register_conditional_default(SIGINT, Arc::clone(&watch.signalled))?;
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&watch.signalled))?;
        }
        let shared = watch.clone();
        std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(PERIOD);
                // The engine's own estimate cannot see inside a solver.
                if resident(&mut system).is_some_and(|bytes| bytes > limit) {
                    shared.outgrown.store(true, Ordering::SeqCst);
                }
                if shared.is_signalled() || shared.outgrown.load(Ordering::SeqCst) {
                    shared.cancel.cancel();
                }
            }
        })?;
        Ok(watch)
    }

    pub fn is_signalled(&self) -> bool {
        self.signalled.load(Ordering::SeqCst)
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
}

fn resident(system: &mut System) -> Option<u64> {
    let own = sysinfo::get_current_pid().ok()?;
    system.refresh_processes_specifics(
        ProcessesToUpdate::Some(&[own]),
        false,
        ProcessRefreshKind::nothing().without_tasks().with_memory(),
    );
    Some(system.process(own)?.memory())
}
