//! No output replaces a file that the run reads.

use crate::support::Folder;

/// Runs a shell command that must be refused, and must leave `file` as it was.
fn assert_refused(folder: &Folder, words: &str, file: &str) {
    let before = std::fs::read(folder.path(file)).unwrap();
    let ran = folder.shell(&format!("PATH=$PWD/bin:$PATH; $FRAIG_BMC {words} {file}"));
    assert!(ran.code == 2 && ran.err.contains(&format!("cannot write {file}")), "{words} {file}: {}", ran.err);
    assert_eq!(std::fs::read(folder.path(file)).unwrap(), before, "{words} {file}");
}

#[test]
fn what_the_command_line_names_is_kept_under_any_name() {
    let folder = Folder::new();
    folder.shell("ln counter.aig hard; ln -s counter.aig soft; mkdir bin; touch cells.lib names lib.so a.v b.v");
    folder.write_program("bin/solver", "echo s UNKNOWN");
    for (words, file) in [
        ("check counter.aig --vcd", "hard"),
        ("check hard --witness", "soft"),
        ("check - < counter.aig --vcd", "counter.aig"),
        ("check counter.aig --map names --vcd", "names"),
        ("check a.v --liberty cells.lib --certificate", "cells.lib"),
        ("check counter.aig --backend exec:solver --vcd", "bin/solver"),
        ("check counter.aig --sweep-backend ipasir:./lib.so --vcd", "lib.so"),
        ("sec a.v b.v --liberty cells.lib --vcd", "cells.lib"),
        ("ifc a.v,b.v --secret s --observe o --vcd", "b.v"),
        ("partret counter.aig --search --upf", "hard"),
        ("miter sec a.v b.v --liberty cells.lib -o", "cells.lib"),
        ("export a.v,b.v -k 1 --dimacs", "b.v"),
        ("export counter.aig -k 1 --backend exec:bin/solver --aiger", "bin/solver"),
        ("compare a.v,b.v --csv", "b.v"),
        ("compare counter.aig --backends cadical,exec:solver --plot", "bin/solver"),
    ] {
        assert_refused(&folder, words, file);
    }
}

#[test]
fn compare_replaces_only_its_own_output_if_a_design_was_not_read() {
    let folder = Folder::new();
    folder.write("broken.v", "module");
    folder.write("list.f", "broken.v\n");
    assert_refused(&folder, "compare list.f --csv", "broken.v");
    for _ in 0..2 {
        let ran = folder.run("compare list.f counter.aig --csv rows.csv --json rows.json --plot plot.svg");
        assert!(!ran.err.contains("cannot write") && folder.read("rows.csv").contains("unsafe"), "{}", ran.err);
    }
}

#[test]
#[ignore = "needs yosys"]
fn what_a_list_leads_to_is_kept() {
    let folder = Folder::new();
    folder.write(
        "top.v",
        "module top(input clk, a, output reg y); always @(posedge clk) y <= a; always @* assert (y); endmodule\n",
    );
    folder.write("inner.f", "top.v\n");
    folder.write("list.f", "-f inner.f\n");
    for words in [
        "check list.f --vcd",
        "sec uart.json list.f --witness",
        "ifc list.f --secret a --observe y --vcd",
        "partret list.f --search --retained",
        "miter partret list.f --lose y -o",
        "export list.f -k 1 --aiger",
        "compare list.f --json",
    ] {
        assert_refused(&folder, words, "top.v");
    }
    folder.write("image.hex", "1\n");
    folder.write("rom.vh", "reg m [0:0]; initial $readmemh(\"image.hex\", m);\n");
    folder.write("top.v", "module top(input a); `include \"rom.vh\"\n always @* assert (a != m[0]); endmodule\n");
    for file in ["inner.f", "rom.vh", "image.hex"] {
        assert_refused(&folder, "check list.f --vcd", file);
    }
}
