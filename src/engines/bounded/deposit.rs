//! Work that is counted before it is done.
//!
//! The first query after many frames that merging cleared may make clauses of them all, in one turn and with gigabytes.
//! Paying for that in advance gives the other tasks their turns first, and one of them may make the query needless.

use crate::tuning::Tuning;
use crate::work;

#[derive(Debug, Default)]
pub(super) struct Deposit {
    /// The nodes that the graph had at the last query.
    nodes: usize,
    paid: u64,
    installment: u64,
    installments_left: u64,
}

impl Deposit {
    /// Whether this turn goes into the deposit for a query on a graph of `nodes`, of which it reads `cone`.
    pub fn is_due(&mut self, nodes: usize, cone: impl FnOnce() -> usize, tuning: &Tuning) -> bool {
        let new = nodes.saturating_sub(std::mem::replace(&mut self.nodes, nodes));
        if let Some(gates) = (new > tuning.long_encoding).then(cone).filter(|&cone| cone > tuning.long_encoding) {
            cov_mark::hit!(long_encoding_paid_in_advance);
            self.installment = work::ENCODE_GATE * gates.min(new) as u64 / tuning.deposits;
            self.installments_left = tuning.deposits;
        }
        let is_due = self.installments_left > 0;
        if is_due {
            self.installments_left -= 1;
            self.paid += self.installment;
        }
        is_due
    }

    /// Sets work that is now done against what was paid.
    pub fn refund(&mut self, spent: u64) {
        self.paid = self.paid.saturating_sub(spent);
    }

    pub fn work(&self) -> u64 {
        self.paid
    }
}
