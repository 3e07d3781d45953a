//! Building circuits in code.

use fraig_bmc::aig::{Aig, ErrorKind, Lit, Property, Reset, Signal};

use crate::model::Step;

/// Gets the circuit, an input and a latch.
type Misuse<'a> = &'a dyn Fn(&mut Aig, Lit, Lit);

#[test]
fn gates_compute_their_functions_on_all_kinds_of_operand() {
    let mut aig = Aig::new();
    let leaves = [Lit::FALSE, aig.input(), aig.input(), aig.input()];
    let lits: Vec<Lit> = leaves.into_iter().flat_map(|lit| [lit, !lit]).collect();
    for [a, b, c] in (0..512).map(|n| [lits[n % 8], lits[n / 8 % 8], lits[n / 64]]) {
        let built = [
            aig.and(a, b),
            aig.or(a, b),
            aig.xor(a, b),
            aig.mux(a, b, c),
            aig.and_all([a, b, c]),
            aig.or_all([a, b, c]),
        ];
        for inputs in 0..8 {
            let step = Step::new(&aig, 0, inputs);
            let [a, b, c] = [a, b, c].map(|lit| step.get(lit));
            assert_eq!(
                built.map(|lit| step.get(lit)),
                [a & b, a | b, a ^ b, if a { b } else { c }, a & b & c, a | b | c]
            );
        }
    }
    assert_eq!((aig.and_all([]), aig.or_all([])), (Lit::TRUE, Lit::FALSE));
}

#[test]
fn equal_gates_are_shared() {
    let mut aig = Aig::new();
    let (a, b) = (aig.input(), aig.input());
    assert_eq!(aig.xor(a, b), !aig.xor(!b, a));
    assert_eq!(aig.and(a, !b), aig.and(!b, a));
    assert_eq!(aig.num_gates(), 3);
}

#[test]
fn misuse_is_reported_later() {
    let foreign = Lit::new(u32::MAX, true);
    let misuses: [Misuse<'_>; 9] = [
        &|aig, _, _| _ = aig.and(Lit::FALSE, foreign),
        &|aig, input, _| _ = aig.xor(input, foreign),
        &|aig, input, _| _ = aig.mux(foreign, input, input),
        &|aig, _, _| _ = aig.or_all([foreign]),
        &|aig, _, _| _ = aig.add_justice([foreign]),
        &|aig, _, _| _ = aig.latch(Reset::Function(Lit::new(3, false))),
        &|aig, input, latch| aig.set_next(input, latch),
        &|aig, input, latch| aig.set_next(!latch, input),
        &|aig, _, _| aig.set_name(Signal::Output(0), "ghost"),
    ];
    for misuse in misuses {
        let mut aig = Aig::new();
        let (input, latch) = (aig.input(), aig.latch(Reset::Zero));
        misuse(&mut aig, input, latch);
        assert!(matches!(aig.validate().unwrap_err().kind(), ErrorKind::Misuse(_)));
        assert!(aig.write_binary(Vec::new()).is_err());
    }
}

#[test]
fn a_cycle_of_resets_is_refused() {
    let mut aig = Aig::new();
    let (input, first) = (aig.input(), aig.latch(Reset::Zero));
    let gate = aig.and(input, first);
    let second = aig.latch(Reset::Function(gate));
    aig.validate().unwrap();
    aig.set_reset(first, Reset::Function(second));
    assert!(matches!(aig.validate().unwrap_err().kind(), ErrorKind::ResetCycle(_)));
}

#[test]
fn the_cone_follows_next_states_and_resets() {
    let mut aig = Aig::new();
    let [next, reset, _unused] = [(); 3].map(|()| aig.input());
    let latch = aig.latch(Reset::Function(reset));
    aig.set_next(latch, next);
    assert_eq!(aig.cone([latch, Lit::new(99, false)]).iter_ones().collect::<Vec<_>>(), [1, 2, 4]);
}

#[test]
fn outputs_are_properties_only_when_there_are_no_others() {
    let mut aig = Aig::from_bytes("aag 1 1 0 1 0\n2\n2\no0 alarm\n").unwrap();
    assert_eq!((aig.safety().len(), aig.name(Property::Bad(0))), (1, Some("alarm")));
    aig.add_justice([]);
    assert_eq!(aig.properties().collect::<Vec<_>>(), [Property::Justice(0)]);
}

#[test]
fn properties_are_written_as_in_witnesses() {
    assert_eq!("j12".parse::<Property>().unwrap().to_string(), "j12");
    for wrong in ["", "b", "o0", "b+1", "b1 ", "é1", "b99999999999999999999999"] {
        assert!(wrong.parse::<Property>().is_err(), "{wrong}");
    }
}
