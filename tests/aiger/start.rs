//! Latches that take their first value from an input, as `write_aiger -zinit` writes them.

use fraig_bmc::aig::{Aig, Lit, Reset, Signal};
use fraig_bmc::miter::{Miter, Warning};

use crate::model::depth;
use crate::vcd::miter_waves;

/// A register `l0` that starts from `i0` and then is 0. The output `y` shows it at step 0, or else from step 1 on.
fn design(input: &str, latch: &str, shown_at_first: bool, inverted: bool) -> Aig {
    let mut aig = Aig::new();
    let first = aig.named_input(input);
    let (held, started) = (aig.named_latch(latch, Reset::Zero), aig.latch(Reset::Zero));
    aig.set_next(held, Lit::FALSE);
    aig.set_next(started, Lit::TRUE);
    let value = aig.mux(started, held, first ^ inverted);
    let shown = aig.and(value, started ^ shown_at_first);
    let output = aig.add_output(shown);
    aig.set_name(output, "y");
    aig
}

#[test]
fn the_gates_tie_a_latch_to_its_first_value() {
    for (input, latch) in [("", ""), ("", "r"), ("init:r", ""), ("init:other", "r")] {
        for inverted in [false, true] {
            let leak = Miter::ifc(&design(input, latch, true, inverted), "l0", "y").unwrap();
            assert_eq!(depth(leak.aig()), Some(0), "{input} {latch}");
            let guessed = matches!(leak.report().warnings(), [Warning::GuessedStartInputs { pairs, .. }]
                if pairs[0].1 == Signal::Input(0));
            assert_eq!(guessed, input.is_empty(), "{}", leak.report());

            let waves = miter_waves(leak.aig());
            let name = if latch.is_empty() { "l0" } else { latch };
            let keys = ["left", "right"].map(|copy| waves[&format!("{copy}/{name}")].as_str());
            assert_eq!(keys, if inverted { ["0", "1"] } else { ["1", "0"] });

            let lossy = Miter::partret(&design(input, latch, false, inverted), "l0", None).unwrap();
            assert_eq!(depth(lossy.aig()), Some(1), "{input} {latch}");
        }
    }
}

#[test]
fn a_latch_does_not_take_the_first_value_of_its_namesake() {
    let mut aig = design("init:r", "r", true, false);
    let namesake = aig.named_latch("r", Reset::Zero);
    aig.add_output(namesake);
    assert_eq!(depth(Miter::ifc(&aig, "l2", "o1").unwrap().aig()), Some(0));
    assert_eq!(depth(Miter::ifc(&aig, "l2", "y").unwrap().aig()), None);
}

#[test]
fn a_first_value_that_nothing_sees_gets_a_warning() {
    let with_port = design("seed", "r", true, false);
    let mut with_shared_input = design("", "r", true, false);
    with_shared_input.add_output(with_shared_input.inputs()[0]);
    for aig in [with_port, with_shared_input] {
        let leak = Miter::ifc(&aig, "r", "y").unwrap();
        assert_eq!(depth(leak.aig()), None);
        assert!(matches!(leak.report().warnings(), [Warning::MaskedSecrets { names, .. }] if names == &["r"]));
        let lossy = Miter::partret(&aig, "r", None).unwrap();
        assert!(matches!(lossy.report().warnings(), [Warning::MaskedResets { names, .. }] if names == &["r"]));
        assert_eq!(Miter::ifc(&aig, "r", "r").unwrap().report().warnings(), []);
    }
}

#[test]
fn a_gate_that_drives_nothing_does_not_read_a_secret() {
    let aig = Aig::from_bytes("aag 3 2 0 1 1\n2\n4\n2\n6 4 2\ni0 a\ni1 key\no0 y\n").unwrap();
    assert!(matches!(Miter::ifc(&aig, "key", "y").unwrap().report().warnings(), [Warning::UnreadSecrets { .. }]));
}
