//! What `miter` tells its user, and the way from Verilog that the manual gives.

use crate::support::{Folder, Ran};

#[test]
fn the_question_goes_to_standard_error() {
    let folder = Folder::new();
    folder.write("wire.aag", "aag 1 1 0 1 0\n2\n2\ni0 a\no0 y\n");
    folder.write("zero.aag", "aag 1 1 0 1 0 0 1\n2\n0\n3\ni0 a\no0 y\n");
    let ran = folder.shell("$FRAIG_BMC miter sec wire.aag zero.aag -o - | $FRAIG_BMC check -");
    assert!(ran.out.starts_with("proved"), "{}", ran.out);
    let expected =
        "compared: y\nassumed for both copies: revised.c0\nwarning: constraints of zero.aag bind both copies";
    assert!(ran.err.starts_with(expected), "{}", ran.err);
}

#[test]
fn a_wrong_question_is_an_error_and_writes_no_miter() {
    let folder = Folder::new();
    folder.write("none.aag", "aag 1 1 0 1 0 1\n2\n0\n2\ni0 a\n");
    for (words, cause) in [
        ("sec none.aag none.aag", "none.aag: there are no outputs to compare; o0 is no real output"),
        ("ifc lock.aag --secret key[4:1] --observe busy", "the file has key[3:0]"),
    ] {
        let ran = folder.run(&format!("miter {words} -o miter.aig"));
        assert!(ran.code == 2 && ran.err.contains(cause), "{words}: {}", ran.err);
        assert!(!folder.path("miter.aig").exists());
    }
}

#[test]
fn what_is_left_of_an_inout_port_gets_a_warning() {
    let folder = Folder::new();
    folder.write("pad.aag", "aag 3 2 1 2 0\n2\n4\n6 2\n4\n4\ni0 key\ni1 pad\nl0 r\no0 pad\no1 echo\n");
    for words in ["sec pad.aag pad.aag", "ifc pad.aag --secret key --observe pad,echo", "partret pad.aag --lose r"] {
        assert!(ask(&folder, words).0.contains("on an inout port is lost: pad\n"), "{words}");
        assert!(folder.run("check miter.aig --json").json()["trivial"].is_null(), "{words}");
    }
}

#[test]
fn a_valid_bit_of_the_design_is_not_taken_for_that_of_zinit() {
    // The output is `valid ? r : x`, and the register `r` is also called `stage`.
    let folder = Folder::new();
    let gates = "aag 7 2 2 1 3\n2\n4\n6 1\n8 2\n15\n10 6 8\n12 7 4\n14 11 13\n";
    folder.write("x.aag", &format!("{gates}i0 d\nl0 valid\nl1 r stage\no0 y\n"));
    ask(&folder, "ifc x.aag --secret d --observe stage");
    let report = folder.run("check miter.aig --json").json();
    assert_eq!((report["name"].as_str(), report["depth"].as_u64()), (Some("stage"), Some(1)));
    let miter = fraig_bmc::Aig::from_path(folder.path("miter.aig")).unwrap();
    assert!(miter.names().all(|(_, name)| !name.contains("init:")));
}

#[test]
fn kept_outputs_are_no_properties() {
    let folder = Folder::new();
    let (_, verdict) = ask(&folder, "ifc lock.aag --secret key --observe started --keep-outputs");
    assert_eq!(verdict, "proved");
    let miter = fraig_bmc::Aig::from_path(folder.path("miter.aig")).unwrap();
    assert!(miter.names().any(|(signal, name)| signal.to_string().starts_with('o') && name == "right.busy"));
}

/// Makes `NAME.aag` from the module `NAME` by the manual's recipe. `YOSYS` names another Yosys program.
fn convert(folder: &Folder, name: &str, verilog: &str) -> Ran {
    let manual = include_str!("../../docs/formats.md");
    let recipe = manual.split("```sh\n").nth(1).and_then(|block| block.split("```").next()).unwrap();
    let recipe = recipe.replacen("yosys", "${YOSYS:-yosys}", 1).replace(" lock.", &format!(" {name}."));
    folder.write(&format!("{name}.v"), verilog);
    folder.shell(&recipe.replace("-top lock", &format!("-top {name}")))
}

fn converted(designs: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    for (name, verilog) in designs {
        let ran = convert(&folder, name, verilog);
        assert_eq!(ran.code, 0, "{name}: {}", ran.err);
    }
    folder
}

/// The report of a miter, and the verdict on it.
fn ask(folder: &Folder, words: &str) -> (String, String) {
    let ran = folder.run(&format!("miter {words} -o miter.aig"));
    assert_eq!(ran.code, 0, "{words}: {}", ran.err);
    let checked = folder.run("check miter.aig --json").json();
    (ran.err, checked["verdict"].as_str().unwrap().to_owned())
}

#[test]
#[ignore = "needs yosys"]
fn the_recipe_keeps_the_name_of_every_register() {
    let verilog = r#"
        module unit(input clk, rst_n, we, input [1:0] d, output shown, output [1:0] read);
          reg flag = 0, twin = 0, unused, stuck = 0;
          reg [2:1] level;
          reg [1:0] words [0:1];
          always @(posedge clk) begin
            if (we) {flag, twin, words[d[0]]} <= {d[0], d[0], d};
            {unused, stuck} <= {d[1], 1'b0};
            $display("tick");
          end
          always @(posedge clk or negedge rst_n) if (!rst_n) level <= 1; else level <= d;
          assign shown = flag, read = words[twin] ^ level ^ stuck;
        endmodule
        module chip(input clk, rst_n, we, input [1:0] d, output lamp, output [1:0] read);
          unit u(clk, rst_n, we, d, lamp, read);
        endmodule"#;
    let folder = converted(&[("chip", verilog)]);
    let (report, verdict) = ask(&folder, "partret chip.aag --lose u.*");
    let lost = report.lines().next().and_then(|line| line.strip_prefix("lost in sleep: ")).unwrap();
    let mut lost: Vec<&str> = lost.split(", ").collect();
    lost.sort_unstable();
    assert_eq!(lost, ["u.flag", "u.level[2:1]", "u.stuck", "u.twin", "u.unused", "u.words[0][1:0]", "u.words[1][1:0]"]);
    assert_eq!(verdict, "unsafe");
    assert_eq!(ask(&folder, "partret chip.aag --lose u.stuck,u.unused").1, "proved");
}

#[test]
#[ignore = "needs yosys"]
fn the_recipe_takes_asynchronous_resets() {
    let design = |name: &str, edges: &str, order: [&str; 2]| {
        let [first, second] = order.map(|r| format!("always @({edges}) if (rst) {r} <= 0; else {r} <= d ^ x;"));
        format!("module {name}(input clk, rst, d, output reg x, y); {first} {second} endmodule")
    };
    let folder = converted(&[
        ("one", &design("one", "posedge clk or posedge rst", ["x", "y"])),
        ("other", &design("other", "posedge clk or posedge rst", ["y", "x"])),
        ("later", &design("later", "posedge clk", ["x", "y"])),
    ]);
    let (report, verdict) = ask(&folder, "sec one.aag other.aag");
    assert!(verdict == "proved" && !report.contains("warning"), "{verdict}: {report}");
    assert_eq!(ask(&folder, "sec one.aag later.aag").1, "unsafe");
}

#[test]
#[ignore = "needs yosys"]
fn the_recipe_keeps_the_indices_of_a_bus() {
    let verilog = "module taps(input clk, input [5:2] high, input [0:3] rising, output reg y = 0);
                     always @(posedge clk) y <= high[2] ^ rising[0];
                   endmodule";
    let folder = converted(&[("taps", verilog)]);
    for (secret, expected) in [("high[2]", "unsafe"), ("rising[0]", "unsafe"), ("high[5:3],rising[1:3]", "proved")] {
        assert_eq!(ask(&folder, &format!("ifc taps.aag --secret {secret} --observe y")).1, expected, "{secret}");
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_recipe_refuses_clocks_that_aiger_would_drop() {
    let folder = Folder::new();
    for (body, cause) in [
        ("always @(negedge clk) {x, y} <= d;", "Assertion failed"),
        ("wire gated = clk & en; always @(posedge gated) {x, y} <= d;", "Assertion failed"),
        ("always @(posedge clk) x <= d; always @(posedge en) y <= d;", "Assertion failed"),
        ("always @* if (en) {x, y} = d;", "Unsupported cell type"),
    ] {
        let ran = convert(&folder, "odd", &format!("module odd(input clk, en, d, output reg x, y); {body} endmodule"));
        assert!(ran.code != 0 && ran.err.contains(cause), "{body}: {}", ran.err);
    }
}

#[test]
#[ignore = "needs yosys"]
fn a_free_register_stays_free_under_zinit_without_symbols() {
    let folder = Folder::new();
    folder.write("z.v", "module z(input clk, output reg y); always @(posedge clk) y <= 0; endmodule");
    let ran = folder.shell("${YOSYS:-yosys} -q -p 'read_verilog z.v; proc; techmap; write_aiger -zinit z.aig'");
    assert_eq!(ran.code, 0, "{}", ran.err);
    assert_eq!(ask(&folder, "ifc z.aig --secret l0 --observe o0").1, "unsafe");
    assert_eq!(ask(&folder, "partret z.aig --lose l0").1, "unsafe");
}

#[test]
#[ignore = "needs yosys"]
fn the_recipe_refuses_drivers_that_aiger_would_drop() {
    for (port, body, cause) in [
        ("output reg", "always @(posedge clk) y <= a; always @(posedge clk) y <= b;", "onflicting drivers"),
        ("output", "assign y = a & b; assign y = 1'b0;", "onflicting drivers"),
        ("inout", "assign y = a ? b : 1'bz;", "Assertion failed"),
    ] {
        let ran = convert(&Folder::new(), "two", &format!("module two(input clk, a, b, {port} y); {body} endmodule"));
        assert!(ran.code != 0 && ran.err.contains(cause), "{body}: {}", ran.err);
    }
}
