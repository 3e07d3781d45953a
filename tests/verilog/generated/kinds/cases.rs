//! Case statements, whose items may overlap, have wildcards, and differ in width and sign.

use super::{Kind, ReadBy, system_verilog, verilog};
use crate::generated::piece::{Piece, emit};

pub const KINDS: &[Kind] = &[
    verilog("case of mixed widths", ReadBy::All, mixed_widths),
    verilog("case of variable items", ReadBy::All, variable_items),
    verilog("case of constant expressions", ReadBy::All, folded_items),
    verilog("casez", ReadBy::All, |piece| patterns(piece, "casez", "0 1 ? z")),
    verilog("casex", ReadBy::All, |piece| patterns(piece, "casex", "0 1 ? x z")),
    verilog("wildcards beside a variable", ReadBy::ReadVerilog, partly_variable),
    verilog("wildcard in a plain case", ReadBy::Any, |piece| patterns(piece, "case", "0 1 0 1 ? x z")),
    verilog("x in a casez", ReadBy::Any, |piece| patterns(piece, "casez", "0 1 ? x")),
    verilog("wildcard in a parameter", ReadBy::Any, wildcard_parameter),
    verilog("case of a constant", ReadBy::Current, constant_subject),
    verilog("parallel_case", ReadBy::All, |piece| one_hot(piece, &["«(* parallel_case *)¦»"], true)),
    verilog("full_case", ReadBy::All, |piece| one_hot(piece, &["«(* full_case *)¦»"], true)),
    system_verilog("unique case", ReadBy::All, |piece| one_hot(piece, &["«unique¦»", "«unique0¦»"], false)),
    system_verilog("priority case", ReadBy::All, |piece| one_hot(piece, &["«priority¦»"], false)),
    system_verilog("unique if", ReadBy::Current, unique_if),
    system_verilog("case inside", ReadBy::Slang, inside),
];

/// Each arm gives its own number. A default may stand anywhere, or be an assignment before the statement.
fn write(piece: &mut Piece, head: &str, items: &[String]) {
    let mut arms: Vec<String> = items.iter().zip(1..).map(|(item, number)| format!("{item}: r = {number};")).collect();
    if piece.flip() {
        let place = arms.len() - piece.below(arms.len() + 1);
        arms.insert(place, "default: r = 14;".to_owned());
    }
    let wake = piece.input(1, false);
    emit!(piece, "reg [3:0] r;\n  always @* begin\n    r = {{{wake}, 3'd7}};\n    {head}");
    emit!(piece, "    {}\n    endcase\n  end", arms.join("\n      "));
    piece.show_as(4, "r");
}

fn items(piece: &mut Piece, item: impl Fn(&mut Piece) -> String) -> Vec<String> {
    let list = |piece: &mut Piece| if piece.below(4) == 3 { item(piece) + ", " + &item(piece) } else { item(piece) };
    (0..piece.between(1, 5)).map(|_| list(piece)).collect()
}

fn mixed_widths(piece: &mut Piece) {
    piece.operands(2);
    let (subject, items) = (piece.expression(1), items(piece, Piece::constant));
    write(piece, &format!("case ({subject})"), &items);
}

fn variable_items(piece: &mut Piece) {
    piece.operands(2);
    let (keyword, subject) = (piece.word("case casez casex"), piece.expression(1));
    let items = items(piece, |piece| piece.expression(1));
    write(piece, &format!("{keyword} ({subject})"), &items);
}

fn pattern(piece: &mut Piece, digits: &'static str) -> String {
    let (width, sign) = (piece.pick(&[3, 3, 2, 4]), piece.pick(&["", "", "s"]));
    // With fewer digits than its width, a number repeats a leading wildcard.
    let written = width - piece.below(2);
    format!("{width}'{sign}b{}", piece.digits(written, digits))
}

fn patterns(piece: &mut Piece, keyword: &str, digits: &'static str) {
    let is_signed = piece.flip();
    let (subject, items) = (piece.input(3, is_signed), items(piece, |piece| pattern(piece, digits)));
    write(piece, &format!("{keyword} ({subject})"), &items);
}

fn wildcard_parameter(piece: &mut Piece) {
    let (subject, keyword) = (piece.input(3, false), piece.word("casez casex case"));
    let pattern = piece.digits(2, "? 0 1 x z");
    emit!(piece, "localparam [1:0] K = 2'b{pattern};");
    let item = piece.pick(&["K", "{1'b1, K}", "{K, 1'b?}", "{3{1'b?}}"]);
    write(piece, &format!("{keyword} ({subject})"), &[item.to_owned()]);
}

fn constant_subject(piece: &mut Piece) {
    let (keyword, digits) = piece.pick(&[("case", "0 1"), ("casez", "0 1 ?"), ("casex", "0 1 x")]);
    let (subject, items) = (pattern(piece, "0 1"), items(piece, |piece| pattern(piece, digits)));
    write(piece, &format!("{keyword} ({subject})"), &items);
}

/// Several items may match, or none. An attribute leaves the value open then, and a keyword does not.
fn one_hot(piece: &mut Piece, qualifiers: &[&str], is_open: bool) {
    let (qualifier, subject) = (piece.pick(qualifiers), piece.input(3, false));
    piece.is_open = is_open;
    if piece.flip() {
        let items = items(piece, |piece| format!("{subject}[{}]", piece.below(3)));
        write(piece, &format!("{qualifier} case (1'b1)"), &items);
    } else {
        let items = items(piece, |piece| format!("3'b{}", piece.digits(3, "0 1 ?")));
        write(piece, &format!("{qualifier} casez ({subject})"), &items);
    }
}

fn unique_if(piece: &mut Piece) {
    let (qualifier, bits) = (piece.word("unique priority unique0"), piece.input(2, false));
    let otherwise = piece.pick(&["", " else r = 3;"]);
    emit!(piece, "logic [1:0] r;\n  always_comb begin\n    r = 0;");
    emit!(piece, "  «{qualifier}¦» if ({bits} > 1) r = 1; else if ({bits} & 1) r = 2;{otherwise}\n  end");
    piece.show_as(2, "r");
}

fn inside(piece: &mut Piece) {
    let subject = piece.input(4, false);
    let items = items(piece, |piece| {
        let (low, high) = (piece.below(16), piece.below(16));
        format!("«[{low}:{high}]¦{subject} >= {low} && {subject} <= {high}»")
    });
    write(piece, &format!("case «({subject}) inside¦(1'b1)»"), &items);
}

fn folded_items(piece: &mut Piece) {
    let (subject, items) = (piece.input(5, false), items(piece, Piece::widening_expression));
    write(piece, &format!("case ({subject})"), &items);
}

fn partly_variable(piece: &mut Piece) {
    let (subject, other) = (piece.input(3, false), piece.input(1, false));
    let items = items(piece, |piece| format!("{{{other}, 2'b{}}}", piece.digits(2, "? 0 1")));
    write(piece, &format!("casez ({subject})"), &items);
}
