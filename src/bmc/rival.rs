//! Sweeps the frames again from reset, with more effort, while the property is hard.
//!
//! A merge that was missed early sets the copies apart in every later frame, and only a new unrolling mends that.

use std::sync::Arc;

use super::targets::Targets;
use super::track::Track;
use crate::cnf::Usage;
use crate::sat::{SatBackend, Stop};
use crate::unroll::{Recipe, Reduction};
use crate::{Halt, aig, sweep};

const MAX_PASSES: u32 = 10;

pub(super) struct Rival<P, S> {
    track: Option<Track<P, S>>,
    recipe: Recipe,
    /// Whether the recipe has invariants that no track has used yet.
    has_news: bool,
    /// The work that counts against the next pass.
    debt: u64,
    passes: u32,
    pub wins: u64,
    /// What the tracks that are gone have done.
    retired: (Usage, sweep::Stats),
}

impl<P: SatBackend, S: SatBackend> Rival<P, S> {
    pub fn new(recipe: Recipe) -> Self {
        Rival { track: None, recipe, has_news: false, debt: 0, passes: 0, wins: 0, retired: Default::default() }
    }

    /// Makes proved equalities free merges in the next pass.
    pub fn learn(&mut self, partners: Arc<[aig::Lit]>) {
        (self.recipe.partners, self.has_news) = (partners, true);
    }

    pub fn is_due(&self, leader: &Track<P, S>) -> bool {
        let is_allowed = self.recipe.reduction == Reduction::Functional && self.recipe.options.back_off;
        let spent = self.debt + self.track.as_ref().map_or(0, Track::work);
        let is_hard = leader.property_work() > 20_000_000 && leader.property_work() > leader.unroller.work() / 2;
        is_allowed
            && (self.has_news
                || (is_hard && self.passes < MAX_PASSES || self.track.is_some()) && spent * 100 < leader.work() * 50)
    }

    /// Takes a turn. Once it has reached the frame of `target`, it takes the lead if its cone is clearly smaller.
    pub fn advance(
        &mut self,
        leader: &mut Track<P, S>,
        targets: &Targets,
        target: usize,
        backends: (&P, &S),
        stop: &Stop,
    ) -> Result<(), Halt> {
        if std::mem::take(&mut self.has_news) {
            self.retire();
            (self.debt, self.passes) = (0, 0);
            self.track = Some(Track::new(&leader.unroller.frames.plan, backends, self.recipe.clone())?);
        }
        let Some(track) = &mut self.track else {
            self.passes += 1;
            let mut recipe = self.recipe.clone();
            recipe.options.thorough = true;
            recipe.options.conflicts = 100 << (2 * self.passes);
            recipe.seed = recipe.seed.wrapping_add(self.passes.into());
            self.track = Some(Track::new(&leader.unroller.frames.plan, backends, recipe)?);
            return Ok(());
        };
        let frame = targets.cleared(target);
        if track.unroller.frames() <= frame {
            return track.unroll(targets, stop);
        }
        if 5 * track.cone_size(target, frame) < 4 * leader.cone_size(target, frame) {
            std::mem::swap(track, leader);
            (self.debt, self.wins) = (leader.work(), self.wins + 1);
        } else {
            self.debt += 2 * track.work();
        }
        self.retire();
        Ok(())
    }

    pub fn usage(&self) -> Usage {
        self.retired.0 + self.track.as_ref().map(Track::usage).unwrap_or_default()
    }

    pub fn sweep_stats(&self) -> sweep::Stats {
        self.retired.1 + self.track.as_ref().map(|track| track.unroller.sweep_stats()).unwrap_or_default()
    }

    pub fn memory(&self) -> usize {
        self.track.as_ref().map_or(0, Track::memory)
    }

    fn retire(&mut self) {
        (self.retired, self.track) = ((self.usage(), self.sweep_stats()), None);
    }
}
