//! `check`, `verify` and `miter`.

use serde_json::json;

use crate::support::Folder;

const OLD_CERTIFICATE: &str = "aag 2 0 2 0 0 1\n2 3\n4 4\n4\n";

#[test]
fn each_verdict_has_its_fields_and_exit_code() {
    let folder = Folder::new();
    for (flags, code, expected) in [
        ("counter.aig", 10, json!(["unsafe", 3, 3, "b2"])),
        ("counter.aig --property b0 --backend varisat", 10, json!(["unsafe", 5, 5, "b0"])),
        ("counter.aig --property j0 --backend splr", 10, json!(["unsafe", 2, 2, "j0"])),
        ("counter.aig -k 2 --reduce none", 0, json!(["bounded", 3, null, null])),
        ("retimed.aag -k 30 --no-induction --recheck", 0, json!(["bounded", 31, null, null])),
        ("counter.aig --timeout 0", 30, json!(["unknown", 0, null, null])),
    ] {
        let ran = folder.run(&format!("check {flags} --json"));
        let report = ran.json();
        assert_eq!(
            (ran.code, json!(["verdict", "frames", "depth", "property"].map(|field| &report[field]))),
            (code, expected)
        );
        assert!(report["seconds"].is_f64() && report["merged"]["functional"].is_u64());
    }
    assert!(folder.run("check retimed.aag").out.starts_with("proved"));
    assert_eq!(folder.run("check retimed.aag --no-induction --memory-limit 20M --json").json()["reason"], "memory");
}

#[test]
fn errors_name_the_file() {
    let folder = Folder::new();
    folder.write("empty.aag", "aag 0 0 0 0 0\n");
    folder.write("short.aag", "aag 1 1 0 1 0\n2\n");
    for words in ["absent.aig", "empty.aag", "short.aag", "counter.aig --property b9", "counter.aig --max-nodes 3"] {
        let ran = folder.run(&format!("check {words} --json"));
        assert!(
            ran.code == 2 && ran.out.is_empty() && ran.err.contains(words.split(' ').next().unwrap()),
            "{}",
            ran.err
        );
    }
}

#[test]
fn evidence_is_written_and_verified() {
    let folder = Folder::new();
    assert_eq!(folder.run("check counter.aig --witness cex --vcd cex.vcd").code, 10);
    assert_eq!(folder.run("verify counter.aig cex").out, "valid: b2 fails at step 3\n");
    assert!(folder.read("cex.vcd").contains("count"));
    folder.write("wrong", &folder.read("cex").replace("b2", "b0"));
    assert_eq!(folder.run("verify counter.aig wrong").code, 1);

    assert_eq!(folder.run("check retimed.aag --certificate proof.aig").code, 0);
    assert_eq!(folder.run("verify retimed.aag proof.aig").code, 0);
    assert_eq!(folder.run("check counter.aig --property b1 --certificate b1.aag").code, 0);
    assert_eq!(folder.run("verify counter.aig b1.aag --property b1").code, 0);
    let for_all = folder.run("verify counter.aig b1.aag");
    assert_eq!((for_all.code, for_all.out.as_str()), (1, "invalid: the safety formula fails\n"));
}

#[test]
fn outputs_are_refused_before_the_run_and_never_half_written() {
    let folder = Folder::new();
    for path in ["absent/cex", ".", "retimed.aag"] {
        let ran = folder.run(&format!("check retimed.aag --no-induction --witness {path}"));
        assert!(ran.code == 2 && ran.err.contains("cannot write"), "{}", ran.err);
    }
    folder.write("old.aag", "old");
    let ran =
        folder.shell("trap '' XFSZ; ulimit -f 1; $FRAIG_BMC export retimed.aag -k 9 --reduce none --aiger old.aag");
    assert_eq!((ran.code, folder.read("old.aag").as_str()), (2, "old"));
    assert!(!folder.shell("ls -A").out.contains(".fraig-bmc"));

    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(folder.command("check counter.aig").stdout(writer).output().unwrap().status.code(), Some(2));
}

#[test]
fn standard_input_and_packed_files_are_read() {
    let packed = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/aiger/fixtures/timer.aag");
    let folder = Folder::new();
    let frames = ["", ".gz", ".xz"].map(|ending| {
        folder.shell(&format!("$FRAIG_BMC check - -k 40 --json < '{packed}{ending}'")).json()["frames"].as_u64()
    });
    assert!(frames[0].is_some() && frames == [frames[0]; 3]);
}

#[test]
fn what_is_left_out_is_named() {
    let folder = Folder::new();
    let unchecked = |flags: &str| folder.run(&format!("check counter.aig {flags} --json")).json()["unchecked"].clone();
    assert_eq!(unchecked("-k 1"), json!(["j0"]));
    assert_eq!(unchecked("--property b1"), json!(["b0", "b2", "j0"]));
    assert_eq!(unchecked("--all"), json!([]));
    assert!(folder.run("check counter.aig --property b1,b2").out.contains("\nnot checked: b0, j0\n"));
    for words in ["export counter.aig -k 1 --dimacs f.cnf", "compare counter.aig"] {
        assert!(folder.run(words).err.contains("counter.aig: not checked: j0"), "{words}");
    }

    for index in 1..=3 {
        let shard = folder.run(&format!("check counter.aig --property b0,b1 --shard {index}/3 --json"));
        folder.write(&format!("r{index}"), &shard.out);
    }
    assert_eq!(folder.run("merge r1 r2 r3 --json").json()["unchecked"], json!(["b2", "j0"]));
    assert_eq!(folder.run("merge r3 r2 --json").json()["unchecked"], json!(["b0", "b2", "j0"]));
    assert_eq!(folder.run("check counter.aig --property b7 --shard 2/2").code, 2);
}

#[test]
fn a_justice_proof_beside_a_failure_is_verified() {
    let folder = Folder::new();
    // The first latch toggles, and the second stays 0.
    folder.write("live.aag", "aag 2 0 2 0 0 0 0 2\n2 3\n4 4\n1\n1\n2\n4\n");
    assert_eq!(folder.run("check live.aag --all --certify --certificate proof.aig").code, 10);
    let verified = folder.run("verify live.aag proof.aig --property j1 --beside j0");
    assert_eq!(verified.out, "valid: j1 never fails\nnot checked: j0\n");
    assert_eq!(folder.run("verify live.aag proof.aig --property j0 --beside j1").code, 1);
}

#[test]
fn a_stand_in_is_never_the_whole_answer() {
    let folder = Folder::new();
    folder.write("live.aag", "aag 1 0 1 0 0 1 0 1\n2 3\n0\n1\n2\n");
    let report = folder.run("check live.aag --json").json();
    assert_eq!(json!([report["verdict"], report["property"], report["unchecked"]]), json!(["unsafe", "j0", []]));

    // This is the certificate that version 0.1.0 wrote, when it took the constant alone.
    folder.write("old.aag", OLD_CERTIFICATE);
    let old = folder.run("verify live.aag old.aag");
    assert_eq!((old.code, old.out.as_str()), (0, "valid: b0 never fails\nnot checked: j0\n"));

    folder.write("none.aag", "aag 1 1 0 1 0 1\n2\n2\n0\n");
    assert!(folder.run("check none.aag").out.contains("warning: every property is the constant 0"));
    assert_eq!(folder.run("check none.aag --json").json()["trivial"], true);
}

#[test]
#[cfg(target_os = "linux")]
fn the_verdict_does_not_wait_for_the_certificate() {
    // Nothing opens the pipe until the verdict has been read.
    let writer = "timeout 60 $FRAIG_BMC check retimed.aag --certificate pipe";
    let reader = "read verdict && echo $verdict && $FRAIG_BMC verify retimed.aag pipe";
    let ran = Folder::new().shell(&format!("mkfifo pipe; {writer} | ({reader})"));
    assert!(
        ran.out.starts_with("proved: no violation at any depth, by a checked certificate\nvalid: "),
        "{}{}",
        ran.out,
        ran.err
    );
}

#[test]
fn an_audit_covers_every_merge() {
    let report = Folder::new().run("check retimed.aag -k 50 --no-induction --audit --json").json();
    assert!(report["counts"]["repeated"].as_u64() > Some(0));
    assert_eq!(report["counts"]["audited"], report["merged"]["functional"]);
}

#[test]
fn vacuity_is_reported() {
    let folder = Folder::new();
    folder.write("vacuous.aag", "aag 2 0 2 0 0 1 1\n2 1\n4 2\n4\n5\n");
    assert_eq!(folder.run("check vacuous.aag -k 9 --no-induction --json").json()["vacuous_from"], 2);
    assert!(folder.run("check vacuous.aag").out.contains("cannot be met from step 2"));
}

#[test]
fn the_three_miters_answer_their_questions() {
    let folder = Folder::new();
    for (words, code) in [
        ("sec accumulator.aag accumulator_retimed.aag", 0),
        ("ifc lock.aag --secret key --observe started", 0),
        ("ifc lock.aag --secret key --observe busy", 10),
        ("partret sender.aag --lose shifter --standby idle", 0),
        ("partret sender.aag --lose shifter", 10),
    ] {
        assert_eq!(folder.run(&format!("miter {words} -o miter.aig")).code, 0);
        assert_eq!(folder.run("check miter.aig").code, code, "{words}");
    }
    assert!(folder.run("miter ifc lock.aag --secret kye --observe busy -o miter.aig").err.contains("key"));
    assert_eq!(folder.run("miter sec lock.aag sender.aag -o miter.aig").code, 2);
}

#[test]
fn completions_name_the_flags() {
    assert!(Folder::new().run("completions bash").out.contains("--no-induction"));
}
