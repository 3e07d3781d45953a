//! A name in a question means the whole word that has it.

use fraig_bmc::miter::{Error, Miter, Options, Role, Warning};
use fraig_bmc::{Aig, Design};

use crate::model::depth;

/// As Yosys writes `wire [1:0] mixed = {key, r_a}`, and a register `r_b` with an asynchronous reset.
const WIRES: &str = "1 sort bitvec 1\n2 sort bitvec 2\n3 input 1 key\n4 input 1 rst\n5 zero 1\n\
    6 state 1 r_a\n7 init 1 6 5\n8 next 1 6 6\n9 concat 2 3 6\n10 uext 2 9 0 mixed\n\
    11 state 1\n12 init 1 11 5\n13 ite 1 4 5 11\n14 uext 1 13 0 r_b\n15 next 1 11 -4\n\
    16 and 1 13 3\n17 output 16 out\n";

fn design(text: &str) -> Design {
    Aig::from_bytes(text).unwrap().into()
}

#[test]
fn a_wire_that_is_partly_a_register_keeps_all_its_bits() {
    let (design, options) = (design(WIRES), Options::new());
    let observed = Miter::ifc_with(&design, "key", "mixed", &options).unwrap();
    assert_eq!(depth(observed.aig()), Some(0));
    let in_a_condition =
        Miter::ifc_with(&design, "key", "out", &options.clone().with_assumption("mixed != 0 | !key")).unwrap();
    assert_eq!(depth(in_a_condition.aig()), Some(1));
    assert!(matches!(Miter::partret_with(&design, "mixed", None, &options), Err(Error::PartialNet { .. })));
}

#[test]
fn a_register_with_an_asynchronous_reset_answers_to_its_wire() {
    let (design, options) = (design(WIRES), Options::new());
    let lossy = Miter::partret_with(&design, "r_*", None, &options).unwrap();
    assert_eq!((lossy.report().names(Role::Lost).len(), depth(lossy.aig())), (2, Some(1)));
    assert_eq!(depth(Miter::ifc_with(&design, "rst", "r_*", &options).unwrap().aig()), Some(1));
}

#[test]
fn a_secret_state_without_next_is_secret_in_every_step() {
    let text = "1 sort bitvec 1\n2 zero 1\n3 state 1 key\n4 init 1 3 2\n5 state 1\n6 init 1 5 2\n7 next 1 5 -2\n8 and 1 3 5\n9 output 8 out\n";
    assert_eq!(depth(Miter::ifc_with(&design(text), "key", "out", &Options::new()).unwrap().aig()), Some(1));
}

#[test]
fn an_index_gets_a_warning() {
    let miter = Miter::ifc_with(&design(WIRES), "key", "mixed[0]", &Options::new()).unwrap();
    assert!(miter.report().warnings().iter().any(|warning| matches!(warning, Warning::CountedFromZero { .. })));
    assert_eq!(depth(miter.aig()), None);
}

#[test]
fn a_glob_takes_the_registers_in_a_wider_wire_or_is_refused() {
    let text = WIRES.replace("14 uext 1 13 0 r_b\n", "14 concat 2 13 6 both\n");
    let lossy = Miter::partret_with(&design(&text), "bot*", None, &Options::new()).unwrap();
    assert_eq!((lossy.report().names(Role::Lost).len(), depth(lossy.aig())), (2, Some(1)));

    let with_set = text.replace("13 ite 1 4 5 11", "13 ite 1 4 3 11");
    let refusal = Miter::partret_with(&design(&with_set), "bot*", None, &Options::new()).unwrap_err();
    assert!(matches!(refusal, Error::PartialNet { others, .. } if others == ["both[1]"]));
}

#[test]
fn a_wider_wire_of_the_same_name_does_not_excuse_a_difference() {
    let register = "1 sort bitvec 1\n2 sort bitvec 2\n3 input 1 rst\n4 input 1 en\n5 state 1\n6 ite 1 4 4 5\n7 ite 1 3 5 6\n8 next 1 5 7\n";
    let golden = design(&format!("{register}9 uext 1 5 0 a\n10 output 5 out\n"));
    let revised = design(&format!("{register}9 concat 2 3 4 a\n10 one 1\n11 output 10 out\n"));
    let miter = Miter::sec_with(&golden, &revised, &Options::new().with_reset("rst")).unwrap();
    assert_eq!(depth(miter.aig()), Some(1));
}

#[test]
fn a_reset_does_not_put_off_an_initial_assertion() {
    let text =
        "1 sort bitvec 1\n2 input 1 rst\n3 zero 1\n4 state 1\n5 init 1 4 -3\n6 next 1 4 3\n7 and 1 4 2\n8 bad 7\n";
    let miter = Miter::check(&design(text), &Options::new().with_reset("rst")).unwrap();
    let outcome = fraig_bmc::trace::Trace::read_witness(&miter.into_aig().into(), "sat\nb0\n@0\n0 1\n.\n".as_bytes());
    assert_eq!(outcome.unwrap()[0].depth(), 0);
}
