//! Instances, parameters and generate blocks.

use super::{Kind, ReadBy, system_verilog, verilog};
use crate::generated::piece::{Piece, Variable, emit, emit_before};

pub const KINDS: &[Kind] = &[
    verilog("ports of other widths", ReadBy::All, |piece| ports(piece, 0)),
    verilog("expression at a port", ReadBy::Slang, |piece| ports(piece, 2)),
    verilog("carry into a port", ReadBy::Slang, carry_into_port),
    verilog("ports in the old style", ReadBy::All, old_style),
    verilog("parameters", ReadBy::All, parameters),
    verilog("signed parameter without a range", ReadBy::All, signed_parameter),
    verilog("carry into a parameter", ReadBy::All, carry_into_parameter),
    verilog("array of instances", ReadBy::All, instance_array),
    verilog("gates", ReadBy::All, gates),
    verilog("wired logic", ReadBy::ReadVerilog, wired),
    verilog("generate loop", ReadBy::All, |piece| {
        generate_loop(piece, &["g = 0; g < 3; g = g + 1", "g = 2; g >= 0; g = g - 1"])
    }),
    verilog("genvar from a sized number", ReadBy::All, |piece| {
        generate_loop(piece, &["g = «2'd¦»0; g < 3; g = g + «1'b¦»1"])
    }),
    verilog("generate choice", ReadBy::All, generate_choice),
    system_verilog("ports by their names", ReadBy::All, implicit_ports),
    system_verilog("filling literal at a port", ReadBy::All, filled_port),
    system_verilog("interface", ReadBy::Slang, interface),
];

/// A connection is an assignment. Icarus 11 does not widen an expression to its port, so its text has the assignments.
fn ports(piece: &mut Piece, depth: usize) {
    piece.operands(2);
    let [input, output, net] = ["p", "p", "n"].map(|stem| piece.variable(stem));
    let inside = piece.within(std::slice::from_ref(&input), |piece| piece.expression(1));
    emit_before!(piece, "module ID_child(input {}, output {});", input.declared(), output.declared());
    emit_before!(piece, "  assign {output} = {input} ^ {inside};\nendmodule");
    let value = piece.expression(depth);
    emit!(piece, "wire {};", net.declared());
    emit!(piece, "«¦wire {} = {value}; wire {}; assign {net} = {output};»", input.declared(), output.declared());
    emit!(piece, "ID_child child(«{value}, {net}¦{input}, {output}»);");
    piece.show(net);
}

/// A port is signed if either of its two declarations says so.
fn old_style(piece: &mut Piece) {
    let [as_port, as_net] = [(); 2].map(|()| piece.pick(&["", "signed "]));
    let sign = if as_port.is_empty() { as_net } else { as_port };
    emit_before!(piece, "module ID_child(y, p);\n  input «{as_port}¦{sign}»[3:0] p;\n  wire «{as_net}¦{sign}»[3:0] p;");
    emit_before!(piece, "  output [7:0] y;\n  assign y = p;\nendmodule");
    let value = piece.input(4, false);
    emit!(piece, "wire [7:0] n;\n  ID_child child(n, {value});");
    piece.show("n");
}

/// A parameter without a range takes its width from its value, and one without a type also its sign.
fn parameters(piece: &mut Piece) {
    let shape = piece.pick(&["", "[3:0] ", "signed [3:0] ", "integer "]);
    let (default, given) = (piece.constant(), piece.sized_constant());
    let given = if piece.flip() { format!("{given} {} {}", piece.word("& ^ |"), piece.constant()) } else { given };
    let (input, parameter) = (piece.variable("p"), Variable::new("K", 1, false));
    let value = piece.within(&[parameter, input.clone()], |piece| piece.expression(1));
    emit_before!(
        piece,
        "module ID_child #(parameter {shape}K = {default}) (input {}, output [35:0] y, z);",
        input.declared()
    );
    emit_before!(piece, "  localparam L = ~K;\n  assign y = {value}, z = L;\nendmodule");
    let operand = piece.input(input.width, false);
    emit!(piece, "wire [35:0] y, z;");
    match piece.below(4) {
        0 => emit!(piece, "ID_child #(.K({given})) child({operand}, y, z);"),
        1 => emit!(piece, "ID_child #({given}) child({operand}, y, z);"),
        2 => emit!(piece, "ID_child child({operand}, y, z);\n  defparam child.K = {given};"),
        _ => emit!(piece, "ID_child child({operand}, y, z);"),
    }
    piece.show_as(36, "y");
    piece.show_as(36, "z");
}

fn instance_array(piece: &mut Piece) {
    let range = piece.word("[2:0] [0:2] [1:3]");
    let width = piece.pick(&[6, 2]);
    let (spread, other) = (piece.input(6, false), piece.input(width, false));
    emit_before!(piece, "module ID_child(input [1:0] p, q, output [1:0] y);\n  assign y = p - q;\nendmodule");
    emit!(piece, "wire [5:0] n;\n  ID_child child {range} ({spread}, {other}, n);");
    piece.show("n");
}

fn gates(piece: &mut Piece) {
    let (gate, count) = (piece.word("and or xor nand nor xnor"), piece.between(2, 4));
    let inputs: Vec<String> = (0..count).map(|_| piece.input(1, false).name).collect();
    emit!(
        piece,
        "wire n, one, other;\n  {gate} (n, {});\n  {} (one, other, n);",
        inputs.join(", "),
        piece.word("buf not")
    );
    piece.show("{n, one, other}");
}

fn wired(piece: &mut Piece) {
    emit!(piece, "{} [3:0] n;", piece.word("wand wor"));
    for _ in 0..piece.between(2, 3) {
        let operand = piece.operand();
        emit!(piece, "assign n = {operand};");
    }
    piece.show("n");
}

fn generate_loop(piece: &mut Piece, headers: &[&str]) {
    piece.operands(2);
    let (header, local, value) = (piece.pick(headers), piece.variable("n"), piece.expression(1));
    let form = piece.pick(&["@ + g", "@ < g", "(g - 1 < 0) ^ @", "@ >>> g", "(~g >> 29) + @"]).replace('@', &value);
    emit!(piece, "wire [23:0] all;\n  genvar g;\n  generate for ({header}) begin : lane");
    emit!(piece, "  wire {} = {form};\n    assign all[8 * g +: 8] = {local};\n  end endgenerate", local.declared());
    piece.show_as(24, "all");
    piece.show(format!("lane[1].{local}"));
}

fn generate_choice(piece: &mut Piece) {
    let (condition, subject, items) = (piece.expression(2), piece.constant(), [piece.constant(), piece.constant()]);
    emit!(piece, "wire [1:0] m, n;\n  generate\n    if ({condition}) assign m = 1; else assign m = 2;");
    let [one, other] = items;
    emit!(piece, "  «case ({subject}) {one}: assign n = 1; {other}: assign n = 2; default: assign n = 3; endcase¦»");
    emit!(piece, "endgenerate\n  «¦reg [1:0] r; assign n = r;»");
    emit!(piece, "«¦initial case ({subject}) {one}: r = 1; {other}: r = 2; default: r = 3; endcase»");
    piece.show("{m, n}");
}

fn implicit_ports(piece: &mut Piece) {
    let (input, value) = (piece.operand(), piece.expression(2));
    emit_before!(
        piece,
        "module ID_child(input {}, output [7:0] n);\n  assign n = {value};\nendmodule",
        input.declared()
    );
    let connections = if piece.flip() { format!(".n, .{input}") } else { ".*".to_owned() };
    emit!(piece, "wire [7:0] n;\n  ID_child child({connections});");
    piece.show("n");
}

fn filled_port(piece: &mut Piece) {
    let top = piece.pick(&[3, 39]);
    emit_before!(piece, "module ID_child #(parameter [{top}:0] K = 0) (input [{top}:0] p, output [{top}:0] y, z);");
    emit_before!(piece, "  assign y = p, z = K;\nendmodule");
    emit!(piece, "wire [{top}:0] y, z;\n  ID_child #(«'1¦-40'd1») child(«'1¦{{{}{{1'b1}}}}», y, z);", top + 1);
    piece.show_as(80, "{y, z}");
}

fn interface(piece: &mut Piece) {
    piece.operands(2);
    let (member, value) = (piece.variable("data"), piece.expression(1));
    emit_before!(
        piece,
        "«interface ID_bus;\n  logic {};\n  modport sink(input {member});\nendinterface",
        member.declared()
    );
    emit_before!(piece, "module ID_child(ID_bus.sink bus, output [11:0] y);\n  assign y = bus.{member};\nendmodule¦»");
    let connections = piece.pick(&[".bus(bus), .y(n)", "bus, n"]);
    emit!(
        piece,
        "wire [11:0] n;\n  «ID_bus bus();\n  assign bus.{member} = {value};\n  ID_child child({connections});"
    );
    emit!(piece, "¦wire {} = {value}; assign n = {member};»", member.declared());
    piece.show("n");
}

fn signed_parameter(piece: &mut Piece) {
    emit!(piece, "parameter signed K = {};", piece.sized_constant());
    piece.show("K");
}

/// Icarus 11 works the value out at its own width, so its text has the assignment.
fn carry_into_parameter(piece: &mut Piece) {
    let value = piece.widening_expression();
    emit_before!(piece, "module ID_child #(parameter [9:0] K = 0) (output [9:0] y);\n  assign y = K;\nendmodule");
    emit!(piece, "wire [9:0] n;\n  «ID_child #({value}) child(n);¦assign n = {value};»");
    piece.show("n");
}

fn carry_into_port(piece: &mut Piece) {
    piece.operands(2);
    let value = piece.widening_expression();
    emit_before!(piece, "module ID_child(input [9:0] p, output [9:0] y);\n  assign y = p;\nendmodule");
    emit!(piece, "wire [9:0] n;\n  «ID_child child({value}, n);¦assign n = {value};»");
    piece.show("n");
}
