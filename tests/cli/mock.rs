//! Scripts that stand in for Yosys or a solver and never end, and the means to watch a run that uses one.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::{Folder, Ran};

pub const SLEEP: &str = "sleep 600";
/// Holds 200 MB, as nothing reads the pipe.
pub const HOARD: &str = "dd if=/dev/zero bs=200000000 count=1 | sleep 600";
/// A check that only the solver in `mock` could end.
pub const WITH_SOLVER: &str = "check retimed.aag --engines bmc --reduce none --backend exec:./mock";
/// A check that starts with the Yosys in `mock`.
pub const WITH_YOSYS: &str = "check top.v";

impl Folder {
    pub fn write_program(&self, name: &str, script: &str) {
        // A file that this process has had open for writing may be too busy to run.
        self.write("script", &format!("#!/bin/sh\n{script}\n"));
        assert_eq!(self.shell(&format!("cp script {name} && chmod +x {name}")).code, 0);
    }

    /// Adds the program `mock`. It makes a temporary file, starts `work`, and lists its processes in `pids`.
    /// As a solver, it gives up on the tiny formula with which it is tried.
    pub fn with_mock(work: &str) -> Folder {
        let folder = Folder::new();
        let pids = folder.path("pids");
        let trial = "case $1 in *.cnf) if [ $(wc -l <\"$1\") = 3 ] && [ ! -e tried ]; then : >tried; echo s UNKNOWN; exit; fi; esac";
        let script = format!("{trial}\n: >\"$TMPDIR/own\"\n{work} &\necho $$ $! >>'{}'\nwait", pids.display());
        folder.write_program("mock", &script);
        folder.write("top.v", "module top(input a); always @* assert (a); endmodule\n");
        std::fs::create_dir(folder.path(TEMPORARY)).unwrap();
        folder
    }

    /// A command with `mock` as Yosys, a temporary folder of its own, and an input that stays open.
    pub fn mocked(&self, words: &str) -> Command {
        let mut command = self.command(words);
        command.env("YOSYS", self.path("mock")).env("TMPDIR", self.path(TEMPORARY));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Starts a command, and returns once `mock` is running.
    pub fn start_mocked(&self, words: &str) -> Child {
        let child = self.mocked(words).spawn().unwrap();
        wait_until("the mock runs", || self.path("pids").exists());
        child
    }

    pub fn signal(&self, child: &Child, name: &str) {
        self.shell(&format!("kill -{name} {}", child.id()));
    }

    pub fn temporary_files(&self) -> usize {
        std::fs::read_dir(self.path(TEMPORARY)).unwrap().count()
    }
}

const TEMPORARY: &str = "tmp";

/// Waits for the end, and keeps standard input open until then.
pub fn finish(mut child: Child) -> Ran {
    let _input = child.stdin.take();
    child.wait_with_output().unwrap().into()
}

/// The limit only keeps a failure from hanging.
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(120), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}
