//! The search for registers that need no retention.
//!
//! ```
//! # #[cfg(feature = "cadical")] {
//! use fraig_bmc::aig::Reset;
//! use fraig_bmc::miter::Options;
//! use fraig_bmc::retention::Search;
//! use fraig_bmc::{Aig, Bmc};
//!
//! let mut aig = Aig::new();
//! let request = aig.named_input("request");
//! let [busy, was_used] = ["busy", "was_used"].map(|name| aig.named_latch(name, Reset::Zero));
//! let is_used = aig.or(was_used, busy);
//! aig.set_next(busy, request);
//! aig.set_next(was_used, is_used);
//! aig.add_output(busy);
//! aig.add_output(was_used);
//!
//! let search = Search::new(&aig.into(), Some("!request"), &Options::new())?;
//! let found = search.run(|miter| Ok(Bmc::new(miter)))?;
//! assert!(found.lost() == ["busy"] && found.retained() == ["was_used"] && found.is_maximal());
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod refutations;
mod result;
mod run;

use std::sync::Arc;
use std::time::Instant;

pub use self::result::Retention;
use crate::miter::{self, Candidates, Miter, Options, Report};
use crate::{Aig, Bmc, CancelHandle, Design, Error, SatBackend};

/// A search for a set of registers that may all be lost in sleep, and to which no other can be added.
///
/// A register is a declared bus or a word of a memory, and is lost as in [`Miter::partret_with`].
#[derive(Debug)]
pub struct Search {
    candidates: Candidates,
    bound: usize,
    deadline: Option<Instant>,
    cancel: CancelHandle,
}

impl Search {
    /// A search among all registers.
    ///
    /// # Errors
    /// As for [`Miter::partret_with`].
    pub fn new(design: &Design, standby: Option<&str>, options: &Options) -> Result<Search, miter::Error> {
        Candidates::new(design, None, standby, options).map(Search::of)
    }

    /// A search among the registers in a [list of names](miter#names). All others are retained.
    ///
    /// # Errors
    /// As for [`Miter::partret_with`].
    pub fn among(
        design: &Design,
        names: &str,
        standby: Option<&str>,
        options: &Options,
    ) -> Result<Search, miter::Error> {
        Candidates::new(design, Some(names), standby, options).map(Search::of)
    }

    fn of(candidates: Candidates) -> Search {
        Search { candidates, bound: usize::MAX, deadline: None, cancel: CancelHandle::default() }
    }

    /// Accepts a set that passes steps 0 to `bound`, without a proof.
    #[must_use]
    pub fn with_bound(self, bound: usize) -> Search {
        Search { bound, ..self }
    }

    /// Stops at this time, with the best set so far.
    #[must_use]
    pub fn with_deadline(self, deadline: impl Into<Option<Instant>>) -> Search {
        Search { deadline: deadline.into(), ..self }
    }

    /// Stops when this is cancelled, with the best set so far.
    #[must_use]
    pub fn with_cancel_handle(self, cancel: CancelHandle) -> Search {
        Search { cancel, ..self }
    }

    fn is_over(&self) -> bool {
        self.cancel.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// What is assumed and compared.
    pub fn report(&self) -> &Report {
        self.candidates.report()
    }

    /// Runs the search. `checker` sets up the check of each set, with the solver and the threads of your choice.
    ///
    /// # Errors
    /// `checker` fails, or a run does.
    pub fn run<P: SatBackend, S: SatBackend>(
        &self,
        checker: impl FnMut(Arc<Aig>) -> Result<Bmc<P, S>, Error>,
    ) -> Result<Retention, Error> {
        run::run(self, checker)
    }

    /// The miter for the set that this search has found, to check it again or to get a certificate.
    ///
    /// # Errors
    /// As for [`Miter::partret_with`].
    pub fn miter(&self, found: &Retention) -> Result<Miter, miter::Error> {
        let is_lost =
            |register| found.lost().binary_search_by(|name| name.as_str().cmp(self.candidates.name(register))).is_ok();
        self.candidates.miter(&(0..self.candidates.len()).map(is_lost).collect::<Vec<_>>())
    }
}
