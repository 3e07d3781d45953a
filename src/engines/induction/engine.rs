//! Induction as a worker: what it takes from the board, and what it reports.

use std::sync::Arc;
use std::time::Duration;

use super::attempts::{Attempts, Finding};
use super::survey::Survey;
use crate::Error;
use crate::aig::{Aig, Lit};
use crate::engines::board::Board;
use crate::engines::cross_frame::CrossFrameMerge;
use crate::engines::problem::Problem;
use crate::engines::proof::{InductiveSet, audit};
use crate::engines::report::Report;
use crate::engines::stats::{Stats, Times};
use crate::engines::worker::{Outlook, Worker};
use crate::sat::{self, SatBackend, Stop};
use crate::tuning::DEFAULT;
use crate::unroll::Recipe;

/// What the candidates speak of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Vocabulary {
    /// The circuit's signals and their delays, in every step. What it proves is an invariant for all engines.
    Plain,
    /// Also the gates of a [`Survey`], and only once they have settled after reset. It serves its own proofs alone.
    Rich,
}

/// Where the survey stands.
#[derive(Debug, PartialEq, Eq)]
enum Stage {
    Surveying,
    /// The first attempt leaves out these gates of the survey.
    Without(Vec<Lit>),
    Proving,
    /// It has found nothing to add to the plain candidates.
    Retired,
}

/// Where the request for merges across frames stands.
enum Request {
    NotMade,
    Made,
    Answered(Arc<[CrossFrameMerge]>),
}

pub(crate) struct Induction<B> {
    problem: Arc<Problem>,
    vocabulary: Vocabulary,
    stage: Stage,
    survey_work: u64,
    recipe: Recipe,
    attempts: Attempts<B>,
    /// The open targets whose base case is there, as of the start of the attempt.
    goals: Vec<usize>,
    proved: Vec<usize>,
    /// Its work when it last proved a target.
    proved_at: u64,
    /// The size of the largest invariant so far.
    equalities: usize,
    request: Request,
    /// A set that has not been reported yet, as a stop fell into its audit.
    pending: Option<InductiveSet>,
    /// The circuit of the last set, which the next shares unless it has grown.
    circuit: Option<Arc<Aig>>,
}

impl<B: SatBackend> Induction<B> {
    pub fn new(
        problem: &Arc<Problem>,
        vocabulary: Vocabulary,
        recipe: &Recipe,
        backend: &B,
    ) -> Result<Induction<B>, Error> {
        let (view, stage) = match vocabulary {
            Vocabulary::Plain => (problem.view.clone(), Stage::Proving),
            Vocabulary::Rich => (Aig::new(), Stage::Surveying),
        };
        let bads = problem.targets.clone();
        Ok(Induction {
            problem: Arc::clone(problem),
            vocabulary,
            stage,
            survey_work: 0,
            recipe: recipe.clone(),
            attempts: Attempts::new(sat::fresh(backend)?, view, bads, recipe.seed, recipe.options.tuning),
            goals: Vec::new(),
            proved: Vec::new(),
            proved_at: 0,
            equalities: 0,
            request: Request::NotMade,
            pending: None,
            circuit: None,
        })
    }

    /// For how much work it counts as gaining, at the start and after each proof.
    fn opening(&self) -> u64 {
        let [fewest, most] = DEFAULT.induction_opening_slots;
        let per_slot =
            if self.attempts.is_promising() { DEFAULT.induction_promising_opening } else { DEFAULT.induction_opening };
        per_slot * (self.problem.plan.len() as u64).clamp(fewest, most)
    }

    fn survey(&mut self, stop: &Stop) -> Result<(), Error> {
        let survey = Survey::new(&self.problem, &self.attempts.backend, self.recipe.seed, stop, &mut self.survey_work)?;
        let Some(Survey { model, gates, settles_at, settles_much }) = survey else {
            self.stage = Stage::Retired;
            return Ok(());
        };
        self.attempts.model = model;
        self.attempts.settles_at = settles_at;
        self.stage = if settles_much {
            Stage::Without(gates)
        } else {
            self.attempts.add_candidates(&gates, 1);
            Stage::Proving
        };
        Ok(())
    }

    /// Works on the present attempt. Returns what that has proved, if it is news.
    fn attempt(&mut self, stop: &Stop, reports: &mut Vec<Report>) -> Result<Option<InductiveSet>, Error> {
        if let Stage::Without(gates) = &self.stage
            && self.attempts.count() > 0
        {
            self.attempts.add_candidates(gates, 1);
            self.stage = Stage::Proving;
        }
        let is_plain = self.vocabulary == Vocabulary::Plain;
        if is_plain && self.attempts.wants_cross_frame_merges() {
            let Request::Answered(merges) = std::mem::replace(&mut self.request, Request::NotMade) else {
                self.request = Request::Made;
                reports.push(Report::NeedsCrossFrameMerges);
                return Ok(None);
            };
            self.attempts.add_cross_frame_merges(merges.to_vec())?;
        }
        let base_steps = self.attempts.frames_needed();
        let finding = self.attempts.advance(self.goals.iter().copied(), stop)?;
        // The depth has a limit. Asking for slowly more lets a run of induction alone reach any bound.
        let frames =
            self.attempts.frames_needed().max(self.attempts.count().saturating_pow(DEFAULT.base_case_exponent));
        reports.push(Report::NeedsFrames { frames });
        let is_news =
            |finding: &Finding| !finding.goals.is_empty() || is_plain && finding.equalities.len() > self.equalities;
        Ok(finding.filter(is_news).map(|Finding { depth, equalities, goals }| InductiveSet {
            circuit: self.circuit(),
            depth,
            settles_at: self.attempts.settles_at,
            base_steps,
            equalities,
            clauses: Vec::new(),
            goals,
            premise: None,
        }))
    }

    fn circuit(&mut self) -> Arc<Aig> {
        let model = &self.attempts.model;
        self.circuit.take_if(|known| known.num_nodes() < model.num_nodes());
        Arc::clone(self.circuit.get_or_insert_with(|| Arc::new(model.clone())))
    }
}

impl<B: SatBackend> Worker for Induction<B> {
    fn outlook(&self, _: usize, board: &Board) -> Outlook {
        let is_rich = self.vocabulary == Vocabulary::Rich;
        let is_early = board.is_catching_up(self.recipe.options.tuning.frames_before_provers);
        if is_rich && (is_early || self.stage == Stage::Retired || !board.has_provable_target()) {
            return Outlook::Idle;
        }
        let frames = self.attempts.frames_needed();
        // A target that misses the start of an attempt misses that depth.
        let awaits_targets = self.attempts.is_between_attempts() && board.is_catching_up(frames);
        let waits = !board.depths().has_reached(frames) || awaits_targets || board.awaits_cross_frame_merges();
        if waits && self.pending.is_none() {
            Outlook::Idle
        } else if !board.has_provable_target() {
            // Only its invariants can still be of use.
            Outlook::Dormant
        } else if self.work() < self.proved_at + self.opening() {
            let is_gaining = matches!(self.stage, Stage::Without(_))
                && self.attempts.is_promising()
                && self.work() < self.opening() / 4;
            if is_rich && !is_gaining { Outlook::Steady } else { Outlook::Gaining }
        } else if is_rich && self.attempts.has_many_candidates() && self.work() < DEFAULT.rich_induction_work {
            Outlook::Steady
        } else {
            Outlook::Stalled
        }
    }

    fn read(&mut self, board: &Board) {
        if self.attempts.is_between_attempts() {
            let open = board.depths().open_from(self.attempts.frames_needed());
            self.goals = open.filter(|&target| board.fails_by(target).is_none()).collect();
        }
        if let (Request::Made, Some(merges)) = (&self.request, board.cross_frame_merges()) {
            self.request = Request::Answered(Arc::clone(merges));
        }
    }

    fn advance(&mut self, _: usize, stop: &Stop, reports: &mut Vec<Report>) -> Result<(), Error> {
        if self.stage == Stage::Surveying {
            self.survey(stop)?;
            reports.push(Report::NeedsFrames { frames: self.attempts.frames_needed() });
            return Ok(());
        }
        if self.pending.is_none() {
            self.pending = self.attempt(stop, reports)?;
        }
        if let Some(set) = self.pending.as_ref().filter(|_| self.recipe.options.audit) {
            audit(&self.problem, set, &self.proved, &self.attempts.backend, stop)?;
        }
        let Some(set) = self.pending.take() else { return Ok(()) };
        if !set.goals.is_empty() {
            self.proved_at = self.work();
            if set.settles_at > 0 {
                cov_mark::hit!(induction_proved_what_settles_after_reset);
            }
        }
        self.proved.extend(&set.goals);
        self.equalities = self.equalities.max(set.equalities.len());
        reports.push(Report::Inductive(Arc::new(set)));
        Ok(())
    }

    fn work(&self) -> u64 {
        self.survey_work + self.attempts.usage().work
    }

    fn stats(&self, time: Duration) -> Stats {
        let usage = self.attempts.usage();
        let time = Times { induction: time, sat: usage.time, ..Times::default() };
        Stats { sat_calls: usage.calls, memory: self.attempts.memory(), time, ..Stats::default() }
    }
}
