//! The counterexamples of ABC's `write_cex -a`: a state, the inputs of each step and `# DONE`.
//!
//! They are about ABC's own form of the circuit. That has all latches start at 0, may have more of them, and may have
//! one more input for the first value of each free latch.

use std::sync::Arc;

use bitvec::prelude::*;

use super::evaluator::reset_state;
use super::replay::{Failure, check_shape};
use super::{Error, Trace, claims};
use crate::aig::{Aig, Property, Reset};
use crate::formats::text::Lines;

/// The text before the last word, if it is in this form.
pub(super) fn body(text: &[u8]) -> Option<&[u8]> {
    text.trim_ascii_end().strip_suffix(b"DONE")?.trim_ascii_end().strip_suffix(b"#")
}

/// The file names no property, so there is a trace for each one that fails.
pub(super) fn read(aig: &Arc<Aig>, body: &[u8]) -> Result<Vec<Trace>, Error> {
    let (latches, width) = (aig.latches().len(), aig.inputs().len());
    let free: Vec<usize> = (0..latches).filter(|&at| aig.latches()[at].reset() == Reset::Free).collect();
    // The last word may stand on a line of its own, or end the last vector.
    let text = [body, b"\n"].concat();
    let mut lines = Lines::new(&text);
    let state = if latches == 0 { lines.next() } else { lines.next_filled() }.unwrap_or_default();
    let mut initial = claims::vector(&state[..latches.min(state.len())], lines.number, latches, "latches")?;
    let mut inputs: Vec<BitVec> = Vec::new();
    while let Some(line) = if width == 0 { lines.next() } else { lines.next_filled() } {
        let has_first_values = line.len() == width + free.len();
        let expected = if has_first_values { line.len() } else { width };
        let mut vector = claims::vector(line, lines.number, expected, "inputs")?;
        let first_values = vector.split_off(width);
        if inputs.is_empty() {
            free.iter().zip(first_values).for_each(|(&latch, value)| initial.set(latch, value));
        }
        inputs.push(vector);
    }
    check_shape(aig, &initial, &inputs)?;
    let initial = reset_state(aig, &initial, &inputs[0])?;
    let replay = |at| Trace::run(aig, Property::Bad(at), initial.clone(), inputs.clone(), Failure::AtAnyStep);
    let traces: Vec<Trace> = (0..aig.safety().len()).filter_map(|at| replay(at).ok()).collect();
    if traces.is_empty() { replay(0).map(|trace| vec![trace]) } else { Ok(traces) }
}
