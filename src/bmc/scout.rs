//! A second unrolling without sweeping, which gets a turn while sweeping is slow.
//!
//! Nothing tells beforehand whether sweeping a frame will pay. Where it does not, the scout clears the frame first.

use super::targets::Targets;
use super::track::Track;
use crate::Halt;
use crate::cnf::Usage;
use crate::sat::{SatBackend, Stop};
use crate::sweep::Decision;
use crate::unroll::{Recipe, Reduction};

/// What sweeping may cost before the scout sets out.
const HEAD_START: u64 = 50_000_000;

pub(super) struct Scout<P, S> {
    pub track: Option<Track<P, S>>,
    is_allowed: bool,
    /// What its wins have earned, beyond its share of the sweeping.
    earned: u64,
    pub wins: u64,
}

impl<P: SatBackend, S: SatBackend> Scout<P, S> {
    pub fn new(recipe: &Recipe) -> Self {
        let is_allowed = recipe.reduction == Reduction::Functional && recipe.options.back_off;
        Scout { track: None, is_allowed, earned: 0, wins: 0 }
    }

    /// Whether it is its turn, while the leader has yet to unroll the frame in question.
    pub fn is_due(&self, leader: &Track<P, S>) -> bool {
        let share = leader.unroller.sweep_work().saturating_sub(HEAD_START) / 6;
        self.is_allowed && self.usage().work < share + self.earned
    }

    pub fn advance(
        &mut self,
        leader: &Track<P, S>,
        targets: &Targets,
        target: usize,
        backends: (&P, &S),
        stop: &Stop,
    ) -> Result<Decision, Halt> {
        let Some(track) = &mut self.track else {
            let recipe = Recipe { reduction: Reduction::Structural, ..Recipe::default() };
            self.track = Some(Track::new(&leader.unroller.frames.plan, backends, recipe)?);
            return Ok(Decision::Open);
        };
        if track.unroller.frames() <= targets.cleared(target) {
            return track.unroll(targets, stop).map(|()| Decision::Open);
        }
        let decision = track.check(targets, target, stop)?;
        if !matches!(decision, Decision::Open) {
            // It has saved what the leader's frames cost at present.
            self.earned = self.earned.min(track.work()) + 2 * leader.frame_work() / targets.len() as u64;
            self.wins += 1;
        }
        Ok(decision)
    }

    pub fn usage(&self) -> Usage {
        self.track.as_ref().map(Track::usage).unwrap_or_default()
    }

    pub fn memory(&self) -> usize {
        self.track.as_ref().map_or(0, Track::memory)
    }
}
