//! The gates of each operator, with the meaning that SMT-LIB gives it.

use std::borrow::Cow;

use super::operator::Operator::{self, *};
use crate::aig::words::{self, complement, sign};
use crate::aig::{Aig, Lit};

/// The operands have the sorts that the operator takes. One that is owned may be changed in place.
pub(super) fn apply(aig: &mut Aig, operator: Operator, operands: &mut [Cow<'_, [Lit]>]) -> Vec<Lit> {
    match operands {
        [a] => unary(aig, operator, a),
        [a, b] => predicate(aig, operator, a, b).map_or_else(|| binary(aig, operator, a, b), |holds| vec![holds]),
        [array, index, element] if operator == Write => write(aig, std::mem::take(array).into_owned(), index, element),
        [condition, then, otherwise] => words::select(aig, condition[0], then, otherwise),
        _ => unreachable!("no operator has this many operands"),
    }
}

fn unary(aig: &mut Aig, operator: Operator, a: &[Lit]) -> Vec<Lit> {
    match operator {
        Not => complement(a),
        Increment => words::add(aig, a, &words::constant(1, a.len())),
        Decrement => words::subtract(aig, a, &words::constant(1, a.len())),
        Negate => words::negate_if(aig, Lit::TRUE, a),
        ReduceAnd => vec![aig.and_all(a.iter().copied())],
        ReduceOr => vec![words::any(aig, a)],
        ReduceXor => vec![a.iter().fold(Lit::FALSE, |parity, &bit| aig.xor(parity, bit))],
        Extend { is_signed, by } => words::resize(a, a.len() + by, is_signed),
        Slice { upper, lower } => a[lower..=upper].to_vec(),
        _ => unreachable!("{operator:?} does not have one operand"),
    }
}

/// The comparisons and the tests for overflow.
fn predicate(aig: &mut Aig, operator: Operator, a: &[Lit], b: &[Lit]) -> Option<Lit> {
    Some(match operator {
        Equal => words::equal(aig, a, b),
        NotEqual => !words::equal(aig, a, b),
        Less(is_signed) => words::less(aig, a, b, is_signed),
        Greater(is_signed) => words::less(aig, b, a, is_signed),
        LessOrEqual(is_signed) => !words::less(aig, b, a, is_signed),
        GreaterOrEqual(is_signed) => !words::less(aig, a, b, is_signed),
        AddOverflows(is_signed) => overflows(aig, words::add, [a, b], a.len() + 1, is_signed),
        SubtractOverflows(is_signed) => overflows(aig, words::subtract, [a, b], a.len() + 1, is_signed),
        MultiplyOverflows(is_signed) => overflows(aig, words::multiply, [a, b], 2 * a.len(), is_signed),
        DivideOverflows => {
            let is_least = a[..a.len() - 1].iter().map(|&bit| !bit).chain([sign(a)]);
            aig.and_all(is_least.chain(b.iter().copied()))
        }
        _ => return None,
    })
}

/// Whether the result, in a width that always holds it, does not fit the width of the operands.
fn overflows(
    aig: &mut Aig,
    operation: fn(&mut Aig, &[Lit], &[Lit]) -> Vec<Lit>,
    operands: [&[Lit]; 2],
    width: usize,
    is_signed: bool,
) -> Lit {
    let [a, b] = operands.map(|word| words::resize(word, width, is_signed));
    let exact = operation(aig, &a, &b);
    !words::equal(aig, &exact, &words::resize(&exact[..operands[0].len()], width, is_signed))
}

fn binary(aig: &mut Aig, operator: Operator, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    match operator {
        And => words::bitwise(aig, a, b, Aig::and),
        Nand => complement(&words::bitwise(aig, a, b, Aig::and)),
        Or => words::bitwise(aig, a, b, Aig::or),
        Nor => complement(&words::bitwise(aig, a, b, Aig::or)),
        Xor => words::bitwise(aig, a, b, Aig::xor),
        Xnor | Iff => complement(&words::bitwise(aig, a, b, Aig::xor)),
        Implies => vec![aig.or(!a[0], b[0])],
        ShiftLeft => words::shift_left(aig, a, b),
        ShiftRight(is_signed) => words::shift_right(aig, a, b, if is_signed { sign(a) } else { Lit::FALSE }),
        // The lowest bit comes first, so the directions of a slice are the other way round.
        RotateLeft => rotate(aig, a, b, <[Lit]>::rotate_right),
        RotateRight => rotate(aig, a, b, <[Lit]>::rotate_left),
        Add => words::add(aig, a, b),
        Subtract => words::subtract(aig, a, b),
        Multiply => words::multiply(aig, a, b),
        Divide(is_signed) => words::divide(aig, a, b, is_signed).0,
        Remainder(is_signed) => words::divide(aig, a, b, is_signed).1,
        Modulo => modulo(aig, a, b),
        Concatenate => [b, a].concat(),
        Read => read(aig, a, b),
        _ => unreachable!("{operator:?} does not make a word of two operands"),
    }
}

/// The amount counts modulo the width.
fn rotate(aig: &mut Aig, word: &[Lit], amount: &[Lit], turn: fn(&mut [Lit], usize)) -> Vec<Lit> {
    let distances = std::iter::successors(Some(1 % word.len()), |distance| Some(2 * distance % word.len()));
    let mut word = word.to_vec();
    for (&turns, distance) in amount.iter().zip(distances).take_while(|&(_, distance)| distance != 0) {
        let mut turned = word.clone();
        turn(&mut turned, distance);
        word = words::select(aig, turns, &turned, &word);
    }
    word
}

/// The remainder with the sign of the divisor.
fn modulo(aig: &mut Aig, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    let remainder = words::divide(aig, a, b, true).1;
    let (signs_differ, is_inexact) = (aig.xor(sign(a), sign(b)), words::any(aig, &remainder));
    let (wraps, wrapped) = (aig.and(signs_differ, is_inexact), words::add(aig, &remainder, b));
    words::select(aig, wraps, &wrapped, &remainder)
}

fn read(aig: &mut Aig, array: &[Lit], index: &[Lit]) -> Vec<Lit> {
    let width = array.len() >> index.len();
    if let Some(address) = constant_address(index) {
        return array[address * width..][..width].to_vec();
    }
    let mut candidates = Cow::Borrowed(array);
    for &is_odd in index {
        let pairs = candidates.chunks(2 * width);
        candidates = pairs.flat_map(|pair| words::select(aig, is_odd, &pair[width..], &pair[..width])).collect();
    }
    candidates.into_owned()
}

fn write(aig: &mut Aig, mut array: Vec<Lit>, index: &[Lit], element: &[Lit]) -> Vec<Lit> {
    if let Some(address) = constant_address(index) {
        array[address * element.len()..][..element.len()].copy_from_slice(element);
        return array;
    }
    let mut hits = vec![Lit::TRUE];
    for &bit in index.iter().rev() {
        hits = hits.into_iter().flat_map(|above| [aig.and(above, !bit), aig.and(above, bit)]).collect();
    }
    hits.into_iter()
        .zip(array.chunks(element.len()))
        .flat_map(|(hit, old)| words::select(aig, hit, element, old))
        .collect()
}

fn constant_address(index: &[Lit]) -> Option<usize> {
    index.iter().rev().try_fold(0, |sum, &bit| bit.is_const().then(|| 2 * sum + usize::from(bit == Lit::TRUE)))
}
