//! `--all`, `--shard` and `merge`.

use serde_json::{Value, json};

use crate::support::Folder;

fn results(report: &Value) -> Vec<Value> {
    report["properties"]
        .as_array()
        .unwrap()
        .iter()
        .map(|own| json!([own["property"], own["verdict"], own["depth"]]))
        .collect()
}

#[test]
fn all_agrees_with_one_run_per_property() {
    let folder = Folder::new();
    let all = folder.run("check counter.aig --all --json --witness cex").json();
    let alone = |property| {
        let report = folder.run(&format!("check counter.aig --property {property} --json")).json();
        json!([property, report["verdict"], report["depth"]])
    };
    assert_eq!(results(&all), ["b0", "b1", "b2", "j0"].map(alone));
    assert_eq!(folder.run("verify counter.aig cex --property b0,b2,j0").code, 0);
}

#[test]
fn merging_names_what_is_missing_or_foreign() {
    let folder = Folder::new();
    for index in 1..=5 {
        folder.write(&format!("r{index}"), &folder.run(&format!("check counter.aig --shard {index}/5 --json")).out);
        folder.write(&format!("s{index}"), &folder.run(&format!("check retimed.aag --shard {index}/5 --json")).out);
    }
    let merged = folder.run("merge r5 r4 r3 r2 r1 --json");
    assert_eq!(
        (merged.code, results(&merged.json())),
        (10, results(&folder.run("check counter.aig --all --json").json()))
    );
    assert_eq!(folder.run("merge s1 s2 s3 s4 s5").code, 0);

    folder.write("s3", "");
    let partial = folder.run("merge s1 s3 s4 s5 --json");
    assert_eq!((partial.code, &partial.json()["missing_shards"]), (30, &json!([2, 3])));
    let mixed = folder.run("merge r1 s2");
    assert!(mixed.code == 2 && mixed.err.contains("s2 (shard 2/5) comes from another model"));
}

#[test]
#[ignore = "needs GNU parallel"]
fn shards_run_under_gnu_parallel() {
    let folder = Folder::new();
    let script = r#"parallel '"$FRAIG_BMC" check counter.aig --shard {}/3 --json > shard-{}.json' ::: 1 2 3; $FRAIG_BMC merge shard-*.json --json"#;
    assert_eq!(results(&folder.shell(script).json()), results(&folder.run("check counter.aig --all --json").json()));
}
