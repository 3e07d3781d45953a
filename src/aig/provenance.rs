//! What a circuit tells of the file that it came from.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::origin::{Layout, Origin, Wires};
use super::{Aig, Lit, Node};

impl Aig {
    /// Whether the circuit was read from BTOR2. Its outputs are then never properties, and its traces can be
    /// [written as BTOR2 witnesses](crate::trace::Trace::write_btor2_witness).
    pub fn is_from_btor2(&self) -> bool {
        self.layout().is_some()
    }

    pub(crate) fn layout(&self) -> Option<&Layout> {
        if let Origin::Btor2 { layout, .. } = self.origin.as_deref()? { Some(layout) } else { None }
    }

    pub(crate) fn wires(&self) -> Option<&Wires> {
        if let Some(Origin::Btor2 { wires, .. }) = self.origin.as_deref() { Some(wires) } else { None }
    }

    pub(crate) fn comment(&self) -> &str {
        if let Some(Origin::Aiger { comment, .. }) = self.origin.as_deref() { comment } else { "" }
    }

    /// Marks the end of reading.
    pub(crate) fn with_origin(self, origin: Origin) -> Aig {
        Aig { origin: Some(Arc::new(origin)), hashed: FxHashMap::default(), ..self }
    }

    /// Takes the layout of `other`, whose inputs and latches are the first ones of this circuit.
    pub(crate) fn share_layout(&mut self, other: &Aig) {
        if let Some(Origin::Btor2 { layout, .. }) = other.origin.as_deref() {
            self.origin = Some(Arc::new(Origin::Btor2 { layout: Arc::clone(layout), wires: Wires::default() }));
        }
    }

    /// Looks up the literals of the file. Inputs and latches are numbered as the binary form numbers them.
    pub(crate) fn file_literals(&self) -> impl Fn(u64) -> Option<Lit> {
        let leaves = self.inputs.iter().copied().chain(self.latches.iter().map(|latch| latch.lit));
        let mut nodes: Vec<u32> = [0].into_iter().chain(leaves.map(Lit::node)).collect();
        let own_numbers =
            if let Some(Origin::Aiger { gates, .. }) = self.origin.as_deref() { gates.as_ref() } else { None };
        if own_numbers.is_none() {
            nodes.extend(
                self.nodes().zip(0..).filter(|(node, _)| matches!(node, Node::And(..))).map(|(_, index)| index),
            );
        }
        move |code| {
            let variable = u32::try_from(code / 2).ok()?;
            let node = nodes.get(variable as usize).or_else(|| own_numbers?.get(&variable))?;
            Some(Lit::new(*node, code % 2 == 1))
        }
    }
}
