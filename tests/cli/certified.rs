//! Proofs are checked by default, and a report says what was not checked.

use serde_json::json;

use crate::mock::{SLEEP, finish};
use crate::support::Folder;

#[test]
fn every_command_checks_its_proof_unless_told_not_to() {
    let folder = Folder::new();
    for words in [
        "check retimed.aag",
        "sec accumulator.aag accumulator_retimed.aag",
        "ifc lock.aag --secret key --observe started",
        "partret sender.aag --lose shifter --standby idle",
        "partret sender.aag --search --standby idle",
    ] {
        for (flag, is_certified) in [("", true), (" --certify", true), (" --no-certify", false)] {
            let report = folder.run(&format!("{words} --json{flag}")).json();
            let found = json!([report["verdict"], report["certified"], report["uncertified_reason"]]);
            assert_eq!(found, json!(["proved", is_certified, null]), "{words}{flag}");
        }
    }
    for name in ["rIC3", "suprove"] {
        let is_checked =
            |flag: &str| folder.run(&format!("{name} retimed.aag{flag}")).err.contains("checked certificate");
        assert_eq!([is_checked(""), is_checked(" --no-certify")], [true, false]);
    }
    assert_eq!(folder.run("check retimed.aag --certify --no-certify").code, 2);
}

#[test]
fn only_a_checked_proof_is_called_certified() {
    let folder = Folder::new();
    let certified = |words: &str| folder.run(&format!("{words} --json")).json()["certified"].clone();
    for words in ["retimed.aag --no-induction -k 3", "counter.aig --all"] {
        assert_eq!(certified(&format!("check {words}")), false, "{words}");
    }
    let each = folder.run("check counter.aig --all --json").json();
    assert_eq!([0, 1, 2, 3].map(|at| each["properties"][at]["certified"] == true), [false, true, false, false]);

    folder.write("checked", &folder.run("check retimed.aag --shard 1/1 --json").out);
    folder.write("plain", &folder.run("check retimed.aag --shard 1/1 --no-certify --json").out);
    assert_eq!([certified("merge checked"), certified("merge plain")], [true, false]);
}

#[test]
fn a_proof_stands_if_its_check_is_cut_short() {
    // IC3 has a solver of its own, so only the check of the certificate calls the program.
    let (folder, words) =
        (Folder::with_mock(SLEEP), "check retimed.aag --property b0 --engines ic3 --backend exec:./mock");
    let child = folder.start_mocked(&format!("{words} --shard 1/1 --json"));
    folder.signal(&child, "TERM");
    let ran = finish(child);
    let found = json!([ran.code, ran.json()["verdict"], ran.json()["certified"], ran.json()["uncertified_reason"]]);
    assert_eq!(found, json!([0, "proved", false, "interrupted"]));
    folder.write("shard", &ran.out);
    let merged = folder.run("merge shard").out;
    assert!(merged.contains("\nproved: no violation at any depth, but not certified: the run was interrupted\n"));

    folder.write_program("mock", "echo s UNKNOWN");
    assert_eq!(folder.run(&format!("{words} --json")).json()["uncertified_reason"], "effort");
    assert_eq!(folder.run(&format!("{words} --certify")).code, 30);
}

#[test]
fn a_proof_under_constraints_says_how_far_they_hold() {
    let folder = Folder::new();
    let counter = "1 sort bitvec 1\n2 sort bitvec 40\n3 zero 2\n4 state 2\n5 init 2 4 3\n6 inc 2 4\n7 next 2 4 6\n";
    let stuck = "8 zero 1\n9 state 1\n10 init 1 9 8\n11 next 1 9 9\n12 bad 9\n";
    folder.write("late.btor", &format!("{counter}{stuck}13 redand 1 4\n14 constraint -13\n"));
    folder.write("free.btor", &format!("{counter}{stuck}13 input 1\n14 constraint 13\n"));

    let report = folder.run("check late.btor --json").json();
    assert_eq!(json!([report["verdict"], report["always_feasible"]]), json!(["proved", false]));
    let last = report["feasible_frames"].as_u64().unwrap() - 1;
    assert!(folder.run("check late.btor").out.contains(&format!("no dead end in steps 0 to {last};")));
    for words in ["check free.btor", "check retimed.aag"] {
        let out = folder.run(words).out;
        assert!(out.starts_with("proved") && !out.contains("dead end"), "{words}: {out}");
    }
}
