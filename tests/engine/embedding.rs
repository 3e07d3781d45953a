//! What a program that embeds the engine relies on.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use fraig_bmc::aig::{Lit, Property, Reset};
use fraig_bmc::sat::{self, Answer, AnyBackend, DefaultBackend, Limits, Model};
use fraig_bmc::{Aig, Bmc, Engine, Error, Reduction, SatBackend, StopReason, Verdict};

use crate::choices::Choices;
use crate::small::{add_pigeons, counter};
use crate::{circuits, oracle};

#[test]
fn a_run_goes_on_where_the_last_ended() {
    let (sender, frames) = mpsc::channel();
    let mut bmc = Bmc::new(counter(3)).with_observer(move |progress| sender.send(progress.frames).unwrap());
    assert!(matches!(bmc.run(2).unwrap().verdict(), Verdict::Bounded));
    let mut bmc = bmc.with_deadline(Instant::now());
    let outcome = bmc.run(20).unwrap();
    assert!(matches!((outcome.verdict(), outcome.frames()), (Verdict::Unknown(StopReason::Timeout), 3)));
    let outcome = bmc.with_deadline(None).run(20).unwrap();
    let trace = outcome.verdict().trace().unwrap();
    assert_eq!(
        (trace.depth(), trace.value(6, "go"), trace.value(6, "count[0]"), trace.latch(7, 2)),
        (7, Some(true), Some(false), Some(true))
    );
    assert_eq!(frames.try_iter().collect::<Vec<_>>(), [1, 2, 3, 4, 5, 6, 7]);
}

#[test]
fn a_timeout_or_another_thread_ends_a_hard_query() {
    let mut aig = Aig::new();
    add_pigeons(&mut aig);
    let mut bmc = Bmc::new(aig).with_timeout(Duration::from_millis(50));
    assert!(matches!(bmc.run(0).unwrap().verdict(), Verdict::Unknown(StopReason::Timeout)));
    let (handle, mut bmc) = (bmc.cancel_handle(), bmc.with_timeout(None));
    let worker = std::thread::spawn(move || bmc.run(0).unwrap());
    std::thread::sleep(Duration::from_millis(50));
    handle.cancel();
    assert!(matches!(worker.join().unwrap().verdict(), Verdict::Unknown(StopReason::Cancelled)));
}

#[test]
fn a_hard_property_does_not_starve_the_others() {
    let mut aig = counter(2);
    add_pigeons(&mut aig);
    let bmc = Bmc::new(aig).with_properties([Property::Bad(1), Property::Bad(0)]).with_each_property(true);
    let mut bmc = bmc.with_timeout(Duration::from_millis(200));
    let outcome = std::iter::repeat_with(|| bmc.run(10).unwrap())
        .take(300)
        .find(|outcome| outcome.verdict().trace().is_some())
        .unwrap();
    let frames: Vec<_> = outcome.properties().iter().map(|own| (own.verdict().to_string(), own.frames())).collect();
    assert_eq!(frames, [("unknown".to_owned(), 0), ("unsafe".to_owned(), 3)]);
}

#[test]
fn the_same_seed_gives_the_same_run() {
    for seed in 0..40 {
        let [first, second] = [(); 2].map(|()| {
            let outcome = Bmc::new(circuits::miter(&mut Choices::new(&[], seed))).with_seed(seed).run(30).unwrap();
            let mut stats = *outcome.stats();
            stats.time = Default::default();
            stats.sweep.time = Duration::ZERO;
            (stats, outcome.frames(), outcome.verdict().trace().map(|trace| trace.inputs().to_vec()))
        });
        assert_eq!(first, second);
    }
}

#[test]
fn bad_circuits_are_errors() {
    let mut aig = Aig::new();
    aig.set_source("empty.aag");
    assert!(Bmc::new(aig).run(1).unwrap_err().to_string().starts_with("empty.aag: no property"));
    assert!(matches!(Bmc::new(counter(2)).with_properties([Property::Justice(0)]).run(1), Err(Error::Circuit(_))));
    let mut aig = counter(2);
    aig.add_bad(Lit::new(1_000, false));
    assert!(matches!(Bmc::new(aig).run(1), Err(Error::Circuit(_))));
}

#[test]
fn a_constant_bad_state_hides_no_property_and_the_rest_are_named() {
    let run = |bad: fn(Lit) -> Lit, chosen: Option<Property>| {
        let mut aig = Aig::new();
        let stuck = aig.latch(Reset::Zero);
        aig.add_bad(bad(stuck));
        aig.add_justice([!stuck]);
        let outcome = chosen.into_iter().fold(Bmc::new(aig), |bmc, only| bmc.with_properties([only])).run(5).unwrap();
        (outcome.verdict().to_string(), outcome.unchecked().to_vec())
    };
    assert_eq!(run(|_| Lit::FALSE, None), ("unsafe".into(), vec![]));
    assert_eq!(run(|stuck| stuck, None), ("proved".into(), vec![Property::Justice(0)]));
    assert_eq!(run(|stuck| stuck, Some(Property::Justice(0))), ("unsafe".into(), vec![Property::Bad(0)]));
}

#[test]
fn a_memory_limit_ends_a_run_with_the_frames_cleared() {
    let mut aig = Aig::new();
    let (input, latch) = (aig.input(), aig.latch(Reset::Zero));
    let (next, never) = (aig.xor(input, latch), aig.latch(Reset::Zero));
    let bad = aig.and(never, next);
    aig.set_next(latch, next);
    aig.set_next(never, never);
    aig.add_bad(bad);
    let mut bmc = Bmc::new(aig).with_induction(false).with_memory_limit(1 << 20);
    let outcome = bmc.run(usize::MAX).unwrap();
    assert!(matches!(outcome.verdict(), Verdict::Unknown(StopReason::Memory)) && outcome.frames() > 100);
    assert!(matches!(bmc.with_memory_limit(None).run(outcome.frames() + 5).unwrap().verdict(), Verdict::Bounded));
}

#[derive(Clone, Copy)]
enum Broken {
    Fails,
    Panics,
    GivesUp,
    InventsModels,
}

impl SatBackend for Broken {
    fn name(&self) -> &str {
        "broken"
    }

    fn fresh(&self) -> Result<Self, sat::Error> {
        Ok(*self)
    }

    fn add_clause(&mut self, _: &[sat::Lit]) -> Result<(), sat::Error> {
        Ok(())
    }

    fn solve(&mut self, _: &[sat::Lit], _: &Limits) -> Result<Answer, sat::Error> {
        match self {
            Broken::Fails => "no such solver".parse::<AnyBackend>().map(|_| Answer::Unsat),
            Broken::Panics => panic!("on purpose"),
            Broken::GivesUp => Ok(Answer::Unknown),
            Broken::InventsModels => Ok(Answer::Sat(Model::default())),
        }
    }
}

#[test]
fn a_broken_solver_gives_no_verdict() {
    // Simulation would find the failure without a solver.
    let bmc = |solver| Bmc::with_solver(counter(2), solver).with_engines([Engine::Bmc, Engine::Induction]);
    let run = |solver| bmc(solver).with_sweep_solver(DefaultBackend::default()).run(10);
    assert!(matches!(run(Broken::Fails), Err(Error::Solver(_))));
    assert!(matches!(run(Broken::Panics), Err(Error::Solver(_))));
    assert!(matches!(run(Broken::GivesUp).unwrap().verdict(), Verdict::Unknown(StopReason::Solver)));
    assert!(matches!(run(Broken::InventsModels), Err(Error::Inconsistent(_))));
}

#[test]
fn an_export_is_satisfiable_exactly_from_the_failing_step() {
    let mut satisfiable = 0;
    for seed in 0..200 {
        let aig = circuits::miter(&mut Choices::new(&[], seed));
        let depth = oracle::depth(&aig);
        for bound in depth.map_or(vec![6], |depth| vec![depth.saturating_sub(1), depth, depth + 3]) {
            let formula = Bmc::new(aig.clone()).export(bound).unwrap();
            let expected = depth.is_some_and(|depth| depth <= bound);
            let outcome = Bmc::new(formula.to_aig()).with_reduction(Reduction::Structural).run(0).unwrap();
            assert_eq!(outcome.verdict().trace().is_some(), expected, "seed {seed}, bound {bound}");
            satisfiable += usize::from(expected);
        }
    }
    assert!(satisfiable > 20);
}

#[test]
fn a_long_chain_needs_no_stack() {
    let mut aig = Aig::new();
    let inputs = [(); 3].map(|()| aig.input());
    let end = (0..100_000).fold(inputs[0], |last, at| !aig.and(last, inputs[1 + at % 2]));
    aig.add_bad(end);
    let worker = std::thread::Builder::new().stack_size(256 << 10).spawn(|| Bmc::new(aig).run(1).unwrap());
    assert_eq!(worker.unwrap().join().unwrap().verdict().trace().unwrap().depth(), 0);
}

/// Runs out of budget on its first call.
struct SlowToStart(DefaultBackend, bool);

impl SatBackend for SlowToStart {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn fresh(&self) -> Result<Self, sat::Error> {
        Ok(SlowToStart(self.0.fresh()?, true))
    }

    fn add_clause(&mut self, clause: &[sat::Lit]) -> Result<(), sat::Error> {
        self.0.add_clause(clause)
    }

    fn solve(&mut self, assumptions: &[sat::Lit], limits: &Limits) -> Result<Answer, sat::Error> {
        if std::mem::take(&mut self.1) { Ok(Answer::Unknown) } else { self.0.solve(assumptions, limits) }
    }
}

#[test]
fn a_property_that_lags_is_not_bound_by_later_constraints() {
    // The input fails the first property at step 0, and leads to a dead end at step 1.
    let mut aig = Aig::new();
    let (input, other, was_input) = (aig.input(), aig.input(), aig.latch(Reset::Zero));
    aig.set_next(was_input, input);
    aig.add_constraint(!was_input);
    let never = aig.and(was_input, other);
    aig.add_bad(input);
    aig.add_bad(never);
    let bmc = Bmc::with_solver(aig, SlowToStart(DefaultBackend::default(), true)).with_each_property(true);
    let outcome = bmc.with_reduction(Reduction::Structural).with_induction(false).run(4).unwrap();
    assert_eq!(outcome.verdict().trace().map(|trace| trace.depth()), Some(0));
}

#[test]
fn a_rare_first_state_is_no_invariant() {
    // The free latches keep their values, so it is inductive that not all are 1. No simulation refutes that.
    let mut aig = Aig::new();
    let held: Vec<Lit> = (0..40).map(|_| aig.latch(Reset::Free)).collect();
    held.iter().for_each(|&latch| aig.set_next(latch, latch));
    let mut late = aig.and_all(held);
    for _ in 0..12 {
        let delayed = aig.latch(Reset::Zero);
        aig.set_next(delayed, late);
        late = delayed;
    }
    aig.add_bad(late);
    assert_eq!(Bmc::new(aig).run(20).unwrap().verdict().trace().map(|trace| trace.depth()), Some(12));
}
