//! `verify` turns down what is no proof.

use fraig_bmc::aig::{Lit, Reset};
use fraig_bmc::certificate::{self, Error, Obligation};
use fraig_bmc::sat::{DefaultBackend, Stop};
use fraig_bmc::{Aig, Bmc, Verdict};

use crate::choices::Choices;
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
