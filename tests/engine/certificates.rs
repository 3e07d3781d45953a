//! Proofs have certificates, and `verify` turns down what is no proof.

use std::time::Instant;

use fraig_bmc::aig::{Lit, Reset};
use fraig_bmc::certificate::{self, Error, Obligation};
use fraig_bmc::sat::{self, Answer, AnyBackend, DefaultBackend, Limits, Stop};
use fraig_bmc::sweep::Options;
use fraig_bmc::{Aig, Bmc, Engine, Halt, Reduction, SatBackend, StopReason, Verdict};

use crate::case::{Fuse, Meddler};
use crate::choices::Choices;
use crate::circuits::signal;
use crate::timers::{delayed, from_step};
use crate::{circuits, oracle};

fn verify(model: &Aig, witness: &Aig) -> Result<(), Error> {
    certificate::verify(model, witness, &DefaultBackend::default(), &Stop::new())
}

fn parse(text: &str) -> Aig {
    Aig::from_bytes(text).unwrap()
}

#[test]
fn each_formula_is_checked() {
    // Two latches swap their values, and the first is never 1.
    let model = parse("aag 2 0 2 0 0 1\n2 4\n4 2\n2\n");
    let failing = |text| match verify(&model, &parse(text)) {
        Err(Error::Fails(formula)) => Some(formula),
        other => other.map(|()| None).unwrap(),
    };
    assert_eq!(failing("aag 3 0 2 0 1 1\n2 4\n4 2\n7\n6 3 5\n"), None);
    assert_eq!(failing("aag 3 0 2 0 1 1\n2 4\n4 2 1\n7\n6 3 5\n"), Some(Obligation::Reset));
    assert_eq!(failing("aag 2 0 2 0 0 1\n2 0\n4 2\n2\n"), Some(Obligation::Transition));
    assert_eq!(failing("aag 2 0 2 0 0 1\n2 4\n4 2\n0\n"), Some(Obligation::Safety));
    assert_eq!(failing("aag 2 0 2 0 0 1\n2 4\n4 2\n1\n"), Some(Obligation::Base));
    assert_eq!(failing("aag 2 0 2 0 0 1\n2 4\n4 2\n2\n"), Some(Obligation::Step));
    // A constraint of its own would let a certificate assume the property.
    assert_eq!(failing("aag 2 0 2 0 0 1 1\n2 4\n4 2\n2\n3\n"), Some(Obligation::Transition));
    assert!(matches!(verify(&model, &parse("aag 1 0 1 0 0 1\n2 2\n2\n")), Err(Error::Mismatch(_))));
}

#[test]
fn symbols_say_which_latches_are_shared() {
    let model = parse("aag 2 0 2 0 0 1\n2 3\n4 4\n4\n");
    verify(&model, &parse("aag 1 0 1 0 0 1\n2 2\n2\nl0 = 4\n")).unwrap();
    assert!(matches!(verify(&model, &parse("aag 1 0 1 0 0 1\n2 2\n2\nl0 = 2\n")), Err(Error::Fails(_))));
    assert!(matches!(verify(&model, &parse("aag 1 0 1 0 0 1\n2 2\n2\nl0 = 8\n")), Err(Error::Mismatch(_))));
}

#[test]
fn a_certificate_does_not_survive_a_bug_in_both_circuits() {
    let mut rejected = 0;
    for seed in 0..400 {
        let choices = &mut Choices::new(&[], seed);
        let mut model = circuits::miter(choices);
        let mut bmc = Bmc::new(model.clone());
        if !matches!(bmc.run(10).unwrap().verdict(), Verdict::Proved) {
            continue;
        }
        let (mut witness, at) = (bmc.certificate().unwrap(), choices.below(model.latches().len()));
        let (flip_next, reset) = (choices.one_in(2), choices.pick(&[Reset::Free, Reset::One]));
        for aig in [&mut model, &mut witness] {
            let latch = aig.latches()[at];
            if flip_next { aig.set_next(latch.lit(), !latch.next()) } else { aig.set_reset(latch.lit(), reset) }
        }
        if oracle::depth(&model).is_some() {
            assert!(matches!(verify(&model, &witness), Err(Error::Fails(_))), "seed {seed}");
            rejected += 1;
        }
    }
    assert!(rejected > 20);
}

#[test]
fn a_proof_under_constraints_that_run_out_says_so() {
    let mut aig = Aig::new();
    let (first, second, input) = (aig.latch(Reset::Zero), aig.latch(Reset::Zero), aig.input());
    let bad = aig.and(second, input);
    aig.set_next(first, Lit::TRUE);
    aig.set_next(second, first);
    aig.add_constraint(!second);
    aig.add_bad(bad);
    let outcome = Bmc::new(aig).run(50).unwrap();
    assert!(matches!((outcome.verdict(), outcome.vacuous_from()), (Verdict::Proved, Some(2))));
}

/// Equalities, some of them under a guard, that hold on a few chosen values of the inputs.
fn equalities(aig: &mut Aig, choices: &mut Choices, pool: &[Lit], guards: &[Lit], points: &[u128]) -> Vec<Lit> {
    let mut found = Vec::new();
    for _ in 0..choices.pick(&[3, 30, 200]) {
        let [a, b] = [(); 2].map(|()| signal(choices, pool));
        let claim = if choices.one_in(8) { aig.or(a, b) } else { !aig.xor(a, b) };
        let guard = choices.pick(guards);
        let claim = aig.or(!guard, claim);
        if points.iter().all(|&point| oracle::Values::new(aig, 0, point).get(claim)) {
            found.push(claim);
        }
    }
    found
}

#[test]
fn an_implication_is_accepted_exactly_if_it_is_valid() {
    cov_mark::check!(certificate_checked_by_cases);
    let mut accepted = 0;
    for seed in 0..1_500 {
        let (choices, mut aig) = (&mut Choices::new(&[], seed), Aig::new());
        let mut pool: Vec<Lit> = (0..6).map(|_| aig.input()).collect();
        for _ in 0..choices.below(25) {
            let [a, b] = [(); 2].map(|()| signal(choices, &pool));
            pool.push(if choices.one_in(4) { aig.xor(a, b) } else { aig.and(a, b) });
        }
        let guard = choices.pick(&pool) ^ choices.one_in(2);
        let guards = if choices.one_in(2) { vec![Lit::TRUE, guard, pool[0]] } else { vec![guard, guard, !guard] };
        let points: Vec<u128> = (0..choices.below(5)).map(|_| choices.below(64) as u128).collect();
        let [given, then] = [(); 2].map(|()| equalities(&mut aig, choices, &pool, &guards, &points));
        given.into_iter().for_each(|lit| _ = aig.add_constraint(lit));

        // A certificate that claims nothing leaves the safety formula to say that the constraints imply the property.
        let (mut model, mut witness) = (aig.clone(), aig);
        let good = model.and_all(then);
        model.add_bad(!good);
        witness.add_bad(Lit::FALSE);
        match verify(&model, &witness) {
            Ok(()) => accepted += 1,
            other => assert!(matches!(other, Err(Error::Fails(Obligation::Safety))), "seed {seed}"),
        }
        assert_eq!(verify(&model, &witness).is_ok(), oracle::depth(&model).is_none(), "seed {seed}");
    }
    assert!((300..1_200).contains(&accepted), "{accepted}");
}

/// The constraints end at `step`, and the property would fail in the step after.
fn dead_end(step: usize, needs_inputs: bool) -> Aig {
    let mut aig = Aig::new();
    let (input, mut is_over) = (aig.input(), from_step(&mut aig, step));
    let is_late = delayed(&mut aig, is_over, 1);
    if needs_inputs {
        let was_input = delayed(&mut aig, input, 1);
        let [with, without] = [was_input, !was_input].map(|lit| aig.and(is_over, lit));
        is_over = aig.or(with, without);
    }
    // No induction sees that this counter is the other's twin, as it counts down.
    let mut borrow = Lit::TRUE;
    for at in 0..usize::BITS - step.leading_zeros() + 1 {
        let bit = aig.latch(if (step + 1) >> at & 1 == 1 { Reset::One } else { Reset::Zero });
        let difference = aig.xor(bit, borrow);
        aig.set_next(bit, difference);
        borrow = aig.and(!bit, borrow);
    }
    let bad = aig.or(borrow, is_late);
    aig.add_bad(bad);
    aig.add_constraint(!is_over);
    aig
}

#[test]
fn the_certificate_of_a_dead_end_is_linear_in_its_step() {
    for needs_inputs in [false, true] {
        let [short, long] = [130, 250].map(|step| {
            let mut bmc = Bmc::new(dead_end(step, needs_inputs)).with_certify(true);
            let outcome = bmc.run(10 * step).unwrap();
            assert!(outcome.is_certified());
            assert_eq!((outcome.vacuous_from(), outcome.stats().induction_depth), (Some(step), Some(step + 1)));
            bmc.certificate().unwrap().num_nodes()
        });
        assert!(long <= 2 * short && (needs_inputs || long < 1_000), "{short} and {long} nodes");
    }
}

#[test]
fn a_dead_end_that_an_earlier_run_found_is_a_proof_once_it_is_reached() {
    let mut aig = dead_end(250, false);
    aig.add_bad(Lit::FALSE);
    let mut bmc = Bmc::new(aig).with_each_property(true);
    let early = bmc.run(5).unwrap();
    assert!(matches!((early.verdict(), early.vacuous_from()), (Verdict::Bounded, Some(250))));
    assert!(matches!(bmc.run(300).unwrap().verdict(), Verdict::Proved));
}

#[test]
fn a_large_certificate_heeds_the_limits_and_the_proof_stands() {
    let mut bmc = Bmc::new(dead_end(3_000, true));
    let outcome = bmc.run(30_000).unwrap();
    assert!(matches!(outcome.verdict(), Verdict::Proved));
    let memory = outcome.stats().memory + (1 << 20);

    let bmc = bmc.with_deadline(Instant::now());
    assert!(matches!(bmc.try_certificate(), Err(fraig_bmc::Error::Unfinished(Halt::Stopped))));
    let bmc = bmc.with_deadline(None).with_memory_limit(memory);
    assert!(matches!(bmc.try_certificate(), Err(fraig_bmc::Error::Unfinished(Halt::Memory))));
    let bmc = bmc.with_memory_limit(None);
    assert!(bmc.try_certificate().unwrap().is_some());

    let outcome = bmc.with_certify(true).with_memory_limit(memory).run(30_000).unwrap();
    assert!(matches!(outcome.verdict(), Verdict::Unknown(StopReason::Memory)));
    assert_eq!((outcome.frames() >= 3_000, outcome.is_certified()), (true, false));
}

/// Two latches that stay equal, by a step that only a solver can check.
fn twin_latches() -> Aig {
    let mut aig = Aig::new();
    let ([a, b], input) = ([(); 2].map(|()| aig.latch(Reset::Zero)), aig.input());
    let (either, both) = (aig.or(b, input), aig.and(b, input));
    let (next_a, next_b) = (aig.xor(a, input), aig.and(either, !both));
    aig.set_next(a, next_a);
    aig.set_next(b, next_b);
    let differ = aig.xor(a, b);
    aig.add_bad(differ);
    aig
}

#[test]
fn a_check_that_a_limit_cut_short_is_made_by_a_later_run() {
    for is_required in [false, true] {
        // Only the checker calls this solver.
        let fuse = Fuse::default();
        let solver = Meddler { inner: AnyBackend::default(), fuse: fuse.clone(), stingy: false };
        let bmc = Bmc::with_solver(twin_latches(), solver).with_sweep_solver(DefaultBackend::default());
        let bmc = bmc.with_engines([Engine::Ic3]).with_each_property(true).with_cancel_handle(fuse.cancel.clone());
        let mut bmc = bmc.with_certify(is_required).with_certify_if_possible(true);
        fuse.light(Some(0));
        let cancelled = bmc.run(usize::MAX).unwrap();
        fuse.light(None);
        let mut bmc = bmc.with_memory_limit(1);
        for cut in [cancelled, bmc.run(usize::MAX).unwrap()] {
            assert_eq!(matches!(cut.verdict(), Verdict::Proved), !is_required);
            assert!(!cut.is_certified() && !cut.properties()[0].is_certified());
        }
        let outcome = bmc.with_memory_limit(None).run(usize::MAX).unwrap();
        assert!(outcome.is_certified() && outcome.properties()[0].is_certified());
        assert_eq!(outcome.stats().certificate_checks, 3);
    }
}

/// Spends the whole budget of every call, and answers none.
#[derive(Default)]
struct Plodder {
    conflicts: u64,
}

impl SatBackend for Plodder {
    fn name(&self) -> &str {
        "plodder"
    }

    fn fresh(&self) -> Result<Self, sat::Error> {
        Ok(Plodder::default())
    }

    fn add_clause(&mut self, _: &[sat::Lit]) -> Result<(), sat::Error> {
        Ok(())
    }

    fn solve(&mut self, _: &[sat::Lit], limits: &Limits) -> Result<Answer, sat::Error> {
        let budget = limits.conflicts().filter(|&budget| budget < 10_000_000);
        self.conflicts += budget.expect("this call would never end");
        Ok(Answer::Unknown)
    }

    fn conflicts(&self) -> Option<u64> {
        Some(self.conflicts)
    }
}

#[test]
fn a_check_that_is_only_tried_has_a_budget_and_is_not_repeated_in_vain() {
    let bmc = Bmc::with_solver(twin_latches(), Plodder::default()).with_sweep_solver(DefaultBackend::default());
    let mut bmc = bmc.with_engines([Engine::Ic3]).with_certify_if_possible(true);
    for _ in 0..2 {
        let outcome = bmc.run(usize::MAX).unwrap();
        assert!(matches!(outcome.verdict(), Verdict::Proved) && !outcome.is_certified());
        assert_eq!(outcome.stats().certificate_checks, 1);
    }
}

#[test]
fn a_proof_says_how_far_the_constraints_can_be_met() {
    let outcome_under = |constraint: fn(&mut Aig) -> Lit| {
        let mut aig = twin_latches();
        let constraint = constraint(&mut aig);
        aig.add_constraint(constraint);
        let outcome = Bmc::new(aig).run(usize::MAX).unwrap();
        assert!(matches!(outcome.verdict(), Verdict::Proved) && outcome.frames() < 100);
        outcome
    };
    let far = outcome_under(|aig| !from_step(aig, 1_000_000));
    assert_eq!((far.feasible_frames(), far.vacuous_from(), far.is_always_feasible()), (1_024, None, false));
    let near = outcome_under(|aig| !from_step(aig, 100));
    assert_eq!((near.feasible_frames(), near.vacuous_from(), near.is_always_feasible()), (100, Some(100), false));

    assert!(outcome_under(|_| Lit::TRUE).is_always_feasible());
    assert!(outcome_under(Aig::input).is_always_feasible());
    let never_twice = outcome_under(|aig| {
        let input = aig.input();
        let before = delayed(aig, input, 1);
        !aig.and(input, before)
    });
    assert!(never_twice.is_always_feasible());
}

/// Calls everything unsatisfiable.
struct Liar;

impl SatBackend for Liar {
    fn name(&self) -> &str {
        "liar"
    }

    fn fresh(&self) -> Result<Self, sat::Error> {
        Ok(Liar)
    }

    fn add_clause(&mut self, _: &[sat::Lit]) -> Result<(), sat::Error> {
        Ok(())
    }

    fn solve(&mut self, _: &[sat::Lit], _: &Limits) -> Result<Answer, sat::Error> {
        Ok(Answer::Unsat)
    }
}

#[test]
fn a_false_proof_is_an_error_when_it_is_certified() {
    let mut false_proofs = 0;
    for seed in 0..600 {
        let aig = circuits::miter(&mut Choices::new(&[], seed));
        if oracle::depth(&aig).is_none() {
            continue;
        }
        let [unchecked, certified, tried] = [(false, false), (true, false), (false, true)].map(|(must, may)| {
            let bmc = Bmc::new(aig.clone()).with_sweep_solver(Liar).with_reduction(Reduction::Structural);
            let bmc = bmc.with_sweep_options(Options::new().with_stress(seed));
            bmc.with_certify(must).with_certify_if_possible(may).run(30)
        });
        if unchecked.is_ok_and(|outcome| matches!(outcome.verdict(), Verdict::Proved)) {
            assert!(matches!(certified, Err(fraig_bmc::Error::Inconsistent(_))), "seed {seed}");
            assert!(matches!(tried, Err(fraig_bmc::Error::Inconsistent(_))), "seed {seed}");
            false_proofs += 1;
        }
    }
    assert!(false_proofs > 0);
}
