//! Failures that random runs find, and what becomes of them.

use fraig_bmc::aig::{Lit, Reset};
use fraig_bmc::{Aig, Bmc, Engine, StopReason, Verdict};

use crate::small::{add_pigeons, counter};
use crate::timers::delayed;

/// It can fail from step 31 on, and no solver soon clears step 0.
fn late_failure_behind_a_hard_step() -> Aig {
    let mut aig = counter(5);
    add_pigeons(&mut aig);
    aig
}

#[test]
fn any_counterexample_ends_the_run_and_is_shortened() {
    let outcome = Bmc::new(late_failure_behind_a_hard_step()).with_any_counterexample(true).run(usize::MAX).unwrap();
    assert_eq!(outcome.verdict().trace().map(|trace| trace.depth()), Some(31));
    assert_eq!((outcome.engine(), outcome.frames(), outcome.is_shortest()), (Some(Engine::Simulation), 0, false));
    assert!(outcome.fails_by().is_none());
}

#[test]
fn otherwise_it_is_kept_while_the_steps_before_it_are_open() {
    let bmc = Bmc::new(late_failure_behind_a_hard_step());
    let mut bmc = bmc.with_timeout(std::time::Duration::from_millis(50));
    let outcome = std::iter::repeat_with(|| bmc.run(100).unwrap())
        .take(1_000)
        .find(|outcome| outcome.fails_by().is_some())
        .unwrap();
    assert!(matches!(outcome.verdict(), Verdict::Unknown(StopReason::Timeout)));
    assert!(outcome.fails_by().is_some_and(|trace| (31..=100).contains(&trace.depth())));
}

#[test]
fn no_failure_beyond_the_bound_is_sought() {
    let outcome = Bmc::new(counter(6)).with_any_counterexample(true).run(62).unwrap();
    assert!(matches!(outcome.verdict(), Verdict::Bounded) && outcome.fails_by().is_none());
}

#[test]
fn a_long_run_needs_an_input_held_and_another_kept_quiet() {
    let mut aig = Aig::new();
    let (go, reset) = (aig.input(), aig.input());
    let mut all = Lit::TRUE;
    for _ in 0..200 {
        let (stage, is_running) = (aig.latch(Reset::Zero), aig.and(go, !reset));
        let next = aig.and(all, is_running);
        aig.set_next(stage, next);
        all = stage;
    }
    aig.add_bad(all);
    let outcome = Bmc::new(aig).with_engines([Engine::Simulation]).run(usize::MAX).unwrap();
    assert_eq!(outcome.verdict().trace().map(|trace| trace.depth()), Some(200));
}

#[test]
fn sat_steers_the_runs_through_two_keys_of_40_bits() {
    let mut aig = Aig::new();
    let bus: Vec<Lit> = (0..40).map(|_| aig.input()).collect();
    let mut is_open = Lit::TRUE;
    for key in [0x5A_C3F0_9617u64, 0xA5_1234_F0E1] {
        let matches = aig.and_all(bus.iter().enumerate().map(|(at, &bit)| bit ^ (key >> at & 1 == 0)));
        let (opens, stays_open) = (aig.and(matches, is_open), aig.latch(Reset::Zero));
        let next = aig.or(opens, stays_open);
        aig.set_next(stays_open, next);
        is_open = delayed(&mut aig, stays_open, 20);
    }
    aig.add_bad(is_open);
    let outcome = Bmc::new(aig).with_engines([Engine::Simulation]).run(usize::MAX).unwrap();
    assert!(outcome.verdict().trace().is_some_and(|trace| trace.depth() >= 42));
}
