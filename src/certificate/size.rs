//! The limits on a certificate that is being built.

use crate::aig::Aig;
use crate::allowance::Allowance;
use crate::tuning::DEFAULT;
use crate::{Halt, work};

/// An estimate for a circuit that is built in code, with its hash table.
const BYTES_PER_NODE: usize = 48;

pub(crate) fn memory_of(circuit: &Aig) -> usize {
    BYTES_PER_NODE * circuit.num_nodes()
}

/// Whether building may go on with this many nodes. It ends early if the budget could not pay for their check.
pub(super) fn check_size(nodes: usize, allowance: &Allowance) -> Result<(), Halt> {
    let cost = work::CERTIFICATE_NODE * nodes as u64;
    if allowance.work_left().is_some_and(|left| cost > left) {
        allowance.charge(cost);
        return Err(Halt::Stopped);
    }
    if nodes < DEFAULT.small_certificate { Ok(()) } else { allowance.check(nodes.saturating_mul(BYTES_PER_NODE)) }
}
