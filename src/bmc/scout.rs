//! A second unrolling without sweeping, which gets a turn while sweeping is slow.
//!
//! Nothing tells beforehand whether sweeping a frame will pay. Where it does not, the scout clears the frame first.

use super::targets::{StepResult, Targets};
use super::track::Track;
use crate::Halt;
use crate::cnf::Usage;
use crate::sat::{SatBackend, Stop};
use crate::unroll::{Recipe, Reduction};

const SHARE: u64 = 6;
/// The leader always keeps a share, as its frames may become cheap.
const MAX_LEAD: u64 = 4;

pub(super) struct Scout<P, S> {
    pub track: Option<Track<P, S>>,
    is_allowed: bool,
    recipe: Recipe,
    /// The work that it may have done.
    allowed: u64,
    /// The leader's sweeping that it has had its share of.
    swept: u64,
    last_win: usize,
    /// Its work when it last cleared a frame, unless the leader has cleared one since.
    won_at: u64,
    /// What the leader's queries have cost since one of them was last decided.
    stalled: u64,
    pub wins: u64,
}

impl<P: SatBackend, S: SatBackend> Scout<P, S> {
    pub fn new(recipe: &Recipe) -> Self {
        let is_allowed = recipe.reduction == Reduction::Functional && recipe.options.back_off;
        let swept = recipe.options.tuning.slow_sweeping;
        let recipe = Recipe { reduction: Reduction::Structural, ..recipe.clone() };
        Scout { track: None, is_allowed, recipe, allowed: 0, swept, last_win: 0, won_at: 0, stalled: 0, wins: 0 }
    }

    /// Whether it is its turn. `is_unrolled` says whether the leader has the frame in question.
    pub fn is_due(&self, leader: &Track<P, S>, is_unrolled: bool) -> bool {
        // A leader that has just caught up has learnt nothing, and may stall on a frame that is easy for the scout.
        let streak = self.won_at + self.stalled.min(self.won_at);
        let allowed = if is_unrolled { streak } else { streak.max(self.allowed) };
        self.is_allowed && self.usage().work < allowed.min(MAX_LEAD * leader.work())
    }

    /// Notes a turn of the leader at a query.
    pub fn watch(&mut self, result: &StepResult, work: u64) {
        match result {
            StepResult::Open => self.stalled += work,
            _ => (self.won_at, self.stalled) = (0, 0),
        }
    }

    /// Gives it a share of the leader's sweeping, which shrinks with each frame that the leader gets to first.
    pub fn follow(&mut self, leader: &Track<P, S>) {
        let head_start = self.recipe.options.tuning.slow_sweeping;
        let swept = leader.unroller.sweep_work().max(head_start);
        if swept == head_start {
            self.last_win = leader.unroller.frames();
        }
        let losses = leader.unroller.frames().saturating_sub(self.last_win) as u64;
        self.allowed += swept.saturating_sub(std::mem::replace(&mut self.swept, swept))
            / losses.saturating_mul(losses).saturating_add(SHARE);
    }

    pub fn advance(
        &mut self,
        leader: &Track<P, S>,
        targets: &Targets,
        target: usize,
        backends: (&P, &S),
        stop: &Stop,
    ) -> Result<StepResult, Halt> {
        let Some(track) = &mut self.track else {
            self.track = Some(Track::new(&leader.unroller.frames.plan, backends, self.recipe.clone())?);
            return Ok(StepResult::Open);
        };
        if track.unroller.frames() <= targets.cleared(target) {
            return track.unroll(targets, stop).map(|()| StepResult::Open);
        }
        let result = track.check(targets, target, stop)?;
        if !matches!(result, StepResult::Open) {
            // It has saved what the leader's frames cost at present.
            self.allowed = self.allowed.max(track.work() + leader.frame_work() / targets.len() as u64);
            (self.last_win, self.won_at) = (targets.cleared(target), track.work());
            self.wins += 1;
        }
        Ok(result)
    }

    pub fn usage(&self) -> Usage {
        self.track.as_ref().map(Track::usage).unwrap_or_default()
    }

    pub fn memory(&self) -> usize {
        self.track.as_ref().map_or(0, Track::memory)
    }
}
