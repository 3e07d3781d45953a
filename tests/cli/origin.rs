//! A report names the top module, what read it, and what the model takes for granted.

use serde_json::json;

use crate::support::Folder;

#[test]
fn a_netlist_has_a_top_and_aiger_has_none() {
    let folder = Folder::new();
    let report = folder.run("sec uart.json uart.json --json").json();
    assert_eq!(json!([report["top"], report["revised_top"], report.get("frontend")]), json!(["uart", "uart", null]));
    assert!(folder.run("ifc uart.json --secret data --observe idle").out.contains("\ntop module: uart\n"));
    assert!(folder.run("check retimed.aag --json").json().get("top").is_none());
}

#[test]
#[ignore = "needs yosys"]
fn the_reader_and_its_notes_reach_every_report() {
    let folder = Folder::new();
    let body = "wire gated = clk & go; always @(posedge gated) y <= a; always @* assert (y || !y);";
    folder.write("gate.sv", &format!("module gate(input clk, go, a, output reg y); {body} endmodule\n"));
    let (flags, note) = ("--frontend yosys --clock clk", "without a latch");

    let shard = folder.run(&format!("check gate.sv {flags} --shard 1/1 --json"));
    folder.write("shard", &shard.out);
    for ran in [shard, folder.run("merge shard --json")] {
        assert_eq!(json!([ran.json()["top"], ran.json()["frontend"]]), json!(["gate", "yosys"]));
        assert!(ran.json()["question"]["warnings"].to_string().contains(note) && ran.err.contains(note), "{}", ran.err);
    }
    let sec = folder.run(&format!("sec gate.sv gate.sv {flags}"));
    assert!(sec.out.contains("\nrevised top module: gate, read by the yosys front end\n") && sec.err.contains(note));
    let rows = folder.run(&format!("compare gate.sv {flags} --json"));
    assert!(rows.json()[0]["warnings"].to_string().contains(note) && rows.json()[0]["top"] == "gate");
    for words in ["export gate.sv -k 1 --dimacs f.cnf", "partret gate.sv --search"] {
        assert!(folder.run(&format!("{words} {flags}")).err.contains(note), "{words}");
    }
}
