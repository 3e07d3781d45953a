//! The paper's loop over a gate's equivalence class: each candidate is proved, or its counterexample refines the
//! signatures, up to the class limit.

use std::time::Instant;

use bitvec::prelude::*;
use rustc_hash::FxHashMap;

use super::back_off::BackOff;
use super::budget::{Account, Budget};
use super::candidates::{Candidates, Novelty, Signature};
use super::former_classes::FormerClasses;
use super::gate::Gate;
use super::ladder::Ladder;
use super::options::{Options, Rung};
use super::premises::{PremiseProver, PremiseQuery, PremiseResult};
use super::prover::{Decision, Proof, Prover};
use super::random_simulation::RandomSimulation;
use super::shift::FormerPartner;
use super::stats::Stats;
use crate::Halt;
use crate::cnf::Usage;
use crate::constraints::Sampler;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::plan::Plan;
use crate::sat::{self, SatBackend, Stop};
use crate::tuning::DEFAULT;

/// The gate whose partner is sought, with what is known of it.
#[derive(Debug)]
pub(super) struct Subject {
    pub gate: Gate,
    pub signature: Signature,
    pub novelty: Novelty,
    pub former: Option<FormerPartner>,
    /// What the trivial rules or structural hashing make of it. Then only a classmate is a better partner.
    pub simplified: Option<Lit>,
}

impl Subject {
    fn is_wire(&self) -> bool {
        self.gate.fanins[0] == self.gate.fanins[1] && self.simplified.is_none()
    }

    /// A wire's partner comes before its source, so that of two tied inputs one stays.
    fn accepts(&self, lit: Lit) -> bool {
        !self.is_wire() || lit.node() < self.gate.fanins[0].node()
    }
}

pub(super) enum Partner {
    Proved(Lit, Proof),
    /// The candidates have run out.
    None,
    /// The search goes on after [`PartnerFinder::refine`].
    Deferred,
}

#[derive(Clone, Copy, Debug)]
enum Candidate {
    /// It agrees with the gate on the runs from reset and on the window.
    Near(Lit),
    /// It agrees on the runs from reset, and it shared the gate's node a frame ago.
    Classmate(Lit),
    /// It agrees on the runs from reset alone. This is the paper's candidate.
    Far(Lit),
}

/// What has come of one candidate.
enum Check {
    Proved(Lit, Proof),
    /// A solution must be simulated before the search goes on.
    NeedsRefinement,
    /// It is refuted or undecided, and there is nothing to simulate.
    Dropped,
}

/// The candidates of each kind that a gate has tried.
#[derive(Debug, Default)]
struct Tried {
    near: Vec<Lit>,
    classmates: Vec<Lit>,
    far: Vec<Lit>,
    /// The proof for the last classmate, while it is under way.
    query: Option<PremiseQuery>,
}

pub(super) struct PartnerFinder<B> {
    options: Options,
    runs: RandomSimulation<B>,
    candidates: Candidates,
    former_classes: FormerClasses,
    prover: Prover<B>,
    premises: PremiseProver<B>,
    /// By slot, the searches that go on later.
    deferred: FxHashMap<usize, Tried>,
    budget: Budget,
    /// Per slot.
    back_offs: Vec<BackOff>,
    feeds_latch: BitVec,
    stats: Stats,
}

// The search for one gate.
impl<B: SatBackend> PartnerFinder<B> {
    /// Seeks a gate's partner, from where an earlier search for it was deferred or stopped.
    pub fn find(&mut self, frames: &mut Frames, subject: &Subject, stop: &Stop) -> Result<Partner, Halt> {
        let slot = subject.gate.slot;
        let resumed = if self.deferred.is_empty() { None } else { self.deferred.remove(&slot) };
        let mut tried = resumed.unwrap_or_default();
        let partner = self.try_candidates(frames, subject, &mut tried, stop);
        if matches!(partner, Ok(Partner::Deferred) | Err(_)) {
            self.deferred.insert(slot, tried);
        }
        self.charge(Account::Near);
        self.budget.end_frame_if_overdrawn();
        partner
    }

    fn try_candidates(
        &mut self,
        frames: &mut Frames,
        subject: &Subject,
        tried: &mut Tried,
        stop: &Stop,
    ) -> Result<Partner, Halt> {
        while let Some(candidate) = self.next_candidate(frames, subject, tried) {
            let start = Instant::now();
            let check = match candidate {
                Candidate::Near(lit) => self.check_near(frames, subject, lit, tried, stop)?,
                Candidate::Classmate(lit) => self.check_classmate(frames, subject, lit, tried, stop)?,
                Candidate::Far(lit) => self.check_far(frames, subject, lit, tried, stop)?,
            };
            self.stats.time += start.elapsed();
            match check {
                Check::Proved(partner, proof) => return Ok(Partner::Proved(partner, proof)),
                Check::NeedsRefinement => return Ok(Partner::Deferred),
                Check::Dropped => {}
            }
        }
        Ok(Partner::None)
    }

    /// Each kind of candidate is tried up to the class limit.
    ///
    /// A classmate goes first. If the gate took another node of the same value, its class would split for good.
    #[inline]
    fn next_candidate(&mut self, frames: &Frames, subject: &Subject, tried: &Tried) -> Option<Candidate> {
        if let Some(query) = &tried.query {
            return Some(Candidate::Classmate(query.claim().other));
        }
        let first_choice = subject.simplified.or_else(|| self.next_near(subject, &tried.near));
        let classmate = self.next_classmate(frames, subject, first_choice, &tried.classmates);
        match classmate.filter(|&lit| Some(lit) != first_choice) {
            Some(lit) if self.is_untried_near(subject, lit, &tried.near) => Some(Candidate::Near(lit)),
            Some(lit) => Some(Candidate::Classmate(lit)),
            None if subject.simplified.is_some() => None,
            None => match first_choice {
                Some(lit) => Some(Candidate::Near(lit)),
                None => self.next_far(frames, subject, &tried.far).map(Candidate::Far),
            },
        }
    }

    #[inline]
    fn next_near(&mut self, subject: &Subject, tried: &[Lit]) -> Option<Lit> {
        if !self.may_try_near(tried) {
            return None;
        }
        self.candidates.near(&subject.signature, subject.novelty, |lit| subject.accepts(lit) && !tried.contains(&lit))
    }

    fn is_untried_near(&self, subject: &Subject, lit: Lit, tried: &[Lit]) -> bool {
        self.may_try_near(tried) && !tried.contains(&lit) && self.candidates.is_near(&subject.signature, lit)
    }

    fn may_try_near(&self, tried: &[Lit]) -> bool {
        self.options.window_signatures && tried.len() < self.options.class_limit
    }

    /// The image of the gate's last partner, or another classmate. It is `first_choice` if that is one of them.
    fn next_classmate(
        &mut self,
        frames: &Frames,
        subject: &Subject,
        first_choice: Option<Lit>,
        tried: &[Lit],
    ) -> Option<Lit> {
        let from = frames.window_start(self.options.window);
        let has_premises = self.options.uses(Rung::Premises) && from > 0;
        if !has_premises || subject.is_wire() || tried.len() >= self.options.class_limit {
            return None;
        }
        let former = subject.former?;
        let image = self.image_of_former_partner(subject);
        let class_key = self.candidates.class_key(&subject.signature);
        let untried = || {
            let classmates = image.into_iter().chain(self.former_classes.classmates(former.lit, class_key));
            classmates.filter(|lit| !tried.contains(lit))
        };
        if first_choice.is_some_and(|first| untried().take(DEFAULT.classmates_scanned).any(|lit| lit == first)) {
            return first_choice;
        }
        // The premises are dear to collect, so there must be a classmate at all.
        untried().next()?;
        self.premises.collect(frames, from, &mut self.candidates.window, &self.runs);
        self.candidates.agreeing(
            &subject.signature,
            self.premises.valid_lanes(),
            self.premises.values(),
            untried().take(DEFAULT.classmates_compared),
        )
    }

    fn next_far(&self, frames: &Frames, subject: &Subject, tried: &[Lit]) -> Option<Lit> {
        if subject.novelty == Novelty::Repeated || tried.len() >= self.options.class_limit {
            return None;
        }
        // A window that reaches back to reset has made every true partner a near candidate.
        let all_were_near = self.options.window_signatures && frames.window_start(self.options.window) == 0;
        if !subject.is_wire() && (all_were_near || !self.budget.allows_far()) {
            return None;
        }
        let tries_constants = subject.is_wire() || self.options.thorough || !self.options.window_signatures;
        let wanted = |lit: &Lit| subject.accepts(*lit) && !tried.contains(lit) && (tries_constants || !lit.is_const());
        if let Some(image) = self.image_of_former_partner(subject).filter(wanted) {
            return Some(image);
        }
        let backs_off = self.options.back_off && self.back_offs[subject.gate.slot].is_waiting(frames.now());
        if backs_off || !tries_constants && self.candidates.looks_constant(&subject.signature) {
            return None;
        }
        self.candidates.far(&subject.signature).find(wanted)
    }

    /// The image of the gate's last partner, if the runs from reset allow it.
    fn image_of_former_partner(&self, subject: &Subject) -> Option<Lit> {
        let image = subject.former?.image;
        (!image.is_none() && self.candidates.is_far(&subject.signature, image)).then_some(image)
    }

    /// Climbs the ladder on the first window. A counterexample refines the window's signatures.
    fn check_near(
        &mut self,
        frames: &Frames,
        subject: &Subject,
        lit: Lit,
        tried: &mut Tried,
        stop: &Stop,
    ) -> Result<Check, Halt> {
        let from = frames.window_start(self.options.window);
        let mut ladder = self.ladder(frames, subject.gate, lit, stop);
        let mut decision = ladder.on_window(from, Rung::Table)?;
        if decision.is_open() && !ladder.options.uses(Rung::Window) {
            decision = ladder.on_cone()?;
        }
        tried.near.push(lit);
        Ok(match decision {
            Decision::Holds(proof) => {
                self.budget.reward(Account::Near);
                Check::Proved(lit, proof)
            }
            Decision::Fails(counterexample) => {
                self.stats.refuted += 1;
                self.candidates.learn(&counterexample);
                Check::NeedsRefinement
            }
            Decision::Open => {
                self.stats.undecided += 1;
                Check::Dropped
            }
        })
    }

    /// Takes the proof with premises one stage on.
    fn check_classmate(
        &mut self,
        frames: &mut Frames,
        subject: &Subject,
        lit: Lit,
        tried: &mut Tried,
        stop: &Stop,
    ) -> Result<Check, Halt> {
        let conflicts = if self.options.uses(Rung::Window) { self.conflicts(subject.gate) } else { 0 };
        let query = tried.query.get_or_insert_with(|| PremiseQuery::new(subject.gate.equals(lit)));
        let check = match self.premises.advance(query, frames, &self.candidates.window, conflicts, stop)? {
            PremiseResult::Waiting => return Ok(Check::NeedsRefinement),
            PremiseResult::Proved(proof) => {
                self.stats.by_premises += 1;
                self.budget.reward(Account::Near);
                Check::Proved(lit, proof)
            }
            PremiseResult::Refuted => {
                self.stats.refuted += 1;
                Check::Dropped
            }
            PremiseResult::Undecided => {
                self.stats.undecided += 1;
                Check::Dropped
            }
        };
        tried.query = None;
        tried.classmates.push(lit);
        Ok(check)
    }

    /// Tries wider windows, and then the whole cone. A counterexample refines the runs from reset.
    fn check_far(
        &mut self,
        frames: &Frames,
        subject: &Subject,
        lit: Lit,
        tried: &mut Tried,
        stop: &Stop,
    ) -> Result<Check, Halt> {
        self.charge(Account::Near);
        let may_try_cone = self.budget.allows_far();
        let mut ladder = self.ladder(frames, subject.gate, lit, stop);
        let mut decision = if subject.is_wire() {
            ladder.on_window(frames.now(), Rung::Search)?
        } else {
            ladder.on_wider_windows()?
        };
        if !decision.holds() {
            decision = if may_try_cone { ladder.on_cone()? } else { Decision::Open };
        }
        // The proof that two inputs are tied repeats like a near one.
        self.charge(if subject.is_wire() && decision.holds() { Account::Near } else { Account::Far });
        tried.far.push(lit);
        let back_off = &mut self.back_offs[subject.gate.slot];
        Ok(match decision {
            Decision::Holds(proof) => {
                *back_off = BackOff::default();
                self.budget.reward(Account::Far);
                Check::Proved(lit, proof)
            }
            Decision::Fails(counterexample) if self.runs.learn(frames, &counterexample) => {
                self.stats.refuted += 1;
                Check::NeedsRefinement
            }
            Decision::Fails(_) | Decision::Open => {
                back_off.note_failure(frames.now());
                self.stats.undecided += 1;
                Check::Dropped
            }
        })
    }

    fn ladder<'a>(&'a mut self, frames: &'a Frames, gate: Gate, other: Lit, stop: &'a Stop) -> Ladder<'a, B> {
        Ladder {
            frames,
            conflicts: self.conflicts(gate),
            prover: &mut self.prover,
            options: &self.options,
            stats: &mut self.stats,
            stop,
            claim: gate.equals(other),
        }
    }

    /// The backend's budget. A missed merge on a latch's input sets the copies apart in all later frames.
    fn conflicts(&self, gate: Gate) -> u64 {
        let factor = if self.feeds_latch[gate.slot] { DEFAULT.latch_conflicts_factor } else { 1 };
        self.options.conflicts.saturating_mul(factor)
    }
}

// Keeping the signatures, the classes and the budget up to date.
impl<B: SatBackend> PartnerFinder<B> {
    pub fn new(plan: &Plan, backend: &B, options: Options, seed: u64) -> Result<PartnerFinder<B>, sat::Error> {
        let mut feeds_latch = bitvec![0; plan.len()];
        for next in &plan.next {
            feeds_latch.set(next.node() as usize, true);
        }
        Ok(PartnerFinder {
            runs: RandomSimulation::new(Sampler::new(sat::light(backend)?, options.source), &options, !seed),
            candidates: Candidates::new(options.window, seed),
            former_classes: FormerClasses::default(),
            prover: Prover::new(sat::light(backend)?, options.tuning),
            premises: PremiseProver::new(sat::light(backend)?, options.tuning),
            deferred: FxHashMap::default(),
            budget: Budget::new(plan.len(), &options),
            back_offs: vec![BackOff::default(); plan.len()],
            feeds_latch,
            stats: Stats::default(),
            options,
        })
    }

    /// `image` maps the last frame onto the new one. `repeated` counts the merges so far whose proof repeated.
    pub fn begin_frame(&mut self, frames: &Frames, image: impl Fn(Lit) -> Lit, repeated: u64) {
        self.candidates.shift(image);
        self.former_classes.forget_before(frames.window_start(self.options.window));
        self.prover.close_windows();
        self.deferred.clear();
        self.premises.end_frame(&self.candidates.window);
        self.budget.begin_frame(repeated);
    }

    /// Takes in new facts of the newest frame.
    pub fn assume(&mut self, frames: &Frames) {
        self.prover.close_windows();
        self.candidates.assume(frames);
        self.premises.invalidate();
    }

    #[inline]
    pub fn has_budget(&self) -> bool {
        self.budget.allows_sweeping()
    }

    /// Whether a gate of the newest frame has needed its signature.
    #[inline]
    pub fn has_window(&self, frames: &Frames) -> bool {
        self.candidates.is_open(frames)
    }

    pub fn signature(&mut self, frames: &Frames, gate: Gate, stop: &Stop) -> Result<Signature, Halt> {
        if !self.has_window(frames) || !self.runs.has_reached(frames) {
            self.simulate_from_reset(frames, stop)?;
        }
        Ok(self.candidates.signature(frames, gate.fanins, self.runs.hash(0, gate.slot)))
    }

    pub fn add_to_classes(&mut self, frames: &Frames, lit: Lit, signature: &Signature, novelty: Novelty) {
        self.candidates.insert(frames, lit, signature, novelty);
    }

    /// Records that a slot which held `before` a frame ago has taken `lit`, and not the image of that.
    pub fn note_left_class(&mut self, frames: &Frames, before: Lit, signature: &Signature, lit: Lit) {
        self.former_classes.add(before, self.candidates.class_key(signature), lit, frames.now());
    }

    /// Simulates the solutions that deferred gates wait for.
    pub fn refine(&mut self, frames: &Frames, stop: &Stop) -> Result<(), Halt> {
        Halt::check(stop)?;
        let start = Instant::now();
        self.candidates.refine();
        self.premises.simulate(&self.candidates.window);
        self.stats.time += start.elapsed();
        self.charge(Account::Near);
        if self.runs.is_stale() {
            self.simulate_from_reset(frames, stop)?;
            self.charge(Account::Far);
        }
        Ok(())
    }

    pub fn note_yield(&mut self, merges_little: bool) {
        self.budget.note_yield(merges_little);
    }

    pub fn grant(&mut self, work: u64) {
        self.budget.grant(work);
    }

    pub fn stats(&self) -> Stats {
        let sampler = &self.runs.sampler;
        Stats { patterns_filtered: sampler.filtered(), patterns_sampled: sampler.sampled(), ..self.stats }
    }

    pub fn usage(&self) -> Usage {
        self.prover.usage + self.premises.usage() + self.runs.sampler.usage
    }

    #[inline]
    pub fn work(&self) -> u64 {
        let simulation = self.candidates.work() + self.runs.work + self.runs.sampler.usage.work;
        simulation + self.prover.work() + self.premises.work()
    }

    pub fn memory(&self) -> usize {
        let simulation = self.candidates.memory() + self.runs.memory();
        simulation + self.prover.memory() + self.premises.memory() + size_of_val(&self.back_offs[..])
    }

    /// Brings the runs from reset and the classes up to date.
    fn simulate_from_reset(&mut self, frames: &Frames, stop: &Stop) -> Result<(), Halt> {
        let start = Instant::now();
        self.runs.catch_up(frames, stop)?;
        if self.has_window(frames) {
            self.candidates.sign(frames, &self.runs);
        } else {
            self.candidates.open(frames, &self.runs);
        }
        self.stats.time += start.elapsed();
        Ok(())
    }

    fn charge(&mut self, account: Account) {
        self.budget.charge(account, self.work());
    }
}
