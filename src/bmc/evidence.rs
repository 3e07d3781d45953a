//! The certificate of what the engines have proved, and its check before a proof counts.

use std::time::Instant;

use super::certification::{Check, Ending, Moment, Policy};
use super::state::State;
use super::turns::Run;
use crate::aig::{Aig, Lit, Property};
use crate::allowance::Allowance;
use crate::certificate::{self, Invariant};
use crate::engines::{Board, Problem, check_certificate, union_of};
use crate::sat::SatBackend;
use crate::{Error, Halt, work};

/// One certificate for all proofs so far. `allowance` is for the engines and the certificate together.
pub(super) fn certificate<P: SatBackend, S: SatBackend>(
    state: &State<P, S>,
    allowance: &Allowance,
) -> Result<Option<Aig>, Halt> {
    let allowance = allowance.less(state.memory());
    invariant(&state.problem, &state.board, &allowance)?.map(|invariant| invariant.witness(&allowance)).transpose()
}

/// Checks that certificate. Returns false if the proofs need the check, and the solver gave up on it.
pub(super) fn certify<P: SatBackend, S: SatBackend>(
    state: &mut State<P, S>,
    backend: &P,
    run: &Run,
    moment: Moment,
) -> Result<bool, Error> {
    state.take_stats();
    let (start, proofs, engine_work) = (Instant::now(), state.board.proved().len(), state.work());
    let budget = state.certification.budget(moment, engine_work);
    let allowance = Allowance::new(run.stop.clone(), run.memory).with_budget(budget);
    let result = check(state, backend, &allowance);
    let ending = match result {
        Ok(true) => Ending::Accepted,
        Err(_) if allowance.work_left() != Some(0) => Ending::Interrupted,
        Ok(false) | Err(_) => Ending::TooHard,
    };
    let (work, time) = (allowance.spent(), start.elapsed());
    state.certification.note(Check { proofs, engine_work, budget, work, time, ending });
    match result {
        Ok(false) | Err(Error::Unfinished(_)) if state.certification.policy == Policy::IfPossible => Ok(true),
        result => result,
    }
}

fn check<P: SatBackend, S: SatBackend>(state: &State<P, S>, backend: &P, allowance: &Allowance) -> Result<bool, Error> {
    let problem = &state.problem;
    allowance.charge(work::CERTIFICATE_NODE * problem.view.num_nodes() as u64);
    let witness =
        certificate(state, allowance)?.ok_or_else(|| Error::Inconsistent("a proof has no certificate".into()))?;
    let is_proved = |&at: &usize| state.board.is_proved(if problem.each { at } else { 0 });
    let proved: Vec<_> = (0..problem.properties.len()).filter(is_proved).map(Property::Bad).collect();
    allowance.charge(work::CERTIFICATE_NODE * witness.num_nodes() as u64);
    let model = problem.view.safety_view(&proved)?;
    check_certificate(&model, &witness, backend, &allowance.less(state.memory() + certificate::memory_of(&witness)))
}

fn invariant(problem: &Problem, board: &Board, allowance: &Allowance) -> Result<Option<Invariant>, Halt> {
    if let Some(step) = board.proving_dead_end() {
        let goals = board.proved().iter().map(|&target| problem.targets[target]).collect();
        return Invariant::of_dead_end(problem.view.clone(), goals, step, allowance).map(Some);
    }
    Ok((!board.proofs().is_empty()).then(|| union_of(problem, board.proofs().iter().map(|set| &**set))))
}

/// Clauses over the circuit's own nodes that are proved to hold in every step of every run.
pub(super) fn clauses<P: SatBackend, S: SatBackend>(state: &State<P, S>) -> Vec<Vec<Lit>> {
    let mut clauses = Vec::new();
    for set in state.board.proofs().iter().flat_map(|set| set.with_premises()) {
        let equalities = set.equalities.iter().filter(|_| set.settles_at == 0);
        clauses.extend(equalities.flat_map(|&[a, b]| [vec![a, !b], vec![!a, b]]).chain(set.clauses.iter().cloned()));
    }
    clauses.retain(|clause| {
        !clause.contains(&Lit::TRUE) && clause.iter().all(|lit| lit.index() < state.problem.aig.num_nodes())
    });
    clauses
}
