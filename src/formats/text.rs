//! Text as editors and shells save it, for the readers of circuits, witnesses and maps.

use std::borrow::Cow;

/// Whether the bytes are UTF-16, and then whether little-endian. All our formats open with an ASCII character.
pub(crate) fn utf16(bytes: &[u8]) -> Option<bool> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => Some(true),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => Some(false),
        _ => None,
    }
}

/// Drops a byte-order mark, and turns UTF-16 into UTF-8.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, [u8]> {
    let Some(little) = utf16(bytes) else {
        return Cow::Borrowed(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes));
    };
    let unit = if little { u16::from_le_bytes } else { u16::from_be_bytes };
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).skip_while(|&unit| unit == 0xfeff);
    let text: String = char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    Cow::Owned(text.into_bytes())
}

/// Reads UTF-8, or else Latin-1.
pub(crate) fn string(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(|&byte| char::from(byte)).collect(), Cow::Borrowed)
}

/// The start of some bytes in quotes, fit for a message on a terminal.
pub(crate) fn quote(bytes: &[u8]) -> String {
    const SHOWN: usize = 40;
    format!("{:?}{}", string(&bytes[..bytes.len().min(SHOWN)]), if bytes.len() > SHOWN { "..." } else { "" })
}

/// The lines of a text, whichever way they end, without blanks at either end.
#[derive(Clone, Debug)]
pub(crate) struct Lines<'a> {
    /// What has not been read yet.
    pub rest: &'a [u8],
    /// The number of the last line read.
    pub number: usize,
    /// Whether any line has ended with a carriage return.
    pub saw_return: bool,
}

impl<'a> Lines<'a> {
    pub fn new(bytes: &'a [u8]) -> Lines<'a> {
        Lines { rest: bytes, number: 0, saw_return: false }
    }

    /// The next line that is not blank.
    pub fn next_filled(&mut self) -> Option<&'a [u8]> {
        self.find(|line| !line.is_empty())
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        if self.rest.is_empty() {
            return None;
        }
        let end = self.rest.iter().position(|&byte| byte == b'\n' || byte == b'\r').unwrap_or(self.rest.len());
        let (line, rest) = self.rest.split_at(end);
        self.saw_return |= rest.starts_with(b"\r");
        self.rest = match rest {
            [b'\r', b'\r', b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] | [_, rest @ ..] => rest,
            [] => rest,
        };
        self.number += 1;
        Some(line.trim_ascii())
    }
}

/// The words of a line.
pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The first word of a line, and the rest.
pub(crate) fn split_word(line: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) = line.split_at(line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len()));
    (word, rest.trim_ascii())
}

/// A decimal number without a sign.
pub(crate) fn number(word: &[u8]) -> Option<u64> {
    let digit = |sum: u64, &byte: &u8| sum.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into());
    word.iter().try_fold(0, digit).filter(|_| !word.is_empty())
}
