//! Mistakes, and legal forms that look like them.

use super::{Kind, ReadBy, system_verilog, verilog};
use crate::generated::piece::{Piece, emit, emit_before};

pub const KINDS: &[Kind] = &[
    verilog("typo", ReadBy::None, typo),
    verilog("misspelt port", ReadBy::None, misspelt_port),
    verilog("dotted name", ReadBy::Slang, dotted_name),
    verilog("implicit net", ReadBy::All, implicit_net),
    verilog("implicit net in a generate loop", ReadBy::Current, implicit_net_in_loop),
    verilog("two drivers", ReadBy::Any, two_drivers),
    verilog("forgotten port", ReadBy::Any, forgotten_port),
    system_verilog("latch in always_comb", ReadBy::Any, latch_in_always_comb),
    system_verilog("side effect in one branch", ReadBy::Any, side_effect),
    verilog("both kinds of assignment", ReadBy::Any, both_assignments),
    verilog("typo at a port", ReadBy::Any, typo_at_port),
    system_verilog("$random", ReadBy::Any, random),
    verilog("no-break space", ReadBy::Any, no_break_space),
    system_verilog("initial value in place of an assignment", ReadBy::Any, initial_value),
];

fn typo(piece: &mut Piece) {
    let operand = piece.operand();
    emit!(piece, "wire [3:0] count = {operand};\n  reg [3:0] r;");
    let places = ["always @* r = #;", "always @* if (#) r = 1; else r = 2;", "always @(posedge clk) r <= count + #;"];
    emit!(piece, "{}", piece.pick(&places).replace('#', "«cuont¦count»"));
    piece.show("r");
}

fn child(piece: &mut Piece) {
    emit_before!(piece, "module ID_child(input [3:0] p, q, output [7:0] y);");
    emit_before!(piece, "  wire [3:0] inner = ~p;\n  assign y = {{q, inner}};\nendmodule");
    emit!(piece, "wire [7:0] n;");
    piece.show("n");
}

fn misspelt_port(piece: &mut Piece) {
    child(piece);
    let value = piece.input(4, false);
    emit!(piece, "ID_child child(.p({value}), .«qq¦q»({value}), .y(n));");
}

fn dotted_name(piece: &mut Piece) {
    child(piece);
    let value = piece.input(4, false);
    emit!(piece, "ID_child child({value}, {value}, n);");
    let name = piece.word("child.inner child.p child.inner[2:1]");
    piece.show(name);
}

/// It has one bit, whatever is assigned to it.
fn implicit_net(piece: &mut Piece) {
    piece.operands(2);
    let value = piece.expression(1);
    if piece.flip() {
        emit_before!(piece, "module ID_child(input p, output y);\n  assign y = !p;\nendmodule");
        emit!(piece, "ID_child child(^{value}, implied);");
    } else {
        emit!(piece, "assign implied = {value};");
    }
    piece.show("implied");
}

/// Each round of the loop has its own.
fn implicit_net_in_loop(piece: &mut Piece) {
    let value = piece.input(2, false);
    emit!(piece, "wire [1:0] n;\n  genvar g;\n  for (g = 0; g < 2; g = g + 1) begin : lane");
    emit!(piece, "  assign implied = ~{value}[g];\n    assign n[g] = implied;\n  end");
    piece.show("n");
}

fn two_drivers(piece: &mut Piece) {
    let [one, other] = [(); 2].map(|()| piece.input(1, false).name);
    let (first, second) = piece.pick(&[("1'b0", "1'b1"), (&one, "1'b0"), (&one, &other)]);
    (piece.is_open, piece.shows_unknowns) = (true, true);
    emit!(piece, "wire n;\n  assign n = {first};\n  assign n = {second};");
    piece.show_as(1, "n");
}

fn forgotten_port(piece: &mut Piece) {
    child(piece);
    let (value, rest) = (piece.input(4, false), piece.pick(&["", ", .q()"]));
    piece.shows_unknowns = true;
    emit!(piece, "ID_child child(.p({value}), .y(n){rest});");
}

fn random(piece: &mut Piece) {
    piece.is_open = true;
    emit!(piece, "reg [7:0] q = 0;\n  always @(posedge clk) q <= {};", piece.word("$random $urandom $random()"));
    piece.show("q");
}

fn no_break_space(piece: &mut Piece) {
    let operand = piece.operand();
    emit!(piece, "wire [7:0] n;\n  «\u{a0}¦»assign n = {operand};");
    piece.show("n");
}

/// Unlike a net, a variable takes the value after its name only once.
fn initial_value(piece: &mut Piece) {
    let value = piece.input(4, false);
    piece.shows_unknowns = true;
    emit!(piece, "logic [3:0] v = «{value}¦4'bx»;");
    piece.show_as(4, "v");
}

fn typo_at_port(piece: &mut Piece) {
    child(piece);
    let value = piece.input(4, false);
    piece.shows_unknowns = true;
    emit!(piece, "ID_child child(.p({value}), .q(«cuont¦4'bx»), .y(n));");
}

fn latch_in_always_comb(piece: &mut Piece) {
    let (data, enable) = (piece.operand(), piece.input(1, false));
    piece.is_open = true;
    emit!(piece, "logic [3:0] q;\n  «always_comb¦always @* #0» if ({enable}) q = {data};");
    piece.show("q");
}

fn side_effect(piece: &mut Piece) {
    let (start, condition) = (piece.operand(), piece.input(1, false));
    emit!(piece, "logic [3:0] count, r;\n  «function [3:0] next(input p); count = count + 1; next = p; endfunction¦»");
    let effect = format!("«r = {condition} ? {} : 0;¦count = count + {condition};»", piece.word("count++ next(1)"));
    emit!(piece, "always @* begin count = {start}; {effect} end");
    piece.show("count");
}

/// The nonblocking one takes effect last, wherever it stands.
fn both_assignments(piece: &mut Piece) {
    let [one, other] = [piece.operand(), piece.operand()];
    emit!(piece, "reg [3:0] q = 0;\n  always @(posedge clk) begin q <= {one}; q = {other}; end");
    piece.show("q");
}
