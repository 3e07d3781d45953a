//! Gives induction its share of the work, and keeps what it proves.

use std::sync::Arc;

use super::problem::Problem;
use super::targets::Targets;
use super::{Error, Settings, evidence};
use crate::Halt;
use crate::aig::Lit;
use crate::allowance::Allowance;
use crate::certificate::Invariant;
use crate::engines::cross_frame;
use crate::engines::induction::attempts::{Attempts, Finding};
use crate::frames::Frames;
use crate::sat::{self, SatBackend, Stop};

/// After its head start, induction gets several times the work of the bounded run, up to a limit.
const OPENING_RATIO: u64 = 5;
const OPENING_PER_SLOT: u64 = 20_000;
/// The limit while a large part of the circuit still seems to equal another.
const PROMISING_PER_SLOT: u64 = 350_000;
/// From then on, it gets one part for this many of the bounded run.
const LATER_SHARE: u64 = 14;

pub(super) struct Proofs<B> {
    pub induction: Attempts<B>,
    /// The findings that proved a target.
    findings: Vec<Finding>,
    /// The step from which the constraints cannot be met, if that proved a target.
    vacuous_from: Option<usize>,
    /// The size of the largest invariant so far.
    pub equalities: usize,
    slots: u64,
    head_start: u64,
    is_audited: bool,
    /// A finding that has not been taken in yet, as a stop fell into its audit.
    pending: Option<Finding>,
}

impl<B: SatBackend> Proofs<B> {
    pub fn new(problem: &Problem, backend: B, settings: &Settings) -> Proofs<B> {
        let tuning = settings.sweep.tuning;
        Proofs {
            induction: Attempts::new(backend, problem.view.clone(), problem.targets.clone(), settings.seed, tuning),
            findings: Vec::new(),
            vacuous_from: None,
            equalities: 0,
            slots: problem.plan.len() as u64,
            head_start: tuning.head_start,
            is_audited: settings.sweep.audit,
            pending: None,
        }
    }

    /// Whether it is induction's turn, after the bounded run has done `work`.
    ///
    /// Most proofs come early, so it gets the larger share at first and a small one from then on.
    pub fn is_due(&self, targets: &Targets, work: u64) -> bool {
        let per_slot = if self.induction.is_promising() { PROMISING_PER_SLOT } else { OPENING_PER_SLOT };
        let opening = (per_slot * self.slots.clamp(2_000, 20_000)).min(self.head_start + OPENING_RATIO * work);
        let allowed = opening + work / LATER_SHARE;
        self.induction.usage().work < allowed && targets.highest() >= Some(self.induction.frames_needed())
    }

    /// Takes a turn. If that proves more equalities than before, it returns each slot's partner.
    pub fn advance(
        &mut self,
        problem: &Problem,
        targets: &mut Targets,
        frames: &Frames,
        stop: &Stop,
    ) -> Result<Option<Arc<[Lit]>>, Error> {
        if self.pending.is_none() {
            if self.induction.wants_cross_frame_merges() {
                self.induction.add_cross_frame_merges(cross_frame::merges(frames))?;
            }
            self.pending = self.induction.advance(targets.open_beyond(self.induction.frames_needed()), stop)?;
        }
        let is_news = |finding: &&Finding| !finding.goals.is_empty() || finding.equalities.len() > self.equalities;
        if let Some(finding) = self.pending.as_ref().filter(is_news).filter(|_| self.is_audited) {
            self.audit(finding, problem, stop)?;
        }
        let Some(finding) = self.pending.take() else { return Ok(None) };
        if !finding.goals.iter().all(|&goal| targets.prove(goal)) {
            return Err(Error::Inconsistent("induction proved a property that has a counterexample".into()));
        }
        let partners = (finding.equalities.len() > self.equalities).then(|| problem.partners(&finding.equalities));
        self.equalities = self.equalities.max(finding.equalities.len());
        self.findings.extend(Some(finding).filter(|finding| !finding.goals.is_empty()));
        Ok(partners)
    }

    /// Checks a finding by a certificate of its own, in which the goals of earlier findings are constraints.
    fn audit(&self, finding: &Finding, problem: &Problem, stop: &Stop) -> Result<(), Error> {
        let mut circuit = self.induction.model.safety_view(&[])?;
        for &goal in self.findings.iter().flat_map(|earlier| &earlier.goals) {
            circuit.add_constraint(!problem.targets[goal]);
        }
        let goals: Vec<Lit> = finding.goals.iter().map(|&goal| problem.targets[goal]).collect();
        let bad = circuit.or_all(goals.iter().copied());
        circuit.add_bad(bad);
        let equalities = finding.equalities.clone();
        let invariant = Invariant { circuit, depth: finding.depth, equalities, goals, is_dead_end: false };
        let (backend, allowance) = (&self.induction.backend, Allowance::until(stop.clone()));
        if evidence::check(&invariant.circuit, &invariant.witness(&allowance)?, backend, &allowance)? {
            Ok(())
        } else {
            Err(sat::Error::failed(backend.name(), "it gave up on the audit of an invariant").into())
        }
    }

    /// Proves the targets that have passed all steps before the one from which the constraints cannot be met.
    pub fn by_vacuity(&mut self, targets: &mut Targets, step: usize) {
        for target in targets.open_beyond(step).collect::<Vec<_>>() {
            targets.prove(target);
            self.vacuous_from = Some(step);
        }
    }

    /// The depth of the induction behind the proofs.
    pub fn depth(&self) -> Option<usize> {
        self.vacuous_from.map(|step| step + 1).or(self.findings.iter().map(|finding| finding.depth).max())
    }

    /// One invariant for all targets that are proved.
    ///
    /// Each finding is inductive at its depth, given the findings before it. So their union is, at the greatest depth.
    pub fn invariant(
        &self,
        problem: &Problem,
        targets: &Targets,
        allowance: &Allowance,
    ) -> Result<Option<Invariant>, Halt> {
        let goals = (0..targets.len())
            .filter(|&target| targets.is_proved(target))
            .map(|target| problem.targets[target])
            .collect();
        if let Some(step) = self.vacuous_from {
            return Invariant::of_dead_end(problem.view.clone(), goals, step, allowance).map(Some);
        }
        let mut equalities: Vec<_> = self.findings.iter().flat_map(|finding| &finding.equalities).copied().collect();
        equalities.sort_unstable();
        equalities.dedup();
        let circuit = &self.induction.model;
        Ok(self.depth().map(|depth| Invariant {
            depth,
            circuit: circuit.clone(),
            equalities,
            goals,
            is_dead_end: false,
        }))
    }
}
