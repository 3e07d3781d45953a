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

#[test]
fn versions_are_shown_and_every_query_is_dumped() {
    let folder = Folder::new();
    let words = "compare retimed.aag --backends cadical,splr --engines bmc --reduce structural -k 3 --json rows.json --dump-queries queries";
    let ran = folder.run(words);
    assert!(ran.code == 0 && ran.out.contains("cadical-1.9.5") && ran.out.contains("splr-0.17.2"), "{}", ran.out);
    let rows: Vec<serde_json::Value> = serde_json::from_str(&folder.read("rows.json")).unwrap();
    for (row, subfolder) in rows.iter().zip(["1-retimed", "2-retimed"]) {
        let files = std::fs::read_dir(folder.path("queries").join(subfolder)).unwrap();
        let texts: Vec<String> = files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
        let calls = texts.iter().flat_map(|text| text.lines()).filter(|line| line.starts_with("a ")).count();
        assert!(calls > 0 && row["sat_calls"] == calls && texts.iter().all(|text| text.starts_with("p inccnf\n")));
    }
    assert!(folder.run(words).err.contains("not empty"));
}
