//! A second unrolling without sweeping, which races the swept one while sweeping is slow.
//!
//! Nothing tells beforehand whether sweeping a frame will pay. Where it does not, this one clears the frame first.

use super::step::{Step, StepResult};
use super::unrolling::{Backends, Unrolling};
use crate::Halt;
use crate::cnf::Usage;
use crate::engines::depths::Depths;
use crate::engines::worker::Outlook;
use crate::sat::{SatBackend, Stop};
use crate::unroll::{Recipe, Reduction};

/// Which unrolling decided the last step.
#[derive(Clone, Copy, Debug)]
enum Race {
    SweptLeads,
    /// The unswept one did, and had done this much work by then.
    UnsweptLeads {
        work: u64,
    },
    /// The same, and the swept one has since caught up and left a query undecided.
    SweptStalls {
        work: u64,
    },
}

pub(super) struct Unswept<P, S> {
    /// It is made when it is first needed.
    pub unrolling: Option<Unrolling<P, S>>,
    recipe: Recipe,
    /// The frame from which the swept unrolling's gains count as losses.
    last_win: usize,
    race: Race,
    /// What its queries for the last step that it decided have cost, and all its queries by then.
    step_cost: u64,
    solving_at_win: u64,
    /// Up to this work, it spends what its wins have saved.
    earned: u64,
    pub wins: u64,
    /// Whether every open target is known to fail, so that only the steps before that are left.
    pub knows_failure: bool,
}

impl<P: SatBackend, S: SatBackend> Unswept<P, S> {
    pub fn new(swept: &Recipe) -> Self {
        let recipe = Recipe { reduction: Reduction::Structural, ..swept.clone() };
        Unswept {
            unrolling: None,
            recipe,
            last_win: 0,
            race: Race::SweptLeads,
            step_cost: 0,
            solving_at_win: 0,
            earned: 0,
            wins: 0,
            knows_failure: false,
        }
    }

    pub fn outlook(&self, swept: &Unrolling<P, S>, step: Step) -> Outlook {
        let tuning = &self.recipe.options.tuning;
        if self.is_favoured(swept) {
            return Outlook::Steady;
        }
        if swept.has(step) {
            // Having just caught up, its solver has learnt nothing, and may stall on a step that is easy here.
            return match self.race {
                Race::SweptStalls { work } if self.work() < 2 * work => Outlook::Gaining,
                _ => Outlook::Idle,
            };
        }
        let losses = swept.unroller.frames().saturating_sub(self.last_win);
        if matches!(self.race, Race::SweptLeads) && swept.frame_work() < self.step_cost {
            // Sweeping is no longer what holds the run back, and a win here would let the other solver go cold.
            Outlook::Idle
        } else if self.work() < self.earned {
            Outlook::Gaining
        } else if swept.unroller.sweep_work() <= tuning.slow_sweeping {
            Outlook::Idle
        } else if losses < tuning.unswept_losses_to_stall {
            Outlook::Uncertain
        } else if losses < tuning.unswept_losses_to_rest || swept.frame_work() > tuning.slow_sweeping {
            Outlook::Stalled
        } else {
            Outlook::Idle
        }
    }

    /// Whether its steps are easy, and sweeping is unlikely to pay: it lags far behind, or few steps are left.
    pub fn is_favoured(&self, swept: &Unrolling<P, S>) -> bool {
        let leads = matches!(self.race, Race::UnsweptLeads { .. });
        let is_far = self.last_win > swept.unroller.frames() + self.recipe.options.tuning.unswept_lead;
        let is_easy = self.unrolling.as_ref().is_none_or(|own| 2 * own.strain <= own.work());
        is_easy && (leads && is_far || self.knows_failure && !swept.is_effortless())
    }

    /// Notes a slice of the swept unrolling at a query.
    pub fn note_query(&mut self, result: &StepResult) {
        self.race = match (result, self.race) {
            (StepResult::Open, Race::UnsweptLeads { work } | Race::SweptStalls { work }) => Race::SweptStalls { work },
            _ => Race::SweptLeads,
        };
    }

    /// Notes a slice of the swept unrolling at a frame. Those before sweeping became slow are no losses.
    pub fn note_unrolling(&mut self, swept: &Unrolling<P, S>) {
        if swept.unroller.sweep_work() <= self.recipe.options.tuning.slow_sweeping {
            self.last_win = swept.unroller.frames();
        }
    }

    pub fn advance(
        &mut self,
        swept: &Unrolling<P, S>,
        step: Step,
        depths: &Depths,
        backends: &Backends<P, S>,
        stop: &Stop,
    ) -> Result<StepResult, Halt> {
        let Some(unrolling) = &mut self.unrolling else {
            self.unrolling = Some(Unrolling::new(&swept.unroller.frames.plan, backends, self.recipe.clone())?);
            return Ok(StepResult::Open);
        };
        if !unrolling.has(step) {
            return unrolling.unroll(depths, stop).map(|()| StepResult::Open);
        }
        let result = unrolling.check(step, depths, stop)?;
        if !matches!(result, StepResult::Open) {
            // It has saved what a swept frame costs at present.
            self.earned = self.earned.max(unrolling.work() + swept.frame_work() / depths.len() as u64);
            let solving = unrolling.property_work();
            self.step_cost = solving - std::mem::replace(&mut self.solving_at_win, solving);
            self.last_win = step.frame;
            self.race = Race::UnsweptLeads { work: unrolling.work() };
            self.wins += 1;
        }
        Ok(result)
    }

    pub fn work(&self) -> u64 {
        self.unrolling.as_ref().map_or(0, Unrolling::work)
    }

    pub fn usage(&self) -> Usage {
        self.unrolling.as_ref().map(Unrolling::usage).unwrap_or_default()
    }

    pub fn memory(&self) -> usize {
        self.unrolling.as_ref().map_or(0, Unrolling::memory)
    }
}
