//! The names of wires and of bits, in the form that Yosys gives the symbols of AIGER.

use std::collections::BTreeMap;

use super::operator::Operator;
use super::syntax::{Kind, Line, Operand};
use crate::aig::origin::Sort;
use crate::aig::symbol::{self, Alias};
use crate::aig::{Aig, Lit, Node, Signal};
use crate::formats::text;

/// `valid`, `data[3]`, or `memory[5][3]` for bit 3 of element 5.
pub(super) fn bit_names(symbol: &[u8], sort: Sort) -> impl Iterator<Item = String> {
    let of_bits = move |name: String| {
        (0..sort.width).map(move |bit| if sort.width > 1 { format!("{name}[{bit}]") } else { name.clone() })
    };
    element_names(symbol, sort).flat_map(of_bits)
}

fn element_names(symbol: &[u8], sort: Sort) -> impl Iterator<Item = String> {
    let name = text::string(symbol);
    (0..sort.elements())
        .map(move |element| if sort.index.is_some() { format!("{name}[{element}]") } else { name.to_string() })
}

/// All that the lines call their values. Yosys often leaves a state without a name, and gives that to a wire.
#[derive(Default)]
pub(super) struct Names {
    latches: BTreeMap<usize, Vec<Alias<'static>>>,
    /// `None` where one name has several values.
    wires: BTreeMap<String, Option<Vec<Lit>>>,
    /// The first latch of each line that is a state without a name.
    nameless: BTreeMap<usize, usize>,
}

impl Names {
    pub fn add(&mut self, aig: &Aig, lines: &[Line<'_>], index: usize, bits: &[Lit]) {
        let line = &lines[index];
        let latch = |bit: &Lit| {
            if let (Some(Node::Latch(at)), false) = (aig.node(bit.node()), bit.is_negated()) {
                Some(at as usize)
            } else {
                None
            }
        };
        let Some(symbol) = line.symbol else {
            if let (Kind::State { .. }, Some(first)) = (line.kind, latch(&bits[0])) {
                self.nameless.insert(index, first);
            }
            return;
        };
        let stored = flip_flop(lines, line).and_then(|state| self.nameless.get(&state));
        for (position, (name, bit)) in bit_names(symbol, line.sort).zip(bits).enumerate() {
            match (latch(bit), stored) {
                (Some(latch), _) => self.latches.entry(latch).or_default().push(Alias::plain(name)),
                (None, Some(first)) => {
                    self.latches.entry(first + position).or_default().push(Alias::plain(name + symbol::STORED))
                }
                (None, None) => {}
            }
        }
        let words = element_names(symbol, line.sort).zip(bits.chunks(line.sort.width));
        for (name, bits) in words.filter(|(name, _)| !symbol::is_made_up(name)) {
            self.wires.entry(name).or_insert_with(|| Some(bits.to_vec())).take_if(|earlier| earlier != bits);
        }
    }

    /// Names the latches, and gives back the wires.
    pub fn apply(self, aig: &mut Aig) -> Vec<(String, Vec<Lit>)> {
        for (position, aliases) in self.latches {
            aig.set_name(Signal::Latch(position), symbol::join(aliases));
        }
        self.wires.into_iter().filter_map(|(name, bits)| Some((name, bits?))).collect()
    }
}

/// If the line names a register with an asynchronous reset, its state. Yosys writes a choice between that and a constant.
fn flip_flop(lines: &[Line<'_>], line: &Line<'_>) -> Option<usize> {
    let plain = |operand: &Operand| (!operand.is_negated).then_some(operand.line);
    let choice = match line.kind {
        Kind::Output | Kind::Operator(Operator::Extend { by: 0, .. }) => &lines[plain(&line.operands[0])?],
        _ => line,
    };
    let (Kind::Operator(Operator::IfThenElse), [_, a, b]) = (choice.kind, &choice.operands[..]) else { return None };
    let is_constant = |operand: &Operand| matches!(lines[operand.line].kind, Kind::Constant(_));
    [(a, b), (b, a)].into_iter().find(|(reset, _)| is_constant(reset)).and_then(|(_, state)| plain(state))
}
