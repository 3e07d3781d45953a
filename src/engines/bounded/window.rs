//! Clears a frame by a proof on its last few frames, whose cost does not grow with depth.

use std::ops::Range;

use super::bad_literals::BadLiterals;
use crate::Halt;
use crate::cnf::Usage;
use crate::facts::FactList;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::sat::{self, SatBackend, Stop};
use crate::sweep::{self, Auditor, Claim, Decision, Prover, Rung, Scope, Support};
use crate::tuning::DEFAULT;

/// What the windows of all targets share.
pub(super) struct WindowProver<B> {
    prover: Prover<B>,
    auditor: Option<Auditor<B>>,
}

impl<B: SatBackend> WindowProver<B> {
    pub fn new(backend: &B, options: &sweep::Options) -> Result<Self, sat::Error> {
        let auditor = options.audit.then(|| Auditor::new(backend, options.tuning)).transpose()?;
        Ok(WindowProver { prover: Prover::new(sat::light(backend)?, options.tuning), auditor })
    }

    pub fn work(&self) -> u64 {
        self.prover.work()
    }

    pub fn usage(&self) -> Usage {
        self.prover.usage + Usage { calls: self.auditor.as_ref().map_or(0, Auditor::sat_calls), ..Usage::default() }
    }
}

/// What the property's solver has spent on the last frame that it worked on.
#[derive(Clone, Copy, Debug, Default)]
struct Solved {
    frame: usize,
    work: u64,
}

/// The window of one target.
#[derive(Debug)]
pub(super) struct StepWindow {
    may_repeat: bool,
    widest: usize,
    search_conflicts: u32,
    /// The earlier frames in the window to try next.
    width: usize,
    conflicts: u64,
    /// The last frame that a window cleared, and the support of that proof.
    last: Option<(usize, Support)>,
    /// What windows may still cost. They earn a share of what the property's solver costs, and all that they save.
    credit: i64,
    solved: Solved,
}

impl StepWindow {
    pub fn new(options: &sweep::Options) -> StepWindow {
        StepWindow {
            may_repeat: options.uses(Rung::Repeat),
            widest: options.tuning.steps_kept,
            search_conflicts: options.tuning.step_search_conflicts,
            width: 1,
            conflicts: DEFAULT.step_window_conflicts,
            last: None,
            credit: DEFAULT.step_window_opening as i64,
            solved: Solved::default(),
        }
    }

    /// Whether a window shows that the target does not fail in `frame`. It must have passed all earlier ones.
    pub fn clears<B: SatBackend>(
        &mut self,
        frames: &Frames,
        bads: &BadLiterals,
        frame: usize,
        provers: &mut WindowProver<B>,
        stop: &Stop,
    ) -> Result<bool, Halt> {
        let support = match self.repeat(bads, frame) {
            None => self.prove(frames, bads, frame, &mut provers.prover, stop)?,
            repeated => repeated,
        };
        let Some(support) = support else { return Ok(false) };
        if let Some(auditor) = &mut provers.auditor {
            let passed = passed_steps(bads, support.first_frame() as usize..frame);
            auditor.audit(frames, frame, Claim::equal(bads.get(frame), Lit::FALSE), support, passed, stop)?;
        }
        self.last = Some((frame, support));
        Ok(true)
    }

    /// The last frame's proof holds again if its gates, its constraints and the steps that it took as passed repeat.
    fn repeat(&self, bads: &BadLiterals, frame: usize) -> Option<Support> {
        let (_, support) = self.last.filter(|&(cleared, _)| self.may_repeat && cleared + 1 == frame)?;
        let repeats = bads.repeats_since(frame) <= support.first_frame();
        repeats.then(|| {
            cov_mark::hit!(step_repeated);
            support.shifted()
        })
    }

    fn prove<B: SatBackend>(
        &mut self,
        frames: &Frames,
        bads: &BadLiterals,
        frame: usize,
        prover: &mut Prover<B>,
        stop: &Stop,
    ) -> Result<Option<Support>, Halt> {
        if frame <= self.width || self.credit <= 0 {
            return Ok(None);
        }
        let from = frame - self.width;
        let mut facts = FactList::default();
        facts.add(frames.facts.as_facts(from..frame + 1));
        facts.add(passed_steps(bads, from..frame).facts());
        let scope = Scope { graph: &frames.graph, floor: frames.start(from), facts: facts.facts() };
        let (claim, before) = (Claim::equal(bads.get(frame), Lit::FALSE), prover.work());
        let decision = match prover.by_search(scope, claim, self.search_conflicts, |_| None) {
            Decision::Open => prover.on_window(scope, claim, self.conflicts, stop),
            decision => Ok(decision),
        };
        prover.close_windows();
        let spent = prover.work() - before;
        self.credit = self.credit.saturating_sub_unsigned(spent);
        match decision? {
            Decision::Holds(proof) => {
                self.credit = self.credit.saturating_add_unsigned(self.solved.work);
                return Ok(Some(proof.support(frames, frame)));
            }
            Decision::Fails(_) if 2 * self.width <= self.widest && 2 * self.width < frame => self.width *= 2,
            Decision::Fails(_) => {
                self.width = 1;
                self.credit = self.credit.min(0) - (DEFAULT.step_window_penalty * spent) as i64;
            }
            Decision::Open => self.conflicts = self.conflicts.saturating_mul(2),
        }
        Ok(None)
    }

    pub fn note_solving(&mut self, frame: usize, work: u64) {
        let before = if self.solved.frame == frame { self.solved.work } else { 0 };
        self.solved = Solved { frame, work: before.saturating_add(work) };
        self.credit = self.credit.saturating_add_unsigned(work / DEFAULT.step_window_share);
    }
}

fn passed_steps(bads: &BadLiterals, frames: Range<usize>) -> FactList {
    let mut facts = FactList::default();
    bads.passed(frames).for_each(|(frame, passed)| facts.add_constraint(passed, frame));
    facts
}
