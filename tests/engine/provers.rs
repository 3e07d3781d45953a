//! Circuits that equalities of their own signals do not prove, and the prover that does.

use fraig_bmc::aig::{Lit, Reset};
use fraig_bmc::{Aig, Bmc, Engine, Outcome, Verdict};

use crate::small::counter;
use crate::timers::delayed;

const BITS: usize = 8;

fn proof(aig: Aig, engines: &[Engine]) -> Outcome {
    let outcome = Bmc::new(aig).with_engines(engines.to_vec()).with_certify(true).run(20_000).unwrap();
    assert!(matches!(outcome.verdict(), Verdict::Proved) && outcome.is_certified(), "{}", outcome.verdict());
    outcome
}

fn latches(aig: &mut Aig, reset: Reset) -> Vec<Lit> {
    (0..BITS).map(|_| aig.latch(reset)).collect()
}

/// Each bit is mixed with its neighbour and with `input`, so a difference between two such words never dies out.
fn stirred(aig: &mut Aig, word: &[Lit], input: Lit) -> Vec<Lit> {
    let mixed = aig.and(word[1], input);
    let first = aig.xor(word[0], mixed);
    word[1..].iter().copied().chain([aig.xor(first, input)]).collect()
}

/// Fails if the words differ while `is_watched`, which an input can put off for any number of steps.
fn compare(aig: &mut Aig, [a, b]: [&[Lit]; 2], is_watched: Lit) {
    let (looks, differ) = (aig.input(), aig.xor(a[0], b[0]));
    let bad = aig.and_all([is_watched, looks, differ]);
    aig.add_bad(bad);
}

#[test]
fn induction_proves_what_holds_only_after_reset() {
    // With a reset in step 0 the next states would be equal from the start, which needs no late base case.
    for reset_step in [1, 3] {
        let mut aig = Aig::new();
        let (input, is_after) = (aig.input(), delayed(&mut aig, Lit::TRUE, reset_step + 1));
        let has_come = delayed(&mut aig, Lit::TRUE, reset_step);
        let resets = aig.and(has_come, !is_after);
        let words = [(); 2].map(|()| latches(&mut aig, Reset::Free));
        for word in &words {
            for (&latch, next) in word.iter().zip(stirred(&mut aig, word, input)) {
                let next = aig.and(next, !resets);
                aig.set_next(latch, next);
            }
        }
        let is_watched = delayed(&mut aig, is_after, 1);
        compare(&mut aig, [&words[0], &words[1]], is_watched);
        cov_mark::check!(induction_proved_what_settles_after_reset);
        proof(aig, &[Engine::Bmc, Engine::Induction]);
    }
}

#[test]
fn induction_proves_what_holds_only_under_a_condition() {
    let mut aig = Aig::new();
    let ([input, load, drop], valid) = ([(); 3].map(|()| aig.input()), aig.latch(Reset::Zero));
    let stays_valid = aig.and(valid, !drop);
    let next_valid = aig.or(load, stays_valid);
    aig.set_next(valid, next_valid);
    let data: Vec<Lit> = (0..BITS).map(|_| aig.input()).collect();
    let words = [(); 2].map(|()| latches(&mut aig, Reset::Zero));
    for word in &words {
        for ((&latch, next), &loaded) in word.iter().zip(stirred(&mut aig, word, input)).zip(&data) {
            let noise = aig.input();
            let kept = aig.mux(stays_valid, next, noise);
            let next = aig.mux(load, loaded, kept);
            aig.set_next(latch, next);
        }
    }
    compare(&mut aig, [&words[0], &words[1]], valid);
    assert_eq!(proof(aig, &[Engine::Bmc, Engine::Induction]).stats().induction_depth, Some(1));
}

/// A counter that wraps at 5, beside a justice property that needs it to reach `goal` again and again.
fn recurring(goal: usize) -> Aig {
    let mut aig = Aig::new();
    let bits = [(); 3].map(|()| aig.latch(Reset::Zero));
    let equals = |aig: &mut Aig, value: usize| aig.and_all((0..3).map(|at| bits[at] ^ (value >> at & 1 == 0)));
    let (wraps, mut carry) = (equals(&mut aig, 5), aig.input());
    for bit in bits {
        let sum = aig.xor(bit, carry);
        let next = aig.and(sum, !wraps);
        aig.set_next(bit, next);
        carry = aig.and(bit, carry);
    }
    let (is_goal, was_reached) = (equals(&mut aig, goal), aig.latch(Reset::Zero));
    let has_wrapped = aig.or(was_reached, wraps);
    aig.set_next(was_reached, has_wrapped);
    // With 3 for a goal it also needs a 4 before the first wrap, and no loop has both.
    let four = equals(&mut aig, 4);
    let first_four = aig.and(four, !was_reached);
    aig.add_justice([is_goal, if goal == 3 { first_four } else { four }]);
    aig
}

#[test]
fn ic3_proves_a_justice_property_and_finds_a_lasso() {
    assert_eq!(proof(recurring(3), &[Engine::Ic3]).engine(), Some(Engine::Ic3));
    let outcome = Bmc::new(recurring(2)).with_engines([Engine::Ic3]).run(100).unwrap();
    assert!(outcome.verdict().trace().is_some_and(|trace| trace.loop_start().is_some()));
}

#[test]
fn a_failure_from_ic3_beyond_the_bound_waits_for_a_run_that_goes_so_far() {
    let mut bmc = Bmc::new(counter(4)).with_engines([Engine::Ic3]).with_any_counterexample(true);
    for bound in 0..15 {
        let outcome = bmc.run(bound).unwrap();
        assert!(matches!(outcome.verdict(), Verdict::Bounded) && outcome.fails_by().is_none(), "{bound}");
    }
    assert_eq!(bmc.run(15).unwrap().verdict().trace().map(|trace| trace.depth()), Some(15));
}
