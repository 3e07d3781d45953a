//! The loop: whose turn it is, and what a turn changes.

use std::sync::Arc;
use std::time::Instant;

use super::problem::Problem;
use super::proofs::Proofs;
use super::rival::Rival;
use super::scout::Scout;
use super::targets::Targets;
use super::track::Track;
use super::vacuity::Vacuity;
use super::{Error, Progress, Settings, StopReason, Times};
use crate::Halt;
use crate::aig::Aig;
use crate::allowance::Allowance;
use crate::plan::Plan;
use crate::sat::{self, SatBackend, Stop};

/// What a turn costs at least.
const TURN: u64 = 200;
/// The work between two estimates of the memory.
const MEMORY_STRIDE: u64 = 1_000_000;
/// How far the constraints are followed behind a proof, and with how much work at least.
const PROOF_HORIZON: usize = 1 << 10;
const LAST_LOOK: u64 = 20_000_000;

pub(super) type Observer = Box<dyn FnMut(&Progress) + Send>;

/// What one call of `run` is given.
pub(super) struct Run<'a, P, S> {
    pub bound: usize,
    pub backends: (&'a P, &'a S),
    pub memory: usize,
    pub observer: Option<&'a mut Observer>,
    pub stop: &'a Stop,
}

pub(super) struct Engine<P, S> {
    pub problem: Problem,
    pub targets: Targets,
    pub track: Track<P, S>,
    pub rival: Rival<P, S>,
    pub scout: Scout<P, S>,
    pub proofs: Option<Proofs<S>>,
    pub vacuity: Option<Vacuity<S>>,
    /// The work of the bounded run, which the other budgets are shares of.
    work: u64,
    pub times: Times,
}

impl<P: SatBackend, S: SatBackend> Engine<P, S> {
    pub fn new(aig: &Arc<Aig>, settings: &Settings, backends: (&P, &S)) -> Result<Self, Error> {
        let problem = Problem::new(aig, settings)?;
        let proofs = || Ok::<_, Error>(Proofs::new(&problem, sat::fresh(backends.1)?, settings));
        let vacuity = || Ok::<_, Error>(Vacuity::new(Plan::new(aig, &[], [])?, backends.1, settings.seed)?);
        Ok(Engine {
            targets: Targets::new(problem.targets.len(), settings.certify),
            track: Track::new(&problem.plan, backends, settings.recipe())?,
            rival: Rival::new(settings.recipe()),
            scout: Scout::new(&settings.recipe()),
            proofs: settings.induction.then(proofs).transpose()?,
            vacuity: (!problem.plan.conjuncts.is_empty()).then(vacuity).transpose()?,
            problem,
            work: 0,
            times: Times::default(),
        })
    }

    /// Works until every target has its verdict or has passed the bound, or else says why not.
    pub fn run(&mut self, mut run: Run<P, S>) -> Result<Option<StopReason>, Error> {
        let mut next_estimate = 0;
        self.targets.begin_run();
        let allowance = Allowance { stop: run.stop.clone(), memory: run.memory };
        loop {
            if !self.certify_in_turn(run.backends.0, &allowance)? {
                return Ok(Some(StopReason::Solver));
            }
            let Some((target, frame)) = self.targets.next(run.bound) else { break };
            Halt::check(run.stop)?;
            if self.work >= next_estimate {
                if self.memory() > run.memory {
                    return Ok(Some(StopReason::Memory));
                }
                next_estimate = self.work + MEMORY_STRIDE;
            }
            if self.track.has_given_up() {
                return Ok(Some(StopReason::Solver));
            }
            let (lowest, work) = (self.targets.lowest().unwrap_or(frame), self.bounded_work());
            self.take_turn(target, frame, lowest, &run)?;
            let spent = TURN + self.bounded_work() - work;
            self.targets.charge(spent);
            self.work += spent;
            if let (Some(observer), Some(frames)) =
                (&mut run.observer, self.targets.lowest().filter(|&now| now > lowest))
            {
                observer(&Progress { frames, stats: self.stats() });
            }
            self.prove_by_vacuity();
        }
        self.timed(|times| &mut times.constraints, |engine| engine.finish_constraints(run.stop))?;
        Ok((!self.certify_in_turn(run.backends.0, &allowance)?).then_some(StopReason::Solver))
    }

    /// Checks a new proof at once, so that it counts even if the run ends at a limit. False means undecided.
    fn certify_in_turn(&mut self, backend: &P, allowance: &Allowance) -> Result<bool, Error> {
        if !self.targets.awaits_certification() {
            return Ok(true);
        }
        self.timed(|times| &mut times.certify, |engine| engine.certify(backend, allowance))
    }

    fn take_turn(&mut self, target: usize, frame: usize, lowest: usize, run: &Run<P, S>) -> Result<(), Error> {
        let is_unrolled = self.track.unroller.frames() > frame;
        if self.vacuity.as_ref().is_some_and(|vacuity| vacuity.is_due(lowest, LAST_LOOK / 100 + self.work / 32)) {
            Ok(self.timed(|times| &mut times.constraints, |engine| engine.follow_constraints(lowest, run.stop))?)
        } else if self.proofs.as_ref().is_some_and(|proofs| proofs.is_due(&self.targets, self.work)) {
            self.timed(|times| &mut times.induction, |engine| engine.induct(run.stop))
        } else if self.scout.is_due(&self.track, is_unrolled) {
            self.timed(|times| &mut times.property, |engine| engine.scout(target, run))
        } else if !is_unrolled {
            self.timed(|times| &mut times.unroll, |engine| engine.track.unroll(&engine.targets, run.stop))?;
            self.scout.follow(&self.track);
            Ok(())
        } else if self.track.is_hard(target, frame) && self.rival.is_due(&self.track) {
            Ok(self.timed(|times| &mut times.unroll, |engine| engine.resweep(target, run))?)
        } else {
            self.timed(|times| &mut times.property, |engine| engine.check(target, run.stop))
        }
    }

    fn check(&mut self, target: usize, stop: &Stop) -> Result<(), Error> {
        let before = self.track.work();
        let result = self.track.check(&self.targets, target, stop)?;
        self.scout.watch(&result, self.track.work() - before);
        self.targets.apply(target, result, &self.problem, &self.track.unroller.frames)
    }

    fn scout(&mut self, target: usize, run: &Run<P, S>) -> Result<(), Error> {
        let result = self.scout.advance(&self.track, &self.targets, target, run.backends, run.stop)?;
        let frames = self.scout.track.as_ref().map(|track| &track.unroller.frames);
        frames.map_or(Ok(()), |frames| self.targets.apply(target, result, &self.problem, frames))
    }

    fn resweep(&mut self, target: usize, run: &Run<P, S>) -> Result<(), Halt> {
        self.rival.advance(&mut self.track, &self.targets, target, run.backends, run.stop)
    }

    fn induct(&mut self, stop: &Stop) -> Result<(), Error> {
        if let Some(proofs) = &mut self.proofs
            && let Some(partners) =
                proofs.advance(&self.problem, &mut self.targets, &self.track.unroller.frames, stop)?
        {
            self.rival.learn(partners);
        }
        Ok(())
    }

    fn follow_constraints(&mut self, frames: usize, stop: &Stop) -> Result<(), Halt> {
        let Some(vacuity) = &mut self.vacuity else { return Ok(()) };
        vacuity.advance(frames, stop)?;
        self.prove_by_vacuity();
        Ok(())
    }

    /// A target may reach a dead end before that is known, or long after.
    fn prove_by_vacuity(&mut self) {
        let dead_end = self.vacuity.as_ref().and_then(Vacuity::vacuous_from);
        if let (Some(step), Some(proofs)) = (dead_end, &mut self.proofs)
            && self.targets.highest() >= Some(step)
        {
            proofs.by_vacuity(&mut self.targets, step);
        }
    }

    /// Follows the constraints as far as any target has passed, and further behind a proof.
    fn finish_constraints(&mut self, stop: &Stop) -> Result<(), Halt> {
        let passed = (0..self.targets.len()).map(|target| self.targets.cleared(target)).max().unwrap_or(0);
        let has_proof = (0..self.targets.len()).any(|target| self.targets.is_proved(target));
        let looks = [
            (passed, 50 * LAST_LOOK + self.work),
            (if has_proof { PROOF_HORIZON } else { 0 }, LAST_LOOK / 4 + self.work / 4),
        ];
        for (frames, work) in looks {
            let allowed = work + self.vacuity.as_ref().map_or(0, |vacuity| vacuity.usage().work);
            while self.vacuity.as_ref().is_some_and(|vacuity| vacuity.is_due(frames, allowed)) {
                Halt::check(stop)?;
                self.follow_constraints(frames, stop)?;
            }
        }
        Ok(())
    }

    fn bounded_work(&self) -> u64 {
        self.track.work() + self.rival.usage().work + self.scout.usage().work
    }

    fn timed<T>(&mut self, phase: fn(&mut Times) -> &mut std::time::Duration, turn: impl FnOnce(&mut Self) -> T) -> T {
        let start = Instant::now();
        let result = turn(self);
        let elapsed = start.elapsed();
        *phase(&mut self.times) += elapsed;
        self.times.total += elapsed;
        result
    }
}
