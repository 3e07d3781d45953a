//! `--engines` and `--jobs`, and what the reports say of the engines.

use serde_json::{Value, json};

use crate::support::Folder;

fn names(report: &Value) -> Vec<&str> {
    report["engines"].as_object().unwrap().keys().map(String::as_str).collect()
}

#[test]
fn a_report_names_the_engine_of_its_verdict_and_what_each_spent() {
    let folder = Folder::new();
    for (flags, verdict, engine, engines) in [
        ("retimed.aag", "proved", json!("induction"), &["bmc", "induction"][..]),
        ("retimed.aag --jobs auto --engines induction,bmc", "proved", json!("induction"), &["bmc", "induction"]),
        ("retimed.aag --engines induction", "proved", json!("induction"), &["induction"]),
        ("retimed.aag --engines bmc -k 9", "bounded", json!("bmc"), &["bmc"]),
        ("counter.aig --no-induction --jobs 2", "unsafe", json!("bmc"), &["bmc"]),
        ("counter.aig --timeout 0", "unknown", json!(null), &["bmc", "induction"]),
    ] {
        let report = folder.run(&format!("check {flags} --json")).json();
        assert_eq!((&report["verdict"], &report["engine"], &names(&report)[..]), (&json!(verdict), &engine, engines));
        let spent = &report["engines"][engines[0]];
        assert!(spent["seconds"].is_f64() && spent["work"].is_u64() && spent["sat_calls"].is_u64(), "{flags}");
    }
    let text = folder.run("check retimed.aag").out;
    let last = text.lines().last().unwrap();
    assert!(last.starts_with("engines: bmc ") && last.ends_with("; verdict by induction"), "{text}");
}

#[test]
fn threads_give_each_property_the_verdict_of_one_thread() {
    let folder = Folder::new();
    let verdicts = |jobs: usize| {
        let report = folder.run(&format!("check counter.aig --all --certify --jobs {jobs} --json")).json();
        let own = |own: &Value| json!(["property", "verdict", "depth", "engine", "certified"].map(|field| &own[field]));
        report["properties"].as_array().unwrap().iter().map(own).collect::<Vec<_>>()
    };
    assert_eq!(verdicts(1)[1], json!(["b1", "proved", null, "induction", true]));
    assert_eq!([verdicts(2), verdicts(64)], [verdicts(1), verdicts(1)]);
}

#[test]
fn merged_shards_add_up_the_engines() {
    let folder = Folder::new();
    let mut work = 0;
    for shard in 1..=2 {
        let ran = folder.run(&format!("check counter.aig --shard {shard}/2 --json"));
        work += ran.json()["engines"]["bmc"]["work"].as_u64().unwrap();
        folder.write(&format!("{shard}.json"), &ran.out);
    }
    let report = folder.run("merge 1.json 2.json --json").json();
    assert_eq!((&report["engines"]["bmc"]["work"], &report["engine"]), (&json!(work), &json!("bmc")));
}

#[test]
fn a_wrong_choice_is_an_error_that_says_what_is_right() {
    let folder = Folder::new();
    for (flags, hint) in [
        ("--engines pdr", "bmc, induction"),
        ("--engines induction --no-induction", "no engine is left"),
        ("--jobs 0", "from 1 up, or auto"),
    ] {
        let ran = folder.run(&format!("check counter.aig {flags}"));
        assert!(ran.code == 2 && ran.err.contains(hint), "{}", ran.err);
    }
}

#[test]
fn the_ablation_measures_merging() {
    let folder = Folder::new();
    let ablation = "compare retimed.aag --reduce none,structural,plain,functional -k 5 --json";
    assert!(folder.run(ablation).err.contains("add --engines bmc"));
    let ran = folder.run(&format!("{ablation} --engines bmc"));
    let row = |row: &Value| json!([row["verdict"], row["engine"], row["functional"] != 0]);
    let rows: Vec<_> = ran.json().as_array().unwrap().iter().map(row).collect();
    assert_eq!(rows, [false, false, true, true].map(|merges| json!(["bounded", "bmc", merges])));
    assert!(!ran.err.contains("--engines"));
}
