//! Signal correspondence: from equalities that seem to hold in every step to a proof for all depths.
//!
//! An attempt at depth `k` first checks the candidates in steps `0..k` from reset. Then it drops candidates
//! until the rest, if they held in `k` steps in a row from any state, hold in the next one too.

use rustc_hash::FxHashSet;

use super::context::{Context, Streak};
use super::delays;
use super::partition::Partition;
use super::refinement::Goal;
use super::round::{Case, Progress, Round};
use super::schedule::{Aim, Attempt};
use crate::Halt;
use crate::aig::{Aig, Lit};
use crate::cnf::Usage;
use crate::engines::cross_frame::CrossFrameMerge;
use crate::plan::Plan;
use crate::sat::{SatBackend, Stop};
use crate::tuning::{DEFAULT, Tuning};

enum Phase {
    /// Random simulation thins out the first candidates.
    Simulating,
    BetweenAttempts,
    /// Between two rounds of the base case.
    Base,
    BaseRound(Round),
    /// Between two rounds of the inductive step.
    Step,
    StepRound(Round),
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

/// Classes that are inductive at `depth`.
struct Invariant {
    classes: Partition,
    depth: usize,
}

/// The merges across frames that have joined the candidates.
#[derive(Default)]
struct CrossFrameCandidates {
    known: FxHashSet<CrossFrameMerge>,
    /// How often some were added.
    additions: usize,
    /// The attempts that had ended when some were last offered.
    offered_after: usize,
}

pub(crate) struct Attempts<B> {
    pub backend: B,
    /// The circuit, which only grows, by latches that delay a signal.
    pub model: Aig,
    bads: Vec<Lit>,
    /// The step from which the candidates are to hold.
    pub settles_at: usize,
    seed: u64,
    tuning: Tuning,
    /// It is built when it is first needed, and again after the circuit has grown.
    context: Option<Context<B>>,
    attempt: Attempt,
    /// The attempts that have ended.
    attempts: usize,
    phase: Phase,
    /// The candidates that no run from reset has refuted, and the steps from `settles_at` in which they are proved.
    candidates: Partition,
    base_steps: usize,
    /// The largest so far.
    invariant: Option<Invariant>,
    cross_frame: CrossFrameCandidates,
    /// What contexts and rounds that are gone have cost.
    spent: Usage,
}

impl<B: SatBackend> Attempts<B> {
    pub fn new(backend: B, model: Aig, bads: Vec<Lit>, seed: u64, tuning: Tuning) -> Attempts<B> {
        Attempts {
            backend,
            model,
            bads,
            settles_at: 0,
            seed,
            tuning,
            context: None,
            attempt: Attempt::first(tuning.induction_conflicts),
            attempts: 0,
            phase: Phase::BetweenAttempts,
            candidates: Partition::default(),
            base_steps: 0,
            invariant: None,
            cross_frame: CrossFrameCandidates::default(),
            spent: Usage::default(),
        }
    }

    /// The frames that the bounded run must have cleared for a goal to take part in the next attempt.
    pub fn frames_needed(&self) -> usize {
        self.settles_at + self.attempt.depth
    }

    /// Whether the next call of [`Attempts::advance`] begins an attempt, and so takes its goals.
    pub fn is_between_attempts(&self) -> bool {
        matches!(self.phase, Phase::BetweenAttempts)
    }

    /// The attempts that have ended.
    pub fn count(&self) -> usize {
        self.attempts
    }

    /// Whether the first attempts are under way with a goal still standing, and many slots are still candidates.
    pub fn is_promising(&self) -> bool {
        let is_in_step = matches!(self.phase, Phase::Step | Phase::StepRound(_));
        let has_lost_goals =
            is_in_step && self.context.as_ref().is_some_and(|context| context.refiner.goals.is_empty());
        self.attempts < DEFAULT.promising_attempts && self.has_many_candidates() && !has_lost_goals
    }

    /// Whether a large part of the circuit still seems to equal another.
    pub fn has_many_candidates(&self) -> bool {
        let has_many =
            |Context { refiner, .. }: &Context<B>| DEFAULT.promising_share * refiner.classes.len() > refiner.plan.len();
        self.context.as_ref().is_none_or(has_many)
    }

    /// Whether this is the moment for [`Attempts::add_cross_frame_merges`].
    pub fn wants_cross_frame_merges(&self) -> bool {
        let is_due = self.attempt.depth > DEFAULT.cross_frame_depth && self.attempt.aim == Aim::CandidatesAndGoals;
        let CrossFrameCandidates { additions, offered_after, .. } = self.cross_frame;
        self.is_between_attempts()
            && is_due
            && additions < DEFAULT.cross_frame_additions
            && offered_after < self.attempts
    }

    /// Takes merges across frames as further candidates. If enough are new, the schedule goes back to a low depth.
    pub fn add_cross_frame_merges(&mut self, mut merges: Vec<CrossFrameMerge>) -> Result<(), Halt> {
        self.cross_frame.offered_after = self.attempts;
        merges.retain(|merge| !self.cross_frame.known.contains(merge));
        if DEFAULT.cross_frame_news_share * merges.len() <= self.cross_frame.known.len() {
            return Ok(());
        }
        cov_mark::hit!(induction_took_merges_across_frames);
        let latches = delays::add_delays(&mut self.model, &merges).map_err(|_| Halt::Full)?;
        self.cross_frame.known.extend(merges);
        self.cross_frame.additions += 1;
        self.add_candidates(&latches, DEFAULT.cross_frame_depth);
        Ok(())
    }

    /// Lets more signals of the model take part, and goes back to `depth`.
    pub fn add_candidates(&mut self, signals: &[Lit], depth: usize) {
        assert!(self.is_between_attempts(), "the circuit would change under an attempt");
        signals.iter().for_each(|&signal| _ = self.model.add_output(signal));
        // The slots change, so all that names one goes.
        self.spent = self.usage();
        self.context = None;
        self.invariant = None;
        self.base_steps = 0;
        self.attempt.depth = depth;
    }

    /// Does a little work. `goals` lists the properties whose base case is there.
    pub fn advance(&mut self, goals: impl Iterator<Item = usize>, stop: &Stop) -> Result<Option<Finding>, Halt> {
        let Some(context) = &mut self.context else {
            self.context = Some(self.new_context(stop)?);
            self.phase = Phase::Simulating;
            return Ok(None);
        };
        let Attempt { depth, aim, conflicts } = self.attempt;
        match &mut self.phase {
            Phase::Simulating => {
                let refiner = &mut context.refiner;
                let before = refiner.dropped();
                refiner.simulate(DEFAULT.refinement_steps, stop)?;
                if (refiner.dropped() - before) * DEFAULT.refinement_settled_share <= refiner.classes.len() {
                    self.candidates = refiner.classes.clone();
                    self.phase = Phase::BetweenAttempts;
                }
            }
            Phase::BetweenAttempts => {
                let refiner = &mut context.refiner;
                refiner.goals = goals.map(|index| Goal { index, bad: refiner.plan.bads[index] }).collect();
                refiner.rewind();
                if let (Aim::GoalsAlone, Some(invariant)) = (aim, &self.invariant) {
                    refiner.classes = invariant.classes.clone();
                    self.phase = Phase::Step;
                } else {
                    refiner.classes = self.candidates.clone();
                    self.attempt.aim = Aim::CandidatesAndGoals;
                    self.phase = Phase::Base;
                }
            }
            Phase::Base if self.base_steps >= self.attempt.depth => {
                self.candidates = context.refiner.classes.clone();
                context.streaks.fill(Streak::default());
                self.phase = Phase::Step;
            }
            Phase::Base => {
                self.phase = Phase::BaseRound(Round::new(
                    context,
                    Case::Base,
                    self.settles_at + self.base_steps,
                    conflicts,
                    stop,
                )?)
            }
            Phase::BaseRound(round) => {
                let progress = round.advance(context, stop)?;
                if progress != Progress::UnderWay {
                    self.spent.work += round.work();
                    self.base_steps += usize::from(progress == Progress::AllProved);
                    self.phase = Phase::Base;
                }
            }
            Phase::Step if aim == Aim::GoalsAlone && context.refiner.goals.is_empty() => self.end_attempt(),
            Phase::Step => {
                let case = if aim == Aim::GoalsAlone { Case::StepOfGoals } else { Case::Step };
                self.phase = Phase::StepRound(Round::new(context, case, depth, conflicts, stop)?);
            }
            Phase::StepRound(round) => {
                let progress = round.advance(context, stop)?;
                if progress != Progress::UnderWay {
                    self.spent.work += round.work();
                    self.phase = Phase::Step;
                }
                if progress == Progress::AllProved {
                    return Ok(self.conclude());
                }
            }
        }
        Ok(None)
    }

    pub fn usage(&self) -> Usage {
        let context = self.context.as_ref().map(Context::usage).unwrap_or_default();
        self.spent + context + Usage { work: self.round().map_or(0, Round::work), ..Usage::default() }
    }

    pub fn memory(&self) -> usize {
        self.context.as_ref().map_or(0, Context::memory) + self.round().map_or(0, Round::memory)
    }

    fn round(&self) -> Option<&Round> {
        match &self.phase {
            Phase::BaseRound(round) | Phase::StepRound(round) => Some(round),
            _ => None,
        }
    }

    fn new_context(&self, stop: &Stop) -> Result<Context<B>, Halt> {
        let plan = Plan::new(&self.model, &self.bads, self.model.outputs().iter().copied()).map_err(|_| Halt::Full)?;
        Context::new(plan, self.settles_at, &self.backend, self.seed, self.tuning, stop)
    }

    /// Ends an attempt whose last round has proved everything.
    fn conclude(&mut self) -> Option<Finding> {
        let refiner = &self.context.as_ref()?.refiner;
        let goals = refiner.goals.iter().map(|goal| goal.index).collect();
        let depth = self.attempt.depth;
        let finding = match self.attempt.aim {
            Aim::CandidatesAndGoals => {
                assert!(self.base_steps >= depth, "the base case is short of the depth");
                assert!(self.candidates.implies(&refiner.classes), "an equality has no base case");
                if self.invariant.as_ref().is_none_or(|known| known.classes.len() < refiner.classes.len()) {
                    self.invariant = Some(Invariant { classes: refiner.classes.clone(), depth });
                }
                Finding { depth, equalities: refiner.classes.equalities(&refiner.plan), goals }
            }
            Aim::GoalsAlone => {
                // The invariant is inductive only as a whole, at its own depth, and with the goals that were proved
                // beside it. This attempt may be shallower, and assumes the open goals alone, so its runs can have
                // split the classes. What is left of them is still true, and enough for the goals. But only the whole
                // makes a certificate.
                let whole = self.invariant.as_ref()?;
                assert!(whole.classes.implies(&refiner.classes), "the goals rest on an equality that is not proved");
                if refiner.classes.len() < whole.classes.len() {
                    cov_mark::hit!(goals_proved_on_a_part_of_the_invariant);
                }
                Finding { depth: depth.max(whole.depth), equalities: whole.classes.equalities(&refiner.plan), goals }
            }
        };
        self.end_attempt();
        Some(finding)
    }

    fn end_attempt(&mut self) {
        self.attempt = self.attempt.next(self.tuning.induction_depth);
        self.attempts += 1;
        self.phase = Phase::BetweenAttempts;
    }
}

#[cfg(all(test, any(feature = "cadical", feature = "varisat", feature = "splr")))]
mod tests;
