//! Functional reduction of one gate after the other: the last frame's proof if it repeats, and else a new search.

use super::audit::Auditor;
use super::candidates::{Novelty, Signature};
use super::gate::Gate;
use super::options::{Options, Rung};
use super::partner::{Partner, PartnerFinder, Subject};
use super::prover::{Claim, Proof, Support};
use super::shift::{Derivation, Shift};
use super::stats::Stats;
use crate::cnf::Usage;
use crate::facts::Merge;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::plan::Plan;
use crate::sat::{self, SatBackend, Stop};
use crate::{Halt, aig};

#[derive(Clone, Copy, Debug)]
pub(crate) enum SweepResult {
    /// To be passed to [`Sweeper::merge`].
    Equivalent(Equivalence),
    /// To be passed to [`Sweeper::note_unique`], once the gate has its node.
    Unique(Uniqueness),
    /// The gate is to be swept again after [`Sweeper::refine`].
    Deferred,
}

/// That a gate is proved equal to `partner`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Equivalence {
    pub partner: Lit,
    support: Support,
}

/// Why a gate counts as unique.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Uniqueness {
    /// No partner was sought.
    Unswept,
    /// It was unique in the last frame, and its window has not changed.
    Repeated,
    /// Its candidates have run out.
    Swept(Signature, Novelty),
}

pub(crate) struct Sweeper<B> {
    options: Options,
    shift: Shift,
    finder: PartnerFinder<B>,
    auditor: Auditor<B>,
    /// The counts that the finder does not keep.
    stats: Stats,
}

impl<B: SatBackend> Sweeper<B> {
    pub fn new(plan: &Plan, backend: &B, options: Options, seed: u64) -> Result<Sweeper<B>, sat::Error> {
        Ok(Sweeper {
            shift: Shift::new(plan.len(), options.window, options.tuning.frames_tracked),
            finder: PartnerFinder::new(plan, backend, options.clone(), seed)?,
            auditor: Auditor::new(backend, options.tuning)?,
            stats: Stats::default(),
            options,
        })
    }

    /// Begins a frame whose inputs and latches have their literals.
    pub fn begin_frame(&mut self, frames: &Frames) {
        self.shift.begin(frames);
        self.finder.begin_frame(frames, |lit| self.shift.image(lit), self.stats.repeated);
        self.stats.frames_skipped += u64::from(!self.finder.has_budget());
    }

    /// Ends a frame in which `unique` gates became nodes, of the `gates` that the trivial rules had left.
    pub fn end_frame(&mut self, frames: &Frames, unique: u64, gates: u64) {
        let tuning = &self.options.tuning;
        if !self.options.persists && frames.now() >= tuning.little_merged_from && self.work() > tuning.slow_sweeping {
            self.finder.note_yield(100 * unique > tuning.little_merged_percent * gates);
        }
    }

    /// Takes in the facts of the newest frame, which these slots hold.
    pub fn assume(&mut self, frames: &Frames, slots: impl Iterator<Item = aig::Lit>) {
        self.shift.note_facts(slots.map(|slot| slot.node() as usize));
        self.finder.assume(frames);
    }

    /// Seeks a node that equals a structurally unique gate, or a wire.
    #[inline(always)]
    pub fn sweep(&mut self, frames: &mut Frames, gate: Gate, stop: &Stop) -> Result<SweepResult, Halt> {
        if let Some(equivalence) = self.repeat(frames, gate, stop)? {
            return Ok(SweepResult::Equivalent(equivalence));
        }
        let novelty = self.novelty(frames, gate.slot);
        match novelty {
            // Without a window, no node of this frame has been novel.
            Novelty::Repeated if !self.finder.has_budget() || !self.finder.has_window(frames) => {
                Ok(SweepResult::Unique(Uniqueness::Repeated))
            }
            Novelty::Novel if !self.finder.has_budget() => Ok(SweepResult::Unique(Uniqueness::Unswept)),
            _ => self.find_partner(frames, gate, novelty, None, stop),
        }
    }

    /// Seeks a classmate that equals a gate, as taking its `simplified` literal would split the class for good.
    pub fn keep_in_class(
        &mut self,
        frames: &mut Frames,
        gate: Gate,
        simplified: Lit,
        stop: &Stop,
    ) -> Result<SweepResult, Halt> {
        if let Some(equivalence) = self.repeat(frames, gate, stop)? {
            return Ok(SweepResult::Equivalent(equivalence));
        }
        // A slot that leaves its class in every frame is no reason to lay the window.
        let is_idle = self.shift.left_class_before(gate.slot) && !self.finder.has_window(frames);
        if is_idle || !self.finder.has_budget() {
            return Ok(SweepResult::Unique(Uniqueness::Unswept));
        }
        self.find_partner(frames, gate, Novelty::Novel, Some(simplified), stop)
    }

    /// Gives a slot the literal of its partner.
    #[inline(always)]
    pub fn merge(&mut self, frames: &mut Frames, slot: usize, equivalence: Equivalence) {
        let Equivalence { partner, support } = equivalence;
        debug_assert!(partner.node() < frames.graph.end(), "the partner of a merge is not in the graph");
        debug_assert!(support.first_frame() as usize <= frames.now(), "a merge rests on a later frame");
        frames.map[slot] = partner;
        self.shift.settle(frames, slot, Derivation::Proved(support));
    }

    /// Records that a slot has got its literal without a proof of the sweeper's.
    #[inline(always)]
    pub fn note_simplified(&mut self, frames: &Frames, slot: usize) {
        self.shift.settle(frames, slot, Derivation::Simplified);
    }

    /// Records that a slot found no partner, and has its literal.
    #[inline(always)]
    pub fn note_unique(&mut self, frames: &Frames, slot: usize, uniqueness: &Uniqueness) {
        let derivation = match uniqueness {
            Uniqueness::Unswept => Derivation::Unswept,
            Uniqueness::Repeated => Derivation::Unique,
            Uniqueness::Swept(signature, novelty) => {
                self.add_candidate(frames, slot, signature, *novelty);
                Derivation::Unique
            }
        };
        self.shift.settle(frames, slot, derivation);
    }

    /// Simulates the counterexamples that deferred gates wait for.
    pub fn refine(&mut self, frames: &Frames, stop: &Stop) -> Result<(), Halt> {
        self.finder.refine(frames, stop)
    }

    /// Lets sweeping spend a share of what the property has cost.
    pub fn grant(&mut self, work: u64) {
        self.finder.grant(work);
    }

    #[inline]
    pub fn shift(&self) -> &Shift {
        &self.shift
    }

    pub fn stats(&self) -> Stats {
        self.stats + self.finder.stats()
    }

    pub fn usage(&self) -> Usage {
        self.finder.usage() + Usage { calls: self.auditor.sat_calls(), ..Usage::default() }
    }

    #[inline]
    pub fn work(&self) -> u64 {
        self.finder.work()
    }

    pub fn memory(&self) -> usize {
        self.shift.memory() + self.finder.memory()
    }

    /// The image of the gate's proof in the last frame, if that is a proof too.
    #[inline(always)]
    fn repeat(&mut self, frames: &mut Frames, gate: Gate, stop: &Stop) -> Result<Option<Equivalence>, Halt> {
        if !self.options.uses(Rung::Repeat) {
            return Ok(None);
        }
        let Some((partner, support)) = self.shift.repeat(frames, gate.slot) else { return Ok(None) };
        if self.options.recheck || self.options.audit {
            let premises = if support.uses_merges() { self.shift.premises(gate.slot).to_vec() } else { Vec::new() };
            self.prove_again(frames, gate.equals(partner), support, &premises, stop)?;
        }
        self.stats.repeated += 1;
        Ok(Some(Equivalence { partner, support }))
    }

    #[inline(always)]
    fn novelty(&self, frames: &Frames, slot: usize) -> Novelty {
        let repeats = self.options.uses(Rung::Repeat) && self.shift.is_known_unique(frames, slot, self.options.window);
        if repeats { Novelty::Repeated } else { Novelty::Novel }
    }

    #[inline(never)]
    fn find_partner(
        &mut self,
        frames: &mut Frames,
        gate: Gate,
        novelty: Novelty,
        simplified: Option<Lit>,
        stop: &Stop,
    ) -> Result<SweepResult, Halt> {
        let signature = self.finder.signature(frames, gate, stop)?;
        let former = self.shift.former_partner(frames, gate.slot);
        let subject = Subject { gate, signature, novelty, former, simplified };
        let (result, merged_into) = match self.finder.find(frames, &subject, stop)? {
            Partner::Proved(partner, proof) => {
                (SweepResult::Equivalent(self.accept(frames, gate, partner, proof, stop)?), Some(partner))
            }
            Partner::None => (SweepResult::Unique(Uniqueness::Swept(signature, novelty)), simplified),
            Partner::Deferred => return Ok(SweepResult::Deferred),
        };
        if let (Some(lit), Some(former)) = (merged_into, former)
            && lit != former.image
        {
            self.finder.note_left_class(frames, former.lit, &signature, lit);
        }
        Ok(result)
    }

    /// Makes the node of a unique gate a candidate for later ones.
    #[inline(never)]
    fn add_candidate(&mut self, frames: &Frames, slot: usize, signature: &Signature, novelty: Novelty) {
        let lit = frames.map[slot];
        if let Some(former) = self.shift.former_partner(frames, slot) {
            self.finder.note_left_class(frames, former.lit, signature, lit);
        }
        if !frames.plan.wires.contains(&slot) {
            self.finder.add_to_classes(frames, lit, signature, novelty);
        }
    }

    /// Turns a new proof into an equivalence.
    ///
    /// A stop can fall into the second proofs, so nothing of the first is recorded before they are over. The gate is
    /// then swept anew, and no merge escapes them.
    fn accept(
        &mut self,
        frames: &mut Frames,
        gate: Gate,
        partner: Lit,
        proof: Proof,
        stop: &Stop,
    ) -> Result<Equivalence, Halt> {
        let support = proof.support(frames, frames.now());
        let premises = proof.into_merges();
        let merges = premises.as_deref().unwrap_or_default();
        let proved_again = self.prove_again(frames, gate.equals(partner), support, merges, stop);
        if proved_again.is_err() && premises.is_some() {
            cov_mark::hit!(stopped_in_the_second_proof_of_a_merge_with_premises);
        }
        proved_again?;
        if let Some(merges) = premises {
            self.shift.rest_on(gate.slot, merges);
        }
        Ok(Equivalence { partner, support })
    }

    /// Makes the second proofs that the options ask for.
    #[inline(never)]
    fn prove_again(
        &mut self,
        frames: &mut Frames,
        claim: Claim,
        support: Support,
        premises: &[Merge],
        stop: &Stop,
    ) -> Result<(), Halt> {
        if self.options.audit {
            self.auditor.audit_merge(frames, claim, support, premises, stop)?;
        }
        if self.options.recheck {
            self.auditor.recheck(frames, claim, stop)?;
        }
        self.stats.audited += u64::from(self.options.audit);
        self.stats.rechecked += u64::from(self.options.recheck);
        Ok(())
    }
}
