//! Functions and tasks. Arguments and results are converted as in an assignment.

use super::expressions::target;
use super::{Kind, ReadBy, system_verilog, verilog};
use crate::generated::piece::{Piece, Variable, emit};

pub const KINDS: &[Kind] = &[
    verilog("function", ReadBy::All, |piece| call(piece, false)),
    verilog("function of constants", ReadBy::Slang, |piece| call(piece, true)),
    verilog("select in a function of constants", ReadBy::Slang, constant_select),
    verilog("casez in a function of constants", ReadBy::Slang, constant_casez),
    verilog("carry into an argument", ReadBy::All, carry),
    verilog("function with a loop", ReadBy::All, with_loop),
    verilog("recursive function", ReadBy::All, recursive),
    verilog("task", ReadBy::All, |piece| task(piece, "output", false)),
    verilog("task with an inout", ReadBy::Any, |piece| task(piece, "inout", false)),
    verilog("task whose result is converted", ReadBy::ReadVerilog, |piece| task(piece, "output", true)),
    system_verilog("variable that outlives a call", ReadBy::Any, outliving),
    verilog("variable of a block", ReadBy::All, block_variable),
    system_verilog("early return", ReadBy::Slang, early_return),
];

fn call(piece: &mut Piece, is_constant: bool) {
    let (result, arguments) = (piece.variable("f"), [piece.variable("p"), piece.variable("p")]);
    let first = piece.within(&arguments, |piece| piece.expression(1));
    // Icarus 11 fails on some uses of a function's name as a variable.
    let local = Variable { name: piece.name("v"), ..result.clone() };
    let scope = [&arguments[..], std::slice::from_ref(&local)].concat();
    let statement = piece.within(&scope, |piece| piece.statement(&scope[1..], "=", 2));
    let [one, other] = arguments.map(|argument| argument.declared());
    emit!(piece, "function {}(input {one}, input {other});", result.declared());
    emit!(
        piece,
        "  reg {};\n    begin {local} = {first}; {statement} {result} = {local}; end\n  endfunction",
        local.declared()
    );
    if !is_constant {
        piece.operands(2);
    }
    let call = format!("{result}({}, {})", piece.expression(1), piece.expression(0));
    if is_constant && piece.flip() {
        emit!(piece, "localparam [11:0] K = {call};");
        piece.show("K");
    } else {
        piece.show(call);
    }
}

fn with_loop(piece: &mut Piece) {
    let (argument, index) = (piece.variable("p"), Variable::new("i", piece.between(3, 5), piece.flip()));
    let term = piece.within(&[index.clone(), argument.clone()], |piece| piece.expression(2));
    emit!(piece, "function [9:0] f(input {});\n    reg {};", argument.declared(), index.declared());
    emit!(piece, "  begin f = 0; for (i = 0; i < 3; i = i + 1) f = f + {{{argument}, i}} + {term}; end\n  endfunction");
    let (operand, constant) = (piece.operand(), piece.constant());
    piece.show(format!("f({operand})"));
    piece.show(format!("f({constant})"));
}

fn recursive(piece: &mut Piece) {
    let (operator, depth) = (piece.word("+ * - ^"), piece.below(5));
    emit!(piece, "function automatic integer f(input integer n);");
    emit!(piece, "  if (n <= 0) f = 1; else f = n {operator} f(n - 1);\n  endfunction\n  localparam K = f({depth});");
    piece.show("K");
}

fn task(piece: &mut Piece, direction: &str, converts: bool) {
    piece.operands(2);
    let ((result, first), argument, given) = (target(piece), piece.expression(1), piece.variable("p"));
    let taken = if converts { piece.variable("p") } else { Variable { name: piece.name("p"), ..result.clone() } };
    let reads = if direction == "inout" { 2 } else { 1 };
    let value = piece.within(&[given.clone(), taken.clone()][..reads], |piece| piece.expression(2));
    emit!(
        piece,
        "task t(input {}, {direction} {});\n    {taken} = {value};\n  endtask",
        given.declared(),
        taken.declared()
    );
    emit!(piece, "always @* begin {first} t({argument}, {result}); end");
}

/// Two calls share a variable, or the result, that not every path assigns.
fn outliving(piece: &mut Piece) {
    let (kind, kept) = (piece.word("reg bit"), piece.word("v f"));
    let other_arm = piece.pick(&["", "else @ = @ + 1;", "else @ = ~p;"]).replace('@', kept);
    let result = if kept == "v" { "f = v;" } else { "" };
    emit!(piece, "function {kind} [3:0] f(input c, input [3:0] p);\n    {kind} [3:0] v;");
    emit!(piece, "  begin if (c) {kept} = p; {other_arm} {result} end\n  endfunction");
    let (conditions, value) = (piece.input(2, false), piece.input(4, false));
    emit!(piece, "reg [3:0] q = 0, r = 0;");
    emit!(piece, "always @(posedge clk) begin q <= f({conditions}[0], {value}); r <= f({conditions}[1], 4'd3); end");
    piece.is_open = true;
    piece.show("q");
    piece.show("r");
}

/// It hides a net of its name.
fn block_variable(piece: &mut Piece) {
    piece.operands(2);
    let ((result, first), local, outer) = (target(piece), piece.variable("v"), piece.expression(1));
    let value = piece.expression(1);
    emit!(piece, "wire [5:0] {local} = {outer};\n  always @* begin\n    {first}");
    emit!(piece, "  begin : inner reg {}; {local} = {value}; {result} = {result} + {local}; end", local.declared());
    emit!(piece, "  {result} = {result} ^ {local};\n  end");
}

fn early_return(piece: &mut Piece) {
    let (result, argument) = (piece.variable("f"), piece.variable("p"));
    let (condition, early, late) = piece
        .within(std::slice::from_ref(&argument), |piece| (piece.condition(), piece.expression(1), piece.expression(1)));
    emit!(piece, "function automatic logic {}(input logic {});", result.declared(), argument.declared());
    emit!(piece, "  if ({condition}) «return {early};¦{result} = {early}; else»");
    emit!(piece, "  «return¦{result} =» {late};\n  endfunction");
    let operand = piece.operand();
    piece.show(format!("{result}({operand})"));
}

fn constant_select(piece: &mut Piece) {
    let (shape, select) = piece.pick(&[
        ("reg [3:0]", "[2:1]"),
        ("integer", "[2:0]"),
        ("reg signed [3:0]", "[3]"),
        ("reg [4:1]", "[2:1]"),
        ("reg [0:3]", "[1:3]"),
    ]);
    emit!(
        piece,
        "function [7:0] f(input [3:0] p);\n    {shape} v;\n    begin v = p; f = v{select}; end\n  endfunction"
    );
    show_calls(piece);
}

fn constant_casez(piece: &mut Piece) {
    let pattern = piece.digits(4, "? ? 0 1");
    emit!(
        piece,
        "function [7:0] f(input [3:0] p);\n    casez (p) 4'b{pattern}: f = 1; default: f = 2; endcase\n  endfunction"
    );
    show_calls(piece);
}

/// Calls `f` with some constants, and with an input.
fn show_calls(piece: &mut Piece) {
    for _ in 0..piece.between(1, 6) {
        let argument = piece.below(16);
        piece.show(format!("f(4'd{argument})"));
    }
    let argument = piece.input(4, false);
    piece.show(format!("f({argument})"));
}

fn carry(piece: &mut Piece) {
    if piece.flip() {
        piece.operands(2);
    }
    emit!(piece, "function [9:0] f(input [9:0] p);\n    f = p;\n  endfunction");
    let argument = piece.widening_expression();
    piece.show(format!("f({argument})"));
}
