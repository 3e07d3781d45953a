//! From equalities that seem to hold in every step to a proof for all depths.
//!
//! An attempt at depth `k` first checks the candidates in steps `0..k` from reset. Then it drops candidates
//! until the rest, if they held in `k` steps in a row from any state, hold in the next one too.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::delays;
use super::explorer::Explorer;
use super::partition::Partition;
use super::round::{Bench, Record, Round};
use crate::Halt;
use crate::aig::{Aig, Lit};
use crate::cnf::Usage;
use crate::constraints::{Sampler, Source};
use crate::engines::cross_frame::CrossFrameMerge;
use crate::plan::Plan;
use crate::sat::{self, SatBackend, Stop};
use crate::sweep::{Pace, Prover};
use crate::tuning::Tuning;

const MAX_ECHO_ROUNDS: usize = 4;

/// One entry of the schedule.
#[derive(Clone, Copy, Debug)]
struct Attempt {
    depth: usize,
    /// Whether it keeps the invariant that is known, and tries the goals alone.
    goals_only: bool,
    conflicts: u64,
}

impl Attempt {
    fn first(conflicts: u64) -> Attempt {
        Attempt { depth: 1, goals_only: false, conflicts }
    }

    fn next(self, deepest: usize) -> Attempt {
        match self {
            Attempt { depth: 1, .. } => Attempt { depth: 2, ..self },
            Attempt { goals_only: true, depth, conflicts } if depth <= 8 => {
                Attempt { depth, goals_only: false, conflicts }
            }
            Attempt { depth, conflicts, .. } if depth >= deepest => {
                cov_mark::hit!(induction_schedule_restarted);
                Attempt::first(conflicts.saturating_mul(8))
            }
            Attempt { depth, conflicts, .. } => Attempt { depth: 2 * depth, goals_only: true, conflicts },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// Between attempts.
    Idle,
    Simulating,
    Base,
    Step,
}

/// What an attempt has proved: the equalities, and that the goals' bad states never hold.
///
/// Together they are inductive at `depth`, given the goals of earlier findings.
#[derive(Debug)]
pub(crate) struct Finding {
    pub depth: usize,
    pub equalities: Vec<[Lit; 2]>,
    pub goals: Vec<usize>,
}

pub(crate) struct Attempts<B> {
    pub backend: B,
    /// The circuit, which only grows, by latches that delay a signal.
    pub model: Aig,
    bads: Vec<Lit>,
    seed: u64,
    tuning: Tuning,
    bench: Option<Bench<B>>,
    attempt: Attempt,
    /// The attempts that have ended.
    attempts: usize,
    phase: Phase,
    round: Option<Round>,
    /// The candidates that no run from reset has refuted, and the steps in which they are proved.
    candidates: Partition,
    base_steps: usize,
    /// The largest inductive set so far, and its depth.
    invariant: Option<(Partition, usize)>,
    /// The merges across frames that are candidates, how often some were added, and after which attempt last.
    echoes: FxHashSet<CrossFrameMerge>,
    echo_rounds: usize,
    echoes_seen: usize,
    /// What benches and rounds that are gone have cost.
    spent: Usage,
}

impl<B: SatBackend> Attempts<B> {
    pub fn new(backend: B, model: Aig, bads: Vec<Lit>, seed: u64, tuning: Tuning) -> Attempts<B> {
        Attempts {
            backend,
            model,
            bads,
            seed,
            tuning,
            bench: None,
            attempt: Attempt::first(tuning.induction_conflicts),
            attempts: 0,
            phase: Phase::Idle,
            round: None,
            candidates: Partition::default(),
            base_steps: 0,
            invariant: None,
            echoes: FxHashSet::default(),
            echo_rounds: 0,
            echoes_seen: 0,
            spent: Usage::default(),
        }
    }

    /// The frames that the bounded run must have cleared for a goal to take part in the next attempt.
    pub fn frames_needed(&self) -> usize {
        self.attempt.depth
    }

    /// Whether the next call of [`Attempts::advance`] begins an attempt, and so takes its goals.
    pub fn is_between_attempts(&self) -> bool {
        self.phase == Phase::Idle
    }

    /// The attempts that have ended.
    pub fn count(&self) -> usize {
        self.attempts
    }

    /// Whether the first attempts are under way with a goal still standing, and a tenth of the slots are still candidates.
    pub fn is_promising(&self) -> bool {
        let is_rich = |bench: &Bench<B>| 10 * bench.explorer.classes.len() > bench.explorer.plan.len();
        let has_goals = |bench: &Bench<B>| self.phase != Phase::Step || !bench.explorer.goals.is_empty();
        self.attempts < 2 && self.bench.as_ref().is_none_or(|bench| is_rich(bench) && has_goals(bench))
    }

    /// Whether this is the moment for [`Attempts::add_cross_frame_merges`].
    pub fn wants_cross_frame_merges(&self) -> bool {
        let is_due = self.phase == Phase::Idle && self.attempt.depth > 2 && !self.attempt.goals_only;
        is_due && self.echo_rounds < MAX_ECHO_ROUNDS && self.echoes_seen < self.attempts
    }

    /// Takes merges across frames as further candidates. If there are new ones, the schedule goes back to depth 2.
    pub fn add_cross_frame_merges(&mut self, mut echoes: Vec<CrossFrameMerge>) -> Result<(), Halt> {
        self.echoes_seen = self.attempts;
        let known = self.echoes.len();
        echoes.retain(|echo| !self.echoes.contains(echo));
        if 10 * echoes.len() > known {
            cov_mark::hit!(induction_took_merges_across_frames);
            let delays = delays::add_delays(&mut self.model, &echoes).map_err(|_| Halt::Full)?;
            delays.into_iter().for_each(|latch| _ = self.model.add_output(latch));
            self.echoes.extend(echoes);
            self.spent = self.usage();
            (self.bench, self.invariant, self.base_steps) = (None, None, 0);
            (self.attempt.depth, self.echo_rounds) = (2, self.echo_rounds + 1);
        }
        Ok(())
    }

    /// Does a little work. `goals` lists the properties whose base case is there.
    pub fn advance(&mut self, goals: impl Iterator<Item = usize>, stop: &Stop) -> Result<Option<Finding>, Halt> {
        let Some(bench) = &mut self.bench else {
            self.bench = Some(self.new_bench(stop)?);
            self.phase = Phase::Simulating;
            return Ok(None);
        };
        match (self.phase, &mut self.round) {
            (Phase::Simulating, _) => {
                let losses = bench.explorer.losses;
                bench.explorer.wander(32, 32, stop)?;
                if (bench.explorer.losses - losses) * 100 <= bench.explorer.classes.len() {
                    (self.candidates, self.phase) = (bench.explorer.classes.clone(), Phase::Idle);
                }
            }
            (Phase::Idle, _) => {
                let trusted = self.invariant.as_ref().filter(|_| self.attempt.goals_only);
                bench.explorer.classes = trusted.map_or(&self.candidates, |(classes, _)| classes).clone();
                bench.explorer.goals = goals.map(|goal| (goal, bench.explorer.plan.bads[goal])).collect();
                bench.explorer.rewind();
                bench.conflicts = self.attempt.conflicts;
                self.attempt.goals_only = trusted.is_some();
                self.phase = if trusted.is_some() { Phase::Step } else { Phase::Base };
            }
            (Phase::Base, None) if self.base_steps >= self.attempt.depth => {
                self.candidates = bench.explorer.classes.clone();
                bench.records.fill(Record::default());
                self.phase = Phase::Step;
            }
            (Phase::Base, None) => self.round = Some(Round::new(bench, self.base_steps, true, false, stop)?),
            (Phase::Step, None) if self.attempt.goals_only && bench.explorer.goals.is_empty() => self.move_on(),
            (Phase::Step, None) => {
                self.round = Some(Round::new(bench, self.attempt.depth, false, self.attempt.goals_only, stop)?)
            }
            (phase, Some(round)) => {
                let Some(all_proved) = round.advance(bench, stop)? else { return Ok(None) };
                self.spent.work += round.speculation.work;
                self.round = None;
                match phase {
                    Phase::Base => self.base_steps += usize::from(all_proved),
                    _ if all_proved => return Ok(self.conclude()),
                    _ => {}
                }
            }
        }
        Ok(None)
    }

    pub fn usage(&self) -> Usage {
        let bench = self.bench.as_ref().map_or(Usage::default(), |bench| Usage {
            work: bench.prover.work() + bench.explorer.work(),
            ..bench.prover.usage + bench.explorer.sampler.usage
        });
        let round = self.round.as_ref().map_or(0, |round| round.speculation.work);
        self.spent + bench + Usage { work: round, ..Usage::default() }
    }

    pub fn memory(&self) -> usize {
        let bench = self.bench.as_ref().map_or(0, |bench| bench.prover.memory() + 100 * bench.explorer.plan.len());
        bench + self.round.as_ref().map_or(0, |round| round.speculation.memory())
    }

    fn new_bench(&self, stop: &Stop) -> Result<Bench<B>, Halt> {
        let plan = Plan::new(&self.model, &self.bads, self.model.outputs().iter().copied()).map_err(|_| Halt::Full)?;
        let (records, sampler) =
            (vec![Record::default(); plan.len()], Sampler::new(sat::light(&self.backend)?, Source::Auto));
        let explorer = Explorer::new(Arc::new(plan), sampler, self.seed, stop)?;
        Ok(Bench {
            explorer,
            prover: Prover::new(sat::light(&self.backend)?, self.tuning),
            pace: Pace::default(),
            records,
            rounds: 0,
            conflicts: 0,
            tuning: self.tuning,
        })
    }

    fn conclude(&mut self) -> Option<Finding> {
        let explorer = &self.bench.as_ref()?.explorer;
        let goals = explorer.goals.iter().map(|&(goal, _)| goal).collect();
        let finding = if self.attempt.goals_only {
            // The invariant is inductive only as a whole, at its own depth, and with the goals that were proved beside it.
            // This attempt may be shallower, and assumes the open goals alone, so its runs can have split the classes.
            // What is left of them is still true, and enough for the goals. But only the whole makes a certificate.
            let (whole, depth) = self.invariant.as_ref()?;
            assert!(whole.implies(&explorer.classes), "the goals rest on an equality that is not proved");
            if explorer.classes.len() < whole.len() {
                cov_mark::hit!(goals_proved_on_a_part_of_the_invariant);
            }
            Finding { depth: self.attempt.depth.max(*depth), equalities: whole.equalities(&explorer.plan), goals }
        } else {
            let depth = self.attempt.depth;
            assert!(self.base_steps >= depth, "the base case is short of the depth");
            assert!(self.candidates.implies(&explorer.classes), "an equality has no base case");
            if self.invariant.as_ref().is_none_or(|(known, _)| known.len() < explorer.classes.len()) {
                self.invariant = Some((explorer.classes.clone(), depth));
            }
            Finding { depth, equalities: explorer.classes.equalities(&explorer.plan), goals }
        };
        self.move_on();
        Some(finding)
    }

    fn move_on(&mut self) {
        (self.attempt, self.phase) = (self.attempt.next(self.tuning.induction_depth), Phase::Idle);
        self.attempts += 1;
    }
}
