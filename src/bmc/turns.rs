//! The loop that every thread runs: ask the scheduler, let a worker take its turn, and post what it reports.
//!
//! One lock guards the board and the scheduler. A worker takes its turn without it.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::certification::Policy;
use super::outcome::{Progress, StopReason};
use super::scheduler::Task;
use super::state::State;
use crate::engines::{AnyWorker, Outlook, Report};
use crate::sat::{CancelHandle, SatBackend, Stop};
use crate::tuning::DEFAULT;
use crate::{Error, Halt};

pub(super) type Observer = Box<dyn FnMut(&Progress) + Send>;

/// What one call of `run` is given.
pub(super) struct Run<'a> {
    pub start: Instant,
    pub stop: &'a Stop,
    pub memory: usize,
    pub observer: Option<&'a mut Observer>,
}

/// How long turns are given out, short of a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Until {
    Bound,
    NothingIsOwed,
}

/// Why the turns have ended, if not by an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Done,
    /// Proofs are checked as the run goes, so that they are certified even if it ends at a limit.
    ProofToCertify,
    Limit(StopReason),
}

/// Runs [`Turns::take`] on this many threads. Only where the solvers are `Send` is there such a function.
pub(super) type Spawner<P, S> = fn(&Turns<P, S>, usize);

pub(super) struct Threads<P, S> {
    pub count: usize,
    pub spawn: Spawner<P, S>,
}

pub(super) fn spawn<P: SatBackend + Send, S: SatBackend + Send>(turns: &Turns<P, S>, threads: usize) {
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system has no thread to give, the others take its turns.
            _ = thread::Builder::new().name("fraig-bmc".into()).spawn_scoped(scope, || turns.take());
        }
        turns.take();
    });
}

pub(super) struct Turns<'a, 'b, P, S> {
    shared: Mutex<Shared<'a, 'b, P, S>>,
    /// Wakes a thread that waits for a task to become ready.
    ready: Condvar,
    /// The run's stop, and `ended`.
    stop: Stop,
    ended: CancelHandle,
}

struct Shared<'a, 'b, P, S> {
    state: &'a mut State<P, S>,
    run: &'a mut Run<'b>,
    until: Until,
    /// The threads that are taking a turn, and those that wait for one.
    busy: usize,
    waiting: usize,
    end: Option<Result<End, Error>>,
}

/// Gives out turns until they are done, a limit is reached or a proof is to be certified.
pub(super) fn run<P: SatBackend, S: SatBackend>(
    state: &mut State<P, S>,
    run: &mut Run,
    threads: Option<&Threads<P, S>>,
    until: Until,
) -> Result<End, Error> {
    let workers = state.records.len();
    let ended = CancelHandle::new();
    let stop = run.stop.clone().with_peers(ended.clone());
    state.take_stats();
    state.scheduler.threads = threads.map_or(1, |threads| threads.count);
    let shared = Shared { state, run, until, busy: 0, waiting: 0, end: None };
    let turns = Turns { shared: Mutex::new(shared), ready: Condvar::new(), stop, ended };
    match threads {
        Some(threads) => (threads.spawn)(&turns, threads.count.min(workers)),
        None => turns.take(),
    }
    turns.lock().end.take().unwrap_or_else(|| Err(Error::Inconsistent("no engine can go on".into())))
}

impl<'a, 'b, P, S> Turns<'a, 'b, P, S> {
    /// A thread that panics ends the turns, and `spawn` passes the panic on. So a poisoned state is never reported.
    fn lock(&self) -> MutexGuard<'_, Shared<'a, 'b, P, S>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<P: SatBackend, S: SatBackend> Turns<'_, '_, P, S> {
    fn take(&self) {
        let _stops_the_others = StopOthersOnDrop(self);
        let (mut shared, mut reports) = (self.lock(), Vec::new());
        while !self.ended.is_cancelled() {
            let Some((task, mut worker)) = shared.begin_turn() else {
                if shared.end.is_some() || shared.busy == 0 {
                    break;
                }
                shared.waiting += 1;
                shared = self.ready.wait(shared).unwrap_or_else(PoisonError::into_inner);
                shared.waiting -= 1;
                continue;
            };
            if shared.waiting > 0 && shared.state.scheduler.next().is_some() {
                self.ready.notify_one();
            }
            drop(shared);
            let start = Instant::now();
            let result = worker.get_mut().advance(task.index, &self.stop, &mut reports);
            let time = start.elapsed();
            shared = self.lock();
            let posted = shared.end_turn(task, worker, time, &mut reports);
            if let Err(error) = posted.and(result) {
                shared.fail(error);
            }
        }
    }
}

/// Ends the turns of all threads when one leaves the loop, also by a panic.
struct StopOthersOnDrop<'t, 'a, 'b, P, S>(&'t Turns<'a, 'b, P, S>);

impl<P, S> Drop for StopOthersOnDrop<'_, '_, '_, P, S> {
    fn drop(&mut self) {
        // Under the lock, no thread is between its look at the flag and its wait.
        let shared = self.0.lock();
        self.0.ended.cancel();
        if shared.waiting > 0 {
            self.0.ready.notify_all();
        }
    }
}

impl<P: SatBackend, S: SatBackend> Shared<'_, '_, P, S> {
    /// Hands out the worker whose turn it is. There is none if the turns have ended or no task is ready.
    fn begin_turn(&mut self) -> Option<(Task, AnyWorker<P, S>)> {
        let State { board, scheduler, records, .. } = &mut *self.state;
        scheduler.survey(|task| {
            records[task.worker].worker.as_ref().map_or(Outlook::Idle, |worker| worker.get().outlook(task.index, board))
        });
        if self.end.is_none() {
            self.end = self.reason_to_end().transpose();
        }
        let state = &mut *self.state;
        let task = state.scheduler.next().filter(|_| self.end.is_none())?;
        let mut worker = state.records[task.worker].worker.take()?;
        worker.get_mut().read(&state.board);
        state.scheduler.begin_turn(task);
        self.busy += 1;
        Some((task, worker))
    }

    fn reason_to_end(&self) -> Result<Option<End>, Error> {
        let state = &*self.state;
        let is_done = state.has_reached_bound() && (self.until == Until::Bound || !state.owes_work());
        let (certification, proofs) = (&state.certification, state.board.proved().len());
        // The engines' last word may use up the time. Only a check that the verdict needs goes before it.
        let is_due = if is_done {
            certification.policy == Policy::Required && certification.is_due_at_end(proofs, state.work())
        } else {
            certification.is_due(proofs, state.work(), self.run.stop)
        };
        if is_due {
            return Ok(Some(End::ProofToCertify));
        }
        if is_done {
            return Ok(Some(End::Done));
        }
        Halt::check(self.run.stop)?;
        if state.memory() > self.run.memory {
            return Ok(Some(End::Limit(StopReason::Memory)));
        }
        Ok(state.board.solver_gave_up().then_some(End::Limit(StopReason::Solver)))
    }

    fn end_turn(
        &mut self,
        task: Task,
        worker: AnyWorker<P, S>,
        time: Duration,
        reports: &mut Vec<Report>,
    ) -> Result<(), Error> {
        let state = &mut *self.state;
        let record = &mut state.records[task.worker];
        let before = std::mem::replace(&mut record.work, worker.get().work());
        state.scheduler.end_turn(task, DEFAULT.least_turn + record.work.saturating_sub(before));
        record.worker = Some(worker);
        record.time += time;
        if record.work >= record.stats_work + DEFAULT.memory_stride {
            record.take_stats();
        }
        self.busy -= 1;

        let lowest = state.board.depths().lowest();
        state.post(reports, task.worker)?;
        state.scheduler.note_frames(state.board.depths().lowest().unwrap_or(0));
        if let Some(observer) = &mut self.run.observer
            && let Some(frames) = state.board.depths().lowest().filter(|&frames| Some(frames) > lowest)
        {
            state.take_stats();
            observer(&Progress { frames, stats: state.stats(self.run.start.elapsed()) });
        }
        state.board.settle_shortest_failures();
        state.prove_by_dead_end()
    }

    /// Work that is cut short adds nothing to an earlier end. Any other error must come out, however late.
    fn fail(&mut self, error: Error) {
        let is_fault = |error: &Error| !matches!(error, Error::Unfinished(_));
        let has_fault = matches!(&self.end, Some(Err(first)) if is_fault(first));
        if self.end.is_none() || is_fault(&error) && !has_fault {
            self.end = Some(Err(error));
        }
    }
}
