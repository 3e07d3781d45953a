//! A limit or a signal gives a report, whatever the run is doing.

use serde_json::json;

use crate::mock::{HOARD, SLEEP, WITH_SOLVER, WITH_YOSYS, finish};
use crate::support::{Folder, Ran};

fn assert_unknown(ran: &Ran, reason: &str) {
    let report = ran.json();
    assert_eq!(json!([ran.code, report["verdict"], report["reason"]]), json!([30, "unknown", reason]), "{}", ran.err);
}

#[test]
fn the_time_runs_out_while_an_input_never_ends() {
    let folder = Folder::with_mock(SLEEP);
    let commands = [
        "check -",
        "check counter.aig --map /dev/stdin",
        "sec lock.aag -",
        "ifc - --secret key --observe busy",
        "partret - --lose shifter",
        "partret - --search --upf keep.upf",
        WITH_YOSYS,
    ];
    let start = |words: &str| folder.mocked(&format!("{words} --timeout 0.1 --json")).spawn().unwrap();
    for child in commands.map(start) {
        assert_unknown(&finish(child), "timeout");
    }
    assert!(!folder.path("keep.upf").exists());

    let text = finish(folder.mocked("check - --timeout 0").spawn().unwrap());
    assert!(text.out.starts_with("unknown: the time ran out; no step was cleared\n"), "{}", text.out);
}

#[test]
fn commands_without_a_report_keep_their_own_way_to_stop() {
    let folder = Folder::with_mock(SLEEP);
    let export = finish(folder.mocked("export - -k 1 --dimacs f.cnf --timeout 0").spawn().unwrap());
    assert!(export.code == 2 && export.err.contains("the time ran out") && !folder.path("f.cnf").exists());
    let rows = finish(folder.mocked("compare - --timeout 0 --json").spawn().unwrap());
    assert_eq!((rows.code, &rows.json()[0]["verdict"]), (0, &json!("unknown")));

    // Opening the pipe for writing returns once the stand-in is reading it.
    let ran = folder.shell("mkfifo pipe; $FRAIG_BMC rIC3 --witness pipe & exec 3>pipe; kill -TERM $!; wait $!");
    assert_eq!((ran.code, ran.out.as_str()), (1, ""));
}

#[test]
fn a_signal_while_reading_gives_a_report() {
    let folder = Folder::new();
    for signal in ["INT", "TERM", "HUP"] {
        let script = format!("mkfifo {signal}; $FRAIG_BMC check {signal} --json & exec 3>{signal}");
        // The tests themselves may run under `nohup`.
        if signal != "HUP" || folder.shell("kill -HUP $$").code != 0 {
            assert_unknown(&folder.shell(&format!("{script}; kill -{signal} $!; wait $!")), "interrupted");
        }
    }
}

#[test]
fn a_hangup_that_the_caller_ignores_stays_ignored() {
    let script =
        "trap '' HUP; mkfifo pipe; $FRAIG_BMC check pipe --timeout 0.5 --json & exec 3>pipe; kill -HUP $!; wait $!";
    assert_unknown(&Folder::new().shell(script), "timeout");
}

#[test]
fn the_memory_of_what_a_program_starts_counts() {
    for words in [WITH_SOLVER, WITH_YOSYS] {
        let folder = Folder::with_mock(HOARD);
        let child = folder.mocked(&format!("{words} --memory-limit 150M --timeout 120 --json")).spawn().unwrap();
        assert_unknown(&finish(child), "memory");
    }
}

#[test]
fn a_shard_that_was_stopped_while_reading_is_missing() {
    let folder = Folder::with_mock(SLEEP);
    folder.write("first", &folder.run("check retimed.aag --shard 1/2 --json").out);
    folder.write("second", &finish(folder.mocked("check - --shard 2/2 --timeout 0 --json").spawn().unwrap()).out);
    let merged = folder.run("merge first second --json");
    assert_unknown(&merged, "shards");
    assert!(merged.err.contains("stopped before the check began"), "{}", merged.err);
}
