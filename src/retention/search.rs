//! The question of a search, and its limits.

use std::time::Instant;

use super::Retention;
use crate::miter::{self, Candidates, Miter, Options, Report};
use crate::{CancelHandle, Design};

/// A search for a set of registers that may all be lost in sleep, and to which no other can be added.
///
/// A register is a declared bus or a word of a memory, and is lost as in [`Miter::partret_with`].
#[derive(Debug)]
pub struct Search {
    pub(super) candidates: Candidates,
    pub(super) bound: usize,
    pub(super) deadline: Option<Instant>,
    pub(super) cancel: CancelHandle,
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

    pub(super) fn is_over(&self) -> bool {
        self.cancel.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// What is assumed and compared.
    pub fn report(&self) -> &Report {
        self.candidates.report()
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
