//! `sec`, `ifc` and `partret` in one command.

use serde_json::json;

use crate::support::Folder;

#[test]
fn a_question_is_reported_before_it_is_answered() {
    let ran = Folder::new().run("sec uart.json uart.json --reset rst --when line !idle --json");
    assert!(ran.err.contains("reset: rst in step 0\ncompared only: line while !idle"), "{}", ran.err);
    assert_eq!(
        (ran.code, &ran.json()["verdict"], &ran.json()["question"]["clock"]),
        (0, &json!("proved"), &json!(["clk"]))
    );
}

#[test]
fn a_leak_is_explained_and_has_a_waveform() {
    let folder = Folder::new();
    let ran =
        folder.run("ifc uart.json --reset rst --secret data[3:0] --observe idle --shortest --vcd leak.vcd --json");
    let explanation = &ran.json()["explanation"];
    assert_eq!((ran.code, &explanation["outputs"][0]["name"]), (10, &json!("idle")));
    assert!(explanation["text"].as_str().unwrap().contains("timer.divisor"), "{explanation}");
    assert!(folder.read("leak.vcd").contains("$scope module timer $end"));
    assert_eq!(folder.run("ifc uart.json --reset rst --secret data[3:0] --observe idle --assume !configure").code, 0);
}

#[test]
fn a_proof_that_says_little_has_a_warning() {
    let folder = Folder::new();
    for (words, warning) in [
        ("partret uart.json --reset rst --lose left --standby left>9", "left>9 is always 0"),
        ("sec uart.json uart.json --when line rst&!idle", "rst&!idle never holds"),
        ("sec uart.json uart.json --reset rst --assume !idle", "cannot be met from step 1"),
    ] {
        let ran = folder.run(words);
        assert!(ran.out.starts_with("proved") && ran.out.contains(warning), "{words}: {}{}", ran.out, ran.err);
    }
}

#[test]
fn a_search_writes_its_sets_and_says_what_it_has_shown() {
    let (folder, words) = (Folder::new(), "partret uart.json --reset rst --standby idle&!send --search --json");
    let ran = folder.run(&format!("{words} --retained set.json --upf set.upf --certificate proof.aig"));
    let set: serde_json::Value = serde_json::from_str(&folder.read("set.json")).unwrap();
    assert_eq!((ran.code, &ran.json()["retention"], &set["retained"]), (0, &set, &json!(["timer.divisor"])));
    assert!(folder.read("set.upf").contains("-elements {timer/divisor}") && folder.path("proof.aig").exists());

    let stopped = folder.run(&format!("{words} --timeout 0"));
    assert_eq!((stopped.code, &stopped.json()["retention"]["maximal"]), (30, &json!(false)));
}

#[test]
fn evidence_in_an_environment_is_verified_in_that_environment() {
    let folder = Folder::new();
    assert_eq!(folder.run("check counter.aig --property b2 --assume !count[1]|!go --certificate proof.aig").code, 0);
    assert_eq!(folder.run("verify counter.aig proof.aig --property b2 --assume !count[1]|!go").code, 0);
    assert_eq!(folder.run("verify counter.aig proof.aig --property b2").code, 1);
}

#[test]
fn a_json_netlist_takes_its_cells_from_liberty() {
    let folder = Folder::new();
    let ports = json!({"a": {"direction": "input", "bits": [2]}, "y": {"direction": "output", "bits": [3]}});
    let cells = json!({"u": {"type": "GATE", "connections": {"A": [2], "Y": [3]}}});
    folder.write("mapped.json", &json!({"modules": {"top": {"ports": ports, "cells": cells}}}).to_string());
    folder.write("inverter.aag", "aag 1 1 0 1 0\n2\n3\ni0 a\no0 y\n");
    assert_eq!(folder.run("sec inverter.aag mapped.json").code, 2);
    for (function, code) in [("!A", 0), ("A", 10)] {
        let pins =
            format!("pin (A) {{ direction : input; }} pin (Y) {{ direction : output; function : \"{function}\"; }}");
        folder.write("cells.lib", &format!("library (cells) {{ cell (GATE) {{ {pins} }} }}\n"));
        let ran = folder.run("sec inverter.aag mapped.json --liberty cells.lib");
        assert_eq!(ran.code, code, "{}", ran.err);
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_commands_of_the_manual_run_as_it_says() {
    let (folder, manual) = (Folder::new(), include_str!("../../docs/applications.md"));
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/verilog")).unwrap().flatten() {
        std::fs::copy(entry.path(), folder.path("").join(entry.file_name())).unwrap();
    }
    let commands: Vec<_> =
        manual.lines().filter_map(|line| line.strip_prefix("fraig-bmc ")?.split_once(" # ")).collect();
    assert!(commands.len() > 5);
    for (words, verdict) in commands {
        let ran = folder.shell(&format!("$FRAIG_BMC {words}"));
        assert!(ran.out.starts_with(&verdict[..6]), "{words}: {}{}", ran.out, ran.err);
    }
}

#[test]
#[ignore = "needs yosys"]
fn each_design_reads_its_own_headers_and_files_are_read_in_order() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("new")).unwrap();
    for (prefix, value) in [("", 0), ("new/", 1)] {
        folder.write(&format!("{prefix}value.vh"), &format!("`define VALUE {value}\n"));
        folder.write(
            &format!("{prefix}top.v"),
            "`include \"value.vh\"\nmodule top(output y); assign y = `VALUE; endmodule\n",
        );
    }
    assert_eq!(folder.run("sec top.v new/top.v").code, 10);
    std::fs::create_dir(folder.path("bare")).unwrap();
    folder.write("bare/top.v", &folder.read("top.v"));
    assert_eq!([folder.run("sec top.v bare/top.v").code, folder.run("sec top.v bare/top.v -I new").code], [0, 10]);

    folder.write(
        "strict.sv",
        "module top(input a);\n`ifdef VALUE\nalways @* assert (a);\n`endif\nalways @* assert (1);\nendmodule\n",
    );
    folder.write("strict.f", "strict.sv\n");
    let ran = folder.run("check value.vh strict.f --json");
    assert_eq!((ran.code, &ran.json()["location"]), (10, &json!("strict.sv:3")), "{}", ran.err);
    assert_eq!(folder.run("sec uart.json uart.json -P W=3").code, 2);
}
