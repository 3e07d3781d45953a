//! The names of bits, in the form that Yosys gives the symbols of AIGER.

use std::collections::BTreeMap;

use crate::aig::origin::Sort;
use crate::aig::symbol::{self, Alias};
use crate::aig::{Aig, Lit, Node, Signal};
use crate::formats::text;

/// `valid`, `data[3]`, or `memory[5][3]` for bit 3 of element 5.
pub(super) fn bit_names(symbol: &[u8], sort: Sort) -> impl Iterator<Item = String> {
    let name = text::string(symbol);
    (0..sort.bits()).map(move |position| {
        let element = sort.index.map(|_| position / sort.width);
        let bit = (sort.width > 1).then_some(position % sort.width);
        element.into_iter().chain(bit).fold(name.to_string(), |name, index| format!("{name}[{index}]"))
    })
}

/// The names of the latches. Yosys often leaves a state without a name, and gives that to a wire or an output.
#[derive(Default)]
pub(super) struct LatchNames(BTreeMap<usize, Vec<Alias<'static>>>);

impl LatchNames {
    /// Gives the name to those of the bits that are latches.
    pub fn add(&mut self, aig: &Aig, symbol: &[u8], sort: Sort, bits: &[Lit]) {
        for (name, bit) in bit_names(symbol, sort).zip(bits) {
            if let (Some(Node::Latch(position)), false) = (aig.node(bit.node()), bit.is_negated()) {
                self.0.entry(position as usize).or_default().push(Alias::plain(name));
            }
        }
    }

    pub fn apply(self, aig: &mut Aig) {
        self.0.into_iter().for_each(|(position, aliases)| aig.set_name(Signal::Latch(position), symbol::join(aliases)));
    }
}
