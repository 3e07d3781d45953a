//! `compare`.

use crate::support::Folder;

#[test]
fn a_bad_file_loses_no_other_row_and_names_stay_text() {
    let folder = Folder::new();
    std::fs::copy(folder.path("counter.aig"), folder.path("=a,<b>&.aig")).unwrap();
    let flags = "--backends cadical,varisat --reduce structural,functional -k 4 --csv rows.csv --json rows.json --plot plot.svg";
    let ran = folder.run(&format!("compare =a,<b>&.aig absent.aig retimed.aag {flags}"));
    assert!(ran.code == 2 && ran.err.contains("absent.aig") && ran.out.lines().count() == 13);

    let rows: Vec<serde_json::Value> = serde_json::from_str(&folder.read("rows.json")).unwrap();
    assert!(rows[..4].iter().all(|row| row["depth"] == 3) && rows[4..8].iter().all(|row| row["verdict"] == "error"));
    assert!(rows[8..].iter().all(|row| row["error"].is_null() && row["contradicted"] == false));
    assert!(
        folder.read("rows.csv").lines().nth(1).unwrap().starts_with("\"'=a,<b>&.aig\",cadical,structural,unsafe,3,3,")
    );
    let plot = folder.read("plot.svg");
    assert!(plot.contains("=a,&lt;b&gt;&amp;.aig") && !plot.contains("<b>") && !plot.contains("NaN"));
}
