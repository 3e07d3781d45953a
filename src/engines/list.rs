//! The list of the engines. A new one is named and built here.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::bounded::{Abstracted, Bounded, Reach, Shard};
use super::ic3::{AbstractedIc3, Ic3};
use super::induction::{Induction, Vocabulary};
use super::problem::Problem;
use super::simulation::Simulation;
use super::vacuity::Vacuity;
use super::worker::Worker;
use crate::Error;
use crate::sat::SatBackend;
use crate::unroll::Recipe;

/// A method of checking. [`Bmc::with_engines`](crate::Bmc::with_engines) chooses those that run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Bounded model checking, with merges while unrolling. It clears steps and finds shortest counterexamples.
    Bmc,
    /// Induction over equalities. It proves properties for all depths. Without `Bmc` it checks its own base case.
    Induction,
    /// Finds the step from which the constraints cannot be met. It runs on every circuit that has some.
    Constraints,
    /// Biased random runs. They find deep failures quickly, but clear no step, so alone they never reach a bound.
    Simulation,
    /// IC3 on the circuit that the invariants leave, and on an abstraction in which two copies are one. It proves
    /// properties for all depths, and finds failures. Alone it also clears steps.
    Ic3,
}

impl Engine {
    /// The engines that can be chosen. By default all of them run.
    pub const CHOICES: &[Engine] = &[Engine::Bmc, Engine::Induction, Engine::Ic3, Engine::Simulation];

    /// Its name on the command line and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Engine::Bmc => "bmc",
            Engine::Induction => "induction",
            Engine::Constraints => "constraints",
            Engine::Simulation => "simulation",
            Engine::Ic3 => "ic3",
        }
    }

    /// Whether it seeks proofs for all depths.
    fn is_prover(self) -> bool {
        matches!(self, Engine::Induction | Engine::Ic3)
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Takes the name of one of the [`Engine::CHOICES`].
impl FromStr for Engine {
    type Err = UnknownEngine;

    fn from_str(name: &str) -> Result<Engine, UnknownEngine> {
        Engine::CHOICES.iter().copied().find(|engine| engine.name() == name).ok_or_else(|| UnknownEngine(name.into()))
    }
}

/// A name that no engine of this release has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no engine {0:?}: choose from {choices}", choices = choices())]
pub struct UnknownEngine(String);

fn choices() -> String {
    Engine::CHOICES.iter().map(|engine| engine.name()).collect::<Vec<_>>().join(", ")
}

/// Any worker. Unlike a trait object, it is `Send` exactly if its solvers are.
pub(crate) enum AnyWorker<P, S> {
    Bounded(Box<Bounded<P, S>>),
    Abstracted(Box<Abstracted<P, S>>),
    Induction(Box<Induction<S>>),
    Ic3(Box<Ic3<S>>),
    AbstractedIc3(Box<AbstractedIc3<S>>),
    Simulation(Box<Simulation<S>>),
    Vacuity(Box<Vacuity<S>>),
}

impl<P: SatBackend, S: SatBackend> AnyWorker<P, S> {
    /// Whether it seeks proofs for all depths.
    pub fn is_prover(&self) -> bool {
        matches!(self, AnyWorker::Induction(_) | AnyWorker::Ic3(_) | AnyWorker::AbstractedIc3(_))
    }

    pub fn get(&self) -> &dyn Worker {
        match self {
            AnyWorker::Bounded(worker) => &**worker,
            AnyWorker::Abstracted(worker) => &**worker,
            AnyWorker::Induction(worker) => &**worker,
            AnyWorker::Ic3(worker) => &**worker,
            AnyWorker::AbstractedIc3(worker) => &**worker,
            AnyWorker::Simulation(worker) => &**worker,
            AnyWorker::Vacuity(worker) => &**worker,
        }
    }

    pub fn get_mut(&mut self) -> &mut dyn Worker {
        match self {
            AnyWorker::Bounded(worker) => &mut **worker,
            AnyWorker::Abstracted(worker) => &mut **worker,
            AnyWorker::Induction(worker) => &mut **worker,
            AnyWorker::Ic3(worker) => &mut **worker,
            AnyWorker::AbstractedIc3(worker) => &mut **worker,
            AnyWorker::Simulation(worker) => &mut **worker,
            AnyWorker::Vacuity(worker) => &mut **worker,
        }
    }
}

/// Which engines run, and on how many threads.
#[derive(Clone, Debug)]
pub(crate) struct Selection {
    pub chosen: Vec<Engine>,
    pub allows_proofs: bool,
    pub jobs: usize,
}

/// Each worker, with the engine that it counts for.
type Workers<P, S> = Vec<(Engine, AnyWorker<P, S>)>;

impl Selection {
    pub fn seeks_proofs(&self) -> bool {
        Engine::CHOICES.iter().any(|&engine| engine.is_prover() && self.runs(engine))
    }

    pub fn clears_steps(&self) -> bool {
        self.runs(Engine::Bmc) || self.seeks_proofs()
    }

    pub fn workers<P: SatBackend, S: SatBackend>(
        &self,
        problem: &Arc<Problem>,
        recipe: &Recipe,
        backends: (&P, &S),
    ) -> Result<Workers<P, S>, Error> {
        let mut workers = Vec::new();
        let bounded = |shard, reach| Bounded::new(problem, shard, reach, recipe, backends).map(Box::new);
        if self.runs(Engine::Bmc) {
            let count = self.jobs.min(problem.targets.len());
            for index in 0..count {
                workers.push((Engine::Bmc, AnyWorker::Bounded(bounded(Shard { index, count }, Reach::Bound)?)));
            }
            if recipe.adapts() {
                workers
                    .push((Engine::Bmc, AnyWorker::Abstracted(Box::new(Abstracted::new(problem, recipe, backends)?))));
            }
        } else if self.runs(Engine::Induction) {
            workers.push((Engine::Induction, AnyWorker::Bounded(bounded(Shard::ALL, Reach::BaseCase)?)));
        } else if !self.runs(Engine::Ic3) && !self.runs(Engine::Simulation) {
            return Err(Error::NoEngine);
        }
        if self.runs(Engine::Ic3) {
            let abstracted = AbstractedIc3::new(problem, recipe, backends.1)?;
            workers.push((Engine::Ic3, AnyWorker::AbstractedIc3(Box::new(abstracted))));
            let is_alone = !self.runs(Engine::Bmc) && !self.runs(Engine::Induction);
            workers.push((Engine::Ic3, AnyWorker::Ic3(Box::new(Ic3::new(problem, recipe, is_alone, backends.1)?))));
        }
        // Of those with a head start, the last goes first.
        if self.runs(Engine::Induction) {
            for vocabulary in [Vocabulary::Rich, Vocabulary::Plain] {
                let induction = Induction::new(problem, vocabulary, recipe, backends.1)?;
                workers.push((Engine::Induction, AnyWorker::Induction(Box::new(induction))));
            }
        }
        if self.runs(Engine::Simulation) {
            let simulation = Simulation::new(problem, recipe, backends.1)?;
            workers.push((Engine::Simulation, AnyWorker::Simulation(Box::new(simulation))));
        }
        if problem.has_constraints() {
            let vacuity = Vacuity::new(&problem.aig, recipe, backends.1)?;
            workers.push((Engine::Constraints, AnyWorker::Vacuity(Box::new(vacuity))));
        }
        Ok(workers)
    }

    fn runs(&self, engine: Engine) -> bool {
        self.chosen.contains(&engine) && (self.allows_proofs || !engine.is_prover())
    }
}
