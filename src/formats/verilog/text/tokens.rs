//! The tokens of all sources, in one list.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::files::{Files, Place};
use super::{keywords, scan};
use crate::formats::netlist::Problem;

/// Some tokens in a row, by their positions.
pub(in crate::formats::verilog) type Span = Range<usize>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formats::verilog) enum Kind {
    /// An identifier. The text of an escaped one has no backslash.
    Name,
    Keyword,
    /// Such as `$past`.
    System,
    Number,
    String,
    Symbol,
    /// `` `default_nettype `` with its argument.
    Directive,
}

pub(in crate::formats::verilog) struct Token {
    pub kind: Kind,
    pub text: Rc<str>,
    pub place: Place,
    /// Whether there is white space before it.
    pub is_spaced: bool,
    /// For an opening bracket the position of the closing one, and the other way round.
    pub(super) partner: Option<u32>,
}

/// One entry between `(*` and `*)`.
pub(in crate::formats::verilog) struct Attribute {
    pub name: String,
    /// With its value, as it was written.
    pub text: String,
}

#[derive(Default)]
pub(in crate::formats::verilog) struct Tokens {
    pub list: Vec<Token>,
    /// By the position of the token that they stand before. They are no tokens themselves.
    pub attributes: FxHashMap<usize, Vec<Attribute>>,
    pub files: Files,
}

impl Tokens {
    pub fn kind(&self, at: usize) -> Option<Kind> {
        self.list.get(at).map(|token| token.kind)
    }

    /// The text of a token that is no name. A name gives an empty text, so `\end ` is never taken for a keyword.
    pub fn word(&self, at: usize) -> &str {
        self.list.get(at).filter(|token| token.kind != Kind::Name).map_or("", |token| &token.text)
    }

    pub fn name(&self, at: usize) -> Option<&str> {
        self.list.get(at).filter(|token| token.kind == Kind::Name).map(|token| &*token.text)
    }

    /// A name that is not a member or a port of something before it.
    pub fn own_name(&self, at: usize) -> Option<&str> {
        self.name(at).filter(|_| !matches!(self.word(at.wrapping_sub(1)), "." | "::"))
    }

    pub fn place(&self, at: usize) -> Place {
        self.list.get(at).or(self.list.last()).map(|token| token.place).unwrap_or_default()
    }

    /// The position after a token, or after all that it encloses if it opens a bracket.
    pub fn after(&self, at: usize) -> usize {
        self.list.get(at).and_then(|token| token.partner).map_or(at, |partner| at.max(partner as usize)) + 1
    }

    /// The position of the token before `at`, or of the opening bracket if that token closes one.
    pub fn before(&self, at: usize) -> usize {
        let last = at.saturating_sub(1);
        self.list.get(last).and_then(|token| token.partner).map_or(last, |partner| last.min(partner as usize))
    }

    /// What the bracket at a position encloses.
    pub fn inside(&self, at: usize) -> Span {
        at + 1..(self.after(at) - 1).max(at + 1)
    }

    /// The positions of a span that are not inside brackets.
    pub fn outermost(&self, span: Span) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(span.start), |&at| Some(self.after(at))).take_while(move |&at| at < span.end)
    }

    /// The first of some words in a span, outside brackets.
    pub fn find(&self, span: Span, words: &[&str]) -> Option<usize> {
        self.outermost(span).find(|&at| words.contains(&self.word(at)))
    }

    /// The first colon in a span that does not belong to a `?`.
    pub fn find_colon(&self, span: Span) -> Option<usize> {
        let mut questions = 0usize;
        for at in self.outermost(span) {
            match self.word(at) {
                "?" => questions += 1,
                ":" if questions == 0 => return Some(at),
                ":" => questions -= 1,
                _ => {}
            }
        }
        None
    }

    /// The parts of a span between some separators.
    pub fn split(&self, span: Span, separators: &[&str]) -> Vec<Span> {
        let (mut parts, mut start) = (Vec::new(), span.start);
        for at in self.outermost(span.clone()).filter(|&at| separators.contains(&self.word(at))) {
            parts.push(start..at);
            start = at + 1;
        }
        parts.push(start..span.end);
        parts
    }

    /// Whether two spans have the same tokens.
    pub fn are_alike(&self, a: Span, b: Span) -> bool {
        self.list[a].iter().map(|token| &token.text).eq(self.list[b].iter().map(|token| &token.text))
    }

    pub fn has_attribute(&self, at: usize, name: &str) -> bool {
        let is_on = |attribute: &Attribute| attribute.name == name && !attribute.text.replace(' ', "").ends_with("=0");
        self.attributes.get(&at).is_some_and(|attributes| attributes.iter().any(is_on))
    }

    /// The file and line of a token.
    pub fn describe(&self, at: usize) -> String {
        self.files.describe(self.place(at))
    }

    pub fn malformed(&self, at: usize, complaint: impl Display) -> Problem {
        self.files.malformed(self.place(at), complaint)
    }

    pub fn unsupported(&self, at: usize, complaint: impl Display) -> Problem {
        self.files.unsupported(self.place(at), complaint)
    }
}

/// A name as it must be written.
pub(in crate::formats::verilog) fn escaped(name: &str) -> Cow<'_, str> {
    if scan::is_identifier(name) && !keywords::is_reserved(name) { name.into() } else { format!("\\{name} ").into() }
}
