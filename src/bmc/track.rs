//! One unrolling, with the solver that checks the targets on it.

use std::collections::VecDeque;
use std::sync::Arc;

use super::shortcut::{Shortcut, WindowProver};
use super::solver::PropertySolver;
use super::targets::{StepResult, Targets};
use crate::Halt;
use crate::cnf::Usage;
use crate::graph::Lit;
use crate::plan::{Plan, read};
use crate::sat::{SatBackend, Stop};
use crate::sweep::Rung;
use crate::unroll::{Recipe, Reduction, Unroller};

/// A target in one frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    pub bad: Lit,
    /// The first frame from which the bad literals, their cones and the constraints all repeat.
    pub since: u32,
}

/// A target's bad literals in the frames from `first` on.
#[derive(Debug, Default)]
pub(super) struct Sightings {
    first: usize,
    frames: VecDeque<Sighting>,
    closed: bool,
}

impl Sightings {
    pub fn get(&self, frame: usize) -> Sighting {
        self.frames[frame - self.first]
    }

    /// That the target does not fail in `frames`, as far as those are kept.
    pub fn facts(&self, frames: std::ops::Range<usize>) -> impl Iterator<Item = (usize, Lit)> {
        let kept = frames.start.max(self.first)..frames.end;
        kept.map(|frame| (frame, !self.get(frame).bad)).filter(|&(_, fact)| fact != Lit::TRUE)
    }
}

pub(super) struct Track<P, S> {
    pub unroller: Unroller<S>,
    sightings: Vec<Sightings>,
    shortcuts: Vec<Shortcut>,
    prover: Option<WindowProver<P>>,
    solver: PropertySolver<P>,
    /// The unroller's work when the last two frames were complete.
    marks: [u64; 2],
    pub frames_by_window: u64,
}

impl<P: SatBackend, S: SatBackend> Track<P, S> {
    pub fn new(plan: &Arc<Plan>, backends: (&P, &S), recipe: Recipe) -> Result<Self, Halt> {
        let has_windows = recipe.reduction == Reduction::Functional && recipe.options.uses(Rung::Window);
        let prover = if has_windows { Some(WindowProver::new(backends.0, &recipe.options)?) } else { None };
        Ok(Track {
            sightings: plan.bads.iter().map(|_| Sightings::default()).collect(),
            shortcuts: plan.bads.iter().map(|_| Shortcut::new(&recipe.options)).collect(),
            prover,
            solver: PropertySolver::new(backends.0, plan.bads.len(), recipe.options.tuning)?,
            unroller: Unroller::of_plan(Arc::clone(plan), backends.1, recipe)?,
            marks: [0; 2],
            frames_by_window: 0,
        })
    }

    /// Works on the next frame for a while.
    pub fn unroll(&mut self, targets: &Targets, stop: &Stop) -> Result<(), Halt> {
        let tuning = &self.unroller.options().tuning;
        let (slice, steps_kept) = (tuning.unroll_slice, tuning.steps_kept);
        if !self.unroller.advance(slice, stop)? {
            return Ok(());
        }
        self.marks = [self.marks[1], self.unroller.work()];
        let frames = &self.unroller.frames;
        for (target, sightings) in self.sightings.iter_mut().enumerate().filter(|(_, sightings)| !sightings.closed) {
            let Some(cleared) = targets.open_at(target) else {
                *sightings = Sightings { closed: true, ..Sightings::default() };
                continue;
            };
            let slot = frames.plan.bads[target];
            let [own, facts] = self.unroller.since(slot).map(|since| since.min(frames.now() as u32));
            let since = sightings.frames.back().map_or(0, |before| before.since).max(own).max(facts);
            sightings.frames.push_back(Sighting { bad: read(&frames.map, slot), since });
            if sightings.first + steps_kept < cleared.min(frames.now()) {
                cov_mark::hit!(cleared_step_forgotten);
                sightings.frames.pop_front();
                sightings.first += 1;
            }
        }
        Ok(())
    }

    /// Works for a while on whether a target fails in its next frame, which must be complete.
    pub fn check(&mut self, targets: &Targets, target: usize, stop: &Stop) -> Result<StepResult, Halt> {
        let frame = targets.cleared(target);
        let (sightings, frames) = (&self.sightings[target], &self.unroller.frames);
        if sightings.get(frame).bad == Lit::FALSE {
            return Ok(StepResult::Cleared);
        }
        let (shortcut, before) = (&mut self.shortcuts[target], self.solver.usage.work);
        if let Some(prover) = &mut self.prover
            && shortcut.clears(frames, sightings, frame, prover, stop)?
        {
            self.frames_by_window += 1;
            return Ok(StepResult::Cleared);
        }
        let result = self.solver.check(frames, target, sightings, frame, targets.lowest().unwrap_or(frame), stop);
        let spent = self.solver.usage.work - before;
        shortcut.note_solving(frame, spent);
        self.unroller.grant(spent);
        result
    }

    /// Whether a target's query in a complete frame has not been settled by sweeping.
    pub fn is_hard(&self, target: usize, frame: usize) -> bool {
        self.sightings[target].get(frame).bad != Lit::FALSE
    }

    /// The number of nodes that a target's query reads.
    pub fn cone_size(&self, target: usize, frame: usize) -> usize {
        let constraints = self.unroller.constraints(frame).iter().copied();
        self.unroller.graph().cone(constraints.chain([self.sightings[target].get(frame).bad])).count_ones()
    }

    pub fn has_given_up(&self) -> bool {
        self.solver.has_given_up
    }

    pub fn variables(&self) -> usize {
        self.solver.variables()
    }

    /// What unrolling the last frame cost, or the present one so far if that is more.
    pub fn frame_work(&self) -> u64 {
        (self.marks[1] - self.marks[0]).max(self.unroller.work() - self.marks[1])
    }

    /// What the queries for the targets have cost.
    pub fn property_work(&self) -> u64 {
        self.solver.usage.work + self.prover.as_ref().map_or(0, WindowProver::work)
    }

    pub fn usage(&self) -> Usage {
        let windows = self.prover.as_ref().map(WindowProver::usage).unwrap_or_default();
        Usage { work: self.work(), ..self.unroller.usage() + self.solver.usage + windows }
    }

    pub fn work(&self) -> u64 {
        self.unroller.work() + self.property_work()
    }

    pub fn memory(&self) -> usize {
        let sightings: usize = self.sightings.iter().map(|kept| kept.frames.len() * size_of::<Sighting>()).sum();
        self.unroller.memory() + self.solver.memory() + sightings
    }
}
