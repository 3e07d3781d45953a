//! The search itself. It keeps a set that has passed, and tries to add whole groups to it.
//!
//! A loss can hide another, as when both pointers of an empty queue are reset. So the first group is all registers, and
//! a register is ruled out only by a trace that fails with the set as it is in the end.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Retention, Search};
use crate::aig::Lit;
use crate::trace::Trace;
use crate::{Aig, Bmc, Error, Outcome, SatBackend, StopReason, Verdict};

/// The time for one check at first. It grows by half whenever it is not enough.
const FIRST_SLICE: Duration = Duration::from_secs(3);

pub(super) fn run<P: SatBackend, S: SatBackend>(
    search: &Search,
    mut checker: impl FnMut(Arc<Aig>) -> Result<Bmc<P, S>, Error>,
) -> Result<Retention, Error> {
    let (is_lost, slice) = (vec![false; search.candidates.len()], FIRST_SLICE);
    let (traces, invariants, groups) = Default::default();
    let mut run =
        Run { search, is_lost, outcome: None, traces, invariants, groups, slice, checks: 0, is_stopped: false };
    loop {
        let open = run.open();
        if open.is_empty() || run.is_stopped {
            return Ok(run.result(&open));
        }
        run.groups.push(open);
        while let Some(group) = run.groups.pop().filter(|_| !run.is_stopped) {
            run.try_group(group, &mut checker)?;
        }
    }
}

struct Run<'a> {
    search: &'a Search,
    is_lost: Vec<bool>,
    /// The check that `is_lost` has passed.
    outcome: Option<Outcome>,
    traces: Vec<Trace>,
    /// Clauses that hold whichever registers are lost.
    invariants: Vec<Vec<Lit>>,
    /// The last is tried next.
    groups: Vec<Vec<usize>>,
    slice: Duration,
    checks: usize,
    is_stopped: bool,
}

impl Run<'_> {
    /// The retained registers that no trace rules out.
    fn open(&self) -> Vec<usize> {
        self.unrefuted((0..self.is_lost.len()).filter(|&register| !self.is_lost[register]).collect())
    }

    fn unrefuted(&self, mut registers: Vec<usize>) -> Vec<usize> {
        for trace in self.traces.iter().rev() {
            let refuted = self.search.candidates.refuted(trace, &self.is_lost, &registers);
            registers.retain(|register| !refuted.contains(register));
        }
        registers
    }

    fn with(&self, group: &[usize]) -> Vec<bool> {
        let mut is_lost = self.is_lost.clone();
        group.iter().for_each(|&register| is_lost[register] = true);
        is_lost
    }

    fn try_group<P: SatBackend, S: SatBackend>(
        &mut self,
        mut group: Vec<usize>,
        checker: &mut impl FnMut(Arc<Aig>) -> Result<Bmc<P, S>, Error>,
    ) -> Result<(), Error> {
        if group.len() == 1 {
            group = self.unrefuted(group);
        }
        if group.is_empty() {
            return Ok(());
        }
        let (search, is_lost) = (self.search, self.with(&group));
        let instance = search.candidates.instance(&is_lost, &self.invariants);
        let bmc =
            checker(Arc::clone(&instance.aig))?.with_any_counterexample(true).with_cancel_handle(search.cancel.clone());
        let mut bmc = bmc.with_deadline(search.deadline).with_timeout(self.slice);
        let outcome = bmc.run(search.bound)?;
        self.checks += 1;
        self.invariants.extend(search.candidates.carry(&instance, bmc.invariants()));
        self.invariants.sort_unstable();
        self.invariants.dedup();
        match outcome.verdict() {
            Verdict::Proved | Verdict::Bounded => (self.is_lost, self.outcome) = (is_lost, Some(outcome)),
            Verdict::Unsafe(trace) => {
                self.traces.push(Trace::clone(trace));
                self.leave_out_culprits(group, trace);
            }
            Verdict::Unknown(StopReason::Timeout)
                if search.deadline.is_none_or(|deadline| Instant::now() < deadline) =>
            {
                self.slice = self.slice.saturating_add(self.slice / 2);
                self.split(group);
            }
            Verdict::Unknown(_) => self.is_stopped = true,
        }
        Ok(())
    }

    /// Goes on with as much of a group as passes the trace. Each culprit gets its own turn afterwards.
    fn leave_out_culprits(&mut self, mut group: Vec<usize>, trace: &Trace) {
        let size = group.len();
        loop {
            let mut culprits = self.search.candidates.culprits(trace, &self.with(&group));
            culprits.retain(|culprit| group.contains(culprit));
            if culprits.is_empty() {
                break;
            }
            group.retain(|register| !culprits.contains(register));
            self.groups.splice(..0, culprits.into_iter().filter(|_| size > 1).map(|culprit| vec![culprit]));
        }
        if group.len() < size { self.groups.push(group) } else { self.split(group) }
    }

    /// A single register waits for the next round.
    fn split(&mut self, mut group: Vec<usize>) {
        if group.len() > 1 {
            let upper = group.split_off(group.len() / 2);
            self.groups.extend([upper, group]);
        }
    }

    fn result(self, open: &[usize]) -> Retention {
        let candidates = &self.search.candidates;
        let (lost, kept): (Vec<usize>, Vec<usize>) =
            (0..candidates.len()).partition(|&register| self.is_lost[register]);
        let names =
            |registers: &[usize]| registers.iter().map(|&at| candidates.name(at).to_owned()).collect::<Vec<_>>();
        let mut retained = [&names(&kept), candidates.others()].concat();
        retained.sort_unstable();
        let lost_bits = lost.iter().map(|&register| candidates.bits(register)).sum();
        Retention {
            lost: names(&lost),
            retained,
            undecided: names(open),
            lost_bits,
            outcome: self.outcome,
            checks: self.checks,
        }
    }
}
