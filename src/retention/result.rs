//! What a search has found.

use std::io::{self, Write};

use crate::Outcome;

/// A set of registers that need no retention, and what was shown for it. All lists are sorted by name.
#[derive(Debug)]
pub struct Retention {
    pub(super) lost: Vec<String>,
    pub(super) retained: Vec<String>,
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
    /// # Errors
    /// The writer fails.
    pub fn write_upf(&self, domain: &str, mut writer: impl Write) -> io::Result<()> {
        // Between braces, Tcl takes all else as it is.
        let word = |name: &str| name.replace(|c: char| c.is_whitespace() || c.is_control() || "{}\\".contains(c), "_");
        let domain = word(domain).replace(['[', ']', '$', ';', '"'], "_");
        for (number, name) in self.retained.iter().enumerate() {
            let update = if number == 0 { "" } else { " -update" };
            writeln!(
                writer,
                "set_retention {domain}_retention -domain {domain}{update} -elements {{{}}}",
                word(name).replace('.', "/")
            )?;
        }
        writer.flush()
    }
}
