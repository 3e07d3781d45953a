//! A RustSAT solver without assumptions.

use std::fmt;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use rustsat::solvers::{Interrupt, InterruptSolver, Solve};

use super::convert::{self, failure};
use crate::sat::{Answer, Error, Formula, Limits, OneShot, OneShotSolver};

const PERIOD: Duration = Duration::from_millis(5);

/// A solver of the RustSAT family that is made anew for each call, such as Kissat. Needs the feature `rustsat`.
///
/// A thread watches the limits of each call. A budget of conflicts becomes one of time, so runs with the same seed can differ.
pub struct RustSatOneShot<S> {
    make: fn() -> S,
    signature: &'static str,
}

impl<S: Solve + Interrupt> RustSatOneShot<S> {
    /// The backend for the solvers that `make` gives.
    pub fn backend(make: fn() -> S) -> OneShot<Self> {
        OneShot::new(RustSatOneShot { make, signature: make().signature() })
    }
}

impl<S: Solve + Interrupt> OneShotSolver for RustSatOneShot<S> {
    fn name(&self) -> &str {
        self.signature
    }

    fn version(&self) -> Option<String> {
        Some(self.signature.to_owned())
    }

    fn solve(&mut self, formula: &Formula, limits: &Limits) -> Result<Answer, Error> {
        let mut solver = (self.make)();
        formula.clauses().try_for_each(|clause| convert::add_clause(&mut solver, clause))?;
        let (interrupter, stop) = (solver.interrupter(), limits.as_time(formula.clauses().len()));
        let result = thread::scope(|scope| {
            let (_until_solved, solved) = mpsc::channel::<()>();
            let watch = move || {
                while solved.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout) {
                    if stop.should_stop() {
                        interrupter.interrupt();
                    }
                }
            };
            thread::Builder::new().spawn_scoped(scope, watch).map_err(|error| failure(&solver, error))?;
            solver.solve().map_err(|error| failure(&solver, error))
        })?;
        convert::answer(&solver, result, formula.variables())
    }
}

impl<S> Clone for RustSatOneShot<S> {
    fn clone(&self) -> Self {
        RustSatOneShot { ..*self }
    }
}

impl<S> fmt::Debug for RustSatOneShot<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RustSatOneShot").field(&self.signature).finish()
    }
}
