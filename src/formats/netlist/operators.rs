//! The cells that work on whole words.

use super::cell::Cell;
use super::error::{Limit, Problem};
use super::gates::choose;
use crate::aig::words::{self, resize};
use crate::aig::{Aig, Lit};

/// The output ports, in the order in which [`apply`] gives their bits.
pub(super) const OUTPUTS: [&str; 3] = ["Y", "X", "CO"];

/// A bit of a result.
#[derive(Clone, Copy)]
pub(super) struct Partial {
    pub value: Lit,
    pub is_defined: Lit,
}

pub(super) fn defined_if(is_defined: Lit, word: Vec<Lit>) -> Vec<Partial> {
    word.into_iter().map(|value| Partial { value, is_defined }).collect()
}

/// `inputs` has the value of each input port.
pub(super) fn apply(
    aig: &mut Aig,
    cell: &Cell<'_>,
    inputs: &[(&str, Vec<Lit>)],
    limit: Limit,
) -> Result<Vec<Partial>, Problem> {
    let input = |name: &str| inputs.iter().find(|(port, _)| *port == name).map_or(&[][..], |(_, word)| word);
    let [a_is_signed, b_is_signed] = ["A_SIGNED", "B_SIGNED"].map(|name| cell.parameters().is_set(name));
    let operands = Operands { a: input("A"), b: input("B"), width: cell.port("Y")?.len(), a_is_signed, b_is_signed };
    let Operands { a, b, width, .. } = operands;
    limit.check(aig.num_nodes().saturating_add(operands.cost(cell.kind())))?;

    let word = match cell.kind() {
        "$div" | "$mod" | "$divfloor" | "$modfloor" => return Ok(operands.divide(aig, cell.kind())),
        "$pow" => return Ok(operands.power(aig)),
        "$shiftx" => return Ok(operands.part_select(aig)),
        "$neg" => words::negate_if(aig, Lit::TRUE, &resize(a, width, a_is_signed)),
        "$add" => operands.combine(aig, words::add),
        "$sub" => operands.combine(aig, words::subtract),
        "$mul" => operands.combine(aig, words::multiply),
        "$shl" | "$sshl" => words::shift_left(aig, &resize(a, width, a_is_signed), b),
        "$sshr" if a_is_signed => words::shift_right(aig, &operands.wide_a(), b, words::sign(a)),
        "$shr" | "$sshr" => words::shift_right(aig, &operands.wide_a(), b, Lit::FALSE),
        "$shift" => words::shift(aig, &operands.wide_a(), b, b_is_signed),
        "$concat" => [a, b].concat(),
        "$slice" => a.get(cell.count("OFFSET")?..).unwrap_or_default().to_vec(),
        "$alu" => {
            let [inverts, carry] = ["BI", "CI"].map(|port| words::sign(input(port)));
            let [a, b] = operands.both(width);
            let b = words::bitwise(aig, &b, &vec![inverts; width], Aig::xor);
            let (sum, carries) = words::add_with_carry(aig, &a, &b, carry);
            return Ok(defined_if(Lit::TRUE, [sum, words::bitwise(aig, &a, &b, Aig::xor), carries].concat()));
        }
        "$bmux" if power_of_two(input("S").len()).and_then(|count| count.checked_mul(width)) == Some(a.len()) => {
            let column = |at| a.iter().skip(at).step_by(width).copied().collect::<Vec<_>>();
            (0..width).map(|at| choose(aig, &column(at), input("S"))).collect()
        }
        "$lut" if a.len() <= 16 => {
            let entry = |at| cell.parameters().bit("LUT", at).map(Lit::from);
            let table: Option<Vec<Lit>> = (0..1 << a.len()).map(entry).collect();
            vec![choose(aig, &table.ok_or_else(|| cell.malformed("has an incomplete table"))?, a)]
        }
        kind => vec![operands.test(aig, kind).ok_or_else(|| cell.unsupported("run `techmap` on it first"))?],
    };
    Ok(defined_if(Lit::TRUE, resize(&word, width, false)))
}

pub(super) fn power_of_two(exponent: usize) -> Option<usize> {
    1usize.checked_shl(exponent.try_into().ok()?)
}

#[derive(Clone, Copy)]
struct Operands<'a> {
    a: &'a [Lit],
    b: &'a [Lit],
    /// That of the result.
    width: usize,
    a_is_signed: bool,
    b_is_signed: bool,
}

impl Operands<'_> {
    /// About as many gates as the operator takes.
    fn cost(self, kind: &str) -> usize {
        let widest = self.width.max(self.a.len()).max(self.b.len());
        let factor_bits = self.b.iter().filter(|&&lit| lit != Lit::FALSE).count();
        let rows = match kind {
            "$mul" if !self.is_signed() => factor_bits,
            "$mul" | "$div" | "$mod" | "$divfloor" | "$modfloor" => widest,
            "$pow" => widest.saturating_mul(self.b.len()),
            _ => 1,
        };
        widest.saturating_mul(rows).saturating_mul(8)
    }

    fn is_signed(self) -> bool {
        self.a_is_signed && self.b_is_signed
    }

    fn both(self, width: usize) -> [Vec<Lit>; 2] {
        [self.a, self.b].map(|word| resize(word, width, self.is_signed()))
    }

    fn wide_a(self) -> Vec<Lit> {
        resize(self.a, self.width.max(self.a.len()), self.a_is_signed)
    }

    fn combine(self, aig: &mut Aig, operator: fn(&mut Aig, &[Lit], &[Lit]) -> Vec<Lit>) -> Vec<Lit> {
        let [a, b] = self.both(self.width);
        operator(aig, &a, &b)
    }

    /// The operators whose result is one bit.
    fn test(self, aig: &mut Aig, kind: &str) -> Option<Lit> {
        let [a, b] = self.both(self.a.len().max(self.b.len()));
        Some(match kind {
            "$eq" | "$eqx" => words::equal(aig, &a, &b),
            "$ne" | "$nex" => !words::equal(aig, &a, &b),
            "$lt" => words::less(aig, &a, &b, self.is_signed()),
            "$gt" => words::less(aig, &b, &a, self.is_signed()),
            "$le" => !words::less(aig, &b, &a, self.is_signed()),
            "$ge" => !words::less(aig, &a, &b, self.is_signed()),
            "$reduce_and" => aig.and_all(a),
            "$reduce_or" | "$reduce_bool" => aig.or_all(a),
            "$logic_not" => !aig.or_all(a),
            "$reduce_xor" | "$reduce_xnor" => {
                a.into_iter().fold(Lit::from(kind == "$reduce_xnor"), |parity, lit| aig.xor(parity, lit))
            }
            "$logic_and" | "$logic_or" => {
                let (a, b) = (words::any(aig, self.a), words::any(aig, self.b));
                if kind == "$logic_and" { aig.and(a, b) } else { aig.or(a, b) }
            }
            _ => return None,
        })
    }

    fn divide(self, aig: &mut Aig, kind: &str) -> Vec<Partial> {
        let [a, b] = self.both(self.width.max(self.a.len()).max(self.b.len()));
        let (quotient, remainder) = words::divide(aig, &a, &b, self.is_signed());
        let mut result = if kind.starts_with("$mod") { remainder.clone() } else { quotient };
        if kind.ends_with("floor") && self.is_signed() {
            // Rounding towards 0 has rounded up if the exact quotient is negative and no integer.
            let (is_negative, is_inexact) = (aig.xor(words::sign(&a), words::sign(&b)), words::any(aig, &remainder));
            let was_rounded_up = aig.and(is_negative, is_inexact);
            let step = if kind == "$modfloor" { b.clone() } else { vec![Lit::TRUE; b.len()] };
            let floored = words::add(aig, &result, &step);
            result = words::select(aig, was_rounded_up, &floored, &result);
        }
        defined_if(words::any(aig, self.b), resize(&result, self.width, false))
    }

    fn power(self, aig: &mut Aig) -> Vec<Partial> {
        let base = self.wide_a();
        let power = words::power(aig, &base, self.b);
        // A negative power is 0, except that those of 1 and -1 alternate as ever, and that of 0 is undefined.
        let is_negative = if self.b_is_signed { words::sign(self.b) } else { Lit::FALSE };
        let is_one = words::equal(aig, &base, &words::constant(1, base.len()));
        let is_minus_one = if self.a_is_signed { aig.and_all(base.iter().copied()) } else { Lit::FALSE };
        let stands = aig.or_all([!is_negative, is_one, is_minus_one]);
        let result = power.iter().take(self.width).map(|&lit| aig.and(lit, stands)).collect();
        let is_not_zero = words::any(aig, &base);
        defined_if(aig.or(!is_negative, is_not_zero), result)
    }

    /// `a[b +: width]`, which is undefined beyond `a`.
    fn part_select(self, aig: &mut Aig) -> Vec<Partial> {
        let mut shifted = |word: &[Lit]| {
            words::shift(aig, &resize(word, self.width.max(word.len()), false), self.b, self.b_is_signed)
        };
        let (values, in_range) = (shifted(self.a), shifted(&vec![Lit::TRUE; self.a.len()]));
        let bits = values.into_iter().zip(in_range).take(self.width);
        bits.map(|(value, is_defined)| Partial { value, is_defined }).collect()
    }
}
