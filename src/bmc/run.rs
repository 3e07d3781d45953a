//! One run from its start to its end: turns, the check of each new proof, and the engines' last word.

use std::time::Instant;

use super::evidence;
use super::outcome::StopReason;
use super::state::State;
use super::turns::{self, End, Run, Spawner};
use crate::Error;
use crate::allowance::Allowance;
use crate::sat::{SatBackend, Stop};

/// Works until every target has its verdict or has passed the bound, or else says why not.
pub(super) fn run<P: SatBackend, S: SatBackend>(
    state: &mut State<P, S>,
    run: &mut Run,
    backend: &P,
    jobs: usize,
    spawner: Option<Spawner<P, S>>,
) -> Result<Option<StopReason>, Error> {
    let allowance = Allowance { stop: run.stop.clone(), memory: run.memory };
    loop {
        let end = turns::run(state, run, jobs, spawner)?;
        match end {
            End::Limit(reason) => return Ok(Some(reason)),
            End::Bound => finish(state, run.stop)?,
            End::ProofToCertify => {}
        }
        if !evidence::certify(state, backend, &allowance)? {
            return Ok(Some(StopReason::Solver));
        }
        if end == End::Bound {
            return Ok(None);
        }
    }
}

fn finish<P: SatBackend, S: SatBackend>(state: &mut State<P, S>, stop: &Stop) -> Result<(), Error> {
    let total: u64 = state.seats.iter().map(|seat| seat.work).sum();
    for author in 0..state.seats.len() {
        let (seat, start, mut reports) = (&mut state.seats[author], Instant::now(), Vec::new());
        let Some(worker) = seat.worker.as_mut().map(|worker| worker.get_mut()) else { continue };
        let result = worker.finish(&state.board, total - seat.work, stop, &mut reports);
        seat.work = worker.work();
        seat.time += start.elapsed();
        state.post(&mut reports, author)?;
        state.prove_by_dead_end();
        result?;
    }
    Ok(())
}
