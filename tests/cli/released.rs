//! What version 0.1.0 wrote still opens. The files in `fixtures/0.1.0` are its output, and must never be made again.

use serde_json::Value;

use crate::support::Folder;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.copy_from("tests/cli/fixtures/0.1.0");
    folder
}

#[test]
fn witnesses_and_certificates_are_valid() {
    let folder = folder();
    for (words, expected) in [
        ("mixed.aag mixed.witness", "valid: j0 fails at step 0, b0 fails at step 2\n"),
        ("mixed.aag mixed-b1.aag --property b1", "valid: b1 never fails\nnot checked: b0, j0, j1\n"),
        ("mixed.aag mixed-j1.aag --property j1", "valid: j1 never fails\nnot checked: b0, b1, j0\n"),
        ("sums.aag sums.aig", "valid: none of the 4 properties ever fails\n"),
    ] {
        assert_eq!(folder.run(&format!("verify {words}")).out, expected);
    }
}

#[test]
fn shards_merge_with_each_other_and_with_new_ones() {
    let folder = folder();
    folder.write("new-2.json", &folder.run("check mixed.aag --shard 2/2 --json").out);
    let stored: Value = serde_json::from_str(&folder.read("merged.json")).unwrap();
    assert_keeps(&stored, &folder.run("merge shard-1.json shard-2.json --json").json(), true, "");
    let verdicts = |report: &Value| {
        report["properties"].as_array().unwrap().iter().map(|own| own["verdict"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(verdicts(&folder.run("merge shard-1.json new-2.json --json").json()), verdicts(&stored));
}

#[test]
fn reports_keep_every_field() {
    let folder = folder();
    for (file, words) in [
        ("check.json", "check mixed.aag --json"),
        ("shard-1.json", "check mixed.aag --shard 1/2 --json"),
        ("compare.json", "compare mixed.aag --json"),
    ] {
        assert_keeps(&serde_json::from_str(&folder.read(file)).unwrap(), &folder.run(words).json(), false, file);
    }
}

/// Each field of `old` is in `new` with its type, or with its very value.
fn assert_keeps(old: &Value, new: &Value, with_values: bool, path: &str) {
    match old {
        Value::Object(fields) => {
            fields.iter().for_each(|(name, old)| assert_keeps(old, &new[name], with_values, &format!("{path}.{name}")))
        }
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(at, old)| assert_keeps(old, &new[at], with_values, path))
        }
        _ if with_values => assert_eq!(old, new, "{path}"),
        _ => assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{path}"),
    }
}
