//! One run from its start to its end: turns, the check of each new proof, and the engines' last word.

use std::time::Instant;

use super::certification::Moment;
use super::evidence;
use super::outcome::StopReason;
use super::state::State;
use super::turns::{self, End, Run, Threads, Until};
use crate::Error;
use crate::sat::{SatBackend, Stop};

/// Works until every target has its verdict or has passed the bound, or else says why not.
pub(super) fn run<P: SatBackend, S: SatBackend>(
    state: &mut State<P, S>,
    run: &mut Run,
    backend: &P,
    threads: Option<Threads<P, S>>,
) -> Result<Option<StopReason>, Error> {
    let threads = threads.filter(|threads| threads.count > 1);
    let reason = work(state, run, backend, threads.as_ref(), Until::Bound)?;
    // A thread may have got to the bound before another had its proof, and provers wait for targets that lag.
    let may_owe_work = threads.is_some() || state.problem.targets.len() > 1;
    if reason.is_some() || !may_owe_work {
        return Ok(reason);
    }
    work(state, run, backend, None, Until::NothingIsOwed)
}

fn work<P: SatBackend, S: SatBackend>(
    state: &mut State<P, S>,
    run: &mut Run,
    backend: &P,
    threads: Option<&Threads<P, S>>,
    until: Until,
) -> Result<Option<StopReason>, Error> {
    let verdicts = state.board.settled().len();
    let reason = loop {
        match turns::run(state, run, threads, until)? {
            End::ProofToCertify => {
                if !evidence::certify(state, backend, run, Moment::MidRun)? {
                    return Ok(Some(StopReason::Solver));
                }
            }
            End::Limit(reason) => break Some(reason),
            // The engines have had their last word on the old verdicts.
            End::Done if until == Until::NothingIsOwed && state.board.settled().len() == verdicts => return Ok(None),
            End::Done => {
                finish(state, run.stop)?;
                break None;
            }
        }
    };
    let is_due = state.certification.is_due_at_end(state.board.proved().len(), state.work());
    if is_due && !evidence::certify(state, backend, run, Moment::EndOfRun)? {
        return Ok(reason.or(Some(StopReason::Solver)));
    }
    Ok(reason)
}

fn finish<P: SatBackend, S: SatBackend>(state: &mut State<P, S>, stop: &Stop) -> Result<(), Error> {
    let total = state.work();
    for author in 0..state.records.len() {
        let (record, start, mut reports) = (&mut state.records[author], Instant::now(), Vec::new());
        let Some(worker) = record.worker.as_mut().map(|worker| worker.get_mut()) else { continue };
        let result = worker.finish(&state.board, total - record.work, stop, &mut reports);
        record.work = worker.work();
        record.time += start.elapsed();
        state.post(&mut reports, author)?;
        state.prove_by_dead_end()?;
        result?;
    }
    Ok(())
}
