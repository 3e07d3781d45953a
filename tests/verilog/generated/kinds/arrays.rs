//! Vectors, memories and packed arrays, with ranges in both directions and indices that may lie beyond them.
//!
//! A read beyond a range gives `x`, and a write there does nothing. Icarus 11 does not always keep to that, so the
//! simulator's text holds each array as one plain vector, and tests each index itself.

use std::fmt;

use super::{Kind, ReadBy, system_verilog, verilog};
use crate::generated::piece::{Piece, emit};

pub const KINDS: &[Kind] = &[
    verilog("vector read", ReadBy::All, vector_read),
    verilog("vector write", ReadBy::All, vector_write),
    system_verilog("expression into a variable select", ReadBy::All, expression_into_select),
    verilog("variable select in a concatenation", ReadBy::Slang, select_in_concatenation),
    verilog("expression as an index", ReadBy::All, expression_as_index),
    verilog("constant select", ReadBy::All, constant_select),
    verilog("memory", ReadBy::All, |piece| memory(piece, 1, Reach::Within)),
    verilog("memory beyond its range", ReadBy::All, |piece| memory(piece, 1, Reach::Beyond)),
    verilog("memory with a signed index", ReadBy::All, |piece| memory(piece, 1, Reach::Signed)),
    verilog("memory with a negative range", ReadBy::Slang, |piece| memory(piece, 1, Reach::Negative)),
    verilog("two dimensions", ReadBy::All, |piece| memory(piece, 2, Reach::Within)),
    verilog("two dimensions beyond a range", ReadBy::Slang, |piece| memory(piece, 2, Reach::Beyond)),
    system_verilog("three dimensions", ReadBy::Current, |piece| memory(piece, 3, Reach::Within)),
    verilog("array of nets", ReadBy::All, nets),
    verilog("part of a word", ReadBy::All, |piece| part_of_word(piece, true)),
    verilog("part of a word of any range", ReadBy::Slang, |piece| part_of_word(piece, false)),
    system_verilog("packed array", ReadBy::Current, |piece| packed(piece, Reach::Within)),
    system_verilog("packed array beyond a range", ReadBy::Slang, |piece| packed(piece, Reach::Beyond)),
    system_verilog("array queries", ReadBy::Current, queries),
    system_verilog("assignment pattern", ReadBy::Slang, pattern),
];

#[derive(Clone, Copy)]
struct Range {
    low: isize,
    size: usize,
    is_ascending: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Within,
    Beyond,
    /// Beyond, and also below 0.
    Signed,
    /// The range itself goes below 0.
    Negative,
}

impl Range {
    fn new(piece: &mut Piece, sizes: &[usize], reach: Reach) -> Range {
        let low = piece.pick(if reach == Reach::Negative { &[-2, -1][..] } else { &[0, 0, 1, 2] });
        Range { low, size: piece.pick(sizes), is_ascending: piece.flip() }
    }

    fn high(self) -> isize {
        self.low + self.size as isize - 1
    }

    /// A new net that indexes it.
    fn index(self, piece: &mut Piece, reach: Reach) -> String {
        let width = piece.pick(&[3, 2, 4]);
        let input = piece.input(width, matches!(reach, Reach::Signed | Reach::Negative));
        if reach != Reach::Within {
            return input.name;
        }
        let index = piece.name("index");
        emit!(piece, "wire [3:0] {index} = {input} < {} ? {input} + {1} : {1};", self.size, self.low);
        index
    }

    fn holds(self, index: &str) -> String {
        format!("{index} + 0 >= {} && {index} + 0 <= {}", self.low, self.high())
    }

    /// How far an element is from the right end.
    fn place(self, index: &str) -> String {
        if self.is_ascending { format!("({} - {index})", self.high()) } else { format!("({index} - ({}))", self.low) }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (left, right) = if self.is_ascending { (self.low, self.high()) } else { (self.high(), self.low) };
        write!(f, "[{left}:{right}]")
    }
}

/// An element of an array at new indices.
struct Element {
    /// Such as `[a1][a2]`.
    indices: String,
    is_there: String,
    /// The select that finds it in the simulator's vector.
    slice: String,
}

impl Element {
    fn new(piece: &mut Piece, ranges: &[Range], width: usize, reach: Reach) -> Element {
        let (mut indices, mut tests, mut place) = (String::new(), Vec::new(), "0".to_owned());
        for range in ranges {
            let index = range.index(piece, reach);
            indices += &format!("[{index}]");
            tests.push(range.holds(&index));
            place = format!("({place} * {} + {})", range.size, range.place(&index));
        }
        Element { indices, is_there: tests.join(" && "), slice: format!("[{place} * {width} +: {width}]") }
    }
}

/// A select of a vector at a new index, and the index of each of its bits from the right.
fn select(piece: &mut Piece, range: Range, reach: Reach) -> (String, Vec<String>) {
    let (index, width) = (range.index(piece, reach), piece.between(1, 3));
    let base = piece.name("base");
    emit!(piece, "«¦wire signed [31:0] {base} = {index};»");
    let (select, lowest) = match piece.below(3) {
        0 => return (format!("[{index}]"), vec![base]),
        1 => (format!("[{index} +: {width}]"), 0),
        _ => (format!("[{index} -: {width}]"), 1 - width as isize),
    };
    let mut bits: Vec<String> = (0..width as isize).map(|at| format!("({base} + ({}))", lowest + at)).collect();
    if range.is_ascending {
        bits.reverse();
    }
    (select, bits)
}

fn read_bits(vector: &str, range: Range, bits: &[String]) -> String {
    let read = |bit: &String| format!("{} ? {vector}[{}] : 1'bx", range.holds(bit), range.place(bit));
    format!("{{{}}}", bits.iter().rev().map(read).collect::<Vec<_>>().join(", "))
}

fn write_bits(vector: &str, range: Range, bits: &[String], operator: &str, data: &str) -> String {
    let write = |(at, bit): (usize, &String)| {
        format!("if ({}) {vector}[{}] {operator} {data}[{at}]; ", range.holds(bit), range.place(bit))
    };
    format!("begin {}end", bits.iter().enumerate().map(write).collect::<String>())
}

fn vector_read(piece: &mut Piece) {
    let reach = piece.pick(&[Reach::Beyond, Reach::Signed, Reach::Negative]);
    let range = Range::new(piece, &[4, 6, 8], reach);
    let (value, (select, bits)) = (piece.input(range.size, false), select(piece, range, reach));
    piece.shows_unknowns = true;
    emit!(piece, "wire {range} v = {value};");
    piece.show_as(4, format!("«v{select}¦{}»", read_bits(&value.name, range, &bits)));
}

fn vector_write(piece: &mut Piece) {
    let reach = piece.pick(&[Reach::Beyond, Reach::Signed, Reach::Negative]);
    let range = Range::new(piece, &[4, 6, 8], reach);
    let (value, data, (select, bits)) =
        (piece.input(range.size, false), piece.input(3, false), select(piece, range, reach));
    let (event, operator) = piece.pick(&[("*", "="), ("(posedge clk)", "<=")]);
    let twin = write_bits("v", range, &bits, operator, &data.name);
    emit!(piece, "reg «{range}¦{}» v;", value.shape());
    emit!(piece, "always @{event} begin v {operator} {value}; «v{select} {operator} {data};¦{twin}» end");
    piece.show("v");
}

fn constant_select(piece: &mut Piece) {
    let reach = piece.pick(&[Reach::Within, Reach::Negative]);
    let range = Range::new(piece, &[4, 6, 8], reach);
    let value = if piece.flip() { piece.input(8, false).name } else { piece.below(256).to_string() };
    emit!(piece, "{} {range} v = {value};", if piece.inputs.is_empty() { "localparam" } else { "wire" });
    let start = piece.below(range.size);
    let size = piece.between(1, range.size - start);
    let part = Range { low: range.low + start as isize, size, ..range };
    let select = match piece.below(4) {
        0 => return piece.show(format!("«v[{}]¦(v >> {}) & 1'b1»", part.low, range.place(&format!("({})", part.low)))),
        1 => part.to_string(),
        2 => format!("[{} +: {size}]", part.low),
        _ => format!("[{} -: {size}]", part.high()),
    };
    let right = if range.is_ascending { part.high() } else { part.low };
    piece.show(format!("«v{select}¦(v >> {}) & {{{size}{{1'b1}}}}»", range.place(&format!("({right})"))));
}

/// Every element's indices, from the right end on.
fn all_indices(ranges: &[Range]) -> Vec<String> {
    let Some((outer, inner)) = ranges.split_first() else { return vec![String::new()] };
    let mut all = Vec::new();
    for place in 0..outer.size as isize {
        let index = if outer.is_ascending { outer.high() - place } else { outer.low + place };
        all.extend(all_indices(inner).iter().map(|rest| format!("[{index}]{rest}")));
    }
    all
}

/// It is written on the clock, or filled anew by a block without one, which makes Yosys take it apart into registers.
fn memory(piece: &mut Piece, dimensions: usize, reach: Reach) {
    let sizes = [&[4, 3, 5, 8][..], &[2, 3, 4], &[2, 3]][dimensions - 1];
    let ranges: Vec<Range> = (0..dimensions).map(|_| Range::new(piece, sizes, reach)).collect();
    let (all, data) = (all_indices(&ranges), piece.input(3, false));
    let (written, read) = (Element::new(piece, &ranges, 3, reach), Element::new(piece, &ranges, 3, reach));
    let shape: String = ranges.iter().map(Range::to_string).collect();
    emit!(piece, "«reg [2:0] m {shape};¦reg [{}:0] m;»", all.len() * 3 - 1);
    let word = |place: usize| format!("m«{}¦[{} +: 3]»", all[place], place * 3);
    let fill: String = (0..all.len()).map(|place| format!("{} = {}; ", word(place), place % 7)).collect();
    let write = format!("«m{}¦if ({}) m{}»", written.indices, written.is_there, written.slice);
    if piece.flip() {
        emit!(piece, "always @* begin {fill}{write} = {data}; end");
    } else {
        emit!(piece, "initial begin {fill}end\n  always @(posedge clk) {write} <= {data};");
    }
    piece.shows_unknowns = true;
    piece.show_as(all.len() * 3, format!("{{{}}}", (0..all.len()).rev().map(word).collect::<Vec<_>>().join(", ")));
    piece.show_as(3, format!("«m{}¦{} ? m{} : 3'bx»", read.indices, read.is_there, read.slice));
}

fn nets(piece: &mut Piece) {
    piece.operands(2);
    let (range, word) = (Range::new(piece, &[2, 3, 4], Reach::Within), piece.variable("w"));
    emit!(piece, "wire {} {range};", word.declared());
    for index in all_indices(&[range]) {
        emit!(piece, "assign {word}{index} = {};", piece.expression(1));
    }
    let index = if piece.flip() { range.low.to_string() } else { range.index(piece, Reach::Within) };
    let (operator, other) = (piece.word("+ < >>>"), piece.expression(0));
    emit!(piece, "«¦wire {} word = {word}[{index}];»", word.shape());
    piece.show(format!("«{word}[{index}]¦word» {operator} {other}"));
}

fn part_of_word(piece: &mut Piece, ends_in_zero: bool) {
    let range = Range::new(piece, &[6, 8], Reach::Within);
    let range = if ends_in_zero { Range { low: 0, is_ascending: false, ..range } } else { range };
    let (address, data) = (piece.input(1, false), piece.input(3, false));
    let (mut written, mut written_bits) = select(piece, range, Reach::Within);
    // `read_verilog` is not given a part that may start below bit 0, so only the other kind writes one.
    if ends_in_zero && written.contains("-:") {
        (written, written_bits) = ("[1 -: 2]".to_owned(), vec!["0".to_owned(), "1".to_owned()]);
    }
    let (read, read_from) = select(piece, range, Reach::Within);
    let [first, second] = ["m0", "m1"].map(|word| write_bits(word, range, &written_bits, "<=", &data.name));
    emit!(piece, "«reg {range} m [0:1];¦reg [{}:0] m0, m1;»", range.size - 1);
    emit!(piece, "initial begin «m[0]¦m0» = 5; «m[1]¦m1» = 9; end");
    emit!(piece, "always @(posedge clk) «m[{address}]{written} <= {data};¦if ({address}) {second} else {first}»");
    piece.show("«m[0]¦m0»");
    piece.show(format!("«m[1]{read}¦{}»", read_bits("m1", range, &read_from)));
}

fn packed(piece: &mut Piece, reach: Reach) {
    let ranges = [Range::new(piece, &[2, 3, 4], reach), Range::new(piece, &[2, 3, 4], reach)];
    let (given, width) = if piece.flip() { (&ranges[..], 1) } else { (&ranges[..1], ranges[1].size) };
    let (value, data) = (piece.input(ranges[0].size * ranges[1].size, false), piece.input(width, false));
    let (written, read) = (Element::new(piece, given, width, reach), Element::new(piece, given, width, reach));
    let [outer, inner] = ranges;
    if piece.flip() {
        emit!(piece, "«typedef logic {inner} row;\n  row {outer} v;¦reg {} v;»", value.shape());
    } else {
        emit!(piece, "«logic {outer}{inner}¦reg {}» v;", value.shape());
    }
    let write = format!("«v{}¦if ({}) v{}»", written.indices, written.is_there, written.slice);
    emit!(piece, "always @* begin v = {value}; {write} = {data}; end");
    piece.shows_unknowns = true;
    piece.show_as(value.width, "v");
    piece.show_as(width, format!("«v{}¦{} ? v{} : 'bx»", read.indices, read.is_there, read.slice));
}

fn queries(piece: &mut Piece) {
    let [word, array] = [(); 2].map(|()| Range::new(piece, &[2, 3, 5], Reach::Within));
    emit!(piece, "logic {word} m {array};");
    let (subject, range) = piece.pick(&[("m", array), ("m, 1", array), ("m, 2", word), ("m[2]", word)]);
    let (left, right) = if range.is_ascending { (range.low, range.high()) } else { (range.high(), range.low) };
    let answers =
        [("size", range.size as isize), ("left", left), ("right", right), ("low", range.low), ("high", range.high())];
    let (query, answer) = piece.pick(&answers);
    let subject = subject.replace("[2]", &format!("[{}]", array.low));
    piece.show(format!("«${query}({subject})¦{answer}»"));
}

fn pattern(piece: &mut Piece) {
    piece.operands(2);
    let (range, values) = (Range::new(piece, &[3], Reach::Within), [(); 3].map(|()| piece.expression(1)));
    emit!(piece, "wire [5:0] m {range};\n  «assign m = '{{{}}};¦»", values.join(", "));
    for (index, value) in all_indices(&[range]).iter().zip(values.iter().rev()) {
        emit!(piece, "«¦assign m{index} = {value};»");
        piece.show(format!("m{index}"));
    }
}

fn expression_into_select(piece: &mut Piece) {
    piece.operands(2);
    let (index, value) =
        (piece.input(2, false), if piece.below(4) == 3 { "'1".to_owned() } else { piece.expression(2) });
    emit!(piece, "reg [7:0] v;\n  always @* begin v = 0; v[{index} +: 5] = {value}; end");
    piece.show("v");
}

fn select_in_concatenation(piece: &mut Piece) {
    let (index, value) = (piece.input(2, false), piece.input(2, false));
    emit!(piece, "reg [3:0] v;\n  reg c;\n  always @* begin v = 0; {{c, v[{index}]}} = {value}; end");
    piece.show("{c, v}");
}

/// An index is worked out at its own width, which is two bits here.
fn expression_as_index(piece: &mut Piece) {
    let [one, other] = [(); 2].map(|()| piece.input(2, false));
    let index = piece.pick(&[format!("~{one}"), format!("{one} + {other}"), format!("{one} - 1'b1")]);
    let (shape, row) = piece.pick(&[("[0:7]", ""), ("[0:1][0:7]", "[0]")]);
    let block = piece.pick(&["initial", "always @*"]);
    let wake = if block == "initial" { "0".to_owned() } else { other.name };
    emit!(piece, "reg [2:0] m {shape};\n  integer i;\n  {block} for (i = 0; i < 8; i = i + 1) m{row}[i] = i ^ {wake};");
    emit!(piece, "«¦wire [1:0] index = {index};»");
    piece.show(format!("«m{row}[{index}]¦index ^ {wake}»"));
}
