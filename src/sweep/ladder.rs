//! The ladder of proofs for one candidate pair, cheapest rung first.

use super::options::{Options, Rung};
use super::prover::{Claim, Decision, Prover, Scope};
use super::stats::Stats;
use crate::Halt;
use crate::facts::Facts;
use crate::frames::Frames;
use crate::sat::{SatBackend, Stop};

/// One candidate pair on its way up.
pub(super) struct Ladder<'a, B> {
    pub frames: &'a Frames,
    pub prover: &'a mut Prover<B>,
    pub options: &'a Options,
    pub stats: &'a mut Stats,
    pub stop: &'a Stop,
    pub claim: Claim,
    /// The budget of one call of the backend. At zero it is not called.
    pub conflicts: u64,
}

impl<'a, B: SatBackend> Ladder<'a, B> {
    /// Tries the rungs from `lowest` up on the frames from `from` on. A counterexample there may be unreachable.
    pub fn on_window(&mut self, from: usize, lowest: Rung) -> Result<Decision, Halt> {
        Halt::check(self.stop)?;
        let scope = self.scope(from, self.frames.facts.as_facts(from..self.frames.count()));
        let mut decision = Decision::Open;
        if lowest == Rung::Table && self.options.uses(Rung::Table) {
            decision = self.prover.by_table(scope, self.claim);
            self.stats.by_table += u64::from(decision.holds());
        }
        if decision.is_open() {
            decision = self.by_search(scope);
        }
        if decision.is_open() && self.may_ask_backend(Rung::Window) {
            decision = self.prover.on_window(scope, self.claim, self.conflicts, self.stop)?;
            self.stats.by_window += u64::from(decision.holds());
        }
        Ok(decision)
    }

    /// Tries ever wider windows, short of the whole cone, for as long as they give counterexamples.
    pub fn on_wider_windows(&mut self) -> Result<Decision, Halt> {
        let first = self.options.window + usize::from(self.options.window_signatures);
        let widths = std::iter::successors(Some(first), |width| width.checked_mul(2).map(|wider| wider.max(1)));
        for width in widths.take_while(|&width| width <= self.options.widest_window && width < self.frames.now()) {
            let lowest = if width == first { Rung::Table } else { Rung::Search };
            match self.on_window(self.frames.window_start(width), lowest)? {
                Decision::Fails(_) => {}
                decision => return Ok(decision),
            }
        }
        Ok(Decision::Open)
    }

    /// Tries the whole cone. A counterexample there is a run from reset.
    pub fn on_cone(&mut self) -> Result<Decision, Halt> {
        let scope = self.scope(0, self.frames.conjuncts.as_facts(0..self.frames.count()));
        let mut decision = self.by_search(scope);
        if decision.is_open() && self.may_ask_backend(Rung::Cone) {
            decision = self.prover.on_cone(scope, self.claim, self.conflicts, self.stop)?;
            self.stats.by_cone += u64::from(decision.holds());
        }
        Ok(decision)
    }

    fn by_search(&mut self, scope: Scope) -> Decision {
        if !self.options.uses(Rung::Search) {
            return Decision::Open;
        }
        let decision = self.prover.by_search(scope, self.claim, self.options.tuning.search_conflicts, |_| None);
        self.stats.by_search += u64::from(decision.holds());
        decision
    }

    fn may_ask_backend(&self, rung: Rung) -> bool {
        self.options.uses(rung) && self.conflicts > 0
    }

    fn scope(&self, from: usize, facts: Facts<'a>) -> Scope<'a> {
        Scope { graph: &self.frames.graph, floor: self.frames.start(from), facts }
    }
}
