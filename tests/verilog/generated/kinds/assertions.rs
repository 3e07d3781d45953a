//! Assertions, in each place where they can stand. The simulator's text works out `fails` with plain logic.
//!
//! The model shows the failure of a clocked assertion in the step that ends with the edge.

use super::{Kind, ReadBy, system_verilog};
use crate::generated::piece::{Piece, emit, emit_before};

pub const KINDS: &[Kind] = &[
    system_verilog("immediate assertion", ReadBy::All, immediate),
    system_verilog("assertion between assignments", ReadBy::All, between_assignments),
    system_verilog("clocked assertion", ReadBy::All, clocked),
    system_verilog("assertion about the past", ReadBy::All, past),
    system_verilog("assertions in a loop", ReadBy::All, in_loop),
    system_verilog("assertion in an instance", ReadBy::All, |piece| in_checker(piece, false)),
    system_verilog("bound assertion", ReadBy::All, |piece| in_checker(piece, true)),
    system_verilog("assertion in translate_off", ReadBy::All, translate_off),
    system_verilog("assertion with else", ReadBy::All, with_else),
    system_verilog("assertion of a property", ReadBy::Slang, property),
    system_verilog("default disable iff", ReadBy::Any, default_disable),
];

/// The condition of an assertion. It may be wider than a bit.
fn claim(piece: &mut Piece) -> String {
    let operand = piece.operand();
    piece.operand();
    piece.show(operand);
    piece.has_assertions = true;
    if piece.flip() { piece.expression(2) } else { piece.condition() }
}

fn immediate(piece: &mut Piece) {
    let (claim, guard, label) = (claim(piece), piece.condition(), piece.pick(&["", "holds: "]));
    let block = piece.pick(&["always @*", "always_comb"]);
    emit!(piece, "«{block} if ({guard}) {label}assert ({claim});¦wire fails = {guard} && !({claim});»");
}

fn between_assignments(piece: &mut Piece) {
    let claim = claim(piece);
    emit!(piece, "reg r;\n  «always @* begin r = !({claim}); assert (!r); r = 0; end¦wire fails = !({claim});»");
}

fn fails_if(piece: &mut Piece, condition: &str) {
    emit!(piece, "«¦wire fails = {condition};»");
}

fn clocked(piece: &mut Piece) {
    let (claim, guard) = (claim(piece), piece.condition());
    emit!(piece, "«always @(posedge clk) if ({guard}) ; else assert ({claim});¦»");
    fails_if(piece, &format!("!{guard} && !({claim})"));
}

fn past(piece: &mut Piece) {
    let claim = claim(piece);
    let (value, other) = (piece.inputs[0].clone(), piece.inputs[1].clone());
    emit!(piece, "reg [1:0] age = 0;\n  always @(posedge clk) age <= {{age[0], 1'b1}};");
    emit!(
        piece,
        "«¦reg {} last, older; always @(posedge clk) begin last <= {value}; older <= last; end»",
        value.shape()
    );
    let (call, twin) = piece.pick(&[("$past(@)", "last"), ("$past(@, 2)", "older")]);
    let call = call.replace('@', &value.name);
    emit!(piece, "«always @(posedge clk) if (age[1]) assert ({call} < {other} || {claim});¦»");
    fails_if(piece, &format!("age[1] && !({twin} < {other} || {claim})"));
}

fn in_loop(piece: &mut Piece) {
    let (claim, bits) = (claim(piece), piece.input(3, false));
    let head = piece.pick(&["for (genvar i = 0; i < 3; i++) always @*", "always @* for (int i = 0; i < 3; i++)"]);
    emit!(piece, "«{head} assert ({bits}[i] || {claim});¦wire fails = !(&{bits}) && !({claim});»");
}

fn in_checker(piece: &mut Piece, is_bound: bool) {
    let claim = claim(piece);
    emit_before!(piece, "«module ID_checker(input holds);\n  always @* assert (holds);\nendmodule¦»");
    emit!(piece, "wire holds = |({claim});\n  «¦wire fails = !holds;»");
    let gap = piece.pick(&[" ", "\n  ", " /* the checker */ "]);
    match (is_bound, piece.flip()) {
        (false, _) => emit!(piece, "«ID_checker check(holds);¦»"),
        (true, false) => emit_before!(piece, "«bind{gap}ID{gap}ID_checker check(.holds(holds));¦»"),
        (true, true) => emit_before!(piece, "«`define ID_ATTACH bind ID\n`ID_ATTACH ID_checker check(.*);¦»"),
    }
}

fn translate_off(piece: &mut Piece) {
    let (claim, tool) = (claim(piece), piece.word("synopsys synthesis pragma"));
    let (open, close) = piece.pick(&[("//", ""), ("/*", " */")]);
    let region = format!(
        "{open} {tool} translate_off{close}\n  always @* assert ({claim});\n  {open} {tool} translate_on{close}"
    );
    if piece.flip() {
        piece.header = format!("«{region}¦»\n");
        emit!(piece, "`include \"ID.vh\"");
    } else {
        emit!(piece, "«{region}¦»");
    }
    emit!(piece, "«¦wire fails = !({claim});»");
}

fn with_else(piece: &mut Piece) {
    let claim = claim(piece);
    emit!(piece, "«always @* assert ({claim}) else $error(\"no\");¦wire fails = !({claim});»");
}

fn property(piece: &mut Piece) {
    let (claim, is_off) = (claim(piece), piece.input(1, false));
    emit!(piece, "«assert property (@(posedge clk) disable iff ({is_off}) {claim});¦»");
    fails_if(piece, &format!("!{is_off} && !({claim})"));
}

fn default_disable(piece: &mut Piece) {
    let (claim, is_off) = (claim(piece), piece.input(1, false));
    emit!(piece, "«default disable iff ({is_off});\n  assert property (@(posedge clk) {claim});¦»");
    fails_if(piece, &format!("!{is_off} && !({claim})"));
}
