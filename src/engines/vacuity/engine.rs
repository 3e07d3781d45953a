//! How far the constraints are followed, and when.

use std::time::Duration;

use super::feasibility::Feasibility;
use crate::aig::Aig;
use crate::engines::board::Board;
use crate::engines::report::Report;
use crate::engines::stats::{Stats, Times};
use crate::engines::worker::{Outlook, Worker};
use crate::plan::Plan;
use crate::sat::{SatBackend, Stop};
use crate::tuning::Tuning;
use crate::unroll::Recipe;
use crate::{Error, Halt};

pub(crate) struct Vacuity<B> {
    feasibility: Feasibility<B>,
    /// The frames that all open targets have cleared.
    cleared: usize,
    tuning: Tuning,
}

impl<B: SatBackend> Vacuity<B> {
    pub fn new(aig: &Aig, recipe: &Recipe, backend: &B) -> Result<Vacuity<B>, Error> {
        let feasibility = Feasibility::new(Plan::new(aig, &[], [])?, backend, recipe.seed)?;
        Ok(Vacuity { feasibility, cleared: 0, tuning: recipe.options.tuning })
    }

    /// Works on steps `0..frames` until they are decided, or it has spent more than `work`.
    fn follow(&mut self, frames: usize, work: u64, stop: &Stop, reports: &mut Vec<Report>) -> Result<(), Halt> {
        let limit = self.work().saturating_add(work);
        let mut outcome = Ok(());
        while outcome.is_ok() && self.feasibility.is_open(frames) && self.work() <= limit {
            outcome = Halt::check(stop).and_then(|()| self.feasibility.advance(frames, stop));
        }
        reports.push(Report::Feasible { frames: self.feasibility.feasible() });
        reports.extend(self.feasibility.dead_end().map(|step| Report::DeadEnd { step }));
        outcome
    }
}

impl<B: SatBackend> Worker for Vacuity<B> {
    /// Few circuits have a dead end, so the search for one never counts as more than stalled.
    fn outlook(&self, _: usize, board: &Board) -> Outlook {
        let cleared = board.depths().lowest().unwrap_or(0);
        let is_behind = self.feasibility.is_open(cleared - cleared / self.tuning.constraints_lag);
        if is_behind { Outlook::Stalled } else { Outlook::Idle }
    }

    fn read(&mut self, board: &Board) {
        self.cleared = board.depths().lowest().unwrap_or(0);
    }

    fn advance(&mut self, _: usize, stop: &Stop, reports: &mut Vec<Report>) -> Result<(), Error> {
        Ok(self.follow(self.cleared, self.tuning.short_turn, stop, reports)?)
    }

    /// Follows the constraints as far as any target has passed, and further behind a proof.
    fn finish(&mut self, board: &Board, work: u64, stop: &Stop, reports: &mut Vec<Report>) -> Result<(), Error> {
        let tuning = self.tuning;
        let depths = board.depths();
        let passed = (0..depths.len()).map(|target| depths.cleared(target)).max().unwrap_or(0);
        self.follow(passed, tuning.last_look + work, stop, reports)?;
        if !board.proved().is_empty() {
            self.follow(
                tuning.proof_horizon,
                tuning.last_look_behind_proof + work / tuning.last_look_share,
                stop,
                reports,
            )?;
        }
        Ok(())
    }

    fn work(&self) -> u64 {
        self.feasibility.usage().work
    }

    fn stats(&self, time: Duration) -> Stats {
        let usage = self.feasibility.usage();
        let time = Times { constraints: time, sat: usage.time, ..Times::default() };
        Stats { sat_calls: usage.calls, memory: self.feasibility.memory(), time, ..Stats::default() }
    }
}
