//! Checks that a backend gives up at a limit, and is sound afterwards.

use std::thread;
use std::time::{Duration, Instant};

use super::subject::{Outcome, Subject};
use crate::sat::{Answer, CancelHandle, Limits, Lit, SatBackend, Stop};

/// How long a call may go on after its limit.
const GRACE: Duration = Duration::from_secs(1);

/// How long a call runs before it is stopped: not at all, and long enough to be in its search.
const DELAYS: [Duration; 2] = [Duration::ZERO, Duration::from_millis(20)];

pub(super) fn budgets<B: SatBackend>(prototype: &B) -> Outcome {
    for budget in [0, 200] {
        let limits = Limits::default().with_conflicts(budget);
        let run = || interrupt(prototype, |subject, switch| subject.solve(&[switch], &limits));
        let (first, second) = (run()?, run()?);
        if first != second {
            return Err(format!("a budget of {budget} conflicts ended at {first:?}, and then at {second:?}"));
        }
    }
    let mut subject = Subject::new(prototype)?;
    let switch = subject.add_pigeonhole(6);
    // Cut to 32 bits, or read as signed, these are tiny.
    for budget in [1 << 32, u64::MAX] {
        if subject.solve(&[switch], &Limits::default().with_conflicts(budget))? != Answer::Unsat {
            return Err(format!("it did not refute a small formula within a budget of {budget} conflicts"));
        }
    }
    Ok(())
}

pub(super) fn deadlines<B: SatBackend>(prototype: &B) -> Outcome {
    for delay in DELAYS {
        interrupt(prototype, |subject, switch| {
            subject.solve(&[switch], &Limits::new(Stop::new().with_deadline(Instant::now() + delay)))
        })?;
    }
    Ok(())
}

pub(super) fn cancelling<B: SatBackend>(prototype: &B) -> Outcome {
    for delay in DELAYS {
        interrupt(prototype, |subject, switch| {
            let handle = CancelHandle::new();
            thread::scope(|scope| {
                scope.spawn(|| {
                    thread::sleep(delay);
                    handle.cancel();
                });
                subject.solve(&[switch], &Limits::new(Stop::new().with_cancel(handle.clone())))
            })
        })?;
    }
    Ok(())
}

/// Runs `solve` on ever harder formulas until it gives up, and returns the solver's count of conflicts at that point.
///
/// Growing the formula step by step means that a solver which ignores its limits fails after seconds, not years.
fn interrupt<B: SatBackend>(
    prototype: &B,
    solve: impl Fn(&mut Subject<B>, Lit) -> Outcome<Answer>,
) -> Outcome<Option<u64>> {
    let (mut holes, mut was_late) = (7, false);
    while holes <= 20 {
        let mut subject = Subject::new(prototype)?;
        let switch = subject.add_pigeonhole(holes);
        let start = Instant::now();
        let answer = solve(&mut subject, switch)?;
        let elapsed = start.elapsed();
        if elapsed > GRACE {
            // A busy machine can make any one call late.
            if std::mem::replace(&mut was_late, true) {
                return Err(format!("it went on for {elapsed:.1?} in spite of its limit"));
            }
        } else if answer == Answer::Unknown {
            let conflicts = subject.conflicts();
            return carry_on(subject, switch).map(|()| conflicts).map_err(|why| format!("after it gave up, {why}"));
        } else {
            holes += 1;
        }
    }
    Err("it never gave up: it must answer Unknown at a limit".to_owned())
}

/// The solver must keep its clauses, and drop the assumption and the limit of the call that it gave up.
fn carry_on<B: SatBackend>(mut subject: Subject<B>, switch: Lit) -> Outcome {
    subject.expect_sat(&[!switch])?;
    subject.add(&[!switch]);
    let next = subject.add_pigeonhole(6);
    subject.expect_unsat(&[next])?;
    subject.expect_sat(&[]).map(drop)
}
