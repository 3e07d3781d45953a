//! Loops in procedures. A reader unrolls them, and must keep the type of the loop's variable while it does.

use super::expressions::target;
use super::{Kind, ReadBy, system_verilog, verilog};
use crate::generated::piece::{Piece, Variable, emit};

pub const KINDS: &[Kind] = &[
    verilog("integer loop variable", ReadBy::All, |piece| counted(piece, Variable::new("i", 32, true))),
    verilog("narrow loop variable", ReadBy::All, |piece| narrow(piece, false)),
    verilog("signed loop variable", ReadBy::All, |piece| narrow(piece, true)),
    verilog("loop variable that wraps", ReadBy::All, wrapping),
    verilog("loop variable after its loop", ReadBy::All, read_afterwards),
    verilog("loop variable of two blocks", ReadBy::All, shared),
    verilog("nested loops", ReadBy::All, nested),
    verilog("repeat", ReadBy::ReadVerilog, repeat),
    system_verilog("variable declared in a loop", ReadBy::All, declared_in_place),
    system_verilog("while", ReadBy::Slang, while_loop),
    system_verilog("break and continue", ReadBy::Slang, jumps),
    system_verilog("foreach", ReadBy::Slang, foreach),
];

/// A statement that shows the value, the width or the sign of `index`.
fn body(piece: &mut Piece, result: &Variable, index: &Variable) -> String {
    let operand = piece.inputs[0].clone();
    match piece.below(5) {
        0 => format!("{result} = {result} + {{{operand}, {index}}};"),
        1 => format!("{result} = {result} + ({operand} <= {index});"),
        2 => format!("{result} = {result} + (~{index} >> 1) + (&{index});"),
        3 => format!("{result} = {result} + ({index} - 3'sd2 < 3'sd0);"),
        _ => piece.within(&[operand, result.clone(), index.clone()], |piece| {
            piece.statement(std::slice::from_ref(result), "=", 1)
        }),
    }
}

/// What stands between the brackets. The values stay within 0 to 3, or -2 to 3 if `index` is signed.
fn header(piece: &mut Piece, index: &Variable) -> String {
    match piece.below(if index.is_signed { 5 } else { 3 }) {
        0 | 1 => {
            let (start, step) = (piece.word("0 1'b0 2'd1 2'sd0 8'd0"), piece.word("1 1'b1 2'sd1"));
            format!("{index} = {start}; {index} < 3; {index} = {index} + {step}")
        }
        2 => format!("{index} = {}; {index} > 0; {index} = {index} - {}", piece.word("3 2'd3"), piece.word("1 'd1")),
        3 => format!("{index} = {}; {index} < 2; {index} = {index} + 1", piece.word("-2 2'sb10 -3'sd1")),
        _ => format!("{index} = 2; {index} >= 0; {index} = {index} - 1"),
    }
}

fn counted(piece: &mut Piece, index: Variable) {
    piece.operand();
    let (result, first) = target(piece);
    emit!(piece, "{};", if index.width == 32 { "integer i".to_owned() } else { format!("reg {}", index.declared()) });
    let (header, body) = (header(piece, &index), body(piece, &result, &index));
    emit!(piece, "always @* begin\n    {first}\n    for ({header}) {body}\n  end");
}

fn narrow(piece: &mut Piece, is_signed: bool) {
    let width = piece.between(2, 5) + usize::from(is_signed);
    counted(piece, Variable::new("i", width, is_signed));
}

fn wrapping(piece: &mut Piece) {
    piece.operand();
    let ((result, first), index) = (target(piece), Variable::new("i", 3, false));
    // Without the wrap the loop would still end, but later or at once.
    let header =
        piece.pick(&["i = 6; i > 1 && i < 12; i = i + 1", "i = 9; i < 4; i = i + 1", "i = 1; i != 0; i = i << 1"]);
    let body = body(piece, &result, &index);
    emit!(piece, "reg [2:0] i;\n  always @* begin\n    {first}\n    for ({header}) {body}\n  end");
}

fn read_afterwards(piece: &mut Piece) {
    piece.operand();
    let ((result, first), index) = (target(piece), Variable::new("i", 4, piece.flip()));
    let (header, condition) = (header(piece, &index), piece.condition());
    let guard = if piece.flip() { format!("i = 7; if ({condition}) ") } else { String::new() };
    emit!(piece, "reg {};\n  always @* begin\n    {first}", index.declared());
    emit!(piece, "  {guard}for ({header}) {result} = {result} + 1;\n    {result} = {result} ^ i;\n  end");
}

fn shared(piece: &mut Piece) {
    piece.operand();
    emit!(piece, "integer i;");
    for _ in 0..2 {
        let (result, index) = (piece.variable("r"), Variable::new("i", 32, true));
        let (header, operand) = (header(piece, &index), piece.inputs[0].clone());
        emit!(piece, "reg {} = 0;", result.declared());
        emit!(piece, "always @(posedge clk) for ({header}) if ({operand} > i) {result} <= {result} + i;");
        piece.show(result);
    }
}

fn nested(piece: &mut Piece) {
    piece.operand();
    let ((result, first), inner) = (target(piece), Variable::new("j", 32, true));
    let (start, body) = (piece.word("0 i i+1"), body(piece, &result, &inner));
    emit!(piece, "integer i, j;\n  always @* begin\n    {first}");
    emit!(piece, "  for (i = 0; i < 3; i = i + 1) for (j = {start}; j < 3; j = j + 1) {body}\n  end");
}

fn repeat(piece: &mut Piece) {
    let operand = piece.operand();
    let ((result, first), count) = (target(piece), piece.word("2 0 2'd3 2'd3+2'd2 3'sd1"));
    emit!(piece, "always @* begin\n    {first}\n    repeat ({count}) {result} = {result} + {operand} + 1;\n  end");
}

fn declared_in_place(piece: &mut Piece) {
    piece.operand();
    let types = [("int", 32, true), ("logic [2:0]", 3, false), ("byte", 8, true), ("int unsigned", 32, false)];
    let ((result, first), (name, width, is_signed)) = (target(piece), piece.pick(&types));
    let (body, step) = (body(piece, &result, &Variable::new("i", width, is_signed)), piece.word("i++ ++i i+=1"));
    emit!(piece, "always @* begin\n    {first}\n    for ({name} i = 0; i < 3; {step}) {body}\n  end");
}

fn while_loop(piece: &mut Piece) {
    piece.operand();
    let ((result, first), index) = (target(piece), Variable::new("i", 3, piece.flip()));
    let body = body(piece, &result, &index);
    emit!(piece, "reg {};\n  always @* begin\n    {first} i = 0;", index.declared());
    emit!(piece, "  while (i < 3) begin {body} i = i + 1; end\n  end");
}

fn jumps(piece: &mut Piece) {
    piece.operand();
    let ((result, first), stops) = (target(piece), piece.input(4, false));
    let body = body(piece, &result, &Variable::new("i", 32, true));
    let jump = piece.pick(&["«break¦disable all»", "«continue¦disable one»"]);
    emit!(piece, "«¦integer i;»\n  always @* begin : all\n    {first}");
    emit!(piece, "  for («int ¦»i = 0; i < 4; i++) begin : one if ({stops}[i]) {jump}; {body} end\n  end");
}

fn foreach(piece: &mut Piece) {
    let operand = piece.operand();
    let (result, first) = target(piece);
    let (range, twin) = piece.pick(&[("[4:1]", "i = 4; i > 0; i--"), ("[1:4]", "i = 1; i < 5; i++")]);
    emit!(piece, "wire {range} bits = {operand};\n  «¦integer i;»\n  always @* begin\n    {first}");
    emit!(piece, "  «foreach (bits[i])¦for ({twin})» if (bits[i]) {result} = i;\n  end");
}
