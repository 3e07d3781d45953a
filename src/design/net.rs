//! A named wire or bus.

use crate::aig::Lit;

/// A wire, a register or a word of a memory, with its declared range.
#[derive(Clone, Debug)]
pub struct Net {
    pub(crate) name: String,
    pub(crate) bits: Vec<Lit>,
    /// The lowest index.
    pub(crate) offset: i32,
    /// Whether it is declared as in `[0:7]`, with the lowest index on the most significant bit.
    pub(crate) is_ascending: bool,
    pub(crate) is_signed: bool,
}

impl Net {
    /// The name with its scopes, such as `cpu.pc` or `ram.mem[3]`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The bits, from the least significant up.
    pub fn bits(&self) -> &[Lit] {
        &self.bits
    }

    /// The indices as declared, such as `(7, 0)` for `[7:0]`. A single wire has none.
    pub fn range(&self) -> Option<(i32, i32)> {
        Some((self.index(self.bits.len().checked_sub(1)?)?, self.index(0)?))
    }

    /// The declared index of a position in [`Net::bits`].
    pub(crate) fn index(&self, position: usize) -> Option<i32> {
        let from_lowest = if self.is_ascending { self.bits.len() - 1 - position } else { position };
        (self.bits.len() > 1 || self.offset != 0).then(|| self.offset + from_lowest as i32)
    }

    pub(crate) fn bit_name(&self, position: usize) -> String {
        self.index(position).map_or_else(|| self.name.clone(), |index| format!("{}[{index}]", self.name))
    }

    /// Each bit with its name, from the least significant up.
    pub(crate) fn named_bits(&self) -> impl Iterator<Item = (String, Lit)> {
        self.bits.iter().enumerate().map(|(position, &lit)| (self.bit_name(position), lit))
    }
}
