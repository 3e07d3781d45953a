//! The lengths of the pieces of Verilog text that the preprocessor and the lexer both step over.

/// Whether a name can be written without an escape, keywords aside.
pub(in crate::formats::verilog) fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') && word(name).len() == name.len()
}

/// White space, with what editors and web pages leave in its place.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// The letters, digits, `_` and `$` at the start.
pub(super) fn word(text: &str) -> &str {
    let is_part = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$';
    &text[..text.bytes().position(|byte| !is_part(byte)).unwrap_or(text.len())]
}

/// The escaped name at the start, with its backslash.
pub(super) fn escaped_name(text: &str) -> &str {
    &text[..text.find(is_blank).unwrap_or(text.len())]
}

/// The string at the start, with its quotes, unless its line ends first.
pub(super) fn string(text: &str) -> Option<&str> {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => return Some(&text[..=at]),
            b'\n' => return None,
            b'\\' => drop(bytes.next()),
            _ => {}
        }
    }
    None
}

/// The comment at the start, if there is one. A block comment without an end takes the rest.
pub(super) fn comment(text: &str) -> Option<&str> {
    if text.starts_with("//") {
        return Some(line(text));
    }
    let inside = text.strip_prefix("/*")?;
    Some(inside.find("*/").map_or(text, |end| &text[..end + 4]))
}

/// All before the next line end.
pub(super) fn line(text: &str) -> &str {
    &text[..text.find('\n').unwrap_or(text.len())]
}

/// The next string, comment, escaped name, word or character. The text is not empty.
pub(super) fn piece(text: &str) -> &str {
    let first = &text[..text.chars().next().map_or(0, char::len_utf8)];
    match first {
        "\"" => string(text).unwrap_or(first),
        "/" => comment(text).unwrap_or(first),
        "\\" => escaped_name(text),
        _ if word(text).is_empty() => first,
        _ => word(text),
    }
}
