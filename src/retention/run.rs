//! The search itself. It keeps a set that has passed, and tries to add whole groups to it.
//!
//! A loss can hide another, as when both pointers of an empty queue are reset. So a register is ruled out only by a run
//! that fails with the set as it is in the end, and the registers that fail alone get one more try together.

use std::sync::Arc;
use std::time::Duration;

use super::refutations::Refutations;
use super::{Retention, Search, upf};
use crate::aig::Lit;
use crate::aig::symbol::bus_and_index;
use crate::miter::Stimuli;
use crate::{Aig, Bmc, Error, Outcome, SatBackend, StopReason, Verdict};

/// The time for the check of one register or memory in the first round. Each round gives [`GROWTH`] times as much, and a
/// group of several gets the time of the round after.
const FIRST_SLICE: Duration = Duration::from_millis(700);
const GROWTH: u32 = 4;

trait Checker<P, S>: FnMut(Arc<Aig>) -> Result<Bmc<P, S>, Error> {}

impl<P, S, F: FnMut(Arc<Aig>) -> Result<Bmc<P, S>, Error>> Checker<P, S> for F {}

impl Search {
    /// Runs the search. `checker` sets up the check of each set, with the solver and the threads of your choice.
    ///
    /// # Errors
    /// `checker` fails, or a run does.
    pub fn run<P: SatBackend, S: SatBackend>(
        &self,
        mut checker: impl FnMut(Arc<Aig>) -> Result<Bmc<P, S>, Error>,
    ) -> Result<Retention, Error> {
        let (is_lost, slice) = (vec![false; self.candidates.len()], FIRST_SLICE);
        let (refutations, invariants) = (Refutations::new(&self.candidates), Vec::new());
        let mut run = Run {
            search: self,
            is_lost,
            outcome: None,
            refutations,
            invariants,
            groups: Vec::new(),
            slice,
            checks: 0,
            has_given_up: false,
        };
        run.add(self.candidates.unread(), &mut checker)?;
        run.saturate(&mut checker)?;
        run.add(run.hiding_each_other(), &mut checker)?;
        run.saturate(&mut checker)?;
        Ok(run.result())
    }
}

struct Run<'a> {
    search: &'a Search,
    is_lost: Vec<bool>,
    /// The check that `is_lost` has passed.
    outcome: Option<Outcome>,
    refutations: Refutations<'a>,
    /// Clauses that hold whichever registers are lost.
    invariants: Vec<Vec<Lit>>,
    /// The last is tried next.
    groups: Vec<Vec<usize>>,
    slice: Duration,
    checks: usize,
    has_given_up: bool,
}

impl Run<'_> {
    fn is_stopped(&self) -> bool {
        self.has_given_up || self.search.is_over()
    }

    /// Goes on until each register is lost or ruled out.
    fn saturate<P: SatBackend, S: SatBackend>(&mut self, checker: &mut impl Checker<P, S>) -> Result<(), Error> {
        while !self.is_stopped() && !self.refutations.open(&self.is_lost).is_empty() {
            self.refutations.simulate(&self.is_lost, self.search.bound.saturating_add(1), || self.search.is_over());
            self.add(self.refutations.open(&self.is_lost), checker)?;
            self.slice = self.slice.saturating_mul(GROWTH);
        }
        Ok(())
    }

    /// The retained registers that pass, if they are lost together, all runs that rule them out alone.
    fn hiding_each_other(&self) -> Vec<usize> {
        let mut group: Vec<usize> = (0..self.is_lost.len()).filter(|&register| !self.is_lost[register]).collect();
        for register in group.clone().into_iter().take_while(|_| !self.is_stopped()) {
            if let Some(run) =
                group.binary_search(&register).is_ok().then(|| self.refutations.run_against(register)).flatten()
            {
                self.remove_culprits(&mut group, &run);
            }
        }
        group
    }

    /// Adds as much of a group as passes.
    fn add<P: SatBackend, S: SatBackend>(
        &mut self,
        group: Vec<usize>,
        checker: &mut impl Checker<P, S>,
    ) -> Result<(), Error> {
        self.groups.push(group);
        while let Some(group) = self.groups.pop().filter(|_| !self.is_stopped()) {
            if group.len() > 1 || group.iter().any(|&register| !self.refutations.has(register)) {
                self.check(group, checker)?;
            }
        }
        Ok(())
    }

    fn with(&self, group: &[usize]) -> Vec<bool> {
        let mut is_lost = self.is_lost.clone();
        group.iter().for_each(|&register| is_lost[register] = true);
        is_lost
    }

    fn check<P: SatBackend, S: SatBackend>(
        &mut self,
        group: Vec<usize>,
        checker: &mut impl Checker<P, S>,
    ) -> Result<(), Error> {
        let (search, is_lost) = (self.search, self.with(&group));
        let instance = search.candidates.instance(&is_lost, &self.invariants);
        let bmc =
            checker(Arc::clone(&instance.aig))?.with_any_counterexample(true).with_cancel_handle(search.cancel.clone());
        let families = self.families(&group);
        let slice = if families.len() > 1 { self.slice.saturating_mul(GROWTH) } else { self.slice };
        let mut bmc = bmc.with_deadline(search.deadline).with_timeout(slice);
        let outcome = bmc.run(search.bound)?;
        self.checks += 1;
        self.invariants.extend(search.candidates.carry(&instance, bmc.invariants()));
        self.invariants.sort_unstable();
        self.invariants.dedup();
        match outcome.verdict() {
            Verdict::Proved | Verdict::Bounded => {
                self.refutations.renew(&is_lost);
                (self.is_lost, self.outcome) = (is_lost, Some(outcome));
            }
            Verdict::Unsafe(trace) => self.learn(group, &Stimuli::of(trace)),
            Verdict::Unknown(StopReason::Timeout) if families.len() > 1 => self.groups.extend(families),
            // It waits for the next round.
            Verdict::Unknown(StopReason::Timeout) => {}
            Verdict::Unknown(_) => self.has_given_up = true,
        }
        Ok(())
    }

    /// Goes on with as much of a group as passes a run. A culprit that passes it alone gets its own turn afterwards.
    fn learn(&mut self, mut group: Vec<usize>, run: &Stimuli) {
        self.refutations.try_run(run, &self.is_lost);
        let culprits = self.remove_culprits(&mut group, run);
        if culprits.is_empty() {
            return self.split(group);
        }
        if culprits.len() + group.len() > 1 {
            self.groups.splice(..0, culprits.into_iter().map(|culprit| vec![culprit]));
        }
        self.groups.push(group);
    }

    fn remove_culprits(&self, group: &mut Vec<usize>, run: &Stimuli) -> Vec<usize> {
        let mut removed = Vec::new();
        loop {
            let (culprits, before) = (self.search.candidates.culprits(run, &self.with(group)), removed.len());
            removed.extend(group.extract_if(.., |register| culprits.binary_search(register).is_ok()));
            if removed.len() == before {
                return removed;
            }
        }
    }

    /// The words of one memory are one family, as they are likely to share their fate. Any other register is its own.
    fn families(&self, group: &[usize]) -> Vec<Vec<usize>> {
        let family = |&register: &usize| bus_and_index(self.search.candidates.name(register)).0;
        group.chunk_by(|a, b| family(a) == family(b)).map(<[usize]>::to_vec).collect()
    }

    fn split(&mut self, mut group: Vec<usize>) {
        if group.len() > 1 {
            let upper = group.split_off(group.len() / 2);
            self.groups.extend([upper, group]);
        }
    }

    fn result(self) -> Retention {
        let (candidates, open) = (&self.search.candidates, &self.refutations.open(&self.is_lost));
        let (lost, kept): (Vec<usize>, Vec<usize>) =
            (0..candidates.len()).partition(|&register| self.is_lost[register]);
        let names =
            |registers: &[usize]| registers.iter().map(|&at| candidates.name(at).to_owned()).collect::<Vec<_>>();
        let mut retained = [&names(&kept), candidates.others()].concat();
        retained.sort_unstable();
        let lost_bits = lost.iter().map(|&register| candidates.bits(register)).sum();
        let elements = if candidates.has_nameless() {
            Err("a register without a name must be retained, and UPF cannot name it".to_owned())
        } else {
            upf::elements(candidates.design(), &retained)
        };
        Retention {
            elements,
            lost: names(&lost),
            retained,
            undecided: names(open),
            lost_bits,
            outcome: self.outcome,
            checks: self.checks,
        }
    }
}
