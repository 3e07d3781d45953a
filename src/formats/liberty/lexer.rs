//! The tokens of a Liberty file.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// Text in quotes, which are not part of the token.
    Text,
    /// One of `(){}:;,`.
    Sign(u8),
    /// A quote that is never closed, with the rest of its line.
    OpenText,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
    /// Whether a line ended before it, without a backslash to continue it.
    pub starts_line: bool,
}

impl Token<'_> {
    pub fn is(&self, sign: u8) -> bool {
        self.kind == Kind::Sign(sign)
    }

    pub fn is_value(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Text)
    }
}

/// It is cheap to copy, which is how its users look ahead.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    pub position: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, position: usize) -> Lexer<'a> {
        Lexer { text, position }
    }

    pub fn peek(&self) -> Option<Token<'a>> {
        Lexer { ..*self }.next()
    }

    /// Takes the next token if it is this sign.
    pub fn accept(&mut self, sign: u8) -> bool {
        let mut ahead = *self;
        let is_there = ahead.next().is_some_and(|token| token.is(sign));
        if is_there {
            *self = ahead;
        }
        is_there
    }

    /// Takes a list such as `(IQ, "IQN")`, if one is next.
    pub fn arguments(&mut self) -> Option<Vec<&'a str>> {
        let (mut ahead, mut arguments) = (*self, Vec::new());
        if !ahead.accept(b'(') {
            return None;
        }
        loop {
            let token = ahead.next()?;
            match token.kind {
                Kind::Word | Kind::Text => arguments.push(token.text.trim()),
                Kind::Sign(b',' | b':') => {}
                Kind::Sign(b')') => break,
                _ => return None,
            }
        }
        *self = ahead;
        Some(arguments)
    }

    /// Skips blanks, comments and the backslashes that continue lines. Returns whether a line ended.
    fn skip_blanks(&mut self) -> bool {
        let bytes = self.text.as_bytes();
        let (mut has_ended, mut is_continued) = (false, false);
        loop {
            let rest = &bytes[self.position..];
            self.position += match rest {
                [b'\r', b'\n', ..] => 1,
                [b'\n' | b'\r', ..] => {
                    has_ended |= !std::mem::take(&mut is_continued);
                    1
                }
                [b'\\', ..] => {
                    is_continued = true;
                    1
                }
                [b'/', b'*', ..] => {
                    let length = self.text[self.position + 2..].find("*/").map_or(rest.len(), |end| end + 4);
                    has_ended |= line_length(&rest[..length]) < length;
                    length
                }
                [b'/', b'/', ..] => line_length(rest),
                [..=b' ', ..] => 1,
                [0xc2, 0xa0, ..] => 2,
                _ => return has_ended,
            };
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let starts_line = self.skip_blanks();
        let start = self.position;
        let rest = &self.text.as_bytes()[start..];
        let (kind, length) = match *rest.first()? {
            sign @ (b'(' | b')' | b'{' | b'}' | b':' | b';' | b',') => (Kind::Sign(sign), 1),
            b'"' => {
                text_length(rest).map_or_else(|| (Kind::OpenText, line_length(rest)), |length| (Kind::Text, length))
            }
            _ => (Kind::Word, word_length(rest)),
        };
        self.position += length;
        let quotes = usize::from(kind == Kind::Text);
        Some(Token { kind, text: &self.text[start + quotes..self.position - quotes], start, starts_line })
    }
}

fn line_length(bytes: &[u8]) -> usize {
    bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(bytes.len())
}

/// Text may run over several lines. If it then reaches a brace, its closing quote is taken to be missing, so that one
/// slip does not swap text and structure in all of the cells that follow.
fn text_length(bytes: &[u8]) -> Option<usize> {
    let mut has_several_lines = false;
    for at in 1..bytes.len() {
        match bytes[at] {
            b'"' if bytes[at - 1] != b'\\' => return Some(at + 1),
            b'\n' | b'\r' => has_several_lines = true,
            b'{' | b'}' if has_several_lines => return None,
            _ => {}
        }
    }
    None
}

fn word_length(bytes: &[u8]) -> usize {
    let mut is_in_range = false;
    for at in 0..bytes.len() {
        match bytes[at..] {
            [b'[', ..] => is_in_range = true,
            [b']', ..] => is_in_range = false,
            [b':', ..] if is_in_range => {}
            [..=b' ' | b'(' | b')' | b'{' | b'}' | b':' | b';' | b',' | b'"' | b'\\', ..]
            | [b'/', b'*' | b'/', ..]
            | [0xc2, 0xa0, ..] => return at,
            _ => {}
        }
    }
    bytes.len()
}
