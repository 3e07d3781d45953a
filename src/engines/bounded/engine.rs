//! The bounded engine as a worker. Its tasks are three unrollings, which all work on the same step.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::resweep::Resweep;
use super::step::{Step, StepResult};
use super::targets::{Shard, Targets};
use super::unrolling::{Backends, Unrolling};
use super::unswept::Unswept;
use crate::Error;
use crate::engines::board::Board;
use crate::engines::cross_frame;
use crate::engines::problem::Problem;
use crate::engines::proof::InductiveSet;
use crate::engines::report::Report;
use crate::engines::stats::{Stats, Times};
use crate::engines::worker::{Outlook, Worker};
use crate::sat::{self, SatBackend, Stop};
use crate::sim::Stimulus;
use crate::tuning::DEFAULT;
use crate::unroll::Recipe;

/// The unrolling that a task works on.
#[derive(Clone, Copy, Debug)]
pub(super) enum Role {
    /// The paper's unrolling, with the reduction that was asked for.
    Swept,
    Unswept,
    Resweep,
}

pub(super) const ROLES: [Role; 3] = [Role::Swept, Role::Unswept, Role::Resweep];

/// How deep the engine goes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reach {
    Bound,
    /// No further than the proofs need, and than a failure that is known.
    BaseCase,
}

pub(crate) struct Bounded<P, S> {
    problem: Arc<Problem>,
    backends: Backends<P, S>,
    reach: Reach,
    targets: Targets,
    swept: Unrolling<P, S>,
    unswept: Unswept<P, S>,
    resweep: Resweep<P, S>,
    /// Whether the other two unrollings may run. They make up for sweeping that is slow, or that has backed off.
    adapts: bool,
    /// How many of the board's verdicts, equalities and steps from the abstraction it has read.
    verdicts_read: usize,
    equalities_read: usize,
    leads_read: u64,
    new_invariant: Option<Arc<InductiveSet>>,
    owes_cross_frame_merges: bool,
    is_watched: bool,
    needs_solving: bool,
    /// Its work when all its open targets had got to their present frame, unless it has reported a stall since.
    arrived_at: Option<u64>,
    /// The time that went into building frames. The rest went into the properties.
    unroll_time: Duration,
}

impl<P: SatBackend, S: SatBackend> Bounded<P, S> {
    pub fn new(
        problem: &Arc<Problem>,
        shard: Shard,
        reach: Reach,
        recipe: &Recipe,
        (property, sweep): (&P, &S),
    ) -> Result<Self, Error> {
        let backends = Backends { property: sat::fresh(property)?, sweep: sat::fresh(sweep)? };
        Ok(Bounded {
            problem: Arc::clone(problem),
            reach,
            targets: Targets::new(problem.targets.len(), shard),
            swept: Unrolling::new(&problem.plan, &backends, recipe.clone())?,
            unswept: Unswept::new(recipe),
            resweep: Resweep::new(recipe),
            adapts: recipe.adapts(),
            backends,
            verdicts_read: 0,
            equalities_read: 0,
            leads_read: 0,
            new_invariant: None,
            owes_cross_frame_merges: false,
            is_watched: false,
            needs_solving: false,
            arrived_at: Some(0),
            unroll_time: Duration::ZERO,
        })
    }

    /// The last step to check.
    fn limit(&self, board: &Board) -> usize {
        match self.reach {
            Reach::Bound => board.bound,
            Reach::BaseCase => board.bound.min(board.deepest_failure().max(board.frames_needed() - 1)),
        }
    }

    /// Of several bounded workers, the deepest lists the merges across frames.
    fn is_asked(&self, board: &Board) -> bool {
        let is_deepest = || board.depths().highest().is_some_and(|frames| self.targets.depths().has_reached(frames));
        board.awaits_cross_frame_merges() && is_deepest()
    }

    fn outlook_at(&self, role: Role, step: Step) -> Outlook {
        match role {
            Role::Swept => Outlook::Steady,
            Role::Unswept if self.adapts => self.unswept.outlook(&self.swept, step),
            Role::Resweep if self.adapts => self.resweep.outlook(&self.swept, step),
            _ => Outlook::Idle,
        }
    }

    fn work_on(&mut self, role: Role, step: Step, stop: &Stop) -> Result<StepResult, Error> {
        let depths = self.targets.depths();
        match role {
            Role::Swept if self.swept.has(step) => {
                let result = self.swept.check(step, depths, stop)?;
                self.unswept.note_query(&result);
                return Ok(result);
            }
            Role::Swept => {
                timed(&mut self.unroll_time, || self.swept.unroll(depths, stop))?;
                self.unswept.note_unrolling(&self.swept);
            }
            Role::Unswept => return Ok(self.unswept.advance(&self.swept, step, depths, &self.backends, stop)?),
            Role::Resweep => {
                let pass = || self.resweep.advance(&mut self.swept, step, depths, &self.backends, stop);
                timed(&mut self.unroll_time, pass)?;
            }
        }
        Ok(StepResult::Open)
    }

    /// Ends a slice that began when the shallowest target stood at `before`.
    fn watch_for_stall(&mut self, before: Option<usize>) -> Option<Report> {
        let (frame, work) = (self.targets.depths().lowest()?, self.work());
        if Some(frame) != before {
            self.arrived_at = Some(work);
        }
        let patience = self.swept.unroller.options().tuning.stalled_frame;
        self.arrived_at.take_if(|arrived_at| work - *arrived_at > patience).map(|_| Report::Stalls { frame })
    }

    /// Takes in what an unrolling has found about a step.
    fn conclude(&mut self, role: Role, step: Step, result: StepResult) -> Result<Option<Report>, Error> {
        Ok(match result {
            StepResult::Cleared => {
                self.targets.clear(step);
                Some(Report::Cleared { target: step.target, step: step.frame })
            }
            StepResult::Fails(pattern) => {
                // A pattern names the nodes of the unrolling that found it.
                let finder = match (role, &self.unswept.unrolling) {
                    (Role::Unswept, Some(unswept)) => unswept,
                    _ => &self.swept,
                };
                let run = Stimulus::of_pattern(&finder.unroller.frames, &pattern, step.frame);
                let trace = self.problem.replay(&run, step.target)?;
                self.targets.close(step.target);
                Some(Report::Fails { target: step.target, trace: Box::new(trace) })
            }
            StepResult::Open => self.swept.has_given_up().then_some(Report::SolverGaveUp),
        })
    }
}

impl<P: SatBackend, S: SatBackend> Worker for Bounded<P, S> {
    fn tasks(&self) -> usize {
        ROLES.len()
    }

    fn outlook(&self, task: usize, board: &Board) -> Outlook {
        let limit = self.limit(board);
        let own = match ROLES[task] {
            Role::Swept => {
                let has_steps = self.targets.depths().lowest().is_some_and(|lowest| lowest <= limit);
                // Until it has read the steps that the abstraction cleared, it cannot tell whether it is the deepest.
                let may_be_asked = board.awaits_cross_frame_merges() && self.leads_read != board.abstraction_leads();
                match has_steps {
                    _ if self.is_asked(board) => Outlook::Steady,
                    false if may_be_asked => Outlook::Steady,
                    true if self.adapts && self.unswept.is_favoured(&self.swept) => Outlook::Stalled,
                    true => Outlook::Steady,
                    false => Outlook::Idle,
                }
            }
            role => {
                let step = self.targets.next().filter(|step| step.frame <= limit);
                step.map_or(Outlook::Idle, |step| self.outlook_at(role, step))
            }
        };
        match board.abstraction_pace() {
            Some(pace) if self.swept.frame_work() <= pace && self.swept.is_effortless() || self.is_asked(board) => own,
            Some(pace) if pace > DEFAULT.slow_abstraction => own,
            Some(_) => own.min(Outlook::Stalled),
            None => own,
        }
    }

    fn read(&mut self, board: &Board) {
        self.owes_cross_frame_merges = self.is_asked(board);
        self.is_watched = board.is_watched;
        self.unswept.knows_failure = board.expects_failure || !board.has_provable_target();
        self.needs_solving = board.needs_solving();
        self.targets.set_limit(self.limit(board));
        let lowest = self.targets.depths().lowest();
        board.settled()[self.verdicts_read..].iter().for_each(|&target| self.targets.close(target));
        if std::mem::replace(&mut self.leads_read, board.abstraction_leads()) != self.leads_read {
            self.targets.catch_up(board.depths());
        }
        if self.targets.depths().lowest() != lowest {
            self.arrived_at = Some(self.work());
        }
        self.verdicts_read = board.settled().len();
        if board.equalities().len() > self.equalities_read {
            self.equalities_read = board.equalities().len();
            self.new_invariant = board.invariant().cloned();
        }
    }

    /// Cheap steps share a slice. It ends with each failure, and with each frame that an observer or a prover waits for.
    fn advance(&mut self, task: usize, stop: &Stop, reports: &mut Vec<Report>) -> Result<(), Error> {
        if let Some(invariant) = self.new_invariant.take() {
            self.resweep.learn(self.problem.partners(&invariant.equalities));
            // That may change whose turn it is.
            return Ok(());
        }
        if self.owes_cross_frame_merges {
            reports.push(Report::CrossFrameMerges(cross_frame::merges(&self.swept.unroller.frames).into()));
            return Ok(());
        }
        let (role, lowest) = (ROLES[task], self.targets.depths().lowest());
        let (mut work, mut left) = (self.work(), self.swept.unroller.options().tuning.short_turn);
        while let Some(step) = self.targets.next().filter(|&step| self.outlook_at(role, step) != Outlook::Idle) {
            let result = self.work_on(role, step, stop)?;
            let before = std::mem::replace(&mut work, self.work());
            let spent = DEFAULT.least_turn + work - before;
            self.targets.charge(step, spent);
            let report = self.conclude(role, step, result)?;
            let is_urgent = !matches!(report, None | Some(Report::Cleared { .. }));
            reports.extend(report);
            let is_awaited = self.is_watched || step.frame < DEFAULT.frames_awaited;
            if is_urgent || spent >= left || is_awaited && self.targets.depths().lowest() != lowest {
                break;
            }
            // A pass is ready only between a frame's unrolling and its check, so the scheduler must get a look there.
            let is_pass_ready = |next| self.outlook_at(Role::Resweep, next) != Outlook::Idle;
            if matches!(role, Role::Swept) && self.targets.next().is_some_and(is_pass_ready) {
                break;
            }
            left -= spent;
        }
        reports.extend(self.watch_for_stall(lowest));
        let has_solved = self.swept.property_work() > 0
            || self.unswept.unrolling.as_ref().is_some_and(|own| own.property_work() > 0);
        if !self.needs_solving
            && has_solved
            && self.work() > self.swept.unroller.options().tuning.work_before_abstraction
        {
            reports.push(Report::NeedsSolving);
        }
        Ok(())
    }

    fn work(&self) -> u64 {
        self.swept.work() + self.unswept.work() + self.resweep.work()
    }

    fn stats(&self, time: Duration) -> Stats {
        let unroller = &self.swept.unroller;
        let usage = self.swept.usage() + self.unswept.usage() + self.resweep.usage();
        let sweep = unroller.sweep_stats() + self.resweep.sweep_stats();
        Stats {
            merged: unroller.merged(),
            nodes: unroller.graph().num_nodes(),
            variables: self.swept.variables(),
            sweep,
            resweeps: self.resweep.wins,
            frames_unswept: self.unswept.wins,
            frames_by_window: self.swept.frames_by_window,
            sat_calls: usage.calls,
            memory: self.swept.memory() + self.unswept.memory() + self.resweep.memory(),
            time: Times {
                unroll: self.unroll_time.saturating_sub(sweep.time),
                sweep: sweep.time,
                property: time.saturating_sub(self.unroll_time),
                sat: usage.time,
                ..Times::default()
            },
            ..Stats::default()
        }
    }
}

fn timed<T>(total: &mut Duration, action: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = action();
    *total += start.elapsed();
    result
}
