//! What a finished miter keeps of its copies, to speak of them in their own names.

use std::sync::Arc;

use super::flags::Undefined;
use super::listing::first_name;
use super::side::Side;
use crate::aig::{Lit, Signal};
use crate::design::Design;

/// Where one copy of a design is in the miter.
#[derive(Clone, Debug)]
pub(super) struct Placement {
    pub scope: &'static str,
    pub design: Arc<Design>,
    /// The miter's literal for each node of the design.
    values: Vec<Lit>,
    /// For each latch, the literal of the design that has its value in step 0.
    pub first_values: Vec<Lit>,
    pub undefined: Undefined,
    /// The latches without a start value that have no partner to start with.
    pub unpaired: Vec<usize>,
}

impl Placement {
    pub fn of(sides: &[&Side<'_>]) -> Vec<Placement> {
        let first = Arc::new(sides[0].source.clone());
        let copy = |side: &&Side<'_>| {
            let is_first = std::ptr::eq(side.source, sides[0].source);
            let design = if is_first { Arc::clone(&first) } else { Arc::new(side.source.clone()) };
            let first_values =
                side.design.latches().iter().zip(&side.initial).map(|(latch, input)| input.unwrap_or(latch.lit()));
            Placement {
                scope: side.scope,
                design,
                values: side.values.clone(),
                first_values: first_values.collect(),
                undefined: side.undefined.clone(),
                unpaired: Vec::new(),
            }
        };
        sides.iter().map(copy).collect()
    }

    pub fn get(&self, lit: Lit) -> Lit {
        self.values[lit.index()] ^ lit.is_negated()
    }

    /// The miter's literal for a latch in a step.
    pub fn latch(&self, position: usize, step: usize) -> Lit {
        self.get(if step == 0 { self.first_values[position] } else { self.design.aig().latches()[position].lit() })
    }

    pub fn register_name(&self, position: usize) -> String {
        register_name(&self.design, position)
    }
}

/// The name under which a latch is declared, or else its first.
pub(super) fn register_name(design: &Design, position: usize) -> String {
    let declared = design.register(position).and_then(|register| register.name.clone());
    let declared = declared.or_else(|| design.aig().wires()?.registers.get(&position).cloned());
    declared.unwrap_or_else(|| first_name(design.aig(), Signal::Latch(position)))
}
