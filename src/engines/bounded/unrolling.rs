//! One unrolling, with the solvers that check the targets on it.

use std::sync::Arc;

use super::bad_literals::BadLiterals;
use super::deposit::Deposit;
use super::small_cone::SmallConeSearch;
use super::solver::PropertySolver;
use super::step::{Step, StepResult};
use super::window::{StepWindow, WindowProver};
use crate::Halt;
use crate::cnf::Usage;
use crate::engines::depths::Depths;
use crate::graph::Lit;
use crate::plan::{Plan, read};
use crate::sat::{SatBackend, Stop};
use crate::sweep::Rung;
use crate::tuning::DEFAULT;
use crate::unroll::{Recipe, Reduction, Unroller};

/// The prototypes of the solvers for the properties and for sweeping.
pub(super) struct Backends<P, S> {
    pub property: P,
    pub sweep: S,
}

pub(super) struct Unrolling<P, S> {
    pub unroller: Unroller<S>,
    /// Per target.
    bads: Vec<BadLiterals>,
    windows: Vec<StepWindow>,
    prover: Option<WindowProver<P>>,
    small_cones: Option<SmallConeSearch>,
    solver: PropertySolver<P>,
    deposit: Deposit,
    /// The unroller's work when the last two frames were complete.
    marks: [u64; 2],
    /// Whether merging alone has cleared the newest frame.
    is_effortless: bool,
    pub frames_by_window: u64,
    /// What the solver has spent, with little weight on easy steps.
    pub strain: u64,
}

impl<P: SatBackend, S: SatBackend> Unrolling<P, S> {
    pub fn new(plan: &Arc<Plan>, backends: &Backends<P, S>, recipe: Recipe) -> Result<Self, Halt> {
        let has_windows = recipe.reduction == Reduction::Functional && recipe.options.uses(Rung::Window);
        let prover = if has_windows { Some(WindowProver::new(&backends.property, &recipe.options)?) } else { None };
        Ok(Unrolling {
            bads: plan.bads.iter().map(|_| BadLiterals::default()).collect(),
            windows: plan.bads.iter().map(|_| StepWindow::new(&recipe.options)).collect(),
            prover,
            small_cones: SmallConeSearch::new(plan.bads.len(), &recipe.options),
            solver: PropertySolver::new(&backends.property, plan.bads.len(), recipe.options.tuning)?,
            unroller: Unroller::of_plan(Arc::clone(plan), &backends.sweep, recipe)?,
            deposit: Deposit::default(),
            marks: [0; 2],
            is_effortless: true,
            frames_by_window: 0,
            strain: 0,
        })
    }

    /// Whether the frame of a step is complete.
    pub fn has(&self, step: Step) -> bool {
        self.unroller.frames() > step.frame
    }

    /// Works on the next frame for a while.
    pub fn unroll(&mut self, depths: &Depths, stop: &Stop) -> Result<(), Halt> {
        let tuning = &self.unroller.options().tuning;
        let (slice, steps_kept) = (tuning.unroll_slice, tuning.steps_kept);
        if !self.unroller.advance(slice, stop)? {
            return Ok(());
        }
        self.marks = [self.marks[1], self.unroller.work()];
        let (frames, now) = (&self.unroller.frames, self.unroller.frames.now());
        for (target, bads) in self.bads.iter_mut().enumerate() {
            let Some(cleared) = depths.open_at(target) else {
                *bads = BadLiterals::default();
                continue;
            };
            let slot = frames.plan.bads[target];
            let [own, facts] = self.unroller.since(slot);
            bads.push(now, read(&frames.map, slot), own.max(facts).min(now as u32));
            bads.forget_one_before(cleared.min(now).saturating_sub(steps_kept));
        }
        self.is_effortless = self.bads.iter().all(|bads| bads.newest().is_none_or(|bad| bad == Lit::FALSE));
        Ok(())
    }

    /// Works for a while on a step whose frame is complete: first on a window, and then on the whole unrolling.
    pub fn check(&mut self, step: Step, depths: &Depths, stop: &Stop) -> Result<StepResult, Halt> {
        assert_eq!(depths.open_at(step.target), Some(step.frame), "only steps that have passed are assumed");
        if !self.needs_solving(step) {
            return Ok(StepResult::Cleared);
        }
        let (bads, frames) = (&self.bads[step.target], &self.unroller.frames);
        let window = &mut self.windows[step.target];
        if let Some(prover) = &mut self.prover
            && window.clears(frames, bads, step.frame, prover, stop)?
        {
            self.frames_by_window += 1;
            return Ok(StepResult::Cleared);
        }
        if let Some(search) = self.small_cones.as_mut().filter(|_| !self.solver.is_straining(step.target)) {
            let result = search.check(frames, bads.get(step.frame), step.frame, self.solver.variables());
            if !matches!(result, StepResult::Open) {
                return Ok(result);
            }
        }
        let cone = || frames.graph.cone([bads.get(step.frame)]).count_ones();
        if self.deposit.is_due(frames.graph.num_nodes(), cone, &self.unroller.options().tuning) {
            return Ok(StepResult::Open);
        }
        let before = self.solver.usage.work;
        let result = self.solver.check(frames, bads, step, depths.lowest().unwrap_or(step.frame), stop);
        let spent = self.solver.usage.work - before;
        self.deposit.refund(spent);
        window.note_solving(step.frame, spent);
        // An easy step costs what its clauses do, and merging could save no more than a part of those.
        let strain = if self.solver.is_straining(step.target) { spent } else { spent / DEFAULT.easy_step_share };
        self.strain += strain;
        self.unroller.grant(strain);
        result
    }

    /// Whether merging has left a step open. Its frame must be complete.
    pub fn needs_solving(&self, step: Step) -> bool {
        self.bads[step.target].get(step.frame) != Lit::FALSE
    }

    pub fn is_effortless(&self) -> bool {
        self.is_effortless
    }

    /// The number of nodes that the query for a step reads.
    pub fn cone_size(&self, step: Step) -> usize {
        let constraints = self.unroller.constraints(step.frame).iter().copied();
        self.unroller.graph().cone(constraints.chain([self.bads[step.target].get(step.frame)])).count_ones()
    }

    pub fn has_given_up(&self) -> bool {
        self.solver.has_given_up()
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
        let windows = self.prover.as_ref().map_or(0, WindowProver::work);
        let small_cones = self.small_cones.as_ref().map_or(0, SmallConeSearch::work);
        self.solver.usage.work + self.deposit.work() + windows + small_cones
    }

    pub fn usage(&self) -> Usage {
        let windows = self.prover.as_ref().map(WindowProver::usage).unwrap_or_default();
        Usage { work: self.work(), ..self.unroller.usage() + self.solver.usage + windows }
    }

    pub fn work(&self) -> u64 {
        self.unroller.work() + self.property_work()
    }

    pub fn memory(&self) -> usize {
        let bads = size_of_val(&self.bads[..]) + self.bads.iter().map(BadLiterals::memory).sum::<usize>();
        self.unroller.memory() + self.solver.memory() + bads + size_of_val(&self.windows[..])
    }
}
