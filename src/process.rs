//! Runs a program to its end, or ends it.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use crate::sat::Stop;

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
    // In a group of its own, Ctrl-C does not look like a crash, and a script can be ended with all that it started.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let mut running = Running(command.stdout(output.try_clone()?).stderr(errors.try_clone()?).spawn()?);
    let start = Instant::now();
    let status = loop {
        if let Some(status) = running.0.try_wait()? {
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

/// A temporary folder for the files of a program.
pub(crate) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new_in(parent: &Path) -> io::Result<Scratch> {
        tempfile::Builder::new().prefix("fraig-bmc-").tempdir_in(parent).map(Scratch)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }
}

/// A process that does not outlive its call.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // What a script has left running goes too. The group's number is not given out again while it has a member.
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.0),
            rustix::process::Signal::KILL,
        );
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
