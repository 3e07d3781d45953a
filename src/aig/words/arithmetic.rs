//! Sums, products, quotients and shifts.

use super::{any, sign};
use crate::aig::{Aig, Lit};

pub(crate) fn constant(value: u64, width: usize) -> Vec<Lit> {
    (0..width).map(|position| Lit::from(position < 64 && value >> position & 1 == 1)).collect()
}

pub(crate) fn select(aig: &mut Aig, condition: Lit, then: &[Lit], otherwise: &[Lit]) -> Vec<Lit> {
    then.iter().zip(otherwise).map(|(&then, &otherwise)| aig.mux(condition, then, otherwise)).collect()
}

pub(crate) fn complement(word: &[Lit]) -> Vec<Lit> {
    word.iter().map(|&lit| !lit).collect()
}

/// The sum, and the carry out of each position.
pub(crate) fn add_with_carry(aig: &mut Aig, a: &[Lit], b: &[Lit], mut carry: Lit) -> (Vec<Lit>, Vec<Lit>) {
    let mut add_bits = |(&a, &b)| {
        let (propagates, generates) = (aig.xor(a, b), aig.and(a, b));
        let (sum, passes) = (aig.xor(propagates, carry), aig.and(propagates, carry));
        carry = aig.or(generates, passes);
        (sum, carry)
    };
    a.iter().zip(b).map(&mut add_bits).unzip()
}

pub(crate) fn add(aig: &mut Aig, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    add_with_carry(aig, a, b, Lit::FALSE).0
}

pub(crate) fn subtract(aig: &mut Aig, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    add_with_carry(aig, a, &complement(b), Lit::TRUE).0
}

pub(crate) fn negate_if(aig: &mut Aig, condition: Lit, word: &[Lit]) -> Vec<Lit> {
    let flipped: Vec<Lit> = word.iter().map(|&lit| aig.xor(lit, condition)).collect();
    add_with_carry(aig, &flipped, &constant(0, word.len()), condition).0
}

pub(crate) fn multiply(aig: &mut Aig, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    let mut product = constant(0, a.len());
    for (shift, &factor) in b.iter().enumerate().filter(|&(_, &factor)| factor != Lit::FALSE) {
        let row: Vec<Lit> = a[..a.len() - shift].iter().map(|&lit| aig.and(lit, factor)).collect();
        let sum = add(aig, &product[shift..], &row);
        product[shift..].copy_from_slice(&sum);
    }
    product
}

/// The quotient, rounded towards 0, and the remainder. If `b` is 0, they are as in SMT-LIB.
pub(crate) fn divide(aig: &mut Aig, a: &[Lit], b: &[Lit], is_signed: bool) -> (Vec<Lit>, Vec<Lit>) {
    let [a_is_negative, b_is_negative] = [a, b].map(|word| if is_signed { sign(word) } else { Lit::FALSE });
    let (dividend, divisor) = (negate_if(aig, a_is_negative, a), negate_if(aig, b_is_negative, b));
    let (mut quotient, mut remainder) = (constant(0, a.len()), Vec::new());
    for (position, &bit) in dividend.iter().enumerate().rev() {
        remainder.insert(0, bit);
        let (low, high) = divisor.split_at(remainder.len());
        let (difference, carries) = add_with_carry(aig, &remainder, &complement(low), Lit::TRUE);
        let is_too_wide = any(aig, high);
        quotient[position] = aig.and(sign(&carries), !is_too_wide);
        remainder = select(aig, quotient[position], &difference, &remainder);
    }
    let signs_differ = aig.xor(a_is_negative, b_is_negative);
    (negate_if(aig, signs_differ, &quotient), negate_if(aig, a_is_negative, &remainder))
}

pub(crate) fn shift_right(aig: &mut Aig, word: &[Lit], amount: &[Lit], fill: Lit) -> Vec<Lit> {
    let stages = amount.len().min(word.len().next_power_of_two().ilog2() as usize);
    let mut word = word.to_vec();
    for (stage, &shifts) in amount[..stages].iter().enumerate() {
        let shifted: Vec<Lit> = (0..word.len()).map(|at| *word.get(at + (1 << stage)).unwrap_or(&fill)).collect();
        word = select(aig, shifts, &shifted, &word);
    }
    let is_beyond = any(aig, &amount[stages..]);
    select(aig, is_beyond, &vec![fill; word.len()], &word)
}

pub(crate) fn shift_left(aig: &mut Aig, word: &[Lit], amount: &[Lit]) -> Vec<Lit> {
    let reversed: Vec<Lit> = word.iter().rev().copied().collect();
    shift_right(aig, &reversed, amount, Lit::FALSE).into_iter().rev().collect()
}

/// Shifts to the right, or to the left by a negative amount. Zeros come in.
#[cfg(feature = "yosys")]
pub(crate) fn shift(aig: &mut Aig, word: &[Lit], amount: &[Lit], is_signed: bool) -> Vec<Lit> {
    let right = shift_right(aig, word, amount, Lit::FALSE);
    if !is_signed || sign(amount) == Lit::FALSE {
        return right;
    }
    let magnitude = negate_if(aig, Lit::TRUE, amount);
    let left = shift_left(aig, word, &magnitude);
    select(aig, sign(amount), &left, &right)
}

/// `base` to the power of an unsigned `exponent`.
#[cfg(feature = "yosys")]
pub(crate) fn power(aig: &mut Aig, base: &[Lit], exponent: &[Lit]) -> Vec<Lit> {
    let used = exponent.iter().rposition(|&lit| lit != Lit::FALSE).map_or(0, |last| last + 1);
    let (mut result, mut square) = (constant(1, base.len()), base.to_vec());
    for (position, &bit) in exponent[..used].iter().enumerate() {
        if position > 0 {
            square = multiply(aig, &square, &square);
        }
        let product = multiply(aig, &result, &square);
        result = select(aig, bit, &product, &result);
    }
    result
}
