//! Runs a program to its end, or ends it.

use std::fs::{self, File};
use std::io::{self, BufReader, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use crate::stop::Stop;
use crate::watchdog::{self, Guard};

/// More than the model of any formula that fits in memory.
const MAX_OUTPUT: u64 = 1 << 30;
/// How much of standard error is kept.
const MAX_ERRORS: u64 = 1 << 26;
const SHORTEST_NAP: Duration = Duration::from_micros(100);
const LONGEST_NAP: Duration = Duration::from_millis(10);

pub(crate) struct Ended {
    pub status: ExitStatus,
    pub output: BufReader<File>,
    pub errors: Vec<u8>,
}

/// `None` if it was stopped. Its output goes to files, so that it never waits for a reader.
pub(crate) fn run(command: &mut Command, stop: &Stop) -> io::Result<Option<Ended>> {
    let (mut output, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let (child, _guard) = watchdog::spawn(command.stdout(output.try_clone()?).stderr(errors.try_clone()?))?;
    let mut running = Running { child, _guard };
    let start = Instant::now();
    let status = loop {
        if let Some(status) = running.child.try_wait()? {
            break status;
        } else if stop.should_stop() {
            return Ok(None);
        } else if output.metadata()?.len() + errors.metadata()?.len() > MAX_OUTPUT {
            return Err(io::Error::other("it has printed over 1 GiB"));
        }
        std::thread::sleep((start.elapsed() / 8).clamp(SHORTEST_NAP, LONGEST_NAP));
    };
    output.rewind()?;
    errors.rewind()?;
    let mut kept = Vec::new();
    errors.take(MAX_ERRORS).read_to_end(&mut kept)?;
    Ok(Some(Ended { status, output: BufReader::new(output), errors: kept }))
}

/// A temporary folder for the files of a program. It outlives neither this value nor the process.
pub(crate) struct Scratch {
    path: PathBuf,
    _guard: Guard,
}

impl Scratch {
    pub fn new_in(parent: &Path) -> io::Result<Scratch> {
        let mut folder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
        let make = |path: &Path| watchdog::guard_path(path).and_then(|guard| folder.create(path).map(|()| guard));
        let (_guard, path) = tempfile::Builder::new().prefix("fraig-bmc-").make_in(parent, make)?.keep()?;
        Ok(Scratch { path, _guard })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.path);
    }
}

/// A process that does not outlive its call.
struct Running {
    child: Child,
    _guard: Guard,
}

impl Drop for Running {
    fn drop(&mut self) {
        // What a script has left running goes too. The group's number is not given out again while it has a member.
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.child),
            rustix::process::Signal::KILL,
        );
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
