//! The lines that the forms of witnesses share: the properties that fail, and vectors of values.

use std::collections::HashSet;

use bitvec::prelude::*;

use super::Error;
use crate::aig::Property;
use crate::formats::text;

/// Reads `b0j1` or `b0 j1`, without repeats. An error is its cause.
pub(super) fn parse(line: &[u8]) -> Result<Vec<Property>, String> {
    let words = text::words(line).take_while(|word| !word.starts_with(b";"));
    let claims = words.flat_map(|word| word.chunk_by(|_, next| next.is_ascii_digit()));
    let claims: Result<Vec<Property>, _> = claims.map(|claim| text::string(claim).parse()).collect();
    let mut claims = claims.map_err(|_| format!("expected properties such as b0j1, found {}", text::quote(line)))?;
    let mut seen = HashSet::new();
    claims.retain(|&claim| seen.insert(claim));
    Ok(claims)
}

/// A line of one value for each of `width` inputs or latches. An `x` is 0.
pub(super) fn vector(line: &[u8], number: usize, width: usize, what: &str) -> Result<BitVec, Error> {
    if !line.iter().all(|value| b"01xX".contains(value)) {
        let cause = format!("expected 0, 1 or x for the {what}, found {}", text::quote(line));
        return Err(Error::Malformed { line: number, cause });
    }
    if line.len() != width {
        return Err(Error::misfit(number, format!("{} values for {width} {what}", line.len())));
    }
    Ok(line.iter().map(|&value| value == b'1').collect())
}
