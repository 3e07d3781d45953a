//! Properties that stand at very different depths, under constraints that change late.
//!
//! A slow property is hard in every step, so the quick ones run ahead of it. Its failure lies early, and only in runs
//! that a later constraint rules out. Whatever the engines have learnt about the later steps must not hide it.

use fraig_bmc::aig::{Lit, Reset};
use fraig_bmc::sat::AnyBackend;
use fraig_bmc::sweep::Options;
use fraig_bmc::{Aig, Bmc, Engine, Reduction, Verdict};

use crate::case::{Fuse, Meddler};
use crate::choices::Choices;
use crate::oracle;
use crate::small::pigeons_fit;
use crate::timers::from_step;

struct Race {
    aig: Aig,
    /// The first failing step of each property.
    depths: Vec<Option<usize>>,
    dead_end: Option<usize>,
    /// The step from which the constraints bind.
    turning_point: usize,
}

/// The number of `holes` sets how slow the slow properties are, and changes no answer.
fn race(choices: &mut Choices, holes: usize) -> Race {
    let (mut aig, mut depths) = (Aig::new(), Vec::new());
    let (input, mark) = (aig.input(), aig.latch(Reset::Free));
    aig.set_next(mark, mark);
    let turning_point = 4 + choices.below(10);
    let dead_end = choices.one_in(2).then_some(turning_point);
    let is_late = from_step(&mut aig, turning_point);
    let breach = aig.and(is_late, if dead_end.is_some() { Lit::TRUE } else { mark });
    aig.add_constraint(!breach);

    let never = pigeons_fit(&mut aig, holes);
    let (mut is_slow, count) = (choices.one_in(2), 2 + choices.below(2));
    for _ in 0..count {
        let depth = if is_slow { 1 + choices.below(turning_point - 1) } else { turning_point + choices.below(3) };
        let is_due = from_step(&mut aig, depth);
        let fails = aig.and(is_due, if is_slow { mark } else { input });
        let bad = aig.or(fails, if is_slow { never } else { Lit::FALSE });
        aig.add_bad(bad);
        depths.push(Some(depth).filter(|&depth| dead_end.is_none_or(|end| depth < end)));
        is_slow = !is_slow;
    }
    Race { aig, depths, dead_end, turning_point }
}

#[test]
fn the_failures_of_a_race_lie_where_enumeration_finds_them() {
    for seed in 0..60 {
        let Race { aig, depths, dead_end, .. } = race(&mut Choices::new(&[], seed), 1);
        assert_eq!((oracle::depths(&aig), oracle::vacuous_from(&aig)), (depths, dead_end), "seed {seed}");
    }
}

/// Each run is cut short at some point, and the next one may have a smaller bound.
#[test]
fn a_property_that_lags_behind_gets_its_own_verdict() {
    let (mut uneven, mut dead_ends_ahead) = (0, 0);
    for seed in 0..300 {
        let choices = &mut Choices::new(&[], seed);
        let holes = 3 + choices.below(2);
        let Race { aig, depths, dead_end, turning_point } = race(choices, holes);
        let fuse = Fuse::default();
        let solver = Meddler { inner: AnyBackend::default(), fuse: fuse.clone(), stingy: choices.one_in(2) };
        let reduction = choices.pick(&[Reduction::Structural, Reduction::Structural, Reduction::Functional]);
        let options = Options::new().with_stress((!choices.one_in(4)).then_some(seed));
        let prover = choices.pick(&[None, Some(Engine::Induction), Some(Engine::Induction), Some(Engine::Ic3)]);
        let bmc = Bmc::with_solver(aig, solver).with_cancel_handle(fuse.cancel.clone()).with_each_property(true);
        let bmc = bmc.with_reduction(reduction).with_sweep_options(options);
        let mut bmc = bmc.with_engines([Engine::Bmc].into_iter().chain(prover));

        let last = turning_point + 3;
        for round in 0..=8 {
            let is_cut = round < 8 && round % 2 == 0;
            fuse.light(is_cut.then(|| choices.below(600)));
            let outcome = bmc.run(if round % 2 == 0 { last } else { choices.below(2) }).unwrap();
            for (own, &depth) in outcome.properties().iter().zip(&depths) {
                assert!(depth.is_none_or(|depth| own.frames() <= depth), "seed {seed}");
                match own.verdict() {
                    Verdict::Unsafe(trace) => assert_eq!(Some(trace.depth()), depth, "seed {seed}"),
                    Verdict::Proved => assert_eq!(depth, None, "seed {seed}"),
                    Verdict::Bounded => {}
                    Verdict::Unknown(_) => assert!(is_cut, "seed {seed}"),
                }
            }
            assert!(outcome.vacuous_from().is_none_or(|step| Some(step) == dead_end), "seed {seed}");
            let is_open = |verdict: &Verdict| matches!(verdict, Verdict::Bounded | Verdict::Unknown(_));
            let lags = outcome.properties().iter().any(|own| is_open(own.verdict()) && own.frames() < turning_point);
            uneven += usize::from(lags && outcome.properties().iter().any(|own| own.frames() >= turning_point));
            dead_ends_ahead += usize::from(lags && outcome.vacuous_from().is_some());
        }
    }
    assert!(uneven > 100 && dead_ends_ahead > 20, "{uneven} uneven runs, {dead_ends_ahead} before a dead end");
}
