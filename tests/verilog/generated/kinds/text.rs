//! What comes before parsing: macros, includes, comments, literals and the bytes of a file.

use super::{Kind, ReadBy, system_verilog, verilog};
use crate::generated::piece::{Piece, emit, emit_before};

pub const KINDS: &[Kind] = &[
    verilog("macros", ReadBy::All, macros),
    system_verilog("macros that paste and have defaults", ReadBy::All, pasting),
    verilog("conditional text", ReadBy::All, conditionals),
    verilog("include", ReadBy::All, include),
    verilog("comments and escaped names", ReadBy::All, comments),
    verilog("literals", ReadBy::All, literals),
    verilog("precedence", ReadBy::All, precedence),
    verilog("CR line ends", ReadBy::All, |piece| line_ends(piece, "\r")),
    verilog("CR LF line ends", ReadBy::All, |piece| line_ends(piece, "\r\n")),
    verilog("byte-order mark", ReadBy::All, byte_order_mark),
];

/// A macro is text, so the operators around it bind as if it were written out.
fn macros(piece: &mut Piece) {
    piece.operands(2);
    let [inner, outer] = [(); 2].map(|()| piece.word("+ - & | ^ <<"));
    let gap = piece.pick(&[" ", " \\\n  ", " /* p, q */ "]);
    emit_before!(piece, "`define ID_JOIN(p, q) p {inner}{gap}q // not a part of it");
    emit_before!(piece, "`define ID_TWICE(p) `ID_JOIN(p, p)\n`define ID_WIDTH 3");
    let [one, other, third] = [(); 3].map(|()| piece.expression(1));
    piece.show(format!("`ID_JOIN({one}, {other}) {outer} `ID_TWICE({third}) {outer} `ID_WIDTH'd5"));
}

fn pasting(piece: &mut Piece) {
    let (operand, default) = (piece.operand(), piece.constant());
    emit_before!(piece, "«`define ID_NET(stem, value = {default}) wire [7:0] stem``_net = value;¦»");
    emit!(piece, "«`ID_NET(one)¦wire [7:0] one_net = {default};»");
    emit!(piece, "«`ID_NET(other, {{{operand}, 1'b1}})¦wire [7:0] other_net = {{{operand}, 1'b1}};»");
    piece.show_as(16, "{one_net, other_net}");
}

fn conditionals(piece: &mut Piece) {
    for name in ["A", "B", "C"] {
        match piece.below(3) {
            0 => {}
            1 => emit_before!(piece, "`define ID_{name}"),
            _ => emit_before!(piece, "`define ID_{name}\n`undef ID_{name}"),
        }
    }
    let text = conditional(piece, 2);
    piece.show_as(16, format!("0\n{text}"));
}

fn conditional(piece: &mut Piece, depth: usize) -> String {
    if depth == 0 {
        return format!("  + {}\n", piece.below(1000));
    }
    let mut text =
        format!("`{} ID_{}\n{}", piece.word("ifdef ifndef"), piece.word("A B C"), conditional(piece, depth - 1));
    for _ in 0..piece.below(3) {
        text += &format!("`elsif ID_{}\n{}", piece.word("A B C"), conditional(piece, depth - 1));
    }
    if piece.flip() {
        text += &format!("`else\n{}", conditional(piece, depth - 1));
    }
    text + "`endif\n"
}

fn include(piece: &mut Piece) {
    piece.operands(2);
    piece.header = format!("`ifndef ID_GUARD\n`define ID_GUARD\nwire [7:0] n = {};\n`endif\n", piece.expression(2));
    for _ in 0..piece.between(1, 2) {
        emit!(piece, "`include \"ID.vh\"");
    }
    piece.show("n");
}

fn comments(piece: &mut Piece) {
    let operand = piece.operand();
    let comments =
        ["/* + 1 */", "// + 1 /*\n", "/* // */", "/*/ + 1 */", "// \"\n", "/* `ID_NONE */", "// + 1 \\\n", "/***/"];
    let (comment, name) = (piece.pick(&comments), piece.word("n n+1 n[0] a.b wire n;"));
    emit!(piece, "wire [7:0] \\{name} = {operand} {comment} + 2;");
    piece.show(format!("\\{name} "));
}

fn literals(piece: &mut Piece) {
    let literal = piece.pick(&[
        "8 'h 1_f",
        "'sd5 - 6",
        "4'sd9",
        "-4'd3",
        "'hffffffff",
        "'shffffffff",
        "'sh8",
        "6'o75",
        "3'd13",
        "\"ab\"",
        "\"//\"",
        "\"\\n\\101\\\\\"",
        "\"\"",
        "40'd4294967297",
        "2147483647 + 1",
        "$clog2(5) - 4",
        "2.5",
        "-1.5",
    ]);
    piece.show_as(40, literal);
}

fn precedence(piece: &mut Piece) {
    piece.operands(3);
    let mut text = piece.sized_expression(0);
    for _ in 0..piece.between(2, 4) {
        let operator = piece.word("+ - * << >>> < >= == != & ^ ~^ | && ||");
        text += &format!(" {operator} {}{}", piece.pick(&["", "", "-", "~", "!"]), piece.sized_expression(0));
    }
    piece.show(text);
}

/// If a comment ran on past its line, the module would still be whole, and lack one statement.
fn line_ends(piece: &mut Piece, line_end: &'static str) {
    let operand = piece.operand();
    emit_before!(piece, "`define ID_STEP 1 + \\\n  {}", piece.below(8));
    emit!(piece, "reg [7:0] r;\n  always @* begin\n    r = {operand}; // a comment\n    r = r + `ID_STEP;\n  end");
    piece.show("r");
    piece.line_end = line_end;
}

fn byte_order_mark(piece: &mut Piece) {
    piece.before += "«\u{feff}¦»";
    let operand = piece.operand();
    piece.show(operand);
}
