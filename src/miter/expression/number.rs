//! Verilog's numbers: `12`, `8'hff`, `'b1010`.

use super::syntax::Value;
use crate::aig::Lit;

/// The width of a number that gives none.
const UNSIZED: usize = 32;
const WIDEST: usize = 1 << 16;

pub(super) fn parse(word: &str) -> Result<Value, String> {
    let plain = word.replace('_', "").to_lowercase();
    let invalid = || format!("{word} is no number of 0s and 1s, such as 12, 4'b1010 or 8'hff");
    let Some((size, based)) = plain.split_once('\'') else {
        let bits = bits(&plain, 10).ok_or_else(invalid)?;
        return Ok(value(&bits, UNSIZED.max(bits.len() + 1), true));
    };
    let unsigned = based.strip_prefix('s').unwrap_or(based);
    let bits = match unsigned.split_at_checked(1) {
        Some(("b", digits)) => bits(digits, 2),
        Some(("o", digits)) => bits(digits, 8),
        Some(("d", digits)) => bits(digits, 10),
        Some(("h", digits)) => bits(digits, 16),
        Some(("0", "")) => Some(Vec::new()),
        _ => None,
    };
    let bits = bits.ok_or_else(invalid)?;
    let width = if size.is_empty() { UNSIZED.max(bits.len()) } else { size.parse().map_err(|_| invalid())? };
    if !(bits.len().max(1)..=WIDEST).contains(&width) {
        return Err(format!("{word} does not fit its width"));
    }
    Ok(value(&bits, width, unsigned != based))
}

fn value(bits: &[bool], width: usize, is_signed: bool) -> Value {
    let bits = (0..width).map(|at| Lit::from(bits.get(at) == Some(&true))).collect();
    Value { bits, is_signed, doubt: None, is_undefined: Lit::FALSE }
}

/// From the least significant up, with no leading 0.
fn bits(digits: &str, radix: u32) -> Option<Vec<bool>> {
    let mut bits: Vec<bool> = Vec::new();
    for digit in digits.chars() {
        let mut carry = digit.to_digit(radix).filter(|_| bits.len() <= WIDEST)?;
        for bit in &mut bits {
            carry += u32::from(*bit) * radix;
            (*bit, carry) = (carry & 1 == 1, carry >> 1);
        }
        bits.extend((0..u32::BITS - carry.leading_zeros()).map(|at| carry >> at & 1 == 1));
    }
    (!digits.is_empty()).then_some(bits)
}
