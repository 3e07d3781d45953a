//! What a miter says about its question, and the questions that it refuses.

use fraig_bmc::aig::{Aig, Signal};
use fraig_bmc::miter::{Error, Miter, Role, Warning};

use crate::model::{TIMER, depth};
use crate::names::timer_without_symbols;

fn read(text: &str) -> Aig {
    Aig::from_bytes(text).unwrap()
}

fn sec(golden: &str, revised: &str) -> Result<Miter, Error> {
    Miter::sec(&read(golden), &read(revised))
}

fn warnings(miter: Result<Miter, Error>) -> Vec<String> {
    miter.unwrap().report().warnings().iter().map(Warning::to_string).collect()
}

/// An assertion and a register, with the output that `write_aiger -O` adds.
const STAND_IN: &str = "aag 2 1 1 1 0 1\n2\n4 2\n0\n4\ni0 a\nl0 r\n";
const WIRE: &str = "aag 1 1 0 1 0\n2\n2\ni0 a\no0 y\n";

#[test]
fn a_stand_in_is_no_output() {
    let stand_in = |miter| match miter {
        Err(Error::NoOutputs { stand_in, .. }) => stand_in,
        other => panic!("{other:?}"),
    };
    let output = Some(Signal::Output(0));
    assert_eq!(stand_in(sec(STAND_IN, STAND_IN)), output);
    assert_eq!(stand_in(sec(STAND_IN, "aag 1 1 0 0 0\n2\ni0 a\n")), output);
    assert_eq!(stand_in(sec("aag 1 1 0 0 0 1\n2\n2\ni0 a\n", STAND_IN)), output);
    assert_eq!(stand_in(Miter::ifc(&read(STAND_IN), "a", "o0")), output);
    assert_eq!(stand_in(Miter::partret(&read(STAND_IN), "r", None)), output);

    let no_assertion = "aag 1 1 0 0 0 1\n2\n0\ni0 a\n";
    assert_eq!(stand_in(sec(no_assertion, no_assertion)), Some(Signal::Bad(0)));
    assert_eq!(Miter::ifc(&read(STAND_IN), "a", "o0,r").unwrap().report().names(Role::Observed), ["r"]);
}

#[test]
fn a_real_output_may_be_constant() {
    let zero = "aag 1 1 0 1 0\n2\n0\ni0 a\n";
    let named_zero = &format!("{zero}o0 y\n");
    let two_zeros = "aag 1 1 0 2 0\n2\n0\n0\n";
    for (golden, revised, expected) in [
        (named_zero.as_str(), named_zero.as_str(), None),
        (zero, named_zero, None),
        (two_zeros, two_zeros, None),
        (zero, WIRE, Some(0)),
        (WIRE, zero, Some(0)),
        (zero, "aag 1 1 0 1 0\n2\n1\n", Some(0)),
    ] {
        assert_eq!(depth(sec(golden, revised).unwrap().aig()), expected, "{golden} against {revised}");
    }
    assert_eq!(depth(Miter::ifc(&read(named_zero), "a", "y").unwrap().aig()), None);
}

#[test]
fn a_report_lists_what_was_selected() {
    let timer = read(TIMER);
    let show = |miter: Result<Miter, Error>| miter.unwrap().report().to_string();
    assert_eq!(show(Miter::sec(&timer, &timer)), "compared: alarm, shown[1:0]\nequal at the start: limit[1:0]");
    assert_eq!(show(Miter::ifc(&timer, "limit,mask[1]", "shown")), "secret: mask[1], limit[1:0]\nobserved: shown[1:0]");
    assert_eq!(
        show(Miter::partret(&timer, "ticks.count", Some("alarm"))),
        "lost in sleep: ticks.count[1:0]\nstandby: alarm\ncompared: alarm, shown[1:0]"
    );
}

#[test]
fn a_design_equals_itself_without_symbols() {
    let (named, nameless) = (read(TIMER), timer_without_symbols());
    for miter in [Miter::sec(&named, &nameless).unwrap(), Miter::sec(&nameless, &named).unwrap()] {
        assert_eq!(depth(miter.aig()), None);
        assert_eq!(miter.report().names(Role::StartsEqual), ["limit[0]", "limit[1]"]);
        assert!(matches!(miter.report().warnings(), [Warning::GuessedPairs { pairs, .. }] if pairs.len() == 9));
    }
}

#[test]
fn pairs_by_position_are_guesses() {
    let guess = |pairs| [format!("paired by position, which is a guess: {pairs}")];
    let with = |symbols: &str| format!("aag 4 2 2 1 0\n2\n4\n6 6 6\n8 8 8\n2\no0 y\n{symbols}");
    let guesses = |symbols| warnings(sec(&with(symbols), &with(symbols)));
    assert_eq!(guesses("i0 a\nl0 p\nl1 q\n"), guess("i1 with i1"));
    assert_eq!(guesses("i0 a\ni1 a\nl0 p\nl1 q\n"), guess("a with a, a with a"));
    assert_eq!(guesses("i0 a\ni1 b\nl0 p\n"), guess("l1 with l1"));
    assert_eq!(guesses("i0 a\ni1 b\nl0 p\nl1 p\n"), guess("p with p, p with p"));
}

#[test]
fn values_without_a_partner_stay_free() {
    let golden = "aag 3 2 1 1 0\n2\n4\n6 6 6\n4\ni0 a\nl0 r\no0 y\n";
    let miter = sec(golden, "aag 3 3 0 1 0\n2\n4\n6\n4\ni0 a\no0 y\n");
    assert_eq!(depth(miter.as_ref().unwrap().aig()), Some(0));
    assert_eq!(
        warnings(miter),
        [
            "free values of the golden design have no partner, and may alone make a difference: i1, r",
            "free values of the revised design have no partner, and may alone make a difference: i1, i2",
        ]
    );
    assert!(matches!(sec("aag 2 2 0 1 0\n2\n4\n2\n", WIRE), Err(Error::Ports { .. })));
}

#[test]
fn constraints_are_reported_with_their_owner() {
    let binds = |design| {
        [format!("constraints of {design} bind both copies, so a run is not compared once one copy breaks them: low")]
    };
    let assuming = "aag 1 1 0 1 0 0 1\n2\n2\n3\ni0 a\no0 y\nc0 low\n";
    assert_eq!(warnings(sec(WIRE, assuming)), binds("the revised design"));
    assert_eq!(warnings(Miter::ifc(&read(assuming), "a", "y")), binds("the design"));
    let on_state = read("aag 2 1 1 1 0 0 1\n2\n4 2\n4\n5\nl0 r\no0 y\nc0 low\n");
    assert_eq!(warnings(Miter::partret(&on_state, "r", None)), binds("the design"));

    let both = sec(assuming, assuming).unwrap();
    assert_eq!(both.report().to_string(), "compared: y\nassumed for both copies: golden.low, revised.low");
}

#[test]
fn properties_are_not_dropped_in_silence() {
    let design = "aag 2 1 1 1 0 1 0 1 1\n2\n4 2\n4\n4\n1\n4\n2\ni0 a\nl0 r\no0 y\nb0 never\n";
    let left_out =
        |design, names| [format!("properties of {design} are left out, neither checked nor compared: {names}")];
    assert_eq!(warnings(sec(design, WIRE)), left_out("the golden design", "never, j0, f0"));
    assert_eq!(warnings(Miter::partret(&read(design), "r", None)), left_out("the design", "never, j0, f0"));
    assert_eq!(warnings(Miter::ifc(&read(design), "a", "never")), left_out("the design", "j0, f0"));
    assert_eq!(
        warnings(sec(WIRE, "aag 1 1 0 0 0 1\n2\n2\ni0 a\nb0 y\n")),
        ["the revised design has no outputs, so its bad states are compared, and not checked"]
    );
}

#[test]
fn a_doubtful_selection_gets_a_warning() {
    let lose = |symbols: &str, names| {
        let design = read(&format!("aig 3 0 3 2 0\n2\n4\n6\n2\n0\n{symbols}"));
        warnings(Miter::partret(&design, names, None))
    };
    assert_eq!(lose("l0 lamp\nl1 r\n", "l*"), ["a glob takes no signal without a name; these go by position only: l2"]);
    assert_eq!(lose("l0 lamp\nl1 r\n", "l*,l2"), [""; 0]);
    assert_eq!(lose("l0 l1\n", "l1"), ["l1 selects the signal of that name, and not the one at that position"]);
    let hides = |name| [format!("{name:?} selects the signal of that name, and is not read as a list or a glob")];
    assert_eq!(lose("l0 a\nl1 b\nl2 a,b\n", "a,b"), hides("a,b"));
    assert_eq!(lose("l0 a\nl1 key\nl2 k*\n", "k*"), hides("k*"));
    assert_eq!(lose("l0 r\nl1 r\n", "r"), ["several signals have the same name, and all are selected: r"]);
    assert_eq!(lose("l0 r[0]\nl1 r[2]\n", "r"), ["of the bus r, only r[2], r[0] can be selected"]);
    assert_eq!(lose("l0 r[0]\no0 r[0]\no1 r[1]\n", "r"), ["of the bus r, only r[0] can be selected"]);
}

#[test]
fn a_question_that_cannot_fail_gets_a_warning() {
    let design = read("aag 3 2 1 2 0\n2\n4\n6 2\n6\n0\ni0 k[0]\ni1 k[1]\nl0 r\no0 y\no1 idle\n");
    assert_eq!(warnings(Miter::ifc(&design, "k", "y")), ["nothing in the design reads these secrets: k[1]"]);
    assert_eq!(warnings(Miter::partret(&design, "r", Some("idle"))), ["idle is always 0, so the design never sleeps"]);
}

#[test]
fn a_register_with_an_asynchronous_reset_is_observed_at_its_port() {
    let with_port = |port| read(&format!("aag 3 1 1 1 1\n2\n4 0 1\n6\n6 4 3\ni0 rst\nl0 r$stored_Q\no0 {port}\n"));
    let at_port = Miter::ifc(&with_port("r"), "rst", "r").unwrap();
    assert_eq!((at_port.aig().bads().len(), depth(at_port.aig())), (1, Some(0)));
    assert_eq!(at_port.report().warnings(), []);
    assert_eq!(
        warnings(Miter::ifc(&with_port("y"), "rst", "r")),
        ["observed at the flip-flop, where an asynchronous reset does not show: r"]
    );
}

#[test]
fn swapped_outputs_do_not_swap_the_registers_behind_them() {
    let with = |outputs, symbols| format!("aag 2 0 2 2 0\n2 2 2\n4 4 4\n{outputs}{symbols}o0 a\no1 b\n");
    let golden = with("2\n4\n", "l0 a r\nl1 b s\n");
    let swapped = sec(&golden, &with("4\n2\n", "l0 b r\nl1 a s\n"));
    assert_eq!(depth(swapped.as_ref().unwrap().aig()), Some(0));
    let disagree = |pairs| [format!("these registers start equal, though their names disagree: {pairs}")];
    assert_eq!(warnings(swapped), disagree(r#""a r" with "b r", "b s" with "a s""#));
    assert_eq!(warnings(sec(&golden, &with("2\n4\n", "l0 !a r\nl1 b s\n"))), disagree(r#""a r" with "!a r""#));
    assert_eq!(warnings(sec(&golden, &with("2\n4\n", "l0 a renamed\nl1 s\n"))), [""; 0]);
}
