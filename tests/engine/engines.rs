//! Choosing the engines, and what a run says of them.

use fraig_bmc::aig::{Lit, Reset};
use fraig_bmc::{Aig, Bmc, Engine, Error, Outcome};

use crate::small::{add_stuck_latch, counter, pigeons_fit};
use crate::timers::delayed;

fn safe() -> Aig {
    let mut aig = Aig::new();
    add_stuck_latch(&mut aig);
    aig
}

fn said(outcome: &Outcome) -> (String, Option<Engine>, Vec<Engine>) {
    (outcome.verdict().to_string(), outcome.engine(), outcome.efforts().iter().map(|effort| effort.engine).collect())
}

#[test]
fn only_the_chosen_engines_run() {
    use Engine::{Bmc as Bounded, Ic3, Induction, Simulation};
    let run = |aig: Aig, engines: &[Engine]| said(&Bmc::new(aig).with_engines(engines.to_vec()).run(20).unwrap());
    assert_eq!(
        run(safe(), Engine::CHOICES),
        ("proved".into(), Some(Induction), vec![Bounded, Ic3, Induction, Simulation])
    );
    assert_eq!(run(safe(), &[Bounded]), ("bounded".into(), Some(Bounded), vec![Bounded]));
    assert_eq!(run(safe(), &[Induction]), ("proved".into(), Some(Induction), vec![Induction]));
    assert_eq!(run(safe(), &[Ic3]), ("proved".into(), Some(Ic3), vec![Ic3]));
    assert_eq!(run(counter(3), &[Ic3]), ("unsafe".into(), Some(Ic3), vec![Ic3]));
    assert_eq!(run(counter(3), &[Bounded, Induction]), ("unsafe".into(), Some(Bounded), vec![Bounded, Induction]));
    assert_eq!(run(counter(3), &[Simulation]), ("unsafe".into(), Some(Simulation), vec![Simulation]));
}

#[test]
fn induction_alone_reaches_a_bound_and_a_failure_beyond_its_depth() {
    let mut bmc = Bmc::new(counter(7)).with_engines([Engine::Induction]);
    assert_eq!(bmc.run(70).unwrap().verdict().to_string(), "bounded");
    assert_eq!(bmc.run(200).unwrap().verdict().trace().map(|trace| trace.depth()), Some(127));
}

#[test]
fn a_run_without_an_engine_is_an_error() {
    let with = |engines: &[Engine]| Bmc::new(safe()).with_engines(engines.to_vec());
    for mut bmc in [with(&[]), with(&[Engine::Constraints]), with(&[Engine::Induction]).with_induction(false)] {
        assert!(matches!(bmc.run(5), Err(Error::NoEngine)));
    }
}

#[test]
fn a_dead_end_is_a_proof_only_where_proofs_are_sought() {
    let mut aig = counter(3);
    let started = aig.latch(Reset::Zero);
    aig.set_next(started, Lit::TRUE);
    aig.add_constraint(!started);
    assert_eq!(Bmc::new(aig.clone()).run(20).unwrap().verdict().to_string(), "proved");
    let outcome = Bmc::new(aig).with_engines([Engine::Bmc]).run(20).unwrap();
    assert_eq!(said(&outcome), ("bounded".into(), Some(Engine::Bmc), vec![Engine::Bmc, Engine::Constraints]));
    assert_eq!(outcome.vacuous_from(), Some(1));
}

/// The first run finds the dead end, behind its proof. In the second, one property gets there while another lags.
#[test]
fn a_dead_end_does_not_prove_a_property_that_lags_behind_it() {
    let mut aig = safe();
    let [fails, ends, never] = [8, 10, 12].map(|steps| delayed(&mut aig, Lit::TRUE, steps));
    let hard = pigeons_fit(&mut aig, 6);
    let slow = aig.or(hard, fails);
    aig.add_bad(never);
    aig.add_bad(slow);
    aig.add_constraint(!ends);
    let mut bmc = Bmc::new(aig).with_engines([Engine::Bmc, Engine::Induction]).with_each_property(true);
    assert_eq!(bmc.run(1).unwrap().vacuous_from(), Some(10));
    let verdicts: Vec<_> = bmc.run(20).unwrap().properties().iter().map(|own| own.verdict().to_string()).collect();
    assert_eq!(verdicts, ["proved", "proved", "unsafe"]);
}

#[test]
fn each_property_names_its_engine_and_the_efforts_add_up() {
    let mut aig = counter(3);
    add_stuck_latch(&mut aig);
    let outcome =
        Bmc::new(aig).with_engines([Engine::Bmc, Engine::Induction]).with_each_property(true).run(20).unwrap();
    let engines: Vec<_> = outcome.properties().iter().map(|own| own.engine()).collect();
    assert_eq!(engines, [Some(Engine::Bmc), Some(Engine::Induction)]);
    assert!(outcome.efforts().iter().all(|effort| effort.work > 0));
    assert_eq!(outcome.efforts().iter().map(|effort| effort.sat_calls).sum::<u64>(), outcome.stats().sat_calls);
}

#[test]
fn an_engine_is_known_by_its_name() {
    for &engine in Engine::CHOICES {
        assert_eq!(engine.to_string().parse(), Ok(engine));
    }
    let error = "pdr".parse::<Engine>().unwrap_err();
    assert_eq!(error.to_string(), "there is no engine \"pdr\": choose from bmc, induction, ic3, simulation");
}
