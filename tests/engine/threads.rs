//! Runs on several threads.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::{Arc, Condvar, Mutex, mpsc};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use fraig_bmc::aig::Reset;
use fraig_bmc::sat::{self, Answer, DefaultBackend, Limits};
use fraig_bmc::sweep::{Options, Rung};
use fraig_bmc::{Aig, Bmc, Engine, Error, Outcome, Reduction, SatBackend, StopReason, Verdict};

use crate::choices::Choices;
use crate::circuits;
use crate::small::{add_pigeons, add_stuck_latch, counter};

/// A solver that calls `hook` before it solves.
struct Hooked<H>(DefaultBackend, H);

fn hooked<H: Fn(&Limits) + Clone>(hook: H) -> Hooked<H> {
    Hooked(DefaultBackend::default(), hook)
}

impl<H: Fn(&Limits) + Clone> SatBackend for Hooked<H> {
    fn name(&self) -> &str {
        "hooked"
    }

    fn fresh(&self) -> Result<Self, sat::Error> {
        Ok(Hooked(self.0.fresh()?, self.1.clone()))
    }

    fn add_clause(&mut self, clause: &[sat::Lit]) -> Result<(), sat::Error> {
        self.0.add_clause(clause)
    }

    fn solve(&mut self, assumptions: &[sat::Lit], limits: &Limits) -> Result<Answer, sat::Error> {
        self.1(limits);
        self.0.solve(assumptions, limits)
    }
}

fn two_hard_properties() -> Aig {
    let mut aig = Aig::new();
    add_pigeons(&mut aig);
    add_pigeons(&mut aig);
    aig
}

#[test]
fn properties_are_solved_at_the_same_time() {
    let mut aig = Aig::new();
    for _ in 0..2 {
        let input = aig.input();
        aig.add_bad(input);
    }
    // Each call waits until two threads have made one. The time limit only keeps a failure from hanging.
    let seen: Arc<(Mutex<HashSet<ThreadId>>, Condvar)> = Arc::default();
    let solver = hooked(|_: &Limits| {
        let mut threads = seen.0.lock().unwrap();
        threads.insert(thread::current().id());
        seen.1.notify_all();
        drop(seen.1.wait_timeout_while(threads, Duration::from_secs(60), |threads| threads.len() < 2).unwrap());
    });
    let outcome =
        Bmc::with_solver(aig, solver).with_engines([Engine::Bmc]).with_each_property(true).with_jobs(2).run(3).unwrap();
    assert!(outcome.properties().iter().all(|own| own.verdict().trace().is_some()));
    assert_eq!(seen.0.lock().unwrap().len(), 2);
}

#[test]
fn a_proof_ends_a_query_that_another_thread_is_stuck_in() {
    // Two copies of one register. Step 0 needs no solver, and without merges a later one does.
    let mut aig = Aig::new();
    let input = aig.input();
    let [a, b] = [(); 2].map(|()| aig.latch(Reset::Zero));
    let (other, next_a) = (aig.input(), aig.xor(a, input));
    let (same, either) = (aig.xor(b, input), aig.or(input, other));
    let next_b = [aig.and(same, either), aig.and(same, !either)];
    let next_b = aig.or_all(next_b);
    aig.set_next(a, next_a);
    aig.set_next(b, next_b);
    let differ = aig.xor(a, b);
    aig.add_bad(differ);
    let stuck = hooked(|limits: &Limits| {
        while !limits.stop().should_stop() {
            thread::sleep(Duration::from_millis(1));
        }
    });
    let bmc = Bmc::with_solver(aig, stuck).with_sweep_solver(DefaultBackend::default());
    let mut bmc = bmc.with_reduction(Reduction::Structural).with_jobs(2).with_timeout(Duration::from_secs(60));
    let outcome = bmc.run(usize::MAX).unwrap();
    assert!(matches!(outcome.verdict(), Verdict::Proved) && outcome.frames() == 1);
    assert!(!bmc.cancel_handle().is_cancelled());
}

#[test]
fn every_stop_ends_all_threads_and_the_run_goes_on() {
    let reason = |bmc: &mut Bmc<DefaultBackend>| match bmc.run(usize::MAX).unwrap().verdict() {
        Verdict::Unknown(reason) => Some(*reason),
        _ => None,
    };
    let bmc = Bmc::new(two_hard_properties()).with_each_property(true).with_jobs(3);
    let mut bmc = bmc.with_timeout(Duration::from_millis(50));
    assert_eq!(reason(&mut bmc), Some(StopReason::Timeout));
    let mut bmc = bmc.with_timeout(None).with_memory_limit(1);
    assert_eq!(reason(&mut bmc), Some(StopReason::Memory));
    let (handle, mut bmc) = (bmc.cancel_handle(), bmc.with_memory_limit(None));
    let worker = thread::spawn(move || reason(&mut bmc));
    thread::sleep(Duration::from_millis(50));
    handle.cancel();
    assert_eq!(worker.join().unwrap(), Some(StopReason::Cancelled));

    let mut bmc = Bmc::new(counter(4)).with_jobs(2).with_deadline(Instant::now());
    assert_eq!(reason(&mut bmc), Some(StopReason::Timeout));
    assert_eq!(bmc.with_deadline(None).run(20).unwrap().verdict().trace().map(|trace| trace.depth()), Some(15));
}

#[test]
fn the_observer_hears_of_each_frame_in_order() {
    let (sender, frames) = mpsc::channel();
    let bmc = Bmc::new(counter(5)).with_observer(move |progress| sender.send(progress.frames).unwrap());
    bmc.with_jobs(2).run(40).unwrap();
    assert_eq!(frames.try_iter().collect::<Vec<_>>(), (1..=31).collect::<Vec<_>>());
}

#[test]
fn a_race_to_the_bound_loses_no_proof() {
    let mut proofs = 0;
    for seed in 0..600 {
        let aig = Arc::new(circuits::miter(&mut Choices::new(&[], seed)));
        let (each, bound) = if seed % 2 == 0 { (false, 12) } else { (true, 1 + seed as usize % 3) };
        let run = |jobs| Bmc::new(Arc::clone(&aig)).with_each_property(each).with_jobs(jobs).run(bound).unwrap();
        let proved = |outcome: &Outcome| -> Vec<bool> {
            let verdicts = outcome.properties().iter().map(|own| own.verdict()).chain([outcome.verdict()]);
            verdicts.map(|verdict| matches!(verdict, Verdict::Proved)).collect()
        };
        let alone = run(1);
        // Deeper attempts draw on the merges of whatever frame another thread has reached.
        if alone.stats().induction_depth == Some(1) && alone.vacuous_from().is_none() {
            assert!(proved(&alone).into_iter().zip(proved(&run(3))).all(|(one, three)| three || !one), "seed {seed}");
            proofs += 1;
        }
    }
    assert!(proofs > 100, "{proofs}");
}

#[test]
fn a_hard_property_does_not_hold_up_the_proof_of_another() {
    for jobs in [1, 2] {
        let mut aig = Aig::new();
        add_pigeons(&mut aig);
        add_stuck_latch(&mut aig);
        let mut bmc = Bmc::new(aig).with_each_property(true).with_jobs(jobs).with_timeout(Duration::from_millis(200));
        assert!((0..300).any(|_| matches!(bmc.run(3).unwrap().properties()[1].verdict(), Verdict::Proved)));
    }
}

#[test]
fn far_more_jobs_than_cores_cost_no_more_memory() {
    let mut aig = Aig::new();
    (0..16 * thread::available_parallelism().unwrap().get()).for_each(|_| add_stuck_latch(&mut aig));
    let nodes = |jobs| {
        let bmc = Bmc::new(aig.clone()).with_each_property(true).with_induction(false);
        bmc.with_jobs(jobs).run(0).unwrap().stats().nodes
    };
    assert_eq!(nodes(usize::MAX), 4 * nodes(0));
}

#[test]
fn a_failure_on_any_thread_reaches_the_caller() {
    let (mut aig, broken) = (counter(20), hooked(|_: &Limits| panic!("on purpose")));
    add_stuck_latch(&mut aig);
    add_pigeons(&mut aig);
    let options = Options::new().with_rung(Rung::Search, false);
    let bmc = Bmc::with_solver(aig, broken).with_sweep_options(options).with_each_property(true);
    assert!(matches!(bmc.with_jobs(4).run(usize::MAX), Err(Error::Solver(_))));

    let mut bmc = Bmc::new(counter(20)).with_jobs(2).with_observer(|progress| assert!(progress.frames < 5));
    assert!(catch_unwind(AssertUnwindSafe(|| bmc.run(usize::MAX))).is_err());
}

#[test]
fn a_backend_that_is_not_send_stays_on_the_calling_thread() {
    let calls = Rc::new(std::cell::Cell::new(0));
    let local = || {
        let calls = Rc::clone(&calls);
        hooked(move |_: &Limits| calls.set(calls.get() + 1))
    };
    let depth = |outcome: Outcome| outcome.verdict().trace().map(|trace| trace.depth());
    assert_eq!(depth(Bmc::with_solver(counter(3), local()).run(10).unwrap()), Some(7));
    assert!(calls.get() > 0);
    assert_eq!(depth(Bmc::new(counter(3)).with_jobs(2).with_sweep_solver(local()).run(10).unwrap()), Some(7));
}
