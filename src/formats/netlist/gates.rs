//! The cells in which each output bit has inputs of its own. A bus may run through them into itself without a loop.

use super::Problem;
use super::cell::Cell;
use super::json::Bit;
use crate::aig::{Aig, Lit};

type Function = fn(&mut Aig, &[Lit]) -> Lit;

#[derive(Clone, Copy)]
pub(super) struct Gate {
    /// The input ports, a letter each.
    ports: &'static str,
    function: Function,
    is_inverted: bool,
}

impl Gate {
    pub fn of(kind: &str) -> Option<Gate> {
        let and_or: Function = |aig, x| {
            let (first, second) = (aig.and(x[0], x[1]), aig.and(x[2], x[x.len() - 1]));
            aig.or(first, second)
        };
        let or_and: Function = |aig, x| {
            let (first, second) = (aig.or(x[0], x[1]), aig.or(x[2], x[x.len() - 1]));
            aig.and(first, second)
        };
        let (ports, function): (_, Function) = match kind {
            "$_BUF_" | "$buf" | "$barrier" | "$pos" | "$_NOT_" | "$not" => ("A", |_, x| x[0]),
            "$_AND_" | "$and" | "$_NAND_" => ("AB", |aig, x| aig.and(x[0], x[1])),
            "$_OR_" | "$or" | "$_NOR_" => ("AB", |aig, x| aig.or(x[0], x[1])),
            "$_XOR_" | "$xor" | "$_XNOR_" | "$xnor" => ("AB", |aig, x| aig.xor(x[0], x[1])),
            "$_ANDNOT_" => ("AB", |aig, x| aig.and(x[0], !x[1])),
            "$_ORNOT_" => ("AB", |aig, x| aig.or(x[0], !x[1])),
            "$_MUX_" | "$mux" | "$bwmux" | "$_NMUX_" => ("ABS", multiplex),
            "$_MUX4_" => ("ABCDST", multiplex),
            "$_MUX8_" => ("ABCDEFGHSTU", multiplex),
            "$_MUX16_" => ("ABCDEFGHIJKLMNOPSTUV", multiplex),
            "$_AOI3_" => ("ABC", and_or),
            "$_AOI4_" => ("ABCD", and_or),
            "$_OAI3_" => ("ABC", or_and),
            "$_OAI4_" => ("ABCD", or_and),
            _ => return None,
        };
        let is_inverted = matches!(kind, "$_NOT_" | "$not" | "$_NAND_" | "$_NOR_" | "$_XNOR_" | "$xnor" | "$_NMUX_")
            || kind.starts_with("$_AOI")
            || kind.starts_with("$_OAI");
        Some(Gate { ports, function, is_inverted })
    }

    /// What the output bit at a position reads.
    pub fn operands(self, cell: &Cell<'_>, position: usize) -> Result<Vec<Bit>, Problem> {
        let is_signed =
            cell.parameters().is_set("A_SIGNED") && (self.ports == "A" || cell.parameters().is_set("B_SIGNED"));
        let operand = |at| {
            let port = &self.ports[at..=at];
            let bits = cell.port(port)?;
            let last = bits.last().filter(|_| is_signed || port == "S");
            Ok(bits.get(position).or(last).copied().unwrap_or(Bit::Constant(false)))
        };
        (0..self.ports.len()).map(operand).collect()
    }

    pub fn apply(self, aig: &mut Aig, operands: &[Lit]) -> Lit {
        (self.function)(aig, operands) ^ self.is_inverted
    }
}

/// The operands are 2ⁿ choices and then n selects.
fn multiplex(aig: &mut Aig, operands: &[Lit]) -> Lit {
    let (choices, selects) = operands.split_at(1 << operands.len().ilog2());
    choose(aig, choices, selects)
}

/// The one of 2ⁿ choices that n selects number.
pub(super) fn choose(aig: &mut Aig, choices: &[Lit], selects: &[Lit]) -> Lit {
    let mut layer = choices.to_vec();
    for &select in selects {
        layer = layer.chunks(2).map(|pair| aig.mux(select, pair[1], pair[0])).collect();
    }
    layer[0]
}
