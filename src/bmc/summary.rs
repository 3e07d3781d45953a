//! The board as the outcome of a run.

use std::time::Duration;

use bitvec::prelude::*;

use super::certification::Policy;
use super::outcome::{Effort, Outcome, PropertyOutcome, StopReason, Verdict};
use super::state::State;
use crate::engines::Status;
use crate::sat::SatBackend;
use crate::trace::Trace;

/// `reason` says why the run ended, if that was early.
pub(super) fn outcome<P: SatBackend, S: SatBackend>(state: &State<P, S>, reason: Option<StopReason>) -> Outcome {
    let (problem, board) = (&state.problem, &state.board);
    let mut properties = of_targets(state, reason.unwrap_or(StopReason::Solver));
    let is_proved = |own: &PropertyOutcome| matches!(own.verdict, Verdict::Proved);
    let strength = |own: &&PropertyOutcome| match &own.verdict {
        Verdict::Unsafe(trace) => (0, trace.depth()),
        Verdict::Unknown(_) => (1, 0),
        Verdict::Bounded => (2, 0),
        Verdict::Proved => (3, 0),
    };
    let weakest = properties.iter().min_by_key(strength);
    let verdict = weakest.map_or(Verdict::Proved, |weakest| weakest.verdict.clone());
    let engine = weakest.and_then(|weakest| weakest.engine);
    let depth = verdict.trace().map(Trace::depth);
    let failure = properties.iter().filter_map(PropertyOutcome::fails_by).min_by_key(|trace| trace.depth());
    let fails_by = failure.filter(|trace| depth.is_none_or(|depth| trace.depth() < depth)).cloned();
    // A proof clears every step, so it does not hold back the count of the others.
    let unproved = properties.iter().filter(|own| !is_proved(own)).map(|own| own.frames).min();
    let frames = unproved.or(properties.iter().map(|own| own.frames).max()).unwrap_or(0);
    let has_proof = properties.iter().any(is_proved);
    let is_certified = has_proof && properties.iter().all(|own| own.is_certified || !is_proved(own));
    let is_always_feasible = board.feasible() == usize::MAX;
    // A counterexample meets the constraints itself.
    let feasible = if verdict.trace().is_some() { board.feasible().max(frames) } else { board.feasible() };
    if !problem.each {
        properties.clear();
    }
    Outcome {
        feasible_frames: if has_proof && !is_always_feasible { feasible } else { feasible.min(frames) },
        is_always_feasible,
        verdict,
        engine,
        frames,
        fails_by,
        properties,
        unchecked: problem.aig.properties_besides(&problem.properties),
        is_certified,
        vacuous_from: board.dead_end(),
        stats: state.stats(Duration::ZERO),
        efforts: efforts(state),
    }
}

fn of_targets<P: SatBackend, S: SatBackend>(state: &State<P, S>, reason: StopReason) -> Vec<PropertyOutcome> {
    let board = &state.board;
    let mut certified = bitvec![0; board.depths().len()];
    for &target in &board.proved()[..state.certification.certified] {
        certified.set(target, true);
    }
    let of_target = |target: usize| {
        let (frames, is_certified) = (board.depths().cleared(target), certified[target]);
        let verdict = match board.status(target) {
            Status::Fails(trace) => Verdict::Unsafe(trace.as_ref().clone()),
            Status::Proved if is_certified || state.certification.policy != Policy::Required => Verdict::Proved,
            Status::Open if frames > board.bound => Verdict::Bounded,
            _ => Verdict::Unknown(reason),
        };
        let author = board.author(target).filter(|_| !matches!(verdict, Verdict::Unknown(_)));
        let engine = author.map(|author| state.records[author].engine);
        let fails_by = board.fails_by(target).cloned();
        PropertyOutcome { property: state.problem.properties[target], verdict, engine, frames, fails_by, is_certified }
    };
    (0..board.depths().len()).map(of_target).collect()
}

/// The workers of one engine follow each other.
fn efforts<P, S>(state: &State<P, S>) -> Vec<Effort> {
    let engines = state.records.chunk_by(|a, b| a.engine == b.engine);
    engines
        .map(|records| Effort {
            engine: records[0].engine,
            time: records.iter().map(|record| record.time).sum(),
            work: records.iter().map(|record| record.work).sum(),
            sat_calls: records.iter().map(|record| record.stats.sat_calls).sum(),
            memory: records.iter().map(|record| record.stats.memory).sum(),
        })
        .collect()
}
