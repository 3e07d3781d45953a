//! Splitting preprocessed text into tokens.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::files::Place;
use super::preprocessor::{Expanded, TRANSLATE_OFF, TRANSLATE_ON};
use super::tokens::{Attribute, Kind, Token, Tokens};
use super::{keywords, scan};
use crate::formats::netlist::Problem;

/// The longer of two comes first.
const OPERATORS: &[&str] = &[
    "<<<=", ">>>=", "<<<", ">>>", "<<=", ">>=", "===", "!==", "==?", "!=?", "|->", "|=>", "#-#", "#=#", "<->", "<<",
    ">>", "<=", ">=", "==", "!=", "&&", "||", "**", "++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "+:",
    "-:", "::", "##", "->", ".*", "'{",
];

/// Whose keywords a source has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats::verilog) enum Language {
    /// Verilog, in which `logic` and `bit` are names. Assertions are still known.
    Verilog,
    SystemVerilog,
}

#[derive(Default)]
pub(in crate::formats::verilog) struct Lexer {
    /// Whether code between `translate_off` and `translate_on` is left out, as synthesis does.
    heeds_translate_off: bool,
    /// Where such code starts.
    pub translate_offs: Vec<Place>,
    /// The words of the code that was left out so.
    pub skipped_words: FxHashSet<String>,
    texts: FxHashSet<Rc<str>>,
}

impl Lexer {
    pub fn new(heeds_translate_off: bool) -> Lexer {
        Lexer { heeds_translate_off, ..Lexer::default() }
    }

    /// Adds the tokens of a source. Returns whether any word of it means something else in the other language.
    pub fn read(&mut self, source: &Expanded, language: Language, tokens: &mut Tokens) -> Result<bool, Problem> {
        let (mut rest, mut line, mut is_off) = (source.text.as_str(), 0, false);
        let (mut open, mut depends_on_language) = (Vec::new(), false);
        let mut is_spaced = true;
        while let Some(first) = rest.chars().next() {
            let place = source.places[line];
            let (kind, length) = match first {
                TRANSLATE_OFF | TRANSLATE_ON => {
                    if first == TRANSLATE_OFF {
                        self.translate_offs.push(place);
                    }
                    is_off = first == TRANSLATE_OFF && self.heeds_translate_off;
                    (None, first.len_utf8())
                }
                _ if scan::is_blank(first) => (None, first.len_utf8()),
                _ if is_off => {
                    let piece = scan::piece(rest);
                    self.skipped_words.insert(piece.trim_start_matches('\\').to_owned());
                    (None, piece.len())
                }
                '(' if is_attribute(rest) => (None, read_attributes(rest, place, tokens)?),
                _ => {
                    let (kind, length) = classify(rest).map_err(|cause| tokens.files.malformed(place, cause))?;
                    (Some(kind), length)
                }
            };
            let (text, after) = rest.split_at(length);
            if let Some(mut kind) = kind {
                if kind == Kind::Name && keywords::is_in_verilog(text) {
                    kind = Kind::Keyword;
                } else if kind == Kind::Name && keywords::is_new_in_system_verilog(text) {
                    let is_always_keyword = is_part_of_assertion(text, after, tokens);
                    depends_on_language |= !is_always_keyword;
                    if is_always_keyword || language == Language::SystemVerilog {
                        kind = Kind::Keyword;
                    }
                }
                let text = self.spelling(kind, text);
                tokens.list.push(Token { kind, text, place, is_spaced, partner: None });
                pair_bracket(tokens, &mut open)?;
            }
            line += text.bytes().filter(|&byte| byte == b'\n').count();
            (rest, is_spaced) = (after, kind.is_none());
        }
        if let Some(&start) = self.translate_offs.last().filter(|_| is_off) {
            return Err(tokens.files.malformed(start, "this translate_off has no translate_on"));
        }
        match open.pop() {
            Some(at) => Err(tokens.malformed(at, format!("syntax error: this {} is not closed", tokens.word(at)))),
            None => Ok(depends_on_language),
        }
    }

    /// Equal texts share their memory, as a netlist repeats few names very often.
    fn spelling(&mut self, kind: Kind, text: &str) -> Rc<str> {
        let joined: String;
        let text = match kind {
            Kind::Name => text.strip_prefix('\\').unwrap_or(text),
            Kind::Number if text.contains(scan::is_blank) => {
                joined = text.split(scan::is_blank).collect();
                &joined
            }
            _ => text,
        };
        if let Some(known) = self.texts.get(text) {
            return Rc::clone(known);
        }
        let new: Rc<str> = text.into();
        self.texts.insert(Rc::clone(&new));
        new
    }
}

/// The kind and the length of the token at the start. Keywords are still names here.
fn classify(text: &str) -> Result<(Kind, usize), String> {
    let first = text.chars().next().unwrap_or_default();
    Ok(match first {
        '\\' if scan::escaped_name(text).len() > 1 => (Kind::Name, scan::escaped_name(text).len()),
        '"' => (Kind::String, scan::string(text).ok_or("syntax error: this string has no end")?.len()),
        '$' => (Kind::System, scan::word(text).len()),
        '`' => {
            let (directive, rest) = text.split_once(' ').unwrap_or((text, ""));
            (Kind::Directive, text.len().min(directive.len() + 1 + scan::word(rest).len()))
        }
        '0'..='9' => (Kind::Number, number(text)),
        '\'' if based_digits(text) > 0 => (Kind::Number, based_digits(text)),
        '\'' if matches!(scan::word(&text[1..]), "0" | "1" | "x" | "X" | "z" | "Z") => (Kind::Number, 2),
        _ if first.is_ascii_alphabetic() || first == '_' => (Kind::Name, scan::word(text).len()),
        '(' | ')' | ',' | ';' | '[' | ']' => (Kind::Symbol, 1),
        _ if first.is_ascii_punctuation() && first != '\\' => {
            (Kind::Symbol, OPERATORS.iter().find(|operator| text.starts_with(*operator)).map_or(1, |found| found.len()))
        }
        _ => return Err(format!("syntax error: the character {first:?} can only stand in a comment or a string")),
    })
}

/// The length of a number that starts with a digit, such as `8'hff`, `1.5e-3` or `10ns`.
fn number(text: &str) -> usize {
    let mut length = scan::word(text).len();
    let is_digit_at = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    if text[length..].starts_with('.') && is_digit_at(length + 1) {
        length += 1 + scan::word(&text[length + 1..]).len();
    }
    if text[..length].ends_with(['e', 'E']) && text[length..].starts_with(['+', '-']) && is_digit_at(length + 1) {
        length += 1 + scan::word(&text[length + 1..]).len();
    }
    let after = text[length..].trim_start_matches(scan::is_blank);
    match based_digits(after) {
        0 => length,
        digits => text.len() - after.len() + digits,
    }
}

/// The length of a base with its digits, such as `'sh ff`, or 0.
fn based_digits(text: &str) -> usize {
    let Some(after_quote) = text.strip_prefix('\'') else { return 0 };
    let base = after_quote.strip_prefix(['s', 'S']).unwrap_or(after_quote);
    let Some(after_base) = base.strip_prefix(['b', 'B', 'o', 'O', 'd', 'D', 'h', 'H']) else { return 0 };
    let digits = after_base.trim_start_matches(scan::is_blank);
    let is_decimal = base.starts_with(['d', 'D']) && digits.starts_with(|c: char| c.is_ascii_digit());
    let is_digit = |c: char| match is_decimal {
        true => c.is_ascii_digit() || c == '_',
        false => c.is_ascii_hexdigit() || "xXzZ?_".contains(c),
    };
    text.len() - digits.trim_start_matches(is_digit).len()
}

/// Formal tools know these words in plain Verilog too. `after` is the text that follows.
fn is_part_of_assertion(word: &str, after: &str, tokens: &Tokens) -> bool {
    let is_verb = |word: &str| matches!(word, "assert" | "assume" | "cover" | "restrict");
    let after = after.trim_start_matches(scan::is_blank);
    let last = tokens.word(tokens.list.len().wrapping_sub(1));
    (is_verb(word) && last != "." && (after.starts_with('(') || scan::word(after) == "property"))
        || (word == "property" && is_verb(last))
}

/// `@(*)` has none.
fn is_attribute(text: &str) -> bool {
    text.strip_prefix("(*").is_some_and(|rest| !rest.trim_start_matches(scan::is_blank).starts_with(')'))
}

/// Records the attributes at the start of the text for the next token, and returns their length.
fn read_attributes(text: &str, place: Place, tokens: &mut Tokens) -> Result<usize, Problem> {
    let attributes = tokens.attributes.entry(tokens.list.len()).or_default();
    let (mut start, mut at, mut depth) = (2, 2, 0usize);
    while at < text.len() {
        let (piece, is_end) = (scan::piece(&text[at..]), text[at..].starts_with("*)"));
        if is_end || (piece == "," && depth == 0) {
            let entry = text[start..at].trim().replace('\n', " ");
            attributes.push(Attribute { name: scan::word(&entry).to_owned(), text: entry });
            start = at + 1;
        }
        match piece {
            _ if is_end => return Ok(at + 2),
            "(" | "{" => depth += 1,
            ")" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        at += piece.len();
    }
    Err(tokens.files.malformed(place, "syntax error: this attribute has no end"))
}

/// Gives the last token its partner, if it closes a bracket.
fn pair_bracket(tokens: &mut Tokens, open: &mut Vec<usize>) -> Result<(), Problem> {
    let at = tokens.list.len() - 1;
    let opener = match tokens.word(at) {
        "(" | "[" | "{" | "'{" => {
            open.push(at);
            return Ok(());
        }
        ")" => '(',
        "]" => '[',
        "}" => '{',
        _ => return Ok(()),
    };
    let Some(partner) = open.pop().filter(|&partner| tokens.word(partner).ends_with(opener)) else {
        return Err(tokens.malformed(at, format!("syntax error: this {} closes nothing", tokens.word(at))));
    };
    tokens.list[at].partner = Some(partner as u32);
    tokens.list[partner].partner = Some(at as u32);
    Ok(())
}
