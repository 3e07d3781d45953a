//! Functional reduction of one gate after the other, as the unroller offers them.

use std::sync::Arc;
use std::time::Instant;

use bitvec::prelude::*;
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::candidates::{Candidates, Probe};
use super::ladder::{Ladder, Step};
use super::prover::{Claim, Prover};
use super::runs::Runs;
use super::shift::{Fate, Shift};
use super::{Options, Rung, Stats};
use crate::Halt;
use crate::cnf::Usage;
use crate::constraints::Sampler;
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
    probe: Option<Probe>,
    swept: bool,
    novel: bool,
}

/// After far candidates have failed, a slot waits ever longer before it tries such again.
#[derive(Clone, Copy, Debug, Default)]
struct Doubt {
    failures: u8,
    until: u32,
}

pub(crate) struct Sweeper<B> {
    options: Options,
    pub shift: Shift,
    prover: Prover<B>,
    candidates: Candidates,
    runs: Option<Runs<B>>,
    budget: Budget,
    seed: u64,
    /// Whether the budget allows sweeping the newest frame.
    awake: bool,
    /// The candidates that deferred slots have been through.
    tried: FxHashMap<usize, Vec<Lit>>,
    doubts: Vec<Doubt>,
    feeds_latch: BitVec,
    /// The work that has been charged to the budget.
    charged: u64,
    stats: Stats,
}

impl<B: SatBackend> Sweeper<B> {
    pub fn new(plan: &Plan, backend: B, options: Options, seed: u64) -> Sweeper<B> {
        let mut feeds_latch = bitvec![0; plan.len()];
        plan.next.iter().for_each(|next| feeds_latch.set(next.node() as usize, true));
        Sweeper {
            shift: Shift::new(plan.len()),
            prover: Prover::new(backend),
            candidates: Candidates::new(options.window, options.window_signatures, seed),
            runs: None,
            budget: Budget::new(plan.len(), &options),
            seed,
            awake: true,
            tried: FxHashMap::default(),
            doubts: vec![Doubt::default(); plan.len()],
            feeds_latch,
            charged: 0,
            stats: Stats::default(),
            options,
        }
    }

    /// Begins a frame whose inputs and latches have their literals.
    pub fn begin(&mut self, frames: &Frames) {
        self.shift.begin(frames);
        self.candidates.shift(&self.shift);
        self.prover.close_windows();
        self.tried.clear();
        self.awake = self.budget.begin_frame();
        self.stats.frames_skipped += u64::from(!self.awake);
    }

    /// Takes in the facts of the newest frame, which the slots in `holders` hold.
    pub fn assume(&mut self, frames: &Frames, holders: impl Iterator<Item = usize>) {
        self.shift.note_facts(holders);
        self.prover.close_windows();
        self.candidates.assume(frames);
    }

    /// Rules on a gate that is structurally unique, or on a wire.
    #[inline]
    pub fn rule(&mut self, frames: &Frames, slot: usize, fanins: [Lit; 2], stop: &Stop) -> Result<Ruling, Halt> {
        let repeats = self.options.uses(Rung::Repeat);
        let ruling = if repeats && let Some((partner, fate)) = self.shift.repeat(frames, slot) {
            self.stats.repeated += 1;
            Ruling::Merge(partner, fate)
        } else {
            let known = repeats && self.shift.is_known_unique(frames, slot, self.options.window);
            if !self.awake || known && !self.candidates.is_open(frames) {
                return Ok(Ruling::Unique(Filing { probe: None, swept: known, novel: false }));
            }
            self.examine(frames, slot, fanins, known, stop)?
        };
        if let (Ruling::Merge(other, _), true) = (ruling, self.options.recheck) {
            self.ladder(frames, Claim { fanins, other }, 0, stop).recheck()?;
        }
        Ok(ruling)
    }

    /// Records that a slot found no partner, and has its literal.
    #[inline]
    pub fn file(&mut self, frames: &Frames, slot: usize, filing: &Filing) {
        self.shift.settle(frames, slot, Fate::Unique { swept: filing.swept });
        if let Some(probe) = &filing.probe
            && !frames.plan.wires.contains(&slot)
        {
            self.candidates.file(frames, frames.map[slot], probe, filing.novel);
        }
    }

    /// Simulates the patterns that deferred gates wait for.
    pub fn refine(&mut self, frames: &Frames, stop: &Stop) -> Result<(), Halt> {
        let start = Instant::now();
        self.candidates.refine();
        self.charge(false);
        if self.runs.as_ref().is_some_and(Runs::is_stale) {
            self.sign(frames, stop)?;
            self.charge(true);
        }
        self.stats.time += start.elapsed();
        Ok(())
    }

    /// Lets sweeping spend a share of what the property has cost.
    pub fn grant(&mut self, work: u64) {
        self.budget.grant(work);
    }

    pub fn stats(&self) -> Stats {
        let sampler = self.runs.as_ref().map(|runs| &runs.sampler);
        let (patterns_filtered, patterns_sampled) = sampler.map_or((0, 0), |from| (from.filtered(), from.sampled()));
        Stats { patterns_filtered, patterns_sampled, ..self.stats }
    }

    pub fn usage(&self) -> Usage {
        self.prover.usage + self.runs.as_ref().map_or(Usage::default(), |runs| runs.sampler.usage)
    }

    pub fn work(&self) -> u64 {
        let runs = self.runs.as_ref().map_or(0, |runs| runs.work + runs.sampler.usage.work);
        self.prover.work() + self.candidates.work() + runs
    }

    pub fn memory(&self) -> usize {
        let runs = self.runs.as_ref().map_or(0, Runs::memory);
        self.shift.memory() + self.prover.memory() + self.candidates.memory() + runs + size_of_val(&self.doubts[..])
    }

    #[inline(never)]
    fn examine(
        &mut self,
        frames: &Frames,
        slot: usize,
        fanins: [Lit; 2],
        known: bool,
        stop: &Stop,
    ) -> Result<Ruling, Halt> {
        let is_current = self.runs.as_ref().is_some_and(|runs| runs.has_reached(frames));
        if !self.candidates.is_open(frames) || !is_current {
            let start = Instant::now();
            self.sign(frames, stop)?;
            self.stats.time += start.elapsed();
        }
        let from_reset = self.runs.as_ref().map_or(0, |runs| runs.hash(0, slot));
        let probe = self.candidates.probe(frames, fanins, from_reset);
        let unique = Ruling::Unique(Filing { probe: Some(probe), swept: true, novel: !known });
        let mut tried = self.tried.remove(&slot).unwrap_or_default();
        // A wire's partner comes before its source, so that of two tied inputs one stays.
        let wanted = |lit: Lit| fanins[0] != fanins[1] || lit.node() < fanins[0].node();
        let mut start = None;
        let ruling = loop {
            if tried.len() >= self.options.class_limit {
                break unique;
            }
            let near = self.candidates.near(&probe, known, |lit| wanted(lit) && !tried.contains(&lit));
            let far = || if known { None } else { self.far_candidate(frames, slot, &probe, &tried, wanted) };
            let Some(other) = near.or_else(far) else { break unique };
            Halt::check(stop)?;
            start.get_or_insert_with(Instant::now);
            tried.push(other);
            let claim = Claim { fanins, other };
            let step = if near.is_some() {
                self.try_near(frames, slot, claim, stop)?
            } else {
                self.try_far(frames, slot, claim, stop)?
            };
            match step {
                Step::Proved(fate) => break Ruling::Merge(other, fate),
                Step::Refuted(_) => {
                    self.stats.refuted += 1;
                    self.tried.insert(slot, tried);
                    break Ruling::Deferred;
                }
                Step::Open => self.stats.undecided += 1,
            }
        };
        self.stats.time += start.map(|start| start.elapsed()).unwrap_or_default();
        self.charge(false);
        self.awake = !self.budget.is_overdrawn();
        Ok(ruling)
    }

    fn far_candidate(
        &mut self,
        frames: &Frames,
        slot: usize,
        probe: &Probe,
        tried: &[Lit],
        wanted: impl Fn(Lit) -> bool,
    ) -> Option<Lit> {
        let is_wire = frames.plan.wires.contains(&slot);
        if !is_wire && (!self.budget.allows_far() || self.options.window_signatures && self.sees_reset(frames)) {
            return None;
        }
        // Most logic looks constant from reset, and a true constant that needs history would need it in every frame.
        let eager = is_wire || self.options.thorough || !self.options.window_signatures;
        let wanted = |lit: &Lit| wanted(*lit) && !tried.contains(lit) && (eager || !lit.is_const());
        let hint =
            self.shift.hint(frames, slot).filter(wanted).filter(|&hint| self.candidates.is_far(frames, probe, hint));
        let doubt = self.doubts[slot];
        let in_doubt = self.options.back_off && doubt.until as usize > frames.now();
        if hint.is_some() || in_doubt || !eager && self.candidates.looks_constant(probe) {
            return hint;
        }
        self.candidates.far(probe).find(wanted)
    }

    fn sees_reset(&self, frames: &Frames) -> bool {
        frames.now() <= self.options.window
    }

    fn try_near(&mut self, frames: &Frames, slot: usize, claim: Claim, stop: &Stop) -> Result<Step, Halt> {
        let from = frames.now().saturating_sub(self.options.window);
        let conflicts = self.conflicts(slot);
        let mut ladder = self.ladder(frames, claim, conflicts, stop);
        let mut step = ladder.on_window(from, true)?;
        if matches!(step, Step::Open) && !ladder.options.uses(Rung::Window) {
            step = ladder.on_cone()?;
        }
        match &step {
            Step::Proved(_) => self.budget.reward(false),
            Step::Refuted(pattern) => self.candidates.learn(pattern),
            Step::Open => {}
        }
        Ok(step)
    }

    fn try_far(&mut self, frames: &Frames, slot: usize, claim: Claim, stop: &Stop) -> Result<Step, Halt> {
        self.charge(false);
        let is_wire = frames.plan.wires.contains(&slot);
        let conflicts = self.conflicts(slot);
        let mut ladder = self.ladder(frames, claim, conflicts, stop);
        let mut step = if is_wire { ladder.on_window(frames.now(), false)? } else { ladder.on_wider_windows()? };
        if !matches!(step, Step::Proved(_)) {
            step = if self.budget.allows_far() {
                self.ladder(frames, claim, conflicts, stop).on_cone()?
            } else {
                Step::Open
            };
        }
        let is_proved = matches!(step, Step::Proved(_));
        self.charge(!(is_wire && is_proved));
        let doubt = &mut self.doubts[slot];
        match &step {
            Step::Proved(_) => {
                *doubt = Doubt::default();
                self.budget.reward(true);
            }
            Step::Refuted(pattern) if self.runs.as_mut().is_some_and(|runs| runs.learn(frames, pattern)) => {}
            _ => {
                doubt.failures = (doubt.failures + 1).min(20);
                doubt.until = (frames.now() as u32).saturating_add(1 << doubt.failures);
                step = Step::Open;
            }
        }
        Ok(step)
    }

    /// A missed merge on a latch's input sets the copies apart in all later frames.
    fn conflicts(&self, slot: usize) -> u64 {
        self.options.conflicts.saturating_mul(if self.feeds_latch[slot] { 10 } else { 1 })
    }

    fn ladder<'a>(&'a mut self, frames: &'a Frames, claim: Claim, conflicts: u64, stop: &'a Stop) -> Ladder<'a, B> {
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
    fn sign(&mut self, frames: &Frames, stop: &Stop) -> Result<(), Halt> {
        let runs = match &mut self.runs {
            Some(runs) => runs,
            None => self.runs.insert(new_runs(&frames.plan, &self.prover.backend, &self.options, self.seed)?),
        };
        runs.catch_up(frames, stop)?;
        if self.candidates.is_open(frames) {
            self.candidates.sign(frames, runs);
        } else {
            self.candidates.open(frames, runs);
        }
        Ok(())
    }

    fn charge(&mut self, far: bool) {
        let work = self.work();
        let spent = work - std::mem::replace(&mut self.charged, work);
        if far { self.budget.spend(0, spent) } else { self.budget.spend(spent, 0) }
    }
}

fn new_runs<B: SatBackend>(plan: &Arc<Plan>, backend: &B, options: &Options, seed: u64) -> Result<Runs<B>, sat::Error> {
    let sampler = Sampler::new(sat::fresh(backend)?, options.source);
    Ok(Runs::new(plan, sampler, options.simulation_words, options.window, !seed))
}
