//! No child process and no temporary file outlives a run, however it ends.
#![cfg(target_os = "linux")]

use std::io::Read;
use std::process::Stdio;

use crate::mock::{SLEEP, WITH_SOLVER, WITH_YOSYS, finish, wait_until};
use crate::support::Folder;

/// Waits until every process of the mock is dead, though perhaps not yet collected by its parent.
fn wait_for_the_mock_to_die(folder: &Folder) {
    let is_alive =
        |id: &str| std::fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|stat| !stat.contains(") Z "));
    wait_until("the mock is dead", || !folder.read("pids").split_whitespace().any(is_alive));
}

#[test]
fn a_signal_ends_the_programs_and_removes_their_files() {
    for words in [WITH_SOLVER, WITH_YOSYS] {
        for signal in ["INT", "TERM"] {
            let folder = Folder::with_mock(SLEEP);
            let child = folder.start_mocked(words);
            folder.signal(&child, signal);
            assert_eq!((finish(child).code, folder.temporary_files()), (30, 0), "{words}, {signal}");
            wait_for_the_mock_to_die(&folder);
        }
    }
}

#[test]
fn so_does_a_kill() {
    for words in [WITH_SOLVER, WITH_YOSYS] {
        let folder = Folder::with_mock(SLEEP);
        let child = folder.start_mocked(words);
        folder.signal(&child, "KILL");
        assert_eq!(finish(child).code, -1);
        wait_for_the_mock_to_die(&folder);
        wait_until("the files are gone", || folder.temporary_files() == 0);
    }
}

#[test]
fn so_do_a_timeout_and_a_closed_pipe() {
    let folder = Folder::with_mock(SLEEP);
    folder.write("pids", "");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let child = folder.mocked(&format!("{WITH_SOLVER} --timeout 0.3")).stdout(writer).spawn().unwrap();
    assert_eq!((finish(child).code, folder.temporary_files()), (2, 0));
    wait_for_the_mock_to_die(&folder);
}

#[test]
fn any_name_of_the_temporary_folder_is_cleaned_and_nothing_beside_it() {
    let (folder, odd) = (Folder::with_mock(SLEEP), "it's a\n$name *");
    std::fs::create_dir(folder.path(odd)).unwrap();
    let child = folder.mocked(WITH_SOLVER).env("TMPDIR", folder.path(odd)).spawn().unwrap();
    wait_until("the mock runs", || folder.path("pids").exists());
    folder.write(&format!("{odd}/other"), "");
    folder.signal(&child, "KILL");
    finish(child);
    wait_until("only the other file is left", || std::fs::read_dir(folder.path(odd)).unwrap().count() == 1);
    assert!(folder.path(odd).join("other").exists());
}

#[test]
fn a_process_that_dies_while_writing_leaves_no_part_of_a_file() {
    let folder = Folder::new();
    let ran =
        folder.shell("ulimit -c 0; ulimit -f 1; $FRAIG_BMC export retimed.aag -k 9 --reduce none --aiger big.aag");
    assert!(ran.code != 0 && !folder.path("big.aag").exists());
    wait_until("the part is gone", || !folder.shell("ls -A").out.contains(".fraig-bmc"));
}

#[test]
fn a_second_interrupt_ends_a_run_that_cannot_report() {
    let folder = Folder::new();
    folder.shell("mkfifo pipe");
    // The verdict is printed first, and then nothing ever opens the pipe.
    let mut child = folder.command("check retimed.aag --certificate pipe").stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    wait_until("it has ended", || {
        folder.signal(&child, "INT");
        child.try_wait().unwrap().is_some()
    });
    assert_eq!(finish(child).code, -1);
}
