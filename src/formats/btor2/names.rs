//! The names of wires and of bits, in the form that Yosys gives the symbols of AIGER.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::syntax::{Kind, Line};
use crate::aig::origin::{Sort, Wires};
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

/// How well a name fits a bit of a state, from the best down.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Declared,
    /// Of a wire that is the whole state, and no more.
    Whole,
    Connected,
}

struct LatchName {
    fit: Fit,
    name: String,
    /// The name is that of a choice between the latch and a constant, as Yosys writes an asynchronous reset.
    is_behind_reset: bool,
}

/// All that the lines call their values. Yosys often leaves a state without a name, and gives that to a wire.
#[derive(Default)]
pub(super) struct Names {
    latches: BTreeMap<usize, Vec<LatchName>>,
    /// `None` where one name has several values.
    wires: BTreeMap<String, Option<Vec<Lit>>>,
    /// The number of latches of each state, by its first.
    states: FxHashMap<usize, usize>,
    /// The latch of each bit that chooses between one and a constant.
    choices: FxHashMap<Lit, usize>,
}

impl Names {
    /// For an `ite`, with the values that it reads and gives.
    pub fn add_choice(&mut self, aig: &Aig, operands: &[Cow<'_, [Lit]>], bits: &[Lit]) {
        for ((&bit, &a), &b) in
            bits.iter().zip(&*operands[1]).zip(&*operands[2]).filter(|((bit, _), _)| !bit.is_const())
        {
            let state = [(a, b), (b, a)].into_iter().find(|(reset, _)| reset.is_const());
            self.choices.extend(state.and_then(|(_, state)| Some((bit, latch_of(aig, state)?))));
        }
    }

    pub fn add(&mut self, aig: &Aig, line: &Line<'_>, bits: &[Lit]) {
        let is_state = matches!(line.kind, Kind::State { .. });
        self.states.extend(latch_of(aig, bits[0]).filter(|_| is_state).map(|first| (first, bits.len())));
        let Some(symbol) = line.symbol else { return };
        for (position, (name, &bit)) in bit_names(symbol, line.sort).zip(bits).enumerate() {
            let direct = latch_of(aig, bit);
            let Some(latch) = direct.or(self.choices.get(&bit).copied()) else { continue };
            let fit = match latch.checked_sub(position).and_then(|first| self.states.get(&first)) {
                _ if is_state => Fit::Declared,
                Some(&width) if width == bits.len() => Fit::Whole,
                _ => Fit::Connected,
            };
            self.latches.entry(latch).or_default().push(LatchName { fit, name, is_behind_reset: direct.is_none() });
        }
        let words = element_names(symbol, line.sort).zip(bits.chunks(line.sort.width));
        for (name, bits) in words.filter(|(name, _)| !symbol::is_made_up(name)) {
            self.wires.entry(name).or_insert_with(|| Some(bits.to_vec())).take_if(|earlier| earlier != bits);
        }
    }

    /// Gives the latches their symbols.
    pub fn apply(self, aig: &mut Aig) -> Wires {
        let mut registers = FxHashMap::default();
        for (position, mut names) in self.latches {
            // A register that some wire shows as it is has no such reset, and the choice is ordinary logic.
            if names.iter().any(|own| !own.is_behind_reset) {
                names.retain(|own| !own.is_behind_reset);
            }
            let best = names.iter().min_by_key(|own| (own.fit, own.name.len())).filter(|_| names.len() > 1);
            registers.extend(best.map(|best| (position, best.name.clone())));
            let alias = |own: LatchName| Alias::plain(own.name + if own.is_behind_reset { symbol::STORED } else { "" });
            aig.set_name(Signal::Latch(position), symbol::join(names.into_iter().map(alias)));
        }
        Wires { nets: self.wires.into_iter().filter_map(|(name, bits)| Some((name, bits?))).collect(), registers }
    }
}

fn latch_of(aig: &Aig, bit: Lit) -> Option<usize> {
    match aig.node(bit.node())? {
        Node::Latch(position) if !bit.is_negated() => Some(position as usize),
        _ => None,
    }
}
