//! Ends child processes and removes temporary files, even if this process is killed.
//!
//! A destructor cleans up after a normal end. None runs after SIGKILL or a crash, or on a thread that is still busy
//! when the process exits. For those cases a shell waits at the other end of a pipe. Whenever a program starts or
//! ends, and whenever a temporary path comes or goes, it is sent one line with the commands that would clean up
//! everything at that moment. The system closes the pipe when this process ends, however it ends, and the shell
//! then runs the last line.
//!
//! One shell serves the whole process, and is started when it is first needed. A path is announced before it is made.
//! A program can be announced only once it has started, so a kill in the microseconds between the two misses it.
//! Without a shell, as outside Unix, only the destructors clean up.
//!
//! This module is public for the `fraig-bmc` program alone, and is no part of the library's interface.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A batch system sends its signals to every process of a job, so the shell ignores them. A program that was just
/// killed may still finish making a file, so a removal that fails is tried again.
const SCRIPT: &str = r#"trap '' HUP INT TERM
newline='
'
remove() { command -p rm -rf "$1" || { command -p sleep 1; command -p rm -rf "$1"; }; }
eval "$(command -p tail -n 1)""#;

static WATCHDOG: Mutex<Watchdog> =
    Mutex::new(Watchdog { shell: None, is_finished: false, leftovers: BTreeMap::new(), next_key: 0 });

struct Watchdog {
    shell: Option<Child>,
    is_finished: bool,
    leftovers: BTreeMap<u64, Leftover>,
    next_key: u64,
}

enum Leftover {
    /// The process group that a program leads.
    Group(u32),
    Path(PathBuf),
}

/// While this lives, the watchdog cleans up a path or a program if the process ends. Dropping it cleans up nothing.
#[derive(Debug)]
pub struct Guard(u64);

impl Drop for Guard {
    fn drop(&mut self) {
        let mut watchdog = lock();
        watchdog.leftovers.remove(&self.0);
        watchdog.send();
    }
}

/// Guards a file or a folder that is about to be made.
pub fn guard_path(path: &Path) -> io::Result<Guard> {
    let path = std::path::absolute(path)?;
    Ok(ready()?.add(Leftover::Path(path)))
}

/// Starts a program in a process group of its own, and guards that group.
pub(crate) fn spawn(command: &mut Command) -> io::Result<(Child, Guard)> {
    // The lock is held throughout, so that `finish` misses no program.
    let mut watchdog = ready()?;
    let child = in_own_group(command).spawn()?;
    let guard = watchdog.add(Leftover::Group(child.id()));
    Ok((child, guard))
}

/// The process numbers of the programs that are running.
pub fn programs() -> Vec<u32> {
    let group = |leftover: &Leftover| if let Leftover::Group(id) = leftover { Some(*id) } else { None };
    lock().leftovers.values().filter_map(group).collect()
}

/// Cleans up now, and waits for the shell to end. The process must be about to exit, as nothing can be guarded later.
pub fn finish() {
    let mut watchdog = lock();
    watchdog.is_finished = true;
    if let Some(mut shell) = watchdog.shell.take() {
        // Waiting closes the pipe first.
        let _ = shell.wait();
    }
}

fn lock() -> MutexGuard<'static, Watchdog> {
    WATCHDOG.lock().unwrap_or_else(PoisonError::into_inner)
}

fn ready() -> io::Result<MutexGuard<'static, Watchdog>> {
    let mut watchdog = lock();
    if watchdog.is_finished {
        return Err(io::Error::other("the process is ending"));
    }
    if cfg!(unix) && watchdog.shell.is_none() {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", SCRIPT]).env_clear().current_dir("/");
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        watchdog.shell = in_own_group(&mut shell).spawn().ok();
    }
    Ok(watchdog)
}

/// In a group of its own, Ctrl-C does not look like a crash, and a script can be ended with all that it started.
fn in_own_group(command: &mut Command) -> &mut Command {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    command
}

impl Watchdog {
    fn add(&mut self, leftover: Leftover) -> Guard {
        self.next_key += 1;
        self.leftovers.insert(self.next_key, leftover);
        self.send();
        Guard(self.next_key)
    }

    fn send(&mut self) {
        let Some(pipe) = self.shell.as_mut().and_then(|shell| shell.stdin.as_mut()) else { return };
        let (mut kills, mut removals) = (Vec::new(), Vec::new());
        for leftover in self.leftovers.values() {
            match leftover {
                Leftover::Group(id) => kills.extend(format!("kill -KILL -{id}; ").bytes()),
                Leftover::Path(path) => removals.extend([&b"remove "[..], &quoted(path), b"; "].concat()),
            }
        }
        // Programs go first, as they may be writing to the paths. The braces make a line that was cut off a syntax error.
        let _ = pipe.write_all(&[&b"{ "[..], &kills, &removals, b":; }\n"].concat());
    }
}

/// A path as one word for the shell, on one line.
fn quoted(path: &Path) -> Vec<u8> {
    let mut word = vec![b'\''];
    for &byte in path.as_os_str().as_encoded_bytes() {
        match byte {
            b'\'' => word.extend(br"'\''"),
            b'\n' => word.extend(br#"'"$newline"'"#),
            _ => word.push(byte),
        }
    }
    word.push(b'\'');
    word
}
