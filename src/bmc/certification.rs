//! When the certificate of the proofs is checked, and how much that may cost.
//!
//! One certificate covers all proofs so far, so each check costs at least as much as the one before. Checking after
//! every proof would take time in the square of their number, and checking only at the end would leave all of them
//! unchecked in a run that ends at its deadline. So the first proofs are checked at once, and from then on a check
//! waits until the engines have done several times the work of the last one. The checks within a run thus add a fixed
//! share to its cost, and one more check at its end takes the proofs that are left.
//!
//! A check can be far harder than the proof, as for a late dead end. Where the verdict does not wait for it, it
//! therefore has a budget that grows with the work of the engines.

use std::time::{Duration, Instant};

use crate::sat::Stop;
use crate::tuning::Tuning;

/// What a proof needs in order to count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Policy {
    Unchecked,
    /// It is checked, but it also counts if a limit cuts that short.
    IfPossible,
    Required,
}

/// Whether the engines have more to do after a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Moment {
    MidRun,
    EndOfRun,
}

/// How a check ended, short of a rejection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Accepted,
    /// The budget ran out, or the solver gave up. The same check would end in the same way.
    TooHard,
    /// A limit of the run was reached, which the next run may not have.
    Interrupted,
}

/// One check of the certificate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Check {
    /// The proved targets that it was about.
    pub proofs: usize,
    /// What the engines had spent by then.
    pub engine_work: u64,
    pub budget: Option<u64>,
    pub work: u64,
    pub time: Duration,
    pub ending: Ending,
}

#[derive(Debug)]
pub(super) struct Certification {
    pub policy: Policy,
    /// How many of the proved targets, in the order of their proofs, an accepted certificate covers.
    pub certified: usize,
    /// The number of checks, and what they have cost together.
    pub checks: u64,
    pub time: Duration,
    work: u64,
    last: Option<Check>,
    tuning: Tuning,
}

impl Certification {
    pub fn new(policy: Policy, tuning: Tuning) -> Certification {
        Certification { policy, certified: 0, checks: 0, time: Duration::ZERO, work: 0, last: None, tuning }
    }

    /// Whether the engines should pause for a check, now that they have `proofs` and have spent `engine_work`.
    pub fn is_due(&self, proofs: usize, engine_work: u64, stop: &Stop) -> bool {
        if !self.has_unchecked(proofs) {
            return false;
        }
        let Some(last) = self.last else { return true };
        match (self.policy, last.ending) {
            // That check ended its run, and this run takes it up again.
            (Policy::Required, Ending::TooHard | Ending::Interrupted) => return true,
            (_, Ending::TooHard) if proofs == last.proofs => return false,
            _ => {}
        }
        let spacing = self.tuning.check_spacing;
        let has_waited = engine_work - last.engine_work > last.work.saturating_mul(spacing.into());
        let is_last_chance =
            || stop.deadline().is_some_and(|deadline| Instant::now() + last.time * spacing >= deadline);
        let is_early = self.work < self.tuning.prompt_checks;
        has_waited || proofs > last.proofs && (is_early || is_last_chance())
    }

    /// Whether a run should end with a check. One that was too hard is repeated only with a much larger budget.
    pub fn is_due_at_end(&self, proofs: usize, engine_work: u64) -> bool {
        let is_hopeless = match (self.last, self.budget(Moment::EndOfRun, engine_work)) {
            (Some(last @ Check { ending: Ending::TooHard, budget: Some(before), .. }), Some(budget)) => {
                last.proofs == proofs && budget / 2 < before
            }
            _ => false,
        };
        self.has_unchecked(proofs) && !is_hopeless
    }

    /// The work that a check may take, if that is limited. It gets less while it keeps the engines waiting.
    pub fn budget(&self, moment: Moment, engine_work: u64) -> Option<u64> {
        let factor = if moment == Moment::EndOfRun { self.tuning.check_budget_factor } else { 1 };
        let budget = self.tuning.least_check_budget.saturating_add(engine_work.saturating_mul(factor));
        (self.policy == Policy::IfPossible).then_some(budget)
    }

    pub fn note(&mut self, check: Check) {
        if check.ending == Ending::Accepted {
            self.certified = check.proofs;
        }
        self.checks += 1;
        self.time += check.time;
        self.work = self.work.saturating_add(check.work);
        self.last = Some(check);
    }

    fn has_unchecked(&self, proofs: usize) -> bool {
        self.policy != Policy::Unchecked && proofs > self.certified
    }
}
