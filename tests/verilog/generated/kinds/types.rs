//! The types of SystemVerilog. The simulator's text mostly has plain vectors in their place.

use super::{Kind, ReadBy, system_verilog};
use crate::generated::piece::{Piece, Variable, emit, emit_before};

pub const KINDS: &[Kind] = &[
    system_verilog("integer types", ReadBy::All, integers),
    system_verilog("two-state start value", ReadBy::All, two_state_start),
    system_verilog("x in a two-state variable", ReadBy::Any, two_state_x),
    system_verilog("typedef", ReadBy::All, typedef),
    system_verilog("cast to a type", ReadBy::Slang, type_cast),
    system_verilog("struct", ReadBy::All, structure),
    system_verilog("select of a member", ReadBy::All, member_select),
    system_verilog("write into a member", ReadBy::Current, member_write),
    system_verilog("union", ReadBy::All, union),
    system_verilog("array in a struct", ReadBy::Current, array_member),
    system_verilog("array of a named type", ReadBy::Slang, array_of_named_type),
    system_verilog("cast to a wider type", ReadBy::Slang, widening_cast),
    system_verilog("array of structs", ReadBy::Slang, array_of_structs),
    system_verilog("enum", ReadBy::All, enumeration),
    system_verilog("package", ReadBy::All, |piece| package(piece, "ID_package::")),
    system_verilog("import", ReadBy::Slang, |piece| package(piece, "")),
];

/// A type's name, and a variable of it.
fn integer(piece: &mut Piece) -> (&'static str, Variable) {
    let (name, width, is_signed) = piece.pick(&[
        ("byte", 8, true),
        ("bit [2:0]", 3, false),
        ("bit signed [2:0]", 3, true),
        ("byte unsigned", 8, false),
        ("shortint", 16, true),
        ("int", 32, true),
        ("int unsigned", 32, false),
        ("longint", 64, true),
    ]);
    (name, Variable::new("v", width, is_signed))
}

/// Shows the value, the width and the sign of something.
fn show_type(piece: &mut Piece, value: &str) {
    piece.show_as(66, value);
    piece.show(format!("{{{value} < 0, &{value}}}"));
}

fn integers(piece: &mut Piece) {
    piece.operand();
    let ((name, variable), value) = (integer(piece), piece.expression(1));
    emit!(piece, "«{name}¦wire {}» v;\n  assign v = {value};", variable.shape());
    show_type(piece, "v");
}

fn two_state_start(piece: &mut Piece) {
    let ((name, variable), step) = (integer(piece), piece.operand());
    emit!(piece, "«{name} v¦reg {} = 0»;\n  always @(posedge clk) v <= v + {step};", variable.declared());
    piece.show("v");
}

/// The standard makes it 0. A model that leaves it open cannot prove anything false.
fn two_state_x(piece: &mut Piece) {
    let (value, is_known) = (piece.input(3, false), piece.input(1, false));
    piece.is_open = true;
    emit!(piece, "«bit¦wire» [2:0] v;\n  assign v = {is_known} ? {value} : «3'bx¦0»;");
    piece.show("v");
}

fn typedef(piece: &mut Piece) {
    piece.operand();
    let (variable, value) = (piece.variable("v"), piece.expression(1));
    emit!(piece, "«typedef logic {} first;\n  typedef first second;¦»", variable.shape());
    emit!(piece, "«{}¦wire {}» v;\n  assign v = {value};", piece.word("first second"), variable.shape());
    show_type(piece, "v");
    emit!(piece, "localparam «first¦{}» K = {};", variable.shape(), piece.constant());
    show_type(piece, "K");
}

fn type_cast(piece: &mut Piece) {
    piece.operands(2);
    let ((name, variable), value) = (integer(piece), piece.expression(1));
    emit!(piece, "«typedef {name} word;¦wire {} = {value};»", variable.declared());
    let cast = if name.contains(' ') { "word" } else { name };
    show_type(piece, &format!("«{cast}'({value})¦v»"));
}

fn structure(piece: &mut Piece) {
    piece.operands(2);
    let members = [(); 3].map(|()| piece.variable("m"));
    let [first, second, third] = members.clone().map(|member| format!("logic {};", member.declared()));
    let is_nested = piece.flip();
    let rest = if is_nested { format!("struct packed {{ {second} {third} }} inner;") } else { second + " " + &third };
    let sign = piece.pick(&["", "signed "]);
    emit!(piece, "«typedef struct packed {sign}{{ {first} {rest} }} record;\n  record s;¦»");
    for (at, member) in members.iter().enumerate() {
        let path = format!("«s.{}¦»{member}", if is_nested && at > 0 { "inner." } else { "" });
        emit!(piece, "«¦wire {};»assign {path} = {};", member.declared(), piece.expression(0));
        piece.show(&path);
    }
    let [first, second, third] = members;
    piece.show_as(30, format!("«s¦{}({{{first}, {second}, {third}}})»", if sign.is_empty() { "" } else { "$signed" }));
}

fn union(piece: &mut Piece) {
    let (value, low) = (piece.input(8, false), piece.between(1, 7));
    let halves = format!("struct packed {{ logic [{}:0] high; logic [{}:0] low; }} halves;", 7 - low, low - 1);
    emit!(piece, "«union packed {{ logic [7:0] whole; {halves} }} u;\n  assign u.whole = {value};¦»");
    piece.show(format!("«u.halves.high¦{value}[7:{low}]»"));
    piece.show(format!("«u.halves.low¦{value}[{}:0]»", low - 1));
}

fn array_member(piece: &mut Piece) {
    let (value, index) = (piece.input(12, false), piece.input(2, false));
    let index = if piece.flip() { index.name } else { piece.below(4).to_string() };
    let (shape, select, twin) = piece.pick(&[
        ("[3:0][1:0]", "[@]", "[2 + 2 * @ +: 2]"),
        ("[0:3][1:0]", "[@]", "[8 - 2 * @ +: 2]"),
        ("[7:0]", "[@ +: 3]", "[2 + @ +: 3]"),
        ("[0:7]", "[@]", "[9 - @]"),
        ("[8:1]", "[@ + 1]", "[2 + @]"),
    ]);
    emit!(
        piece,
        "«struct packed {{ logic [1:0] head; logic {shape} body; logic [1:0] tail; }} s;\n  assign s = {value};¦»"
    );
    piece.show(format!("«s.body{select}¦{value}{twin}»").replace('@', &index));
}

fn array_of_structs(piece: &mut Piece) {
    let (value, index) = (piece.input(12, false), piece.input(1, false));
    let (range, place) = piece.pick(&[("[1:0]", ""), ("[0:1]", "!")]);
    emit!(piece, "«typedef struct packed {{ logic [1:0] tag; logic [3:0] data; }} entry;\n  entry {range} s;");
    emit!(piece, "assign s = {value};¦»");
    piece.show(format!("«s[{index}].tag¦{value}[6 * {place}{index} + 4 +: 2]»"));
}

/// Whole elements are read, as a reader that refuses members may still take those.
fn array_of_named_type(piece: &mut Piece) {
    let (value, index) = (piece.input(8, false), piece.input(1, false));
    let element = piece.pick(&[
        "logic [3:0]",
        "struct packed { logic [1:0] high, low; }",
        "enum logic [3:0] { A, B }",
        "half [1:0]",
    ]);
    let array = piece.pick(&["e [1:0] m;", "e m [0:1];", "typedef e [1:0] t; t m;", "typedef e t [0:1]; t m;"]);
    emit!(piece, "«typedef logic [1:0] half;\n  typedef {element} e;\n  {array}");
    if array.contains("[1:0]") {
        emit!(piece, "assign m = {value};¦»");
    } else {
        emit!(piece, "assign m[0] = {value}[3:0];\n  assign m[1] = {value}[7:4];¦»");
    }
    let whole = if array.contains("[1:0]") && piece.flip() { "m" } else { "{m[1], m[0]}" };
    piece.show(format!("«{whole}¦{value}»"));
    if whole != "m" {
        piece.show(format!("«m[{index}]¦{value}[4 * {index} +: 4]»"));
    }
}

/// The operand is worked out as in an assignment, also for a parameter.
fn widening_cast(piece: &mut Piece) {
    let is_constant = piece.flip();
    if !is_constant {
        piece.operands(2);
    }
    let (value, keyword) =
        (piece.widening_expression(), if is_constant { piece.word("localparam wire") } else { "wire" });
    let cast = piece.word("e 10");
    emit!(piece, "«typedef enum logic [9:0] {{ A, B }} e;¦»");
    emit!(piece, "{keyword} [9:0] v = «{cast}'({value})¦{value}»;");
    piece.show("v");
}

fn enumeration(piece: &mut Piece) {
    let bases = [("logic [2:0]", "[2:0]", 1), ("logic signed [3:0]", "signed [3:0]", -2), ("", "integer", -1)];
    let (base, shape, start) = piece.pick(&bases);
    let last = piece.between(4, 7);
    emit!(piece, "«typedef enum {base} {{ A = {start}, B, C = {last} }} state;\n  state v;");
    emit!(
        piece,
        "¦localparam {shape} A = {start}, B = A + 1, C = {last}; {} {shape} v;»",
        if base.is_empty() { "" } else { "reg" }
    );
    let choice = piece.input(2, false);
    emit!(piece, "always @* case ({choice}) 0: v = A; 1: v = B; default: v = C; endcase");
    show_type(piece, "v");
    let member = piece.word("A B C");
    show_type(piece, member);
}

fn package(piece: &mut Piece, prefix: &str) {
    let (constant, value, argument) = (piece.variable("K"), piece.expression(1), piece.variable("p"));
    let result = piece.within(&[argument.clone(), constant.clone()], |piece| piece.expression(2));
    let contents = format!(
        "localparam {} = {value};\n  function automatic [7:0] f(input {});\n    f = {result};\n  endfunction",
        constant.declared(),
        argument.declared()
    );
    emit_before!(piece, "«package ID_package;\n  {contents}\nendpackage¦»");
    emit!(piece, "«{}¦{contents}»", if prefix.is_empty() { "import ID_package::*;" } else { "" });
    let operand = piece.operand();
    piece.show(format!("«{prefix}¦»{constant}"));
    piece.show(format!("«{prefix}¦»f({operand})"));
}

fn member_select(piece: &mut Piece) {
    let (value, sign, select) = (piece.input(6, false), piece.pick(&["", "signed "]), piece.word("[3] [3:0] [2:1]"));
    emit!(piece, "«struct packed {{ logic [1:0] head; logic {sign}[3:0] body; }} s;\n  assign s = {value};¦»");
    piece.show(format!("«s.body¦{value}»{select}"));
}

fn member_write(piece: &mut Piece) {
    let (value, index) = (piece.input(6, false), piece.input(2, false));
    emit!(piece, "«struct packed {{ logic [3:0] body; logic [1:0] tail; }}¦reg [5:0]» s;");
    emit!(piece, "always @* begin s = {value}; s«.body[{index}]¦[{index} + 2]» = 1; end");
    piece.show("s");
}
