//! Declarations of nets, variables, ports, parameters and types.

use rustc_hash::FxHashMap;

use crate::formats::verilog::text::{Span, Tokens};

/// The words that a declaration can start with, besides the name of a type.
const FIRST_WORDS: &[&str] = &[
    "automatic",
    "bit",
    "byte",
    "const",
    "enum",
    "event",
    "genvar",
    "inout",
    "input",
    "int",
    "integer",
    "localparam",
    "logic",
    "longint",
    "output",
    "parameter",
    "rand",
    "real",
    "realtime",
    "ref",
    "reg",
    "shortint",
    "shortreal",
    "static",
    "string",
    "struct",
    "supply0",
    "supply1",
    "time",
    "tri",
    "tri0",
    "tri1",
    "triand",
    "trior",
    "trireg",
    "typedef",
    "union",
    "uwire",
    "var",
    "wand",
    "wire",
    "wor",
];

/// One declared name.
#[derive(Clone)]
pub(in crate::formats::verilog) struct Declaration {
    pub name: usize,
    /// All before the first name of its statement, such as `input wire signed [3:0]`.
    pub head: Span,
    /// The positions of the opening brackets of its dimensions.
    pub packed: Vec<usize>,
    pub unpacked: Vec<usize>,
    /// The position of the semicolon that ends its statement, or the header that it is in.
    pub end: usize,
    /// The block, function or module in which it can be used.
    pub visible: Span,
    pub scope: usize,
    /// Whether it stands between `#(` and `)`, where `parameter` may be left out.
    pub is_in_parameter_list: bool,
    /// Whether it is inside a procedure.
    pub is_local: bool,
}

impl Declaration {
    /// Whether one of some words is in its head.
    pub fn has(&self, tokens: &Tokens, words: &[&str]) -> bool {
        tokens.find(self.head.clone(), words).is_some()
    }

    /// The name of its type, if that is not built in.
    pub fn type_name<'t>(&self, tokens: &'t Tokens) -> Option<&'t str> {
        if self.has(tokens, &["enum", "struct", "union"]) {
            return None;
        }
        let is_type = |&at: &usize| tokens.word(at + 1) != "::" && tokens.word(at.wrapping_sub(1)) != "#";
        tokens.outermost(self.head.clone()).filter(is_type).find_map(|at| tokens.name(at))
    }

    /// Whether it is a net or a variable, and no constant or type.
    pub fn is_signal(&self, tokens: &Tokens) -> bool {
        let others = ["parameter", "localparam", "typedef", "type", "genvar", "real", "realtime", "string", "event"];
        !self.is_in_parameter_list && !self.has(tokens, &others)
    }

    /// Whether an instance can set it.
    pub fn is_parameter(&self, tokens: &Tokens) -> bool {
        let is_parameter = self.is_in_parameter_list || self.has(tokens, &["parameter"]);
        is_parameter && self.scope == 0 && !self.is_local && !self.has(tokens, &["localparam"])
    }

    /// The expression after its `=`.
    pub fn value(&self, tokens: &Tokens) -> Option<Span> {
        let equals = self.unpacked.last().map_or(self.name + 1, |&last| tokens.after(last));
        let end = || tokens.find(equals..self.end, &[",", ")"]).unwrap_or(self.end);
        (tokens.word(equals) == "=").then(|| equals + 1..end())
    }
}

/// The declarations of a unit, by name.
pub(in crate::formats::verilog) struct Names<'a>(FxHashMap<&'a str, Vec<&'a Declaration>>);

impl<'a> Names<'a> {
    pub fn new(tokens: &'a Tokens, declarations: impl IntoIterator<Item = &'a Declaration>) -> Names<'a> {
        let mut names: FxHashMap<&str, Vec<&Declaration>> = FxHashMap::default();
        for declaration in declarations {
            names.entry(&tokens.list[declaration.name].text).or_default().push(declaration);
        }
        Names(names)
    }

    pub fn all(&self, name: &str) -> &[&'a Declaration] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    /// What a name means at a position. Of `output q; reg q;` it is the second, which has the type.
    pub fn find(&self, name: &str, at: usize) -> Option<&'a Declaration> {
        self.all(name).iter().rev().copied().filter(|own| own.visible.contains(&at)).min_by_key(|own| own.visible.len())
    }
}

/// Whether the statement at a position declares something.
pub(super) fn starts_at(tokens: &Tokens, at: usize) -> bool {
    if tokens.name(at).is_none() {
        return FIRST_WORDS.contains(&tokens.word(at));
    }
    let mut next = if tokens.word(at + 1) == "::" { at + 3 } else { at + 1 };
    while tokens.word(next) == "[" {
        next = tokens.after(next);
    }
    tokens.name(next).is_some()
}

/// The names in a list such as `input [3:0] a, b = 0, output y`. They take all but their name and type from `like`.
pub(super) fn list(tokens: &Tokens, span: Span, like: &Declaration) -> Vec<Declaration> {
    let (mut declarations, mut head) = (Vec::new(), span.start..span.start);
    for part in tokens.split(span, &[","]) {
        let end = tokens.find(part.clone(), &["="]).unwrap_or(part.end);
        let (after_name, unpacked) = dimensions_before(tokens, part.start..end);
        let name = after_name.wrapping_sub(1);
        if after_name <= part.start || tokens.name(name).is_none() {
            continue;
        }
        if name > part.start {
            head = part.start..name;
        }
        let (_, packed) = dimensions_before(tokens, head.clone());
        declarations.push(Declaration { name, head: head.clone(), packed, unpacked, ..like.clone() });
    }
    declarations
}

/// Where the brackets at the end of a span start, and the position of each.
fn dimensions_before(tokens: &Tokens, span: Span) -> (usize, Vec<usize>) {
    let (mut end, mut dimensions) = (span.end, Vec::new());
    while end > span.start && tokens.word(end - 1) == "]" {
        end = tokens.before(end);
        dimensions.insert(0, end);
    }
    (end, dimensions)
}
