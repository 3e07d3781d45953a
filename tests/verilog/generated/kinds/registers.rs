//! Registers, with their start values, their asynchronous controls and the order of their assignments.

use super::{Kind, ReadBy, system_verilog, verilog};
use crate::generated::piece::{Piece, Variable, emit};

pub const KINDS: &[Kind] = &[
    verilog("registers", ReadBy::All, |piece| clocked(piece, "<=")),
    verilog("blocking assignments on a clock", ReadBy::All, |piece| clocked(piece, "=")),
    verilog("register without a start value", ReadBy::All, without_start),
    verilog("asynchronous reset", ReadBy::All, |piece| reset(piece, true)),
    verilog("register that only a reset writes", ReadBy::All, |piece| reset(piece, false)),
    verilog("asynchronous set and reset", ReadBy::All, set_and_reset),
    verilog("memory with two ports", ReadBy::All, two_ports),
    verilog("latch", ReadBy::All, latch),
    verilog("latch at a variable index", ReadBy::All, indexed_latch),
    verilog("assignment after a branch", ReadBy::All, overwritten),
    verilog("overwrites beside a reset", ReadBy::All, overwritten_beside_reset),
    verilog("x before a latch", ReadBy::All, unknown_before_latch),
    verilog("latch that its block reads", ReadBy::All, read_latch),
    system_verilog("always_ff and always_comb", ReadBy::All, next_state),
];

fn register(piece: &mut Piece) -> Variable {
    let (register, start) = (piece.variable("q"), piece.within(&[], |piece| piece.expression(1)));
    if piece.flip() {
        emit!(piece, "reg {};\n  initial {register} = {start};", register.declared());
    } else {
        emit!(piece, "reg {} = {start};", register.declared());
    }
    piece.show(&register);
    piece.scope.push(register.clone());
    register
}

fn clocked(piece: &mut Piece, operator: &str) {
    piece.operands(2);
    let registers = [register(piece), register(piece)];
    let statements = [piece.statement(&registers, operator, 2), piece.statement(&registers, operator, 2)];
    emit!(piece, "always @(posedge clk) begin\n    {}\n  end", statements.join("\n    "));
}

fn without_start(piece: &mut Piece) {
    let (value, enable) = (piece.operand(), piece.input(3, false));
    piece.shows_unknowns = true;
    let (kind, width) = piece.pick(&[("reg [3:0]", 4), ("integer", 32)]);
    emit!(piece, "{kind} q;\n  always @(posedge clk) if (&{enable}) q <= {value};");
    piece.show_as(width, "q");
}

/// An input as an asynchronous control: its edge, and the test for it.
fn control(piece: &mut Piece) -> (String, String) {
    let input = piece.input(1, false);
    let forms =
        [("posedge", "@"), ("negedge", "!@"), ("negedge", "~@"), ("posedge", "@ == 1"), ("negedge", "@ == 1'b0")];
    let (edge, test) = piece.pick(&forms);
    (format!("{edge} {input}"), test.replace('@', &input.name))
}

/// The second register has no reset, so it holds its value while the reset is on.
fn reset(piece: &mut Piece, is_clocked: bool) {
    piece.operands(2);
    let (registers, (edge, test), value) = ([register(piece), register(piece)], control(piece), piece.constant());
    let mut statement = piece.statement(&registers[usize::from(!is_clocked)..], "<=", 1);
    if is_clocked {
        statement = format!("begin {} <= {}; {statement} end", registers[0], piece.expression(1));
    }
    emit!(piece, "always @(posedge clk or {edge})\n    if ({test}) {} <= {value};\n    else {statement}", registers[0]);
}

/// When the first control ends while the second is on, a flip-flop obeys the second at once. A simulator sees no edge
/// then, so its text has the flip-flop's behaviour spelled out.
fn set_and_reset(piece: &mut Piece) {
    let (data, [(first_edge, first), (second_edge, second)]) = (piece.operand(), [control(piece), control(piece)]);
    let values = [piece.below(8), piece.below(8)];
    let choice = |otherwise: &str| format!("{first} ? {} : {second} ? {} : {otherwise}", values[0], values[1]);
    emit!(piece, "«reg [2:0] q = 0;\n  always @(posedge clk or {second_edge} or {first_edge})");
    emit!(piece, "  if ({first}) q <= {}; else if ({second}) q <= {}; else q <= {data};", values[0], values[1]);
    emit!(piece, "¦reg [2:0] held = 0; wire [2:0] d = {data}, q = {};", choice("held"));
    emit!(piece, "always @(posedge clk) held <= {};»", choice("d"));
    piece.show("q");
}

/// The later write wins, and a blocking write is seen by the read after it.
fn two_ports(piece: &mut Piece) {
    piece.operands(2);
    let (word, operator) = (piece.variable("m"), piece.word("<= ="));
    let [first, second, read] = [(); 3].map(|()| piece.input(2, false));
    emit!(piece, "reg {} [0:3];\n  reg [11:0] q = 0;\n  integer i;", word.declared());
    emit!(piece, "initial for (i = 0; i < 4; i = i + 1) {word}[i] = i - 2;\n  always @(posedge clk) begin");
    for address in [first, second] {
        emit!(piece, "  if ({}) {word}[{address}] {operator} {};", piece.condition(), piece.expression(1));
    }
    emit!(piece, "  q <= {word}[{read}];\n  end");
    piece.show("q");
}

fn latch(piece: &mut Piece) {
    let (data, enable) = (piece.operand(), piece.input(1, false));
    let (negation, operator) = (piece.pick(&["", "!"]), piece.word("= <="));
    // The delay lets both inputs arrive, so that a latch that closes does not take the new data.
    emit!(piece, "reg [5:0] q;\n  always @* «¦#0 »if ({negation}{enable}) q {operator} {data};");
    piece.show("q");
}

fn overwritten(piece: &mut Piece) {
    piece.operands(2);
    let (target, conditions) = (register(piece), [piece.condition(), piece.condition()]);
    let values = [piece.expression(1), piece.expression(1), piece.expression(1)];
    emit!(piece, "always @(posedge clk) if ({}) {target} <= {};", conditions[0], values[0]);
    emit!(piece, "else begin if ({}) {target} <= {}; {target} <= {}; end", conditions[1], values[1], values[2]);
}

/// Statements, tasks and loops assign the same words, in the reset's arm too.
fn overwritten_beside_reset(piece: &mut Piece) {
    let (edge, test) = control(piece);
    let (flag, index, data) = (piece.input(1, false), piece.input(1, false), piece.input(3, false));
    emit!(piece, "reg [2:0] m [0:1];\n  integer i;\n  initial begin m[0] = 0; m[1] = 0; end");
    emit!(piece, "task sometimes; if ({flag}) m[0] <= 3; endtask\n  task plainly; m[0] <= ~{data}; endtask");
    let resets = [
        "for (i = 0; i < 2; i = i + 1) if (i == 0) m[i] <= 1; else m[i] <= 2;",
        "if (1) m[0] <= 5; m[0] <= 6; m[1] <= 7;",
    ];
    let writes = [
        "sometimes;".to_owned(),
        "plainly;".to_owned(),
        format!("m[{index}] <= 4;"),
        format!("m[0] <= {data};"),
        format!("if ({flag}) m[0] <= 2;"),
    ];
    let (reset, statements) = (piece.pick(&resets), [(); 3].map(|()| piece.pick(&writes)).join(" "));
    emit!(piece, "always @(posedge clk or {edge}) if ({test}) begin {reset} end else begin {statements} end");
    piece.show_as(6, "{m[1], m[0]}");
}

/// The latch is open whenever it is shown.
fn unknown_before_latch(piece: &mut Piece) {
    let (enable, select, data) = (piece.input(1, false), piece.input(1, false), piece.input(3, false));
    let write =
        piece.pick(&["q = # ? @ : 3'bx;", "if (#) q = @; else q = 3'bx;", "case (#) 0: q = 3'bx; 1: q = @; endcase"]);
    let write = write.replace('#', &select.name).replace('@', &data.name);
    piece.shows_unknowns = true;
    emit!(piece, "reg [2:0] q;\n  always @* if ({enable}) begin {write} end");
    piece.show_as(3, format!("{enable} ? q : 3'd0"));
}

fn read_latch(piece: &mut Piece) {
    let (select, data) = (piece.input(2, false), piece.input(3, false));
    let write = piece.pick(&[
        "if (#[0]) q = @;",
        "case (#) 0: q = @; 1: q[1] = @[0]; endcase",
        "if (#[0]) q = @; else if (#[1]) q = 5;",
    ]);
    let write = write.replace('#', &select.name).replace('@', &data.name);
    let read = piece.pick(&["q", "q + 1", "{q[0], q[2:1]}"]);
    emit!(piece, "reg [2:0] q, r;\n  always @* «¦#0 »begin {write} r = {read}; end");
    piece.show("r");
}

fn next_state(piece: &mut Piece) {
    piece.operands(2);
    let state = register(piece);
    let next = Variable { name: "next".to_owned(), ..state.clone() };
    let statement = piece.statement(std::slice::from_ref(&next), "=", 2);
    emit!(
        piece,
        "logic {};\n  «always_comb¦always @*» begin next = {state} ^ {}; {statement} end",
        next.declared(),
        piece.inputs[0]
    );
    emit!(piece, "always_ff @(posedge clk) {state} <= next;");
}

fn indexed_latch(piece: &mut Piece) {
    let (data, index) = (piece.input(1, false), piece.input(2, false));
    let write = piece.pick(&["q[#] = @;", "case (#) 0: q[0] = @; 1: q[3:1] = @; 2: q[1:0] = -@; endcase"]);
    let write = write.replace('#', &index.name).replace('@', &data.name);
    emit!(piece, "reg [3:0] q;\n  always @* «¦#0 »{write}");
    piece.show("q");
}
