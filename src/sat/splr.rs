//! Splr, as a one-shot solver.
//!
//! Splr has no conflict budget and no interrupt. It has a timeout, which it looks at only between the stages of its
//! search, and each `solve` begins with a stage of 32 learnt clauses. So a timeout of zero makes `solve` do one slice
//! of fixed size and return with all that it has learnt, whatever the clock says. This file calls it in a loop, checks
//! the limits between slices, and does the upkeep that Splr would do between stages.
//!
//! Variable elimination and vivification are compiled out, as neither can be interrupted.

use splr::assign::{AssignIF, PropagateIF, VarSelectIF};
use splr::cdb::{ClauseDBIF, ReductionType};
use splr::solver::{RestartIF, StageManager};
use splr::types::{ActivityIF, CNFDescription, Instantiate};
use splr::{Certificate, Config, SatSolverIF, SolveIF, Solver, SolverError};

use super::{Answer, Error, Formula, Limits, Lit, OneShot, OneShotSolver};
use crate::tuning::DEFAULT;

const NAME: &str = "splr";

/// The Splr solver as a backend, made with `Splr::default()`. Needs the feature `splr`.
pub type Splr = OneShot<SplrSolver>;

/// The [`OneShotSolver`] inside [`Splr`]. Needs the feature `splr`.
#[derive(Clone, Debug, Default)]
pub struct SplrSolver {
    conflicts: u64,
}

impl OneShotSolver for SplrSolver {
    fn name(&self) -> &str {
        NAME
    }

    fn version(&self) -> Option<String> {
        Some(format!("splr-{}", splr::VERSION))
    }

    fn solve(&mut self, formula: &Formula, limits: &Limits) -> Result<Answer, Error> {
        let config = Config { c_timeout: 0.0, quiet_mode: true, ..Config::default() };
        let size = CNFDescription {
            num_of_variables: formula.variables() as usize,
            num_of_clauses: formula.clauses().len(),
            ..CNFDescription::default()
        };
        let mut solver = Solver::instantiate(&config, &size);
        let result = load(&mut solver, formula, limits).and_then(|()| search(&mut solver, limits));
        self.conflicts += solver.asg.num_conflict as u64;
        match result {
            Ok(Certificate::SAT(model)) => Ok(Answer::Sat(model.into_iter().filter_map(Lit::from_dimacs).collect())),
            Ok(Certificate::UNSAT) | Err(SolverError::EmptyClause | SolverError::RootLevelConflict(_)) => {
                Ok(Answer::Unsat)
            }
            Err(SolverError::TimeOut) => Ok(Answer::Unknown),
            Err(error) => Err(Error::failed(NAME, error)),
        }
    }

    fn conflicts(&self) -> Option<u64> {
        Some(self.conflicts)
    }
}

fn load(solver: &mut Solver, formula: &Formula, limits: &Limits) -> Result<(), SolverError> {
    let mut numbers = Vec::new();
    for (index, clause) in formula.clauses().enumerate() {
        if index % DEFAULT.clauses_per_clock_check == 0 && limits.stop().should_stop() {
            return Err(SolverError::TimeOut);
        }
        numbers.clear();
        numbers.extend(clause.iter().map(|lit| lit.to_dimacs()));
        solver.add_clause(&numbers)?;
    }
    Ok(())
}

fn search(solver: &mut Solver, limits: &Limits) -> Result<Certificate, SolverError> {
    // Splr's own schedule starts over with each slice, so this one keeps count.
    let mut stages = StageManager::new(DEFAULT.splr_first_stage);
    stages.initialize(DEFAULT.splr_first_stage);
    let mut learnt = 0;
    loop {
        match solver.solve() {
            Err(SolverError::TimeOut) if !limits.is_reached(solver.asg.num_conflict as u64) => {
                learnt += DEFAULT.splr_first_stage
            }
            result => return result,
        }
        if stages.stage_ended(learnt) {
            begin_stage(solver, &mut stages, learnt)?;
        }
    }
}

/// Drops satisfied and stale clauses, returns to the best phases so far, and retunes decay and restarts.
fn begin_stage(solver: &mut Solver, stages: &mut StageManager, learnt: usize) -> Result<(), SolverError> {
    let Solver { asg, cdb, state } = solver;
    debug_assert_eq!(asg.decision_level(), asg.root_level());
    asg.clear_asserted_literals(cdb)?;
    asg.select_rephasing_target();
    let reduction = match stages.prepare_new_stage(learnt) {
        Some(_new_cycle) => ReductionType::LBDonALL(state.config.cls_rdc_lbd, state.config.cls_rdc_rm2),
        None => ReductionType::RASonADD(stages.num_reducible(state.config.cls_rdc_rm1)),
    };
    cdb.reduce(asg, reduction);
    let age = stages.current_stage() - stages.cycle_starting_stage();
    asg.update_activity_decay(1.0 - 0.5 / (10 + age) as f64);
    state.restart.set_stage_parameters(stages.current_scale());
    Ok(())
}
