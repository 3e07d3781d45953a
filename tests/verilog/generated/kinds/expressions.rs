//! Widths, signs, casts and shifts.

use super::{Kind, ReadBy, system_verilog, verilog};
use crate::generated::piece::{Piece, Variable, emit};

pub const KINDS: &[Kind] = &[
    verilog("operators", ReadBy::All, operators),
    verilog("constant operators", ReadBy::All, constant_operators),
    verilog("quotients", ReadBy::All, quotients),
    verilog("powers", ReadBy::All, powers),
    verilog("wide shifts", ReadBy::All, wide_shifts),
    verilog("statements", ReadBy::All, statements),
    verilog("explicit x", ReadBy::All, explicit_x),
    system_verilog("size and sign casts", ReadBy::All, casts),
    system_verilog("filling literals", ReadBy::All, filling_literals),
    system_verilog("assignment operators", ReadBy::All, assignment_operators),
    system_verilog("bit counts", ReadBy::All, bit_counts),
    system_verilog("size of a select", ReadBy::Slang, size_of_select),
    system_verilog("set membership", ReadBy::Slang, set_membership),
    system_verilog("streaming", ReadBy::Slang, streaming),
];

fn operators(piece: &mut Piece) {
    piece.operands(3);
    for _ in 0..piece.between(1, 6) {
        let (width, value) = (piece.pick(&[12, 1, 4, 35]), piece.expression(3));
        piece.show_as(width, value);
    }
}

/// Readers work these out with other code than they use for gates.
fn constant_operators(piece: &mut Piece) {
    for _ in 0..piece.between(1, 6) {
        let (constant, value) = (piece.variable("K"), piece.expression(3));
        emit!(piece, "localparam {} = {value};", constant.declared());
        piece.show(if piece.outputs.len().is_multiple_of(2) { &constant.name } else { &value });
        piece.scope.push(constant);
    }
}

fn quotients(piece: &mut Piece) {
    if piece.below(3) < 2 {
        piece.operands(2);
    }
    let (dividend, divisor) = (piece.sized_expression(1), piece.sized_expression(0));
    let operator = piece.word("/ %");
    piece.show_as(9, format!("{dividend} {operator} ({divisor} | 2'sd1)"));
}

fn powers(piece: &mut Piece) {
    let is_signed = piece.flip();
    let exponent = if piece.flip() { piece.sized_constant() } else { piece.input(3, is_signed).name };
    let base = if piece.flip() { piece.operand().name } else { piece.constant() };
    piece.show_as(8, format!("{base} ** {exponent}"));
}

fn wide_shifts(piece: &mut Piece) {
    let (width, is_signed) = (piece.pick(&[9, 32, 33, 65]), piece.flip());
    let value = piece.input(width, is_signed);
    piece.operand();
    let amount = if piece.flip() { piece.word("-1 32 64 33'h100000001").to_owned() } else { piece.expression(1) };
    let (operator, width) = (piece.word(">> << >>> <<<"), piece.pick(&[8, 40, 70]));
    piece.show_as(width, format!("{value} {operator} {amount}"));
}

/// Declares a variable and shows it. The result is the statement that gives it its first value.
pub fn target(piece: &mut Piece) -> (Variable, String) {
    let variable = piece.variable("r");
    emit!(piece, "reg {};", variable.declared());
    piece.show(&variable);
    // It reads an input, without which `always @*` would never run.
    let first = format!("{variable} = {};", piece.inputs[0]);
    (variable, first)
}

fn statements(piece: &mut Piece) {
    piece.operands(3);
    let [(one, first), (other, second)] = [target(piece), target(piece)];
    let targets = [one, other];
    piece.scope.extend(targets.clone());
    let statements = [piece.statement(&targets, "=", 3), piece.statement(&targets, "=", 1)].join("\n    ");
    emit!(piece, "always @* begin\n    {first} {second}\n    {statements}\n  end");
}

fn explicit_x(piece: &mut Piece) {
    piece.operands(2);
    piece.shows_unknowns = true;
    let (condition, value) = (piece.condition(), piece.expression(1));
    let unknown = piece.word("4'bx 'bx 4'b1x0x 4'sbx01 8'hx1 6'bx1 3'dx");
    piece.show(format!("{condition} ? {value} : {unknown}"));
}

fn casts(piece: &mut Piece) {
    piece.operands(2);
    let (value, other, operator) = (piece.sized_expression(2), piece.expression(0), piece.word("+ < >>> &"));
    let cast = match piece.below(4) {
        0 => format!("«signed'¦$signed»({value})"),
        1 => format!("«unsigned'¦$unsigned»({value})"),
        _ => {
            // The cast is as an assignment, and keeps the sign. The comparison finds that sign.
            let top = piece.below(10);
            emit!(piece, "«¦wire [{top}:0] cut = {value}; wire is_signed = (1'b1 ? 1'sb1 : {value}) < 0;»");
            let [signed, unsigned] = ["$signed(cut)", "cut"].map(|cut| format!("{cut} {operator} {other}"));
            emit!(piece, "«¦wire [11:0] as_signed = {signed}, as_unsigned = {unsigned};»");
            return piece
                .show(format!("«{}'({value}) {operator} {other}¦is_signed ? as_signed : as_unsigned»", top + 1));
        }
    };
    piece.show(format!("{cast} {operator} {other}"));
}

fn filling_literals(piece: &mut Piece) {
    let (operand, fill) = (piece.operand(), piece.word("'1 '0"));
    let value = match piece.below(4) {
        0 => fill.to_owned(),
        1 => format!("{operand} {} {fill}", piece.word("== + ^ < >>")),
        2 => format!("{operand}[0] ? {fill} : {operand}"),
        _ => {
            let constant = piece.variable("K");
            emit!(piece, "localparam {} = {fill};", constant.declared());
            constant.name
        }
    };
    let width = piece.pick(&[12, 40]);
    piece.show_as(width, value);
}

fn assignment_operators(piece: &mut Piece) {
    piece.operands(2);
    let (variable, first) = target(piece);
    emit!(piece, "always @* begin\n    {first}");
    for _ in 0..piece.between(1, 2) {
        let (operator, value) = (piece.word("+ - & | ^ << >> >>> <<< *"), piece.sized_expression(1));
        if piece.below(5) == 4 {
            emit!(piece, "  {variable}{};", piece.word("++ --"));
        } else {
            emit!(piece, "  {variable} «{operator}= {value}¦= {variable} {operator} ({value})»;");
        }
    }
    emit!(piece, "end");
}

fn bit_counts(piece: &mut Piece) {
    let operand = piece.operand();
    let bits: Vec<String> = (0..operand.width).map(|at| format!("{operand}[{at}]")).collect();
    emit!(piece, "«¦wire signed [31:0] ones = {};»", bits.join(" + "));
    let count = match piece.below(4) {
        0 => format!("«$countones({operand})¦ones»"),
        1 => format!("«$onehot({operand})¦(ones == 1)»"),
        2 => format!("«$onehot0({operand})¦(ones <= 1)»"),
        _ => format!("«$bits({operand})¦{}»", operand.width),
    };
    let (operator, other) = (piece.word("+ < -"), piece.expression(0));
    piece.show(format!("{count} {operator} {other}"));
}

fn set_membership(piece: &mut Piece) {
    let value = piece.input(4, false);
    let (single, low, high, pattern) = (piece.below(16), piece.below(16), piece.below(16), piece.digits(4, "0 1 ?"));
    let (mask, bits) = (pattern.replace('0', "1").replace('?', "0"), pattern.replace('?', "0"));
    let matches = format!("({value} & 4'b{mask}) == 4'b{bits}");
    piece.show(format!("«{value} ==? 4'b{pattern}¦{matches}»"));
    let twin = format!("{value} == {single} || {value} >= {low} && {value} <= {high} || {matches}");
    piece.show(format!("«{value} inside {{{single}, [{low}:{high}], 4'b{pattern}}}¦{twin}»"));
}

fn streaming(piece: &mut Piece) {
    let (slice, count) = (piece.between(1, 4), piece.between(2, 4));
    let value = piece.input(slice * count, false);
    let slices: Vec<String> = (0..count).map(|at| format!("{value}[{} +: {slice}]", at * slice)).collect();
    piece.show_as(value.width, format!("«{{<<{slice}{{{value}}}}}¦{{{}}}»", slices.join(", ")));
}

fn size_of_select(piece: &mut Piece) {
    let (operand, (select, size)) = (piece.input(6, false), piece.pick(&[("[0]", 1), ("[3:2]", 2), ("[1 +: 3]", 3)]));
    piece.show(format!("«$bits({operand}{select})¦{size}»"));
}
