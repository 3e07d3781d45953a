//! A named wire or bus.

use std::sync::Arc;

use super::shape::{self, Dimension};
use crate::aig::Lit;
use crate::aig::symbol::split_index;

/// A wire, a register or an element of an unpacked array, with its declared range.
#[derive(Clone, Debug)]
pub struct Net {
    pub(crate) name: String,
    pub(crate) bits: Vec<Lit>,
    /// The lowest index.
    pub(crate) offset: i32,
    /// Whether it is declared as in `[0:7]`, with the lowest index on the most significant bit.
    pub(crate) is_ascending: bool,
    /// None if the netlist does not tell, as for the words of a bare memory.
    pub(crate) is_signed: Option<bool>,
    /// Whether an index into its packed dimensions may select something signed, as only a named type can be.
    pub(crate) may_have_signed_rows: bool,
    /// The packed dimensions, if there are several. They name its bits then.
    pub(crate) packed: Vec<Dimension>,
    /// Its scopes and its identifier, where the netlist tells them. An escaped name may have dots and brackets.
    pub(crate) path: Option<Arc<[String]>>,
    /// Whether the reader has made it up, as for a loop or a call of a function.
    pub(crate) is_helper: bool,
}

impl Net {
    /// A bus that counts from 0.
    pub(crate) fn new(name: String, bits: Vec<Lit>) -> Net {
        let (packed, path) = (Vec::new(), None);
        Net {
            name,
            bits,
            offset: 0,
            is_ascending: false,
            is_signed: Some(false),
            packed,
            path,
            is_helper: false,
            may_have_signed_rows: false,
        }
    }

    /// The name with its scopes, such as `cpu.pc` or `ram.mem[3]`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The bits, from the least significant up.
    pub fn bits(&self) -> &[Lit] {
        &self.bits
    }

    /// The indices as declared, such as `(7, 0)` for `[7:0]`. A single wire has none, and a net of several packed
    /// dimensions has those of one flat bus.
    pub fn range(&self) -> Option<(i32, i32)> {
        Some((self.index(self.bits.len().checked_sub(1)?)?, self.index(0)?))
    }

    fn index(&self, position: usize) -> Option<i32> {
        let from_lowest = if self.is_ascending { self.bits.len() - 1 - position } else { position };
        (self.bits.len() > 1 || self.offset != 0).then(|| self.offset + from_lowest as i32)
    }

    /// The packed dimensions as declared. A single wire has none.
    pub(crate) fn dimensions(&self) -> Vec<Dimension> {
        match self.range() {
            Some((left, right)) if self.packed.is_empty() => vec![Dimension { left, right }],
            _ => self.packed.clone(),
        }
    }

    /// The name of a position in [`Net::bits`], with an index for each packed dimension.
    pub(crate) fn bit_name(&self, position: usize) -> String {
        if !self.packed.is_empty() {
            return format!("{}{}", self.name, shape::indices(&self.packed, position));
        }
        self.index(position).map_or_else(|| self.name.clone(), |index| format!("{}[{index}]", self.name))
    }

    /// Each bit with its name, from the least significant up.
    pub(crate) fn named_bits(&self) -> impl Iterator<Item = (String, Lit)> {
        self.bits.iter().enumerate().map(|(position, &lit)| (self.bit_name(position), lit))
    }

    /// Its scopes and its identifier, and then the indices of an element: `ram`, `mem` and `[3]`.
    pub(crate) fn path(&self) -> (Vec<&str>, &str) {
        let Some(path) = &self.path else { return split_path(&self.name) };
        let length = path.iter().map(|part| part.len() + 1).sum::<usize>() - 1;
        // Yosys keeps the backslash of an escaped name that could pass for one of its own.
        (path.iter().map(|part| part.strip_prefix('\\').unwrap_or(part)).collect(), &self.name[length..])
    }
}

/// As [`Net::path`], for a name in which every dot is taken to end a scope.
pub(crate) fn split_path(name: &str) -> (Vec<&str>, &str) {
    let stem = without_indices(name);
    (stem.split('.').collect(), &name[stem.len()..])
}

/// `mem`, for `mem[3][0]`.
pub(crate) fn without_indices(mut name: &str) -> &str {
    while let Some((bus, _)) = split_index(name) {
        name = bus;
    }
    name
}

/// Whether Verilog takes a name without an escape.
pub(crate) fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c))
}
