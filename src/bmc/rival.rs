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

/// The window of each pass, and whether it is thorough. Registers that have moved far need a wide window,
/// and a late bug needs proofs on the whole cone.
const PASSES: [(usize, bool); 8] =
    [(4, false), (1, true), (8, false), (2, true), (2, false), (4, true), (16, false), (1, true)];

pub(super) struct Rival<P, S> {
    track: Option<Track<P, S>>,
    recipe: Recipe,
    /// Whether the recipe has invariants that no track has used yet.
    has_news: bool,
    /// The work that counts against the next pass.
    debt: u64,
    passes: usize,
    pub wins: u64,
    /// What the tracks that are gone have done.
    retired: (Usage, sweep::Stats),
}

impl<P: SatBackend, S: SatBackend> Rival<P, S> {
    pub fn new(recipe: Recipe) -> Self {
        Rival { track: None, recipe, has_news: false, debt: 0, passes: 0, wins: 0, retired: Default::default() }
    }

    /// Makes proved equalities free merges in the passes to come. Many new ones earn a pass of their own.
    pub fn learn(&mut self, partners: Arc<[aig::Lit]>) {
        let count =
            |partners: &[aig::Lit]| partners.iter().zip(0..).filter(|&(partner, slot)| partner.node() != slot).count();
        self.has_news |= 2 * count(&partners) > 3 * count(&self.recipe.partners);
        self.recipe.partners = partners;
    }

    pub fn is_due(&self, leader: &Track<P, S>) -> bool {
        let is_allowed = self.recipe.reduction == Reduction::Functional && self.recipe.options.back_off;
        let spent = self.debt + self.track.as_ref().map_or(0, Track::work);
        let head_start = self.recipe.options.tuning.hard_property;
        let is_hard = leader.property_work() > head_start && leader.property_work() > leader.unroller.work() / 2;
        let has_task = self.has_news || self.track.is_some() || is_hard && self.passes < PASSES.len();
        is_allowed && has_task && spent < head_start + leader.work() / 2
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
        let Some(track) = &mut self.track else {
            let recipe = self.next_recipe(leader);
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

    fn next_recipe(&mut self, leader: &Track<P, S>) -> Recipe {
        let mut recipe = self.recipe.clone();
        if std::mem::take(&mut self.has_news) {
            cov_mark::hit!(resweep_with_invariants);
            recipe.options = leader.unroller.options().clone();
        } else {
            cov_mark::hit!(resweep_with_more_effort);
            (recipe.options.window, recipe.options.thorough) = PASSES[self.passes];
            self.passes += 1;
            recipe.options.conflicts = recipe.options.conflicts.saturating_mul(1 << (self.passes / 3));
            recipe.seed = recipe.seed.wrapping_add(self.passes as u64);
        }
        recipe
    }

    fn retire(&mut self) {
        (self.retired, self.track) = ((self.usage(), self.sweep_stats()), None);
    }
}
