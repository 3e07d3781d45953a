//! Parsing one group, such as a cell. Only the groups that say what a cell does are kept.

use super::index::DEEPEST_INCLUDE;
use super::lexer::{Kind, Lexer, Token};
use super::source::{Flaw, Place, Source};

/// `test_cell` is not among them: it describes a scan cell as it would be without its scan pins.
const KEPT: [&str; 10] =
    ["pin", "bus", "bundle", "pg_pin", "type", "ff", "ff_bank", "latch", "latch_bank", "statetable"];
/// The deepest group that matters is a pin, in a bus, in a cell.
const DEEPEST: usize = 3;
const MOST_INCLUDES: usize = 1_000;

pub(super) struct Group<'a> {
    pub kind: &'a str,
    pub names: Vec<&'a str>,
    pub place: Place,
    pub attributes: Vec<Attribute<'a>>,
    pub groups: Vec<Group<'a>>,
}

/// Either `name : value` or `name (values)`.
pub(super) struct Attribute<'a> {
    pub name: &'a str,
    pub values: Vec<&'a str>,
    pub place: Place,
}

impl<'a> Attribute<'a> {
    pub fn value(&self) -> &'a str {
        self.values.first().copied().unwrap_or_default()
    }
}

impl<'a> Group<'a> {
    /// The last one counts.
    pub fn get(&self, name: &str) -> Option<&Attribute<'a>> {
        self.attributes.iter().rfind(|attribute| attribute.name == name)
    }
}

/// Parses the group at a place that the index has found. After a flaw it goes on, so that the pins are still known.
pub(super) fn parse(sources: &[Source], place: Place) -> (Group<'_>, Option<Flaw>) {
    let mut parser = Parser { sources, flaw: None, includes: 0, nesting: 0 };
    let mut lexer = Lexer::new(&sources[place.file].text, place.offset);
    let kind = lexer.next().map_or("", |token| token.text);
    let names = lexer.arguments().unwrap_or_default();
    lexer.accept(b'{');
    let group = parser.group(kind, names, place, &mut lexer, 1);
    (group, parser.flaw)
}

struct Parser<'a> {
    sources: &'a [Source],
    /// The first one.
    flaw: Option<Flaw>,
    includes: usize,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn complain(&mut self, place: Place, cause: impl Into<String>) {
        self.flaw.get_or_insert_with(|| place.flaw(cause));
    }

    /// The lexer is just after the opening brace.
    fn group(
        &mut self,
        kind: &'a str,
        names: Vec<&'a str>,
        place: Place,
        lexer: &mut Lexer<'a>,
        depth: usize,
    ) -> Group<'a> {
        let mut group = Group { kind, names, place, attributes: Vec::new(), groups: Vec::new() };
        if !self.statements(&mut group, place.file, lexer, depth) {
            self.complain(place, format!("the group `{kind}` is never closed"));
        }
        group
    }

    /// Returns whether a closing brace has ended them.
    fn statements(&mut self, group: &mut Group<'a>, file: usize, lexer: &mut Lexer<'a>, depth: usize) -> bool {
        while let Some(token) = lexer.next() {
            let (name, place) = (token.text, Place { file, offset: token.start });
            if token.is(b'}') {
                return true;
            } else if token.is(b';') {
                continue;
            } else if token.is_value() && lexer.accept(b':') {
                let values = vec![simple_value(&self.sources[file].text, lexer)];
                group.attributes.push(Attribute { name, values, place });
            } else if token.is_value()
                && let Some(values) = lexer.arguments()
            {
                if !lexer.accept(b'{') {
                    match name {
                        "include_file" => self.include(group, place, depth),
                        _ => group.attributes.push(Attribute { name, values, place }),
                    }
                } else if name == "cell" {
                    return false;
                } else if KEPT.contains(&name) && depth < DEEPEST {
                    group.groups.push(self.group(name, values, place, lexer, depth + 1));
                } else if !skip_group(lexer) {
                    return false;
                }
            } else if token.kind == Kind::OpenText {
                self.complain(place, "a quote is never closed");
            } else {
                self.complain(place, format!("{} is not expected here", crate::formats::text::quote(name.as_bytes())));
            }
        }
        false
    }

    fn include(&mut self, group: &mut Group<'a>, place: Place, depth: usize) {
        self.includes += 1;
        match self.sources[place.file].includes.get(&place.offset) {
            Some(&Ok(file)) if self.nesting < DEEPEST_INCLUDE && self.includes <= MOST_INCLUDES => {
                self.nesting += 1;
                if self.statements(group, file, &mut Lexer::new(&self.sources[file].text, 0), depth) {
                    self.complain(place, "the included file closes a group that it has not opened");
                }
                self.nesting -= 1;
            }
            Some(Err(cause)) => self.complain(place, cause),
            _ => self.complain(place, "files are included too often, or too deep"),
        }
    }
}

/// Returns whether the group is closed before the file ends, or the next cell starts.
fn skip_group(lexer: &mut Lexer<'_>) -> bool {
    let mut depth = 1usize;
    while let Some(token) = lexer.next() {
        match token.kind {
            Kind::Sign(b'{') => depth += 1,
            Kind::Sign(b'}') if depth == 1 => return true,
            Kind::Sign(b'}') => depth -= 1,
            Kind::Word if token.text == "cell" && lexer.arguments().is_some() => return false,
            _ => {}
        }
    }
    false
}

/// A value without quotes may be an expression of many tokens. If its semicolon is missing, it ends with its line, or
/// where the next statement starts.
fn simple_value<'a>(text: &'a str, lexer: &mut Lexer<'a>) -> &'a str {
    let mut start = None;
    loop {
        let mut ahead = *lexer;
        let Some(token) = ahead.next() else { break };
        if token.kind == Kind::Text && start.is_none() {
            *lexer = ahead;
            return token.text.trim();
        }
        let is_part = token.kind == Kind::Word || token.is(b'(') || token.is(b')');
        if !is_part || start.is_some() && (token.starts_line || starts_statement(token, ahead)) {
            break;
        }
        start.get_or_insert(token.start);
        *lexer = ahead;
    }
    start.map_or("", |start| &text[start..lexer.position])
}

fn starts_statement(token: Token<'_>, mut rest: Lexer<'_>) -> bool {
    let is_list = matches!(token.text, "members" | "include_file");
    token.kind == Kind::Word && (is_list || rest.accept(b':') || rest.arguments().is_some() && rest.accept(b'{'))
}
