//! Second proofs, by provers that remember nothing from one claim to the next.
//!
//! Their work is charged to no budget, or it would change the run that they check.

use super::prover::{Claim, Decision, Prover, Scope, Support};
use crate::Halt;
use crate::facts::{FactList, Merge};
use crate::frames::Frames;
use crate::sat::{self, SatBackend, Stop};
use crate::tuning::Tuning;

pub(crate) struct Auditor<B> {
    prover: Prover<B>,
    tuning: Tuning,
}

impl<B: SatBackend> Auditor<B> {
    pub fn new(backend: &B, tuning: Tuning) -> Result<Auditor<B>, sat::Error> {
        Ok(Auditor { prover: Prover::new(sat::light(backend)?, tuning), tuning })
    }

    pub fn sat_calls(&self) -> u64 {
        self.prover.usage.calls
    }

    /// Proves a merge of the newest frame on its whole cone, with a fresh solver. The cost grows with the depth.
    pub fn recheck(&mut self, frames: &Frames, claim: Claim, stop: &Stop) -> Result<(), Halt> {
        let scope = Scope { graph: &frames.graph, floor: 0, facts: frames.conjuncts.as_facts(0..frames.count()) };
        if self.holds_afresh(scope, claim, stop)? { Ok(()) } else { Err(Halt::Recheck { frame: frames.now() }) }
    }

    /// Proves a merge of the newest frame from its recorded support alone. The cost follows the width of that.
    pub fn audit_merge(
        &mut self,
        frames: &mut Frames,
        claim: Claim,
        support: Support,
        premises: &[Merge],
        stop: &Stop,
    ) -> Result<(), Halt> {
        let now = frames.now();
        if premises.iter().any(|merge| now - (merge.age as usize) < support.first_frame() as usize) {
            return Err(Halt::Audit { frame: now });
        }
        frames.graph.reserve(Claim::NODES_TO_STATE * premises.len())?;
        let end = frames.graph.end();
        let mut facts = FactList::default();
        for &merge in premises {
            let (fanins, other) = frames.definition(merge.age as usize, merge.slot as usize);
            facts.add_merge(Claim { fanins, other }.state(&mut frames.graph), merge, now);
        }
        let result = self.audit(frames, now, claim, support, facts, stop);
        // Nothing else has seen the gates that state the premises.
        frames.graph.truncate(end);
        result
    }

    /// Proves a claim about `frame` from `facts` and the gates and constraints within its recorded support.
    pub fn audit(
        &mut self,
        frames: &Frames,
        frame: usize,
        claim: Claim,
        support: Support,
        mut facts: FactList,
        stop: &Stop,
    ) -> Result<(), Halt> {
        Halt::check(stop)?;
        let from = support.first_frame() as usize;
        if support.uses_constraints() {
            // A repeated proof may rest on either form of a constraint, as the shift follows both.
            facts.add(frames.conjuncts.as_facts(from..frame + 1));
            facts.add(frames.restated.as_facts(from..frame + 1));
        }
        let scope = Scope { graph: &frames.graph, floor: frames.start(from), facts: facts.facts() };
        let decision = match self.prover.by_table(scope, claim) {
            Decision::Open => self.prover.by_search(scope, claim, self.tuning.search_conflicts, |_| None),
            decision => decision,
        };
        let holds = match decision {
            Decision::Holds(_) => true,
            Decision::Fails(_) => false,
            Decision::Open => self.holds_afresh(scope, claim, stop)?,
        };
        if holds { Ok(()) } else { Err(Halt::Audit { frame }) }
    }

    /// A solver that gives up is an error, as the claim would else pass unchecked.
    fn holds_afresh(&mut self, scope: Scope, claim: Claim, stop: &Stop) -> Result<bool, Halt> {
        match self.prover.afresh(scope, claim, stop)? {
            Decision::Holds(_) => Ok(true),
            Decision::Fails(_) => Ok(false),
            Decision::Open => {
                Err(sat::Error::failed(self.prover.backend.name(), "it gave up on a second proof").into())
            }
        }
    }
}
