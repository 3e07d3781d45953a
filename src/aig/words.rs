//! Arithmetic on words, which are literals from the least significant bit up. Two operands have the same width.

mod arithmetic;

pub(crate) use self::arithmetic::*;
use super::{Aig, Lit};

/// A word of exactly `width` bits: cut short, or filled up with its sign or with 0.
pub(crate) fn resize(word: &[Lit], width: usize, is_signed: bool) -> Vec<Lit> {
    let fill = if is_signed { sign(word) } else { Lit::FALSE };
    word.iter().copied().chain(std::iter::repeat(fill)).take(width).collect()
}

pub(crate) fn sign(word: &[Lit]) -> Lit {
    word.last().copied().unwrap_or(Lit::FALSE)
}

pub(crate) fn bitwise(aig: &mut Aig, a: &[Lit], b: &[Lit], gate: fn(&mut Aig, Lit, Lit) -> Lit) -> Vec<Lit> {
    a.iter().zip(b).map(|(&a, &b)| gate(aig, a, b)).collect()
}

pub(crate) fn any(aig: &mut Aig, word: &[Lit]) -> Lit {
    aig.or_all(word.iter().copied())
}

pub(crate) fn equal(aig: &mut Aig, a: &[Lit], b: &[Lit]) -> Lit {
    let differences = bitwise(aig, a, b, Aig::xor);
    !aig.or_all(differences)
}

pub(crate) fn less(aig: &mut Aig, a: &[Lit], b: &[Lit], is_signed: bool) -> Lit {
    let mut is_less = Lit::FALSE;
    for (position, (&x, &y)) in a.iter().zip(b).enumerate() {
        let is_sign = is_signed && position + 1 == a.len();
        is_less = majority(aig, !x ^ is_sign, y ^ is_sign, is_less);
    }
    is_less
}

fn majority(aig: &mut Aig, a: Lit, b: Lit, c: Lit) -> Lit {
    let (both, either) = (aig.and(a, b), aig.or(a, b));
    let with_third = aig.and(either, c);
    aig.or(both, with_third)
}
