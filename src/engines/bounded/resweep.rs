//! Sweeps the frames again from reset, with more effort or with proved invariants, while the property is hard.
//!
//! A merge that was missed early sets the copies apart in every later frame, and only a new unrolling mends that.

use std::sync::Arc;

use super::step::Step;
use super::unrolling::{Backends, Unrolling};
use crate::cnf::Usage;
use crate::engines::depths::Depths;
use crate::engines::worker::Outlook;
use crate::sat::{SatBackend, Stop};
use crate::unroll::Recipe;
use crate::{Halt, aig, sweep};

pub(super) struct Resweep<P, S> {
    /// The pass that is under way.
    pass: Option<Unrolling<P, S>>,
    recipe: Recipe,
    /// Whether the recipe has invariants that no pass has used yet.
    has_news: bool,
    /// The work of the passes that were of no use, since the last that was.
    wasted: u64,
    /// The passes with more effort so far.
    passes: usize,
    pub wins: u64,
    /// What the unrollings that are gone have done.
    retired_usage: Usage,
    retired_stats: sweep::Stats,
}

impl<P: SatBackend, S: SatBackend> Resweep<P, S> {
    pub fn new(recipe: &Recipe) -> Self {
        Resweep {
            pass: None,
            recipe: recipe.clone(),
            has_news: false,
            wasted: 0,
            passes: 0,
            wins: 0,
            retired_usage: Usage::default(),
            retired_stats: sweep::Stats::default(),
        }
    }

    /// Makes proved equalities free merges in the passes to come. Many new ones earn a pass of their own.
    pub fn learn(&mut self, partners: Arc<[aig::Lit]>) {
        let count =
            |partners: &[aig::Lit]| partners.iter().zip(0..).filter(|&(partner, slot)| partner.node() != slot).count();
        let growth = self.recipe.options.tuning.resweep_growth_percent;
        self.has_news |= 100 * count(&partners) > growth * count(&self.recipe.partners);
        self.recipe.partners = partners;
    }

    pub fn outlook(&self, swept: &Unrolling<P, S>, step: Step) -> Outlook {
        if !swept.has(step) || !swept.needs_solving(step) {
            return Outlook::Idle;
        }
        let (tuning, solving) = (&self.recipe.options.tuning, swept.strain);
        let is_hard = solving > tuning.hard_property && solving > swept.unroller.work() / 2;
        let has_passes_left = self.passes < tuning.resweep_passes.len();
        if !(self.pass.is_some() || self.has_news || is_hard && has_passes_left) {
            return Outlook::Idle;
        }
        // A pass can save no more than the solving costs, and each that fails makes the next less likely to.
        let stake = self.pass.as_ref().map_or(0, Unrolling::work) + tuning.resweep_waste_weight * self.wasted;
        match stake.saturating_sub(tuning.hard_property) {
            stake if stake < solving / 2 => Outlook::Gaining,
            stake if stake < solving => Outlook::Uncertain,
            _ => Outlook::Dormant,
        }
    }

    /// Works on the pass. Once that has reached the step, it replaces `swept` if its cone is clearly smaller.
    pub fn advance(
        &mut self,
        swept: &mut Unrolling<P, S>,
        step: Step,
        depths: &Depths,
        backends: &Backends<P, S>,
        stop: &Stop,
    ) -> Result<(), Halt> {
        let Some(pass) = &mut self.pass else {
            let recipe = self.next_recipe(swept);
            self.pass = Some(Unrolling::new(&swept.unroller.frames.plan, backends, recipe)?);
            return Ok(());
        };
        if !pass.has(step) {
            return pass.unroll(depths, stop);
        }
        let percent = self.recipe.options.tuning.resweep_cone_percent;
        if 100 * pass.cone_size(step) < percent * swept.cone_size(step) {
            std::mem::swap(pass, swept);
            self.wins += 1;
            self.wasted = 0;
        } else {
            self.wasted += pass.work();
        }
        self.retired_usage = self.usage();
        self.retired_stats = self.sweep_stats();
        self.pass = None;
        Ok(())
    }

    pub fn work(&self) -> u64 {
        self.retired_usage.work + self.pass.as_ref().map_or(0, Unrolling::work)
    }

    pub fn usage(&self) -> Usage {
        self.retired_usage + self.pass.as_ref().map(Unrolling::usage).unwrap_or_default()
    }

    pub fn sweep_stats(&self) -> sweep::Stats {
        self.retired_stats + self.pass.as_ref().map(|pass| pass.unroller.sweep_stats()).unwrap_or_default()
    }

    pub fn memory(&self) -> usize {
        self.pass.as_ref().map_or(0, Unrolling::memory)
    }

    fn next_recipe(&mut self, swept: &Unrolling<P, S>) -> Recipe {
        let mut recipe = self.recipe.clone();
        if std::mem::take(&mut self.has_news) {
            cov_mark::hit!(resweep_with_invariants);
            recipe.options = swept.unroller.options().clone();
        } else {
            cov_mark::hit!(resweep_with_more_effort);
            let options = &mut recipe.options;
            let (window, thorough) = options.tuning.resweep_passes[self.passes];
            self.passes += 1;
            let doublings = self.passes / options.tuning.resweep_passes_per_doubling;
            options.persists = true;
            options.window = window;
            options.thorough = thorough;
            options.conflicts = options.conflicts.saturating_mul(1 << doublings);
            recipe.seed = recipe.seed.wrapping_add(self.passes as u64);
        }
        recipe
    }
}
