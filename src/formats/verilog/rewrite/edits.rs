//! Changes to the tokens, and the text that results.

use bitvec::vec::BitVec;
use rustc_hash::FxHashMap;

use crate::formats::verilog::text::{Kind, Span, Tokens, escaped};

/// The attributes that go to Yosys. Any other either means nothing to it, or changes what the standard says.
const PASSED_ATTRIBUTES: &[&str] = &["allconst", "allseq", "anyconst", "anyseq", "gclk", "init", "mem2reg"];

/// The text for Yosys.
#[derive(Default)]
pub(in crate::formats::verilog) struct Listing {
    pub text: String,
    /// The first token of each line. All tokens of a line have one place in the sources.
    starts: Vec<usize>,
}

impl Listing {
    /// The token that a line starts with. Lines count from 1.
    pub fn token_on(&self, line: usize) -> Option<usize> {
        self.starts.get(line.checked_sub(1)?).copied()
    }
}

/// Text around an expression, kept at its first token and at its last.
struct Wrapping {
    span: Span,
    text: String,
}

pub(super) struct Edits<'a> {
    tokens: &'a Tokens,
    /// From the inside out.
    openings: FxHashMap<usize, Vec<Wrapping>>,
    closings: FxHashMap<usize, Vec<Wrapping>>,
    /// These stand outside all wrappings.
    before: FxHashMap<usize, String>,
    after: FxHashMap<usize, String>,
    instead: FxHashMap<usize, String>,
    is_removed: BitVec,
    is_edited: BitVec,
    starts_line: BitVec,
}

impl<'a> Edits<'a> {
    pub fn new(tokens: &'a Tokens) -> Edits<'a> {
        let none = BitVec::repeat(false, tokens.list.len() + 1);
        let (openings, closings, before, after, instead) = Default::default();
        Edits {
            tokens,
            openings,
            closings,
            before,
            after,
            instead,
            is_removed: none.clone(),
            is_edited: none.clone(),
            starts_line: none,
        }
    }

    /// Of two texts before one token, the later edit comes first. So edits go from the inside out.
    pub fn prepend(&mut self, at: usize, text: &str) {
        self.before.entry(at).or_default().insert_str(0, &format!(" {text} "));
        self.is_edited.set(at, true);
    }

    pub fn append(&mut self, at: usize, text: &str) {
        self.after.entry(at).or_default().push_str(&format!(" {text} "));
        self.is_edited.set(at, true);
    }

    /// Puts text around statements, outside all that has been put there so far.
    pub fn enclose(&mut self, span: Span, opening: &str, closing: &str) {
        self.prepend(span.start, opening);
        self.append(span.end - 1, closing);
    }

    /// Puts text around an expression. Such edits nest as their spans do, in whatever order they are made.
    pub fn wrap(&mut self, span: Span, opening: &str, closing: &str) {
        for (ends, at, text) in [(&mut self.openings, span.start, opening), (&mut self.closings, span.end - 1, closing)]
        {
            let list = ends.entry(at).or_default();
            let place = list.partition_point(|inner| inner.span.len() <= span.len());
            list.insert(place, Wrapping { span: span.clone(), text: format!(" {text} ") });
            self.is_edited.set(at, true);
        }
    }

    /// Takes out the tokens, and the edits made to them so far.
    pub fn remove(&mut self, span: Span) {
        for at in span.clone() {
            if self.is_edited.replace(at, true) {
                for list in [self.openings.get_mut(&at), self.closings.get_mut(&at)].into_iter().flatten() {
                    list.retain(|wrapping| !wrapping.is_inside(&span));
                }
                self.before.remove(&at);
                self.after.remove(&at);
                self.instead.remove(&at);
            }
            self.is_removed.set(at, true);
        }
    }

    pub fn replace(&mut self, span: Span, text: &str) {
        self.remove(span.clone());
        self.instead.insert(span.start, format!(" {text} "));
    }

    /// Replaces one token, and keeps what has been put around it.
    pub fn respell(&mut self, at: usize, text: &str) {
        if self.is_removed[at] {
            return;
        }
        self.is_edited.set(at, true);
        self.instead.insert(at, format!(" {text} "));
    }

    /// What has taken the place of a token.
    pub fn spelling(&self, at: usize) -> Option<&str> {
        self.instead.get(&at).map(String::as_str)
    }

    /// Whether a token has been taken out, or replaced as part of a span.
    pub fn is_removed(&self, at: usize) -> bool {
        self.is_removed[at]
    }

    /// Gives a span lines of its own, so that a line in Yosys's output identifies it.
    pub fn isolate(&mut self, span: Span) {
        self.starts_line.set(span.start, true);
        self.starts_line.set(span.end, true);
    }

    /// The text of a span with its edits, on one line.
    pub fn text(&self, span: Span) -> String {
        let mut text = String::new();
        for at in span.clone() {
            self.write(at, &span, &mut text);
        }
        text.trim_start().to_owned()
    }

    pub fn list(&self, spans: impl Iterator<Item = Span>) -> Listing {
        let mut listing = Listing::default();
        for span in spans {
            for at in span.clone() {
                let is_directive = |at| self.tokens.kind(at) == Some(Kind::Directive);
                let is_elsewhere = at == span.start || self.tokens.place(at) != self.tokens.place(at - 1);
                if is_elsewhere || self.starts_line[at] || is_directive(at) || is_directive(at - 1) {
                    listing.text += if listing.starts.is_empty() { "" } else { "\n" };
                    listing.starts.push(at);
                }
                self.write(at, &span, &mut listing.text);
            }
        }
        listing.text.push('\n');
        listing
    }

    fn write(&self, at: usize, whole: &Span, text: &mut String) {
        let (token, is_edited) = (&self.tokens.list[at], self.is_edited[at]);
        let inside = |wrapping: &&Wrapping| wrapping.is_inside(whole);
        if is_edited {
            text.push(' ');
            *text += self.before.get(&at).map_or("", String::as_str);
            text.extend(self.openings.get(&at).into_iter().flatten().filter(inside).rev().map(|own| &*own.text));
        }
        if let Some(instead) = is_edited.then(|| self.spelling(at)).flatten() {
            *text += instead;
        } else if !self.is_removed[at] {
            let attributes = self.tokens.attributes.get(&at).into_iter().flatten();
            for attribute in attributes.filter(|attribute| PASSED_ATTRIBUTES.contains(&&*attribute.name)) {
                *text += &format!(" (* {} *) ", attribute.text);
            }
            // An escaped name that needs no escape loses it, and with it what set it apart from a keyword before it.
            let is_name = token.kind == Kind::Name;
            if token.is_spaced || (is_name && text.ends_with(|c: char| c.is_ascii_alphanumeric())) {
                text.push(' ');
            }
            *text += &if is_name { escaped(&token.text) } else { (*token.text).into() };
        }
        if is_edited {
            text.extend(self.closings.get(&at).into_iter().flatten().filter(inside).map(|own| &*own.text));
            *text += self.after.get(&at).map_or("", String::as_str);
        }
    }
}

impl Wrapping {
    fn is_inside(&self, span: &Span) -> bool {
        span.start <= self.span.start && self.span.end <= span.end
    }
}
