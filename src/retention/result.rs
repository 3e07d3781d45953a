//! What a search has found.

use std::io::{self, Write};

use super::upf;
use crate::Outcome;

/// A set of registers that need no retention, and what was shown for it. All lists are sorted by name.
#[derive(Debug)]
pub struct Retention {
    pub(super) lost: Vec<String>,
    pub(super) retained: Vec<String>,
    /// The retained registers as UPF names them, or why it cannot.
    pub(super) elements: Result<Vec<String>, String>,
    pub(super) undecided: Vec<String>,
    pub(super) lost_bits: usize,
    pub(super) outcome: Option<Outcome>,
    pub(super) checks: usize,
}

impl Retention {
    /// The registers that may all be lost together.
    pub fn lost(&self) -> &[String] {
        &self.lost
    }

    /// The number of their bits.
    pub fn lost_bits(&self) -> usize {
        self.lost_bits
    }

    /// All other registers.
    pub fn retained(&self) -> &[String] {
        &self.retained
    }

    /// The retained registers that might yet be added to the lost ones, as the search was stopped.
    pub fn undecided(&self) -> &[String] {
        &self.undecided
    }

    /// Whether there is a counterexample against adding any one of the retained candidates.
    pub fn is_maximal(&self) -> bool {
        self.undecided.is_empty()
    }

    /// The check that the lost registers passed: `proved`, or `bounded` in a search with a bound. The empty set needs none.
    pub fn outcome(&self) -> Option<&Outcome> {
        self.outcome.as_ref()
    }

    /// How many sets were checked.
    pub fn checks(&self) -> usize {
        self.checks
    }

    /// Writes a UPF `set_retention` command for each retained register of a power domain.
    ///
    /// Each has its declared name, with `/` between its scopes. A part that needs an escape in Verilog has it here too.
    ///
    /// # Errors
    /// The writer fails, or a retained register has no name that UPF could use. Then nothing is written.
    pub fn write_upf(&self, domain: &str, writer: impl Write) -> io::Result<()> {
        match &self.elements {
            Ok(elements) => upf::write(elements, domain, writer),
            Err(cause) => Err(io::Error::new(io::ErrorKind::InvalidInput, cause.clone())),
        }
    }
}
