//! For how many steps the constraints can be met.
//!
//! A simulated run that meets them settles the matter cheaply. Only where simulation finds none is a solver asked.
//! A run that comes back to an earlier state can go round that loop for ever, which settles it for all steps.

use std::sync::Arc;

use crate::cnf::{GraphSolver, Usage};
use crate::constraints::{Sampler, Source};
use crate::graph::Lit;
use crate::plan::{Plan, read};
use crate::sat::{self, Answer, SatBackend, Stop};
use crate::sim::{Simulator, Word};
use crate::tuning::DEFAULT;
use crate::unroll::{Recipe, Reduction, Unroller};
use crate::{Halt, work};

pub(super) struct Feasibility<B> {
    simulator: Simulator,
    sampler: Sampler<B>,
    /// The latches in an earlier step of the simulation.
    earlier: Vec<Word>,
    unroller: Unroller<B>,
    solver: GraphSolver<B>,
    /// For each unrolled frame, that the constraints hold through it.
    met: Vec<Lit>,
    /// Some run meets the constraints in steps `0..feasible`. The greatest number stands for all steps.
    feasible: usize,
    /// No run meets them through this step.
    infeasible: Option<usize>,
    conflicts: u64,
    usage: Usage,
}

impl<B: SatBackend> Feasibility<B> {
    pub fn new(plan: Plan, backend: &B, seed: u64) -> Result<Self, Halt> {
        let (plan, mut usage) = (Arc::new(plan), Usage::default());
        let recipe = Recipe { reduction: Reduction::Structural, ..Recipe::default() };
        Ok(Feasibility {
            simulator: Simulator::of_plan(Arc::clone(&plan), seed),
            sampler: Sampler::new(sat::light(backend)?, Source::Auto),
            earlier: Vec::new(),
            unroller: Unroller::unswept(plan, recipe),
            solver: GraphSolver::new(backend, 0, &mut usage)?,
            met: Vec::new(),
            feasible: 0,
            infeasible: None,
            conflicts: DEFAULT.constraints_conflicts,
            usage,
        })
    }

    pub fn feasible(&self) -> usize {
        self.feasible
    }

    /// The first step through which no run meets the constraints, once that is known.
    pub fn dead_end(&self) -> Option<usize> {
        self.infeasible.filter(|&step| step == self.feasible)
    }

    /// Whether the question is still open for steps `0..frames`.
    pub fn is_open(&self, frames: usize) -> bool {
        self.feasible < frames && self.dead_end().is_none()
    }

    /// Does a little work on steps `0..frames`.
    pub fn advance(&mut self, frames: usize, stop: &Stop) -> Result<(), Halt> {
        let slots = self.simulator.plan.len() as u64;
        if self.simulator.alive.is_zero() {
            // The step doubles until one is infeasible, and is then found by bisection.
            let doubled = (2 * self.feasible).min(frames - 1);
            self.solve(self.infeasible.map_or(doubled, |step| self.feasible.midpoint(step - 1)), stop)?;
        } else {
            self.usage.work += 2 * work::SIMULATE_GATE * slots + DEFAULT.least_turn;
            self.sampler.step(&mut self.simulator, stop)?;
            self.feasible = self.simulator.steps() - usize::from(self.simulator.alive.is_zero());
            if self.has_looped() {
                self.feasible = usize::MAX;
            }
        }
        if self.feasible > 0 && self.simulator.plan.latches.is_empty() {
            self.feasible = usize::MAX;
        }
        Ok(())
    }

    pub fn usage(&self) -> Usage {
        self.usage + self.sampler.usage + Usage { work: self.unroller.work(), ..Usage::default() }
    }

    pub fn memory(&self) -> usize {
        self.unroller.memory() + self.solver.memory()
    }

    /// Whether the last step leads a run that meets the constraints back to an earlier state. As in Brent's search for
    /// a cycle, that state is renewed at each power of two.
    fn has_looped(&mut self) -> bool {
        let Simulator { plan, values, alive, .. } = &self.simulator;
        if self.simulator.steps().is_power_of_two() {
            self.earlier = values[plan.latches.clone()].to_vec();
        }
        let mut looped = *alive;
        for (&next, &earlier) in plan.next.iter().zip(&self.earlier) {
            looped = looped & !(read(values, next) ^ earlier);
        }
        !looped.is_zero()
    }

    fn solve(&mut self, step: usize, stop: &Stop) -> Result<(), Halt> {
        while self.met.len() <= step {
            let frame = self.met.len();
            if self.unroller.frames() == frame {
                self.unroller.step(stop)?;
            }
            let frames = &mut self.unroller.frames;
            let before = self.met.last().copied().unwrap_or(Lit::TRUE);
            let conjuncts = frames.conjuncts.of(frame..frame + 1);
            self.met.push(conjuncts.iter().try_fold(before, |all, &lit| frames.graph.and(all, lit))?);
        }
        let met = self.solver.encode(self.unroller.graph(), self.met[step], stop, &mut self.usage)?;
        match self.solver.solve(&[met], self.conflicts, stop, &mut self.usage)? {
            Answer::Sat(_) => self.feasible = step + 1,
            Answer::Unsat => self.infeasible = Some(step),
            _ => self.conflicts = self.conflicts.saturating_mul(2),
        }
        Ok(())
    }
}
