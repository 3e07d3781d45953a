//! What counts as an output of a design.

use super::Error;
use crate::aig::{Aig, Lit, Signal};

/// The outputs, or else the bad states, as which some tools write outputs.
pub(super) fn of(design: &Aig) -> Vec<Signal> {
    match design.outputs().len() {
        0 => (0..design.bads().len()).map(Signal::Bad).collect(),
        len => (0..len).map(Signal::Output).collect(),
    }
}

/// Whether a signal looks like what `write_aiger -O` or `-B` adds to a design with no output or no assertion:
/// the only one of its kind, without a name, and 0.
pub(super) fn is_stand_in(design: &Aig, signal: Signal) -> bool {
    let of_its_kind = match signal {
        Signal::Output(_) => design.outputs(),
        Signal::Bad(_) => design.bads(),
        _ => return false,
    };
    of_its_kind == [Lit::FALSE] && design.name(signal).is_none()
}

/// Checks that some of `signals` is worth comparing.
pub(super) fn require_real(design: &Aig, signals: &[Signal]) -> Result<(), Error> {
    if signals.iter().any(|&signal| !is_stand_in(design, signal)) {
        return Ok(());
    }
    Err(Error::NoOutputs { file: design.source().map(str::to_owned), stand_in: signals.first().copied() })
}
