//! Rewriting the rarer cells of a flat design into simpler ones.
//!
//! The steps after this one know a small set of cells. Any other cell is replaced here by a few of those, on new nets
//! that have no names. A replacement keeps the name and the attributes of its original, so a message about it still
//! points to the right line of the source.
//!
//! A word-level cell is built as a whole, once all of its inputs are known. A bus that runs through such a cell into
//! other bits of itself, as in `binary = gray ^ (binary >> 1)`, therefore looks like a loop. [`split`] rewrites those
//! cells so that each output bit reads only what it depends on. It runs only after a loop was found, because it changes
//! the order in which undefined values are met, and stored witnesses rely on that order.

use super::cell::Cell;
use super::error::{Limit, Problem};
use super::hierarchy::Flat;
use super::json::Bit;
use super::rewriter::{ONE, Rewriter, ZERO, resize, rewrite};
use super::{lower_memory, operators, supplies};

pub(super) fn lower(flat: &mut Flat<'_>, limit: Limit<'_>) -> Result<(), Problem> {
    supplies::set_aside(flat);
    drop_unread_quantifiers(flat)?;
    lower_memory::widen_addresses(flat)?;
    let widths = lower_memory::widths(flat);
    // Splitting a wide port leaves narrow ones, which may still have registers.
    rewrite(flat, limit, |new, cell| lower_memory::narrow(new, cell, &widths))?;
    lower_memory::take_out_registers(flat, limit)?;
    rewrite(flat, limit, |new, cell| {
        match cell.kind() {
            "$input_port" => {}
            "$demux" => demultiplexer(new, cell)?,
            "$fa" => full_adder(new, cell)?,
            "$lcu" => {
                let carries = carries(new, cell.port("P")?, cell.port("G")?, cell.bit("CI", 0)?);
                new.drive("CO", &carries)?;
            }
            "$macc" => accumulate(new, cell, &terms_of_macc(cell)?)?,
            "$macc_v2" => accumulate(new, cell, &terms_of_macc_v2(cell)?)?,
            "$sop" => sum_of_products(new, cell)?,
            "$bweqx" => {
                let pairs = cell.port("A")?.iter().zip(cell.port("B")?);
                let results: Vec<Bit> = pairs.map(|(&a, &b)| new.binary("$eqx", &[a], &[b], 1)[0]).collect();
                new.drive("Y", &results)?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    Ok(())
}

/// Rewrites the word-level cells whose output bits do not all depend on all inputs. Returns whether there were any.
pub(super) fn split(flat: &mut Flat<'_>, limit: Limit<'_>) -> Result<bool, Problem> {
    rewrite(flat, limit, |new, cell| {
        let [a, b, y] = ["A", "B", "Y"].map(|port| cell.port(port).unwrap_or_default());
        let [a_is_signed, b_is_signed] = ["A_SIGNED", "B_SIGNED"].map(|name| cell.parameters().is_set(name));
        let result = match cell.kind() {
            "$bmux" => {
                let selects = new.pin_down(cell.port("S")?);
                if operators::power_of_two(selects.len()).and_then(|count| count.checked_mul(y.len())) != Some(a.len())
                {
                    return Ok(false);
                }
                let mut layer = a.to_vec();
                for &select in selects.iter().rev() {
                    let (low, high) = layer.split_at(layer.len() / 2);
                    layer = new.select(select, high, low);
                }
                layer
            }
            "$concat" => [a, b].concat(),
            "$slice" => a.get(cell.count("OFFSET")?..).unwrap_or_default().to_vec(),
            "$add" | "$sub" => {
                let [a, mut b] = [a, b].map(|word| resize(&new.pin_down(word), y.len(), a_is_signed && b_is_signed));
                let subtracts = cell.kind() == "$sub";
                if subtracts {
                    b = new.unary("$not", &b, y.len());
                }
                let (propagates, generates) = (new.bitwise("$xor", &a, &b), new.bitwise("$and", &a, &b));
                let carry = Bit::Constant(subtracts);
                let carries = [vec![carry], carries(new, &propagates, &generates, carry)].concat();
                new.bitwise("$xor", &propagates, &carries[..y.len()])
            }
            "$shl" | "$sshl" | "$shr" | "$sshr" | "$shift" | "$shiftx" => {
                let (a, b) = (new.pin_down(a), new.pin_down(b));
                shift(new, cell.kind(), (&a, a_is_signed), (&b, b_is_signed), y.len())
            }
            _ => return Ok(false),
        };
        new.drive("Y", &resize(&result, y.len(), false))?;
        Ok(true)
    })
}

/// `$allconst` and `$allseq` ask for a failure under all of their values at once. A search for one trace cannot answer
/// that, so they are accepted only where no output, register or check depends on them.
fn drop_unread_quantifiers(flat: &mut Flat<'_>) -> Result<(), Problem> {
    let is_quantifier = |cell: &Cell<'_>| matches!(cell.kind(), "$allconst" | "$allseq");
    if !flat.cells.iter().any(is_quantifier) {
        return Ok(());
    }
    let (mut drivers, mut waiting) = (vec![None; flat.nets], Vec::<Bit>::new());
    for (at, cell) in flat.cells.iter().enumerate() {
        match cell.port("Y") {
            Ok(_) => {
                let outputs = operators::OUTPUTS.iter().filter_map(|port| cell.port(port).ok()).flatten();
                for net in outputs.filter_map(|bit| bit.net()) {
                    drivers[net as usize] = Some(at);
                }
            }
            Err(_) => waiting.extend(cell.ports.iter().flat_map(|(_, bits)| bits)),
        }
    }
    waiting.extend(flat.ports.iter().flat_map(|(_, _, bits)| bits));
    let mut is_read = vec![false; flat.cells.len()];
    while let Some(bit) = waiting.pop() {
        if let Some(at) = bit.net().and_then(|net| drivers[net as usize])
            && !std::mem::replace(&mut is_read[at], true)
        {
            let cell = &flat.cells[at];
            if is_quantifier(cell) {
                return Err(cell.unsupported(
                    "it asks for a failure under all of its values; `$anyconst` and `$anyseq` ask for one under any",
                ));
            }
            waiting.extend(cell.ports.iter().flat_map(|(_, bits)| bits));
        }
    }
    flat.cells.retain(|cell| !is_quantifier(cell));
    Ok(())
}

fn demultiplexer(new: &mut Rewriter<'_, '_>, cell: &Cell<'_>) -> Result<(), Problem> {
    let (word, selects) = (new.pin_down(cell.port("A")?), new.pin_down(cell.port("S")?));
    let width = operators::power_of_two(selects.len()).and_then(|count| count.checked_mul(word.len()));
    if width != Some(cell.port("Y")?.len()) {
        return Err(cell.malformed("has the wrong number of bits on Y"));
    }
    if word.is_empty() {
        return Ok(());
    }
    let mut is_chosen = vec![ONE];
    for select in selects {
        let zeros = vec![ZERO; is_chosen.len()];
        is_chosen = [new.select(select, &zeros, &is_chosen), new.select(select, &is_chosen, &zeros)].concat();
    }
    let masks: Vec<Bit> = is_chosen.iter().flat_map(|&bit| std::iter::repeat_n(bit, word.len())).collect();
    let result = new.bitwise("$and", &word.repeat(is_chosen.len()), &masks);
    new.drive("Y", &result)
}

fn full_adder(new: &mut Rewriter<'_, '_>, cell: &Cell<'_>) -> Result<(), Problem> {
    let (a, b, c) = (new.pin_down(cell.port("A")?), new.pin_down(cell.port("B")?), new.pin_down(cell.port("C")?));
    let (either, both) = (new.bitwise("$xor", &a, &b), new.bitwise("$and", &a, &b));
    let (sum, passed) = (new.bitwise("$xor", &either, &c), new.bitwise("$and", &either, &c));
    let carry = new.bitwise("$or", &both, &passed);
    new.drive("Y", &sum)?;
    new.drive("X", &carry)
}

/// The carry out of each position.
fn carries(new: &mut Rewriter<'_, '_>, propagates: &[Bit], generates: &[Bit], carry_in: Bit) -> Vec<Bit> {
    let carries = new.nets(propagates.len());
    let passed = new.bitwise("$and", propagates, &[&[carry_in], &carries[..]].concat());
    new.add("$or", &[], vec![("A", generates.to_vec()), ("B", passed), ("Y", carries.clone())]);
    carries
}

/// A summand of a multiply-accumulate cell. It is a product unless the second factor has no bits.
struct Term<'a> {
    factors: [&'a [Bit]; 2],
    is_signed: bool,
    is_negated: bool,
}

/// `CONFIG` starts with the number of bits in a length. Then it gives two flags and two lengths for each term.
fn terms_of_macc<'a>(cell: &'a Cell<'_>) -> Result<Vec<Term<'a>>, Problem> {
    let length_bits = field(cell, "CONFIG", 0, 4)?.max(1);
    let (mut rest, mut terms) = (cell.port("A")?, Vec::new());
    for index in 0..cell.count("CONFIG_WIDTH")?.saturating_sub(4) / (2 + 2 * length_bits) {
        let start = 4 + index * (2 + 2 * length_bits);
        let first = take(cell, &mut rest, field(cell, "CONFIG", start + 2, length_bits)?)?;
        let second = take(cell, &mut rest, field(cell, "CONFIG", start + 2 + length_bits, length_bits)?)?;
        let (is_signed, is_negated) = (flag(cell, "CONFIG", start)?, flag(cell, "CONFIG", start + 1)?);
        terms.push(Term { factors: [first, second], is_signed, is_negated });
    }
    for bit in cell.port("B")?.chunks(1) {
        terms.push(Term { factors: [bit, &[]], is_signed: false, is_negated: false });
    }
    Ok(terms)
}

fn terms_of_macc_v2<'a>(cell: &'a Cell<'_>) -> Result<Vec<Term<'a>>, Problem> {
    let (mut a, mut b, mut c, mut terms) = (cell.port("A")?, cell.port("B")?, cell.port("C")?, Vec::new());
    for at in 0..cell.count("NPRODUCTS")? {
        let first = take(cell, &mut a, field(cell, "A_WIDTHS", 16 * at, 16)?)?;
        let second = take(cell, &mut b, field(cell, "B_WIDTHS", 16 * at, 16)?)?;
        let is_signed = flag(cell, "A_SIGNED", at)? && flag(cell, "B_SIGNED", at)?;
        if !second.is_empty() {
            terms.push(Term { factors: [first, second], is_signed, is_negated: flag(cell, "PRODUCT_NEGATED", at)? });
        }
    }
    for at in 0..cell.count("NADDENDS")? {
        let addend = take(cell, &mut c, field(cell, "C_WIDTHS", 16 * at, 16)?)?;
        let (is_signed, is_negated) = (flag(cell, "C_SIGNED", at)?, flag(cell, "ADDEND_NEGATED", at)?);
        terms.push(Term { factors: [addend, &[]], is_signed, is_negated });
    }
    Ok(terms)
}

fn accumulate(new: &mut Rewriter<'_, '_>, cell: &Cell<'_>, terms: &[Term<'_>]) -> Result<(), Problem> {
    let width = cell.port("Y")?.len();
    let mut sum = vec![ZERO; width];
    for term in terms {
        new.check_size()?;
        let [mut value, factor] = term.factors.map(|word| resize(&new.pin_down(word), width, term.is_signed));
        if !term.factors[1].is_empty() {
            value = new.binary("$mul", &value, &factor, width);
        }
        sum = new.binary(if term.is_negated { "$sub" } else { "$add" }, &sum, &value, width);
    }
    new.drive("Y", &sum)
}

/// For each product and input, `TABLE` has a bit that demands a 0, and a bit that demands a 1.
fn sum_of_products(new: &mut Rewriter<'_, '_>, cell: &Cell<'_>) -> Result<(), Problem> {
    let inputs = new.pin_down(cell.port("A")?);
    let (complements, mut products) = (new.unary("$not", &inputs, inputs.len()), Vec::new());
    for row in 0..cell.count("DEPTH")? {
        new.check_size()?;
        let mut literals = vec![ONE];
        for (column, literal) in complements.iter().zip(&inputs).flat_map(|(&low, &high)| [low, high]).enumerate() {
            if flag(cell, "TABLE", 2 * inputs.len() * row + column)? {
                literals.push(literal);
            }
        }
        products.extend(new.unary("$reduce_and", &literals, 1));
    }
    let result = new.unary("$reduce_or", &products, 1);
    new.drive("Y", &result)
}

/// A shifter of one layer for each bit of the amount. A constant bit only moves wires, and so makes no dependency.
fn shift(
    new: &mut Rewriter<'_, '_>,
    kind: &str,
    (word, is_signed): (&[Bit], bool),
    (amount, amount_is_signed): (&[Bit], bool),
    width: usize,
) -> Vec<Bit> {
    let fill = match kind {
        "$shiftx" => Bit::Undefined,
        "$sshr" if is_signed => word.last().copied().unwrap_or(ZERO),
        _ => ZERO,
    };
    let mut layer = if kind == "$shiftx" { word.to_vec() } else { resize(word, width.max(word.len()), is_signed) };
    // A negative amount is its low bits plus 2ⁿ to the left. Nothing may fall off in between, so the word is widened.
    let can_be_negative = amount_is_signed && matches!(kind, "$shift" | "$shiftx");
    let span = layer.len().max(width);
    let mut steps: Vec<(Bit, i64)> = Vec::new();
    let mut is_beyond = Vec::new();
    let useful = (span + 1).next_power_of_two().ilog2() as usize;
    let sign = if can_be_negative { amount.last().copied().unwrap_or(ZERO) } else { ZERO };
    for (at, bit) in resize(amount, amount.len().max(useful), can_be_negative).into_iter().enumerate() {
        if at < useful {
            steps.push((bit, if matches!(kind, "$shl" | "$sshl") { -1 << at } else { 1 << at }));
        } else if bit != sign {
            is_beyond.extend(new.bitwise("$xor", &[bit], &[sign]));
        }
    }
    if sign != ZERO {
        steps.insert(0, (sign, -1 << useful));
    }
    layer.resize(if sign == ZERO { span } else { span + (1 << useful) }, fill);
    for (bit, distance) in steps {
        let from = |at: usize| usize::try_from(at as i64 + distance).ok().and_then(|at| layer.get(at));
        let moved: Vec<Bit> = (0..layer.len()).map(|at| from(at).copied().unwrap_or(fill)).collect();
        layer = new.select(bit, &moved, &layer);
    }
    layer.truncate(width);
    if is_beyond.is_empty() {
        return layer;
    }
    let is_beyond = new.unary("$reduce_or", &is_beyond, 1)[0];
    new.select(is_beyond, &vec![fill; width], &layer)
}

/// Takes some bits off the start of a port.
fn take<'a>(cell: &Cell<'_>, rest: &mut &'a [Bit], count: usize) -> Result<&'a [Bit], Problem> {
    rest.split_off(..count).ok_or_else(|| cell.malformed("has too few bits for its terms"))
}

fn flag(cell: &Cell<'_>, parameter: &str, position: usize) -> Result<bool, Problem> {
    let bit = cell.parameters().bit(parameter, position);
    bit.ok_or_else(|| cell.malformed(&format!("has no valid parameter {parameter}")))
}

/// The number in some bits of a parameter.
fn field(cell: &Cell<'_>, parameter: &str, start: usize, width: usize) -> Result<usize, Problem> {
    (0..width).map(|at| Ok(usize::from(flag(cell, parameter, start + at)?) << at)).sum()
}
