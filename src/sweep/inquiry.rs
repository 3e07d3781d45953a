//! Seeks a partner for one gate: near candidates, then trials with premises, then far candidates.

use std::time::Instant;

use super::Rung;
use super::candidates::Probe;
use super::ladder::Step;
use super::prover::{Claim, Proof};
use super::shift::Fate;
use super::sweeper::{Filing, Ruling, Sweeper};
use super::trials::{Finding, Trial};
use crate::Halt;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::sat::{SatBackend, Stop};

/// How far down its siblings a gate's first choice is sought, before values are compared.
const KIN_SCANNED: usize = 8;

/// How far the search for a gate's partner has come.
#[derive(Debug, Default)]
pub(super) struct Inquiry {
    near: Vec<Lit>,
    on_trial: Vec<Lit>,
    far: Vec<Lit>,
    trial: Option<Trial>,
}

/// What has come of the search.
enum Pursuit {
    Proved(Lit, Proof),
    /// It goes on once the patterns that refuted a candidate are simulated.
    Waiting,
    /// The candidates have run out.
    Exhausted,
}

/// After far candidates have failed, a slot waits ever longer before it tries such again.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Doubt {
    failures: u8,
    until: u32,
}

/// The gate in question. A wire has its source for both fanins.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gate {
    pub slot: usize,
    pub fanins: [Lit; 2],
    /// Whether it found no partner in the last frame, on the same window.
    pub known_unique: bool,
    /// What the trivial rules or structural hashing make of it, if that would take it out of its class.
    pub stray: Option<Lit>,
}

impl Gate {
    fn is_wire(&self) -> bool {
        self.fanins[0] == self.fanins[1] && self.stray.is_none()
    }

    /// A wire's partner comes before its source, so that of two tied inputs one stays.
    fn accepts(&self, lit: Lit, tried: &[Lit]) -> bool {
        (!self.is_wire() || lit.node() < self.fanins[0].node()) && !tried.contains(&lit)
    }

    fn claim(&self, other: Lit) -> Claim {
        Claim { fanins: self.fanins, other }
    }
}

impl<B: SatBackend> Sweeper<B> {
    #[inline(never)]
    pub(super) fn inquire(&mut self, frames: &mut Frames, gate: Gate, stop: &Stop) -> Result<Ruling, Halt> {
        if !self.candidates.is_open(frames) || !self.runs.has_reached(frames) {
            self.sign(frames, stop)?;
        }
        let probe = self.candidates.probe(frames, gate.fanins, self.runs.hash(0, gate.slot));
        let mut inquiry =
            if self.inquiries.is_empty() { None } else { self.inquiries.remove(&gate.slot) }.unwrap_or_default();
        let pursuit = self.pursue(frames, gate, &probe, &mut inquiry, stop);
        if matches!(pursuit, Ok(Pursuit::Waiting) | Err(_)) {
            self.inquiries.insert(gate.slot, inquiry);
        }
        self.charge(false);
        self.awake = !self.budget.is_overdrawn();
        let ruling = match (pursuit?, gate.stray) {
            (Pursuit::Proved(other, proof), _) => self.accept(frames, gate.slot, gate.claim(other), proof, stop)?,
            (Pursuit::Waiting, _) => Ruling::Deferred,
            (Pursuit::Exhausted, Some(lit)) => Ruling::Merge(lit, Fate::Plain),
            (Pursuit::Exhausted, None) => {
                Ruling::Unique(Filing { probe: Some(probe), swept: true, novel: !gate.known_unique })
            }
        };
        if let (Ruling::Merge(other, _), Some(before)) = (ruling, self.shift.former_partner(frames, gate.slot))
            && self.shift.image(before) != other
        {
            self.siblings.add(before, self.candidates.signature(&probe), other, frames.now());
        }
        Ok(ruling)
    }

    fn pursue(
        &mut self,
        frames: &mut Frames,
        gate: Gate,
        probe: &Probe,
        inquiry: &mut Inquiry,
        stop: &Stop,
    ) -> Result<Pursuit, Halt> {
        loop {
            let start;
            let (other, step) = if let Some(trial) = &mut inquiry.trial {
                start = Instant::now();
                let (other, step) = (trial.claim.other, self.try_with_premises(frames, gate, trial, stop)?);
                inquiry.trial.take_if(|_| !matches!(step, Step::Refuted(_)));
                (other, step)
            } else if let Some(other) = self.next_candidate(frames, gate, probe, inquiry) {
                if inquiry.trial.is_some() {
                    continue;
                }
                start = Instant::now();
                let step = self.try_near(frames, gate, other, stop)?;
                inquiry.near.push(other);
                (other, step)
            } else if gate.known_unique || gate.stray.is_some() {
                return Ok(Pursuit::Exhausted);
            } else if let Some(other) = self.far_candidate(frames, gate, probe, &inquiry.far) {
                start = Instant::now();
                let step = self.try_far(frames, gate, other, stop)?;
                inquiry.far.push(other);
                (other, step)
            } else {
                return Ok(Pursuit::Exhausted);
            };
            self.stats.time += start.elapsed();
            match step {
                Step::Proved(proof) => return Ok(Pursuit::Proved(other, proof)),
                Step::Refuted(_) => return Ok(Pursuit::Waiting),
                Step::Open => {}
            }
        }
    }

    /// A near candidate, or one whose trial it begins.
    ///
    /// The gate's own class goes first. If it took another node of the same value, the class would split for good.
    #[inline]
    fn next_candidate(&mut self, frames: &Frames, gate: Gate, probe: &Probe, inquiry: &mut Inquiry) -> Option<Lit> {
        let allowed = self.options.window_signatures && inquiry.near.len() < self.options.class_limit;
        let near = || self.candidates.near(probe, gate.known_unique, |lit| gate.accepts(lit, &inquiry.near));
        let first = gate.stray.or_else(|| allowed.then(near)?);
        let Some(kin) = self.kin(frames, gate, probe, first, &inquiry.on_trial).filter(|&kin| Some(kin) != first)
        else {
            return first.filter(|_| gate.stray.is_none());
        };
        if allowed && !inquiry.near.contains(&kin) && self.candidates.is_near(probe, kin) {
            return Some(kin);
        }
        inquiry.on_trial.push(kin);
        inquiry.trial = Some(Trial::new(gate.claim(kin)));
        Some(kin)
    }

    fn try_near(&mut self, frames: &Frames, gate: Gate, other: Lit, stop: &Stop) -> Result<Step, Halt> {
        let from = self.window_start(frames);
        let mut ladder = self.ladder(frames, gate.slot, gate.claim(other), stop);
        let mut step = ladder.on_window(from, true)?;
        if matches!(step, Step::Open) && !ladder.options.uses(Rung::Window) {
            step = ladder.on_cone()?;
        }
        match &step {
            Step::Proved(_) => self.budget.reward(false),
            Step::Refuted(pattern) => {
                self.stats.refuted += 1;
                self.candidates.learn(pattern);
            }
            Step::Open => self.stats.undecided += 1,
        }
        Ok(step)
    }

    /// The counterpart of the gate's last partner, or a sibling. It is `likely` if that is one of them.
    fn kin(&mut self, frames: &Frames, gate: Gate, probe: &Probe, likely: Option<Lit>, tried: &[Lit]) -> Option<Lit> {
        let from = self.window_start(frames);
        if !self.options.uses(Rung::Premises) || gate.is_wire() || from == 0 || tried.len() >= self.options.class_limit
        {
            return None;
        }
        let before = self.shift.former_partner(frames, gate.slot)?;
        let (hint, signature) = (self.hint(frames, gate, probe), self.candidates.signature(probe));
        let lits = || hint.into_iter().chain(self.siblings.of(before, signature)).filter(|lit| !tried.contains(lit));
        if likely.is_some_and(|likely| lits().take(KIN_SCANNED).any(|lit| lit == likely)) {
            return likely;
        }
        lits().next()?;
        if !self.trials.is_open {
            self.trials.open(frames, from, &mut self.candidates.window, &self.runs);
        }
        let values = self.trials.values(frames, &mut self.candidates.window);
        self.candidates.agreeing(probe, values, lits())
    }

    /// A refutation here means that the trial waits.
    fn try_with_premises(
        &mut self,
        frames: &mut Frames,
        gate: Gate,
        trial: &mut Trial,
        stop: &Stop,
    ) -> Result<Step, Halt> {
        let conflicts = if self.options.uses(Rung::Window) { self.conflicts(gate.slot) } else { 0 };
        Ok(match self.trials.advance(trial, frames, &self.candidates.window, conflicts, stop)? {
            Finding::Proved(proof) => {
                self.stats.by_premises += 1;
                self.budget.reward(false);
                Step::Proved(proof)
            }
            Finding::Waiting => Step::Refuted(Vec::new()),
            Finding::Refuted => {
                self.stats.refuted += 1;
                Step::Open
            }
            Finding::Open => {
                self.stats.undecided += 1;
                Step::Open
            }
        })
    }

    fn far_candidate(&self, frames: &Frames, gate: Gate, probe: &Probe, tried: &[Lit]) -> Option<Lit> {
        let is_settled = self.options.window_signatures && self.window_start(frames) == 0;
        if tried.len() >= self.options.class_limit || !gate.is_wire() && (is_settled || !self.budget.allows_far()) {
            return None;
        }
        let eager = gate.is_wire() || self.options.thorough || !self.options.window_signatures;
        let wanted = |lit: &Lit| gate.accepts(*lit, tried) && (eager || !lit.is_const());
        let hint = self.hint(frames, gate, probe).filter(wanted);
        let in_doubt = self.options.back_off && self.doubts[gate.slot].until as usize > frames.now();
        if hint.is_some() || in_doubt || !eager && self.candidates.looks_constant(probe) {
            return hint;
        }
        self.candidates.far(probe).find(wanted)
    }

    fn try_far(&mut self, frames: &Frames, gate: Gate, other: Lit, stop: &Stop) -> Result<Step, Halt> {
        self.charge(false);
        let may_go_deep = self.budget.allows_far();
        let mut ladder = self.ladder(frames, gate.slot, gate.claim(other), stop);
        let mut step =
            if gate.is_wire() { ladder.on_window(frames.now(), false)? } else { ladder.on_wider_windows()? };
        if !matches!(step, Step::Proved(_)) {
            step = if may_go_deep { ladder.on_cone()? } else { Step::Open };
        }
        self.charge(!(gate.is_wire() && matches!(step, Step::Proved(_))));
        let doubt = &mut self.doubts[gate.slot];
        match &step {
            Step::Proved(_) => {
                *doubt = Doubt::default();
                self.budget.reward(true);
            }
            Step::Refuted(pattern) if self.runs.learn(frames, pattern) => self.stats.refuted += 1,
            _ => {
                doubt.failures = (doubt.failures + 1).min(20);
                doubt.until = (frames.now() as u32).saturating_add(1 << doubt.failures);
                self.stats.undecided += 1;
                step = Step::Open;
            }
        }
        Ok(step)
    }

    /// The counterpart of the gate's last partner, if the runs from reset allow it.
    fn hint(&self, frames: &Frames, gate: Gate, probe: &Probe) -> Option<Lit> {
        self.shift.hint(frames, gate.slot).filter(|&hint| self.candidates.is_far(probe, hint))
    }

    fn window_start(&self, frames: &Frames) -> usize {
        frames.now().saturating_sub(self.options.window)
    }
}
