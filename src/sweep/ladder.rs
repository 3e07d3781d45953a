//! The ladder of proofs for one candidate pair, cheapest rung first.

use super::prover::{Claim, Decision, Proof, Prover, Scope};
use super::{Options, Rung, Stats};
use crate::Halt;
use crate::facts::Facts;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::sat::{SatBackend, Stop};

pub(super) enum Step {
    Proved(Proof),
    /// A pattern of the window's leaves.
    Refuted(Vec<Lit>),
    Open,
}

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
    /// Tries the rungs on the frames from `from` on. A refutation there is only a hint.
    pub fn on_window(&mut self, from: usize, tables: bool) -> Result<Step, Halt> {
        Halt::check(self.stop)?;
        let scope = self.scope(from, self.frames.facts.as_facts(from..self.frames.count()));
        let mut step = Step::Open;
        if tables && self.options.uses(Rung::Table) {
            let decision = self.prover.by_table(scope, self.claim);
            step = self.conclude(decision, |stats| &mut stats.by_table);
        }
        if matches!(step, Step::Open) && self.options.uses(Rung::Search) {
            let decision = self.prover.by_search(scope, self.claim, self.options.tuning.search_conflicts, |_| None);
            step = self.conclude(decision, |stats| &mut stats.by_search);
        }
        if matches!(step, Step::Open) && self.options.uses(Rung::Window) && self.conflicts > 0 {
            let decision = self.prover.on_window(scope, self.claim, self.conflicts, self.stop)?;
            step = self.conclude(decision, |stats| &mut stats.by_window);
        }
        Ok(step)
    }

    /// Tries ever wider windows, short of the whole cone.
    pub fn on_wider_windows(&mut self) -> Result<Step, Halt> {
        let first = self.options.window + usize::from(self.options.window_signatures);
        let widths = std::iter::successors(Some(first), |width| width.checked_mul(2).map(|wider| wider.max(1)));
        for width in widths.take_while(|&width| width <= self.options.widest_window && width < self.frames.now()) {
            match self.on_window(self.frames.now() - width, width == first)? {
                Step::Refuted(_) => {}
                step => return Ok(step),
            }
        }
        Ok(Step::Open)
    }

    /// Tries the whole cone. A refutation there is a run from reset.
    pub fn on_cone(&mut self) -> Result<Step, Halt> {
        let (scope, mut step) = (self.whole_cone(), Step::Open);
        if self.options.uses(Rung::Search) {
            let decision = self.prover.by_search(scope, self.claim, self.options.tuning.search_conflicts, |_| None);
            step = self.conclude(decision, |stats| &mut stats.by_search);
        }
        if matches!(step, Step::Open) && self.options.uses(Rung::Cone) && self.conflicts > 0 {
            let decision = self.prover.on_cone(scope, self.claim, self.conflicts, self.stop)?;
            step = self.conclude(decision, |stats| &mut stats.by_cone);
        }
        Ok(step)
    }

    fn whole_cone(&self) -> Scope<'a> {
        self.scope(0, self.frames.conjuncts.as_facts(0..self.frames.count()))
    }

    fn scope(&self, from: usize, facts: Facts<'a>) -> Scope<'a> {
        Scope { graph: &self.frames.graph, floor: self.frames.start(from), facts }
    }

    fn conclude(&mut self, decision: Decision, counter: fn(&mut Stats) -> &mut u64) -> Step {
        match decision {
            Decision::Holds(proof) => {
                *counter(self.stats) += 1;
                Step::Proved(proof)
            }
            Decision::Fails(pattern) => Step::Refuted(pattern),
            Decision::Open => Step::Open,
        }
    }
}
