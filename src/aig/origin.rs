//! What a circuit's file said beyond the circuit, as far as witnesses and certificates refer to it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Lit;

#[derive(Debug)]
pub(crate) enum Origin {
    Aiger {
        /// The comment, if it can relate a certificate to its model.
        comment: String,
        /// The node of each gate's variable, if the file numbers them otherwise than the binary form would.
        gates: Option<FxHashMap<u32, u32>>,
    },
    Btor2 {
        layout: Arc<Layout>,
        wires: Wires,
    },
}

/// The names of a BTOR2 file that symbols cannot hold.
#[derive(Debug, Default)]
pub(crate) struct Wires {
    /// Each named bit-vector and element of an array, sorted by name.
    pub nets: Vec<(String, Vec<Lit>)>,
    /// For the position of a latch with several names, the one that it is likely declared under.
    pub registers: FxHashMap<usize, String>,
}

/// The inputs and the states of a BTOR2 file, in its order.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    pub inputs: Vec<Variable>,
    pub states: Vec<Variable>,
}

impl Layout {
    /// For each bit of the states with `init` alone, the positions of its latch and of the input that it takes next.
    pub fn latches_behind_inputs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.states.iter().flat_map(|state| match state.storage {
            Storage::LatchesBehindInputs { first, inputs } => (first..first + state.sort.bits()).zip(inputs..),
            _ => (0..0).zip(0..),
        })
    }
}

/// A bit-vector or an array. Its bits lie side by side: element after element, each from its lowest bit up.
#[derive(Debug)]
pub(crate) struct Variable {
    pub name: Option<String>,
    pub sort: Sort,
    pub storage: Storage,
}

/// The position of a variable's first bit.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Storage {
    /// An input, or a state with neither `init` nor `next`.
    Inputs(usize),
    /// A state with `next`.
    Latches { first: usize, has_init: bool },
    /// A state with `init` alone. The inputs are its value in the step after.
    LatchesBehindInputs { first: usize, inputs: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sort {
    /// The width of the index, for an array.
    pub index: Option<usize>,
    /// The width of the bit-vector, or of an element.
    pub width: usize,
}

impl Sort {
    pub const fn vector(width: usize) -> Sort {
        Sort { index: None, width }
    }

    /// A bit-vector counts as one. This and [`Sort::bits`] saturate.
    pub fn elements(self) -> usize {
        u32::try_from(self.index.unwrap_or(0)).ok().and_then(|index| 1usize.checked_shl(index)).unwrap_or(usize::MAX)
    }

    pub fn bits(self) -> usize {
        self.elements().saturating_mul(self.width)
    }
}
