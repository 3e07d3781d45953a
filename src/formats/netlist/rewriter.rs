//! Replacing a cell of the flat design by others.

use std::borrow::Cow;
use std::rc::Rc;

use super::cell::Cell;
use super::error::{Limit, Problem};
use super::hierarchy::Flat;
use super::json::{Bit, Value, Values};

pub(super) const ZERO: Bit = Bit::Constant(false);
pub(super) const ONE: Bit = Bit::Constant(true);

/// Offers each cell to a rule, which returns whether it has replaced the cell. Returns whether any was replaced.
pub(super) fn rewrite<'a>(
    flat: &mut Flat<'a>,
    limit: Limit<'_>,
    mut rule: impl FnMut(&mut Rewriter<'a, '_>, &Cell<'a>) -> Result<bool, Problem>,
) -> Result<bool, Problem> {
    let (mut cells, mut has_changed) = (Vec::with_capacity(flat.cells.len()), false);
    for cell in std::mem::take(&mut flat.cells) {
        let mut rewriter = Rewriter { original: &cell, cells: &mut cells, nets: &mut flat.nets, limit };
        if rule(&mut rewriter, &cell)? {
            rewriter.check_size()?;
            has_changed = true;
        } else {
            cells.push(cell);
        }
    }
    flat.cells = cells;
    Ok(has_changed)
}

/// Makes the cells that stand for one original.
pub(super) struct Rewriter<'a, 'r> {
    original: &'r Cell<'a>,
    cells: &'r mut Vec<Cell<'a>>,
    nets: &'r mut usize,
    limit: Limit<'r>,
}

impl<'a> Rewriter<'a, '_> {
    pub fn check_size(&self) -> Result<(), Problem> {
        self.limit.check(*self.nets)
    }

    pub fn nets(&mut self, count: usize) -> Vec<Bit> {
        *self.nets += count;
        (*self.nets - count..*self.nets).map(|net| Bit::Net(net as u32)).collect()
    }

    /// Each parameter is given by its binary digits, from the most significant down.
    pub fn add(&mut self, kind: &'a str, parameters: &[(&str, &str)], ports: Vec<(&'a str, Vec<Bit>)>) {
        let parameters = parameters.iter().map(|&(name, digits)| (name.to_owned(), Value::Text(digits.to_owned())));
        self.add_with(kind, Cow::Owned(Values(parameters.collect())), ports);
    }

    pub fn add_with(&mut self, kind: &'a str, parameters: Cow<'a, Values>, ports: Vec<(&'a str, Vec<Bit>)>) {
        let Cell { scope, name, json, .. } = self.original;
        self.cells.push(Cell { scope: Rc::clone(scope), name, json, kind, parameters, ports });
    }

    /// Connects an output of the original.
    pub fn drive(&mut self, port: &str, word: &[Bit]) -> Result<(), Problem> {
        let output = self.original.port(port)?;
        if output.len() != word.len() {
            return Err(self.original.malformed(&format!("has the wrong number of bits on {port}")));
        }
        self.add("$buf", &[], vec![("A", word.to_vec()), ("Y", output.to_vec())]);
        Ok(())
    }

    /// Puts each `x` on a net. It then has one value, however many of the new cells read it.
    pub fn pin_down(&mut self, word: &[Bit]) -> Vec<Bit> {
        word.iter().map(|&bit| if bit == Bit::Undefined { self.unary("$buf", &[bit], 1)[0] } else { bit }).collect()
    }

    pub fn unary(&mut self, kind: &'a str, a: &[Bit], width: usize) -> Vec<Bit> {
        let result = self.nets(width);
        self.add(kind, &[], vec![("A", a.to_vec()), ("Y", result.clone())]);
        result
    }

    /// The operands are unsigned.
    pub fn binary(&mut self, kind: &'a str, a: &[Bit], b: &[Bit], width: usize) -> Vec<Bit> {
        let result = self.nets(width);
        self.add(kind, &[], vec![("A", a.to_vec()), ("B", b.to_vec()), ("Y", result.clone())]);
        result
    }

    /// The result is as wide as `a`.
    pub fn bitwise(&mut self, kind: &'a str, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
        self.binary(kind, a, b, a.len())
    }

    pub fn select(&mut self, condition: Bit, then: &[Bit], otherwise: &[Bit]) -> Vec<Bit> {
        match condition {
            Bit::Constant(holds) => if holds { then } else { otherwise }.to_vec(),
            _ => self.select_each(&[condition], then, otherwise),
        }
    }

    /// With a condition for each bit.
    pub fn select_each(&mut self, conditions: &[Bit], then: &[Bit], otherwise: &[Bit]) -> Vec<Bit> {
        let result = self.nets(then.len());
        let ports = [("A", otherwise), ("B", then), ("S", conditions), ("Y", &result)];
        self.add("$bwmux", &[], ports.map(|(port, bits)| (port, bits.to_vec())).to_vec());
        result
    }
}

pub(super) fn resize(word: &[Bit], width: usize, is_signed: bool) -> Vec<Bit> {
    let fill = word.last().copied().filter(|_| is_signed).unwrap_or(ZERO);
    word.iter().copied().chain(std::iter::repeat(fill)).take(width).collect()
}
