//! What a reset leaves in the registers.

use super::Options;
use crate::aig::ternary::Ternary;
use crate::design::Design;

/// For each latch, the value that the reset gives it from any state and with any other inputs, if there is one.
pub(super) fn of(design: &Design, options: &Options) -> Vec<Option<bool>> {
    let (aig, inputs) = (design.aig(), options.reset_inputs(design));
    let mut state = vec![None; aig.latches().len()];
    if inputs.is_empty() {
        return state;
    }
    let mut values = Ternary::new(aig);
    for &(position, value) in &inputs {
        values.set_input(aig.inputs()[position], value);
    }
    for _ in 0..options.reset_steps {
        aig.latches().iter().zip(&state).for_each(|(latch, &value)| values.set(latch, value));
        values.evaluate(aig, 0..aig.num_nodes());
        state = aig.latches().iter().map(|latch| values.get(latch.next())).collect();
    }
    state
}
