//! Functional reduction of one gate after the other, as the unroller offers them.

use std::time::Instant;

use bitvec::prelude::*;
use rustc_hash::FxHashMap;

use super::audit::Auditor;
use super::budget::Budget;
use super::candidates::{Candidates, Probe};
use super::inquiry::{Doubt, Gate, Inquiry};
use super::ladder::Ladder;
use super::prover::{Claim, Proof, Prover, Support};
use super::runs::Runs;
use super::shift::{Fate, Shift};
use super::siblings::Siblings;
use super::trials::Trials;
use super::{Options, Rung, Stats};
use crate::Halt;
use crate::cnf::Usage;
use crate::constraints::Sampler;
use crate::facts::Merge;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::plan::Plan;
use crate::sat::{self, SatBackend, Stop};

/// What becomes of a gate.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Ruling {
    Merge(Lit, Fate),
    Unique(Filing),
    /// It is to be offered again after [`Sweeper::refine`].
    Deferred,
}

/// What the sweeper needs in order to file a unique gate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Filing {
    pub(super) probe: Option<Probe>,
    pub(super) swept: bool,
    /// Whether its window differs from the last frame's.
    pub(super) novel: bool,
}

pub(crate) struct Sweeper<B> {
    pub(super) options: Options,
    pub shift: Shift,
    prover: Prover<B>,
    auditor: Auditor<B>,
    pub(super) candidates: Candidates,
    pub(super) trials: Trials<B>,
    pub(super) siblings: Siblings,
    pub(super) runs: Runs<B>,
    pub(super) budget: Budget,
    /// Whether the budget allows sweeping the newest frame.
    pub(super) awake: bool,
    /// Those of the slots that are deferred.
    pub(super) inquiries: FxHashMap<usize, Inquiry>,
    pub(super) doubts: Vec<Doubt>,
    feeds_latch: BitVec,
    /// The work that has been charged to the budget.
    charged: u64,
    pub(super) stats: Stats,
}

impl<B: SatBackend> Sweeper<B> {
    pub fn new(plan: &Plan, backend: &B, options: Options, seed: u64) -> Result<Sweeper<B>, sat::Error> {
        let mut feeds_latch = bitvec![0; plan.len()];
        plan.next.iter().for_each(|next| feeds_latch.set(next.node() as usize, true));
        Ok(Sweeper {
            shift: Shift::new(plan.len(), options.window, options.tuning.frames_tracked),
            prover: Prover::new(sat::light(backend)?, options.tuning),
            auditor: Auditor::new(backend, options.tuning)?,
            candidates: Candidates::new(options.window, seed),
            trials: Trials::new(sat::light(backend)?, options.tuning),
            runs: Runs::new(Sampler::new(sat::light(backend)?, options.source), &options, !seed),
            siblings: Siblings::default(),
            budget: Budget::new(plan.len(), &options),
            awake: true,
            inquiries: FxHashMap::default(),
            doubts: vec![Doubt::default(); plan.len()],
            feeds_latch,
            charged: 0,
            stats: Stats::default(),
            options,
        })
    }

    /// Begins a frame whose inputs and latches have their literals.
    pub fn begin(&mut self, frames: &Frames) {
        self.shift.begin(frames);
        self.candidates.shift(&self.shift);
        self.siblings.forget_before(frames.now().saturating_sub(self.options.window));
        self.prover.close_windows();
        self.inquiries.clear();
        self.trials.close(&self.candidates.window);
        self.awake = self.budget.begin_frame(self.stats.repeated);
        self.stats.frames_skipped += u64::from(!self.awake);
    }

    /// Takes in the facts of the newest frame, which the slots in `holders` hold.
    pub fn assume(&mut self, frames: &Frames, holders: impl Iterator<Item = usize>) {
        self.shift.note_facts(holders);
        self.prover.close_windows();
        self.candidates.assume(frames);
        self.trials.is_open = false;
    }

    /// Rules on a gate or a wire. `plain` is what the trivial rules or structural hashing make of it.
    #[inline(always)]
    pub fn rule(
        &mut self,
        frames: &mut Frames,
        slot: usize,
        fanins: [Lit; 2],
        plain: Option<Lit>,
        stop: &Stop,
    ) -> Result<Ruling, Halt> {
        if let Some(lit) = plain.filter(|&lit| !self.shift.strays(frames, slot, lit)) {
            return Ok(Ruling::Merge(lit, Fate::Plain));
        }
        let repeats = self.options.uses(Rung::Repeat);
        if repeats && let Some((other, support)) = self.shift.repeat(frames, slot) {
            if self.options.recheck || self.options.audit {
                let premises = if support.uses_merges() { self.shift.premises(slot).to_vec() } else { Vec::new() };
                self.confirm(frames, Claim { fanins, other }, support, &premises, stop)?;
            }
            self.stats.repeated += 1;
            return Ok(Ruling::Merge(other, Fate::Proved(support)));
        }
        let known = repeats && self.shift.is_known_unique(frames, slot, self.options.window);
        // A slot that strays in every frame is no reason to lay the window.
        let is_idle = known || plain.is_some() && self.shift.has_strayed(slot);
        if !self.awake || is_idle && !self.candidates.is_open(frames) {
            let unique = Ruling::Unique(Filing { probe: None, swept: known, novel: false });
            return Ok(plain.map_or(unique, |lit| Ruling::Merge(lit, Fate::Plain)));
        }
        self.inquire(frames, Gate { slot, fanins, known_unique: known, stray: plain }, stop)
    }

    /// Turns a new proof into a merge.
    ///
    /// A stop can fall into the second proofs, so nothing of the first is recorded before they are over. The slot is
    /// then ruled on anew, and no merge escapes them.
    pub(super) fn accept(
        &mut self,
        frames: &mut Frames,
        slot: usize,
        claim: Claim,
        proof: Proof,
        stop: &Stop,
    ) -> Result<Ruling, Halt> {
        let support = proof.support(frames, frames.now());
        let premises = proof.into_merges();
        let confirmed = self.confirm(frames, claim, support, premises.as_deref().unwrap_or_default(), stop);
        if confirmed.is_err() && premises.is_some() {
            cov_mark::hit!(stopped_in_the_second_proof_of_a_merge_with_premises);
        }
        confirmed?;
        if let Some(merges) = premises {
            self.shift.rest_on(slot, merges);
        }
        Ok(Ruling::Merge(claim.other, Fate::Proved(support)))
    }

    /// Makes the second proofs that the options ask for.
    #[inline(never)]
    fn confirm(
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

    /// Records that a slot found no partner, and has its literal.
    #[inline]
    pub fn file(&mut self, frames: &Frames, slot: usize, filing: &Filing) {
        if let Some(probe) = &filing.probe
            && let Some(before) = self.shift.former_partner(frames, slot)
        {
            self.siblings.add(before, self.candidates.signature(probe), frames.map[slot], frames.now());
        }
        self.shift.settle(frames, slot, Fate::Unique { swept: filing.swept });
        if let Some(probe) = &filing.probe
            && !frames.plan.wires.contains(&slot)
        {
            self.candidates.file(frames, frames.map[slot], probe, filing.novel);
        }
    }

    /// Simulates the patterns that deferred gates wait for.
    pub fn refine(&mut self, frames: &Frames, stop: &Stop) -> Result<(), Halt> {
        Halt::check(stop)?;
        let start = Instant::now();
        self.candidates.refine();
        self.trials.simulate(&self.candidates.window);
        self.stats.time += start.elapsed();
        self.charge(false);
        if self.runs.is_stale() {
            self.sign(frames, stop)?;
            self.charge(true);
        }
        Ok(())
    }

    /// Lets sweeping spend a share of what the property has cost.
    pub fn grant(&mut self, work: u64) {
        self.budget.grant(work);
    }

    pub fn stats(&self) -> Stats {
        let sampler = &self.runs.sampler;
        Stats { patterns_filtered: sampler.filtered(), patterns_sampled: sampler.sampled(), ..self.stats }
    }

    pub fn usage(&self) -> Usage {
        let audit = Usage { calls: self.auditor.sat_calls(), ..Usage::default() };
        self.prover.usage + self.trials.prover.usage + self.runs.sampler.usage + audit
    }

    #[inline]
    pub fn work(&self) -> u64 {
        let simulation = self.candidates.work() + self.trials.work + self.runs.work + self.runs.sampler.usage.work;
        self.prover.work() + self.trials.prover.work() + simulation
    }

    pub fn memory(&self) -> usize {
        let simulation = self.candidates.memory() + self.trials.memory() + self.runs.memory();
        self.shift.memory() + self.prover.memory() + simulation + size_of_val(&self.doubts[..])
    }

    /// A missed merge on a latch's input sets the copies apart in all later frames.
    pub(super) fn conflicts(&self, slot: usize) -> u64 {
        self.options.conflicts.saturating_mul(if self.feeds_latch[slot] { 10 } else { 1 })
    }

    pub(super) fn ladder<'a>(
        &'a mut self,
        frames: &'a Frames,
        slot: usize,
        claim: Claim,
        stop: &'a Stop,
    ) -> Ladder<'a, B> {
        let conflicts = self.conflicts(slot);
        Ladder {
            frames,
            prover: &mut self.prover,
            options: &self.options,
            stats: &mut self.stats,
            stop,
            claim,
            conflicts,
        }
    }

    /// Brings the runs from reset and the classes up to date.
    pub(super) fn sign(&mut self, frames: &Frames, stop: &Stop) -> Result<(), Halt> {
        let start = Instant::now();
        self.runs.catch_up(frames, stop)?;
        if self.candidates.is_open(frames) {
            self.candidates.sign(frames, &self.runs);
        } else {
            self.candidates.open(frames, &self.runs);
        }
        self.stats.time += start.elapsed();
        Ok(())
    }

    pub(super) fn charge(&mut self, far: bool) {
        let work = self.work();
        let spent = work - std::mem::replace(&mut self.charged, work);
        if far { self.budget.spend(0, spent) } else { self.budget.spend(spent, 0) }
    }
}
