//! Certificates in the forms that other tools write: mappings, and ranks for liveness.

use fraig_bmc::Aig;
use fraig_bmc::aig::{Lit, Property, Signal};
use fraig_bmc::certificate::{self, Error, Obligation};
use fraig_bmc::sat::{DefaultBackend, Stop};

use crate::choices::Choices;
use crate::circuits::{self, signal};
use crate::oracle;

fn verify(model: &Aig, witness: &Aig) -> Result<(), Error> {
    certificate::verify_with_liveness(model, witness, &DefaultBackend::default(), &Stop::new())
}

fn verify_text(model: &str, witness: &str) -> Result<(), Error> {
    verify(&Aig::from_bytes(model).unwrap(), &Aig::from_bytes(witness).unwrap())
}

#[test]
fn each_way_to_pair_the_circuits_is_read() {
    // A toggle, and a latch that can only fall, which is bad beside the toggle.
    let model = "aag 4 0 2 0 2 1\n2 3\n4 6\n8\n6 4 2\n8 4 3\n";
    for witness in [
        "aag 3 1 1 0 1 1\n2\n4 6\n4\n6 4 2\ni0 = 2 toggle\nl0 held =4\n",
        "aag 3 1 1 0 1 1\n2\n4 6\n4\n6 4 2\nl0 = 2\nc\nthe comment wins\nMAPPING 2\n4 4\n2 2\n",
        "aag 3 1 1 0 1 1\n2\n4 7 1\n5\n6 5 3\nc\nMAPPING 2\n4 5\n3 2\n",
        "aag 3 0 2 0 1 1\n2 3\n4 6\n4\n6 4 2\nc\nMAPPING 3\n2 4\n",
        // The gates are paired too, and are not listed in order.
        "aag 4 0 2 0 2 1\n2 3\n4 8\n4\n8 4 2\n6 4 3\nc\nMAPPING 4\n2 2\n4 4\n8 6\n6 8\n",
    ] {
        verify_text(model, witness).unwrap_or_else(|error| panic!("{witness}: {error}"));
    }
    verify_text("aag 2 0 2 0 0 1\n2 2\n4 5\n2\n", "aag 1 0 1 0 0 1\n2 2\n2\n").unwrap();
}

#[test]
fn a_mapping_that_would_restrict_the_model_proves_nothing() {
    // Two inputs can differ, unless they are taken for one, or the gate that says so for a constant.
    let model = "aag 3 2 0 0 1 1\n2\n4\n6\n6 2 5\n";
    for mapping in ["2\n2 2\n2 4", "1\n0 6", "1\n0 2"] {
        let result = verify_text(model, &format!("aag 1 1 0 0 0 1\n2\n0\nc\nMAPPING {mapping}\n"));
        assert!(matches!(result, Err(Error::Unsupported(_))), "{mapping}: {result:?}");
    }
}

#[test]
fn each_formula_of_a_rank_is_checked() {
    let failing = |model, witness| match verify_text(model, witness) {
        Err(Error::Fails(formula)) => Some(formula),
        other => other.map(|()| None).unwrap(),
    };
    // A latch falls once, some time, and the justice literal says that it is falling.
    let once = "aag 4 1 1 0 2 0 0 1\n2\n4 6 1\n1\n8\n6 4 2\n8 4 7\n";
    assert_eq!(failing(once, once), None);
    assert_eq!(failing(once, "aag 5 2 1 0 2 0 0 1\n2\n4\n6 8 1\n1\n10\n8 6 2\n10 6 5\nl0 < 4\n"), None);
    assert_eq!(failing(once, "aag 5 2 1 0 2 0 0 1\n2\n4\n6 8 1\n1\n10\n8 6 2\n10 6 5\nc\nINTERVENTION 1\n6 4\n"), None);
    assert_eq!(failing(once, "aag 3 1 1 0 1\n2\n4 6 1\n6 4 2\n"), Some(Obligation::Liveness));
    assert_eq!(failing(once, "aag 3 1 1 0 1 0 0 1\n2\n4 6 1\n1\n4\n6 4 2\n"), Some(Obligation::Decrease));
    // Each of two literals is false in every other step, so both are true again and again.
    let toggle = "aag 1 0 1 0 0 0 0 1\n2 3\n2\n2\n3\n";
    assert_eq!(failing(toggle, toggle), Some(Obligation::Consistent));
    // "The next state differs from this one" holds of each step and back, but is no order.
    let moving = "aag 2 0 1 0 1 0 0 1\n2 3\n1\n0\n4 2 3\n";
    let unordered = "aag 5 1 1 0 3 0 0 1\n2\n4 5\n1\n11\n6 4 2\n8 5 3\n10 7 9\nl0 < 2\n";
    assert_eq!(failing(moving, unordered), Some(Obligation::Closure));
}

/// The model with random invariants, rank literals, interventions and pairs.
fn forged(choices: &mut Choices, model: &Aig) -> Aig {
    let mut witness = model.safety_view(&[]).unwrap();
    let mut pool: Vec<Lit> = (0..witness.num_nodes() as u32).map(|node| Lit::new(node, false)).collect();
    pool.push(witness.input());
    for _ in 0..4 {
        let (a, b) = (signal(choices, &pool), signal(choices, &pool));
        pool.push(witness.and(a, b));
    }
    let like = |choices: &mut Choices, lit| match choices.below(4) {
        0 => signal(choices, &pool),
        1 => Lit::FALSE,
        _ => lit,
    };
    model.safety().iter().for_each(|&bad| _ = witness.add_bad(like(choices, bad)));
    model.fairness().iter().for_each(|&fair| _ = witness.add_fairness(like(choices, fair)));
    for property in model.justice() {
        let extra = choices.one_in(3).then_some(Lit::FALSE);
        witness.add_justice(property.iter().map(|&lit| like(choices, lit)).chain(extra).collect::<Vec<_>>());
    }
    let (is_paired, literals) = (choices.one_in(2), 2 * model.num_nodes());
    for position in 0..witness.latches().len() {
        let own = 2 * (1 + model.inputs().len() + position);
        let pair = if choices.one_in(4) { choices.below(literals) } else { own };
        let symbol = if is_paired { format!("= {pair}") } else { format!("< {}", choices.below(literals)) };
        witness.set_name(Signal::Latch(position), symbol);
    }
    witness
}

#[test]
fn no_forgery_proves_a_failing_circuit() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..1500 {
        let choices = &mut Choices::new(&[], seed);
        let model = circuits::live(choices);
        let fails = |property: Property| oracle::depth(&model.safety_view(&[property]).unwrap()).is_some();
        let is_unsafe = model.properties().any(fails);
        for _ in 0..8 {
            let is_accepted = verify(&model, &forged(choices, &model)).is_ok();
            assert!(!(is_accepted && is_unsafe), "seed {seed}");
            accepted += usize::from(is_accepted);
            refused += usize::from(is_unsafe);
        }
    }
    assert!(accepted > 200 && refused > 2_000, "{accepted} accepted, {refused} refused");
}
