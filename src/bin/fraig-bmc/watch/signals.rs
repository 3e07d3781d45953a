//! Ctrl-C, SIGTERM and SIGHUP. The first one asks for a report, and a second one ends the process.

use std::ffi::c_int;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use fraig_bmc::watchdog;
use signal_hook::consts::{SIGINT, SIGTERM};

/// Signals this close together are one request: `timeout` sends two, and so does a terminal that closes.
const ECHO: Duration = Duration::from_millis(100);

pub struct Signals {
    /// The number of a signal that has come since the last poll, or 0.
    pending: Arc<AtomicUsize>,
    first: Option<Instant>,
}

impl Signals {
    pub fn register() -> io::Result<Signals> {
        let pending = Arc::default();
        let register = |signal: c_int| signal_hook::flag::register_usize(signal, Arc::clone(&pending), signal as usize);
        register(SIGINT)?;
        register(SIGTERM)?;
        #[cfg(unix)]
        if !ignores_hangup() {
            register(signal_hook::consts::SIGHUP)?;
        }
        Ok(Signals { pending, first: None })
    }

    /// Whether a signal has come. After a second one, this cleans up and does not return.
    pub fn poll(&mut self) -> bool {
        let signal = self.pending.swap(0, Ordering::SeqCst);
        if signal != 0 && self.first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            watchdog::finish();
            let _ = signal_hook::low_level::emulate_default_handler(signal as c_int);
        }
        self.first.is_some()
    }
}

/// Whether the process runs under `nohup`, which a handler would undo.
#[cfg(unix)]
fn ignores_hangup() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    match mask {
        Some(mask) => mask >> (signal_hook::consts::SIGHUP - 1) & 1 == 1,
        // A child inherits an ignored signal, so it survives one exactly if this process would.
        None => {
            std::process::Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).status().is_ok_and(|end| end.success())
        }
    }
}
