//! BTOR2, spelled out in bits. A file is parsed and measured whole before any gate is built.

mod blast;
mod constant;
mod names;
mod operator;
mod parse;
mod semantics;
mod size;
mod syntax;

use super::ReadOptions;
use super::text::{self, Lines};
use crate::aig::{Aig, Error};

/// Whether the text begins with a comment, or with an identifier and a keyword.
pub(super) fn recognises(text: &[u8]) -> bool {
    let (first, rest) = text::split_word(Lines::new(text).next_filled().unwrap_or_default());
    first.starts_with(b";") || (text::number(first).is_some() && rest.first().is_some_and(u8::is_ascii_lowercase))
}

pub(super) fn read(text: &[u8], limits: &ReadOptions) -> Result<Aig, Error> {
    let lines = parse::parse(text)?;
    size::check(&lines, limits)?;
    blast::blast(&lines)
}
