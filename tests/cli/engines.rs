//! `--engines` and `--jobs`, and what the reports say of the engines.

use serde_json::{Value, json};

use crate::small;
use crate::support::Folder;

fn names(report: &Value) -> Vec<&str> {
    report["engines"].as_object().unwrap().keys().map(String::as_str).collect()
}

#[test]
fn a_report_names_the_engine_of_its_verdict_and_what_each_spent() {
    let folder = Folder::new();
    for (flags, verdict, engine, engines) in [
        ("retimed.aag", "proved", json!("induction"), &["bmc", "ic3", "induction", "simulation"][..]),
        ("retimed.aag --jobs auto --engines induction,bmc", "proved", json!("induction"), &["bmc", "induction"]),
        ("retimed.aag --engines induction", "proved", json!("induction"), &["induction"]),
        ("retimed.aag --engines bmc -k 9", "bounded", json!("bmc"), &["bmc"]),
        ("counter.aig --engines bmc --jobs 2", "unsafe", json!("bmc"), &["bmc"]),
        ("counter.aig --engines simulation", "unsafe", json!("simulation"), &["simulation"]),
        ("counter.aig --timeout 0", "unknown", json!(null), &["bmc", "ic3", "induction", "simulation"]),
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
        let own = |own: &Value| json!(["property", "verdict", "depth", "certified"].map(|field| &own[field]));
        report["properties"].as_array().unwrap().iter().map(own).collect::<Vec<_>>()
    };
    assert_eq!(verdicts(1)[1], json!(["b1", "proved", null, true]));
    assert_eq!([verdicts(2), verdicts(64)], [verdicts(1), verdicts(1)]);
}

#[test]
fn merged_shards_add_up_the_engines() {
    let folder = Folder::new();
    let mut work = 0;
    for shard in 1..=2 {
        let ran = folder.run(&format!("check counter.aig --shard {shard}/2 --engines bmc,induction --json"));
        work += ran.json()["engines"]["bmc"]["work"].as_u64().unwrap();
        folder.write(&format!("{shard}.json"), &ran.out);
    }
    let report = folder.run("merge 1.json 2.json --json").json();
    assert_eq!((&report["engines"]["bmc"]["work"], &report["engine"]), (&json!(work), &json!("bmc")));
}

/// A counter that fails at step 31, beside a property whose step 0 no solver soon clears.
fn write_hard_problem(folder: &Folder) {
    let mut aig = small::counter(5);
    small::add_pigeons(&mut aig);
    let mut text = Vec::new();
    aig.write_ascii(&mut text).unwrap();
    folder.write("hard.aag", &String::from_utf8(text).unwrap());
}

#[test]
fn any_counterexample_says_whether_it_is_shortest() {
    let folder = Folder::new();
    write_hard_problem(&folder);
    let ran = folder.run("check hard.aag --any --json");
    let report = ran.json();
    assert_eq!((ran.code, json!([report["depth"], report["shortest"], report["frames"]])), (10, json!([31, false, 0])));
    assert!(folder.run("check hard.aag --any").out.contains("fails at step 31, and perhaps sooner"));
    assert_eq!(folder.run("check counter.aig --json").json()["shortest"], json!(true));
}

#[test]
fn a_failure_that_may_not_be_shortest_keeps_its_witness_also_through_a_merge() {
    let folder = Folder::new();
    write_hard_problem(&folder);
    let run = |seconds: u32| folder.run(&format!("check hard.aag --timeout {seconds} --witness found.wit --json"));
    let ran = (1..20).map(run).find(|ran| !ran.json()["fails_by"].is_null()).unwrap();
    assert_eq!((ran.code, &ran.json()["verdict"], &ran.json()["property"]), (30, &json!("unknown"), &json!("b0")));
    assert_eq!(folder.run("verify hard.aag found.wit").code, 0);

    let mut shard = folder.run("check counter.aig --shard 1/1 --timeout 0 --json").json();
    shard["properties"][2]["fails_by"] = json!(7);
    folder.write("1.json", &shard.to_string());
    assert!(folder.run("merge 1.json").out.contains("no step was cleared, but b2 fails at step 7"));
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
