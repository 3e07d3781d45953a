//! The limits on a certificate that is being built.

use crate::Halt;
use crate::aig::Aig;
use crate::allowance::Allowance;
use crate::tuning::DEFAULT;

/// An estimate for a circuit that is built in code, with its hash table.
const BYTES_PER_NODE: usize = 48;

pub(crate) fn memory_of(circuit: &Aig) -> usize {
    BYTES_PER_NODE * circuit.num_nodes()
}

/// Whether building may go on with this many nodes.
pub(super) fn check_size(nodes: usize, allowance: &Allowance) -> Result<(), Halt> {
    if nodes < DEFAULT.small_certificate { Ok(()) } else { allowance.check(nodes.saturating_mul(BYTES_PER_NODE)) }
}
