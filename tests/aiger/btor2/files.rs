//! What the reader makes of a file, and what it refuses.

use fraig_bmc::Aig;
use fraig_bmc::aig::{ErrorKind, Position, Property, Reset, Signal};
use fraig_bmc::formats::ReadOptions;
use proptest::prelude::*;

use super::STORE;
use crate::model::{as_saved, ascii, depth, mutate};

#[test]
fn bits_have_the_names_of_their_words() {
    let aig = Aig::from_bytes(STORE).unwrap();
    let name = |signal| aig.name(signal).unwrap();
    assert_eq!([1, 4, 5].map(Signal::Input).map(name), ["address[1]", "data[2]", "noise"]);
    // The register has no name but that of its output.
    assert_eq!([5, 13].map(Signal::Latch).map(name), ["memory[1][2]", "word[1]"]);
    assert_eq!(
        [Signal::Output(0), Signal::Bad(0), Signal::Constraint(0)].map(name),
        ["word[0]", "five", "never_written"]
    );
    let resets: Vec<Reset> = aig.latches()[11..].iter().map(|latch| latch.reset()).collect();
    assert_eq!(resets, [Reset::Free, Reset::Zero, Reset::One, Reset::One]);
}

#[test]
fn the_way_a_file_was_saved_does_not_matter() {
    let expected = ascii(&Aig::from_bytes(STORE).unwrap());
    let after_many_comments = ["; filler\n".repeat(20_000).as_str(), STORE].concat().into_bytes();
    for bytes in as_saved(STORE).into_iter().chain([after_many_comments]) {
        assert_eq!(ascii(&Aig::from_reader(&bytes[..]).unwrap()), expected);
    }
}

#[test]
fn outputs_are_never_properties() {
    let aig = Aig::from_bytes("1 sort bitvec 1\n2 input 1\n3 output 2\n").unwrap();
    assert_eq!((aig.outputs().len(), aig.properties().count()), (1, 0));
}

#[test]
fn states_start_and_go_on_as_the_format_says() {
    const HEAD: &str = "1 sort bitvec 1\n2 zero 1\n3 state 1\n";
    for (rest, expected) in [
        ("4 bad 3\n", Some(0)),
        ("4 next 1 3 3\n5 bad 3\n", Some(0)),
        ("4 init 1 3 2\n5 bad 3\n", Some(1)),
        ("4 init 1 3 2\n5 next 1 3 3\n6 bad 3\n", None),
        ("4 init 1 3 -2\n5 next 1 3 -3\n6 bad -3\n", Some(1)),
        ("4 next 1 3 3\n5 state 1\n6 init 1 5 -3\n7 next 1 5 5\n8 eq 1 3 5\n9 bad 8\n", None),
        ("4 sort array 1 1\n5 state 4\n6 init 4 5 2\n7 next 4 5 5\n8 read 1 5 3\n9 bad 8\n", None),
        ("4 sort array 1 1\n5 state 4\n6 init 4 5 2\n7 write 4 5 3 -2\n8 next 4 5 7\n9 eq 1 5 7\n10 bad 9\n", Some(1)),
    ] {
        assert_eq!(depth(&Aig::from_bytes([HEAD, rest].concat()).unwrap()), expected, "{rest}");
    }
}

#[test]
fn justice_and_fairness_are_kept() {
    let aig = Aig::from_bytes("1 sort bitvec 1\n2 input 1\n3 fair 2\n4 justice 2 2 -2 both\n").unwrap();
    let input = aig.inputs()[0];
    assert_eq!((aig.fairness(), aig.justice()), (&[input][..], &[vec![input, !input]][..]));
    assert_eq!(aig.name(Property::Justice(0)), Some("both"));
}

#[test]
fn each_flaw_is_named_with_its_line() {
    const HEAD: &str = "1 sort bitvec 1\n2 sort bitvec 4\n3 state 2\n4 input 1\n5 sort array 1 2\n6 state 5\n";
    for (line, cause) in [
        ("3 input 1", "defined twice"),
        ("7 sort bitvec 0", "at least 1"),
        ("7 sort array 1 5", "nested"),
        ("7 input 3", "not a sort"),
        ("7 add 2 3 8", "before it is defined"),
        ("7 add 2 3 2", "has no value"),
        ("7 add 2 3", "found the end of the line"),
        ("7 add 2 3 4", "does not suit its operands: bitvec 4, bitvec 1"),
        ("7 eq 2 3 3", "gives bitvec 1 here"),
        ("7 not 5 6", "does not suit"),
        ("7 read 2 -6 4", "no complement"),
        ("7 slice 1 3 4 4", "does not suit"),
        ("7 uext 2 4 18446744073709551615", "does not suit"),
        ("7 const 2 101", "expected 4 binary digits"),
        ("7 constd 2 16", "does not fit in 4 bits"),
        ("7 consth 2 1g", "base 16"),
        ("7 bad 3", "must be one bit"),
        ("7 next 1 4 4", "only a state"),
        ("7 next 5 6 3", "different sorts"),
        ("7 justice 99999999999 4", "found the end of the line"),
        ("7 input 1 two words", "expected a comment"),
        ("7 forall 1 4", "no keyword"),
    ] {
        let error = Aig::from_bytes([HEAD, line].concat()).unwrap_err();
        assert!(error.position() == Some(Position::Line(7)) && error.to_string().contains(cause), "{line}: {error}");
    }
    let twice = Aig::from_bytes([HEAD, "7 next 2 3 3\n8 next 2 3 -3"].concat()).unwrap_err();
    assert_eq!(twice.to_string(), "line 8: the state has a second next");
    let cycle = Aig::from_bytes([HEAD, "7 init 2 3 -3"].concat()).unwrap_err();
    assert!(matches!(cycle.kind(), ErrorKind::ResetCycle(_)) && cycle.position() == Some(Position::Line(3)));
}

#[test]
fn what_is_too_large_is_refused_with_its_size() {
    let memory = |index: u32| format!("1 sort bitvec {index}\n2 sort bitvec 8\n3 sort array 1 2\n4 state 3 ram\n");
    let message = |text: &str| Aig::from_bytes(text).unwrap_err().to_string();
    assert_eq!(
        message(&memory(32)),
        "line 4: the array \"ram\" has 2^32 elements of 8 bits, 34359738368 in all, more than the limit of 1048576 bits"
    );
    assert!(message(&memory(200)).contains("2^200 elements of 8 bits, more"));
    assert!(ReadOptions::new().with_max_array_bits(127).read_bytes(memory(4).as_bytes()).is_err());
    assert!(ReadOptions::new().with_max_array_bits(128).read_bytes(memory(4).as_bytes()).is_ok());
    assert!(
        message("1 sort bitvec 100000\n2 input 1\n3 mul 1 2 2\n").starts_with("line 3: in bits the circuit may take")
    );
    assert!(message("1 sort bitvec 18446744073709551615\n2 input 1\n3 sdiv 1 2 2\n").contains("more than the limit"));
}

#[test]
fn a_table_that_is_written_element_by_element_stays_cheap() {
    let mut text = "1 sort bitvec 10\n2 sort array 1 1\n3 state 2\n".to_owned();
    for address in 0..1024 {
        let id = 4 + 2 * address;
        text += &format!("{id} constd 1 {address}\n{} write 2 {} {id} {id}\n", id + 1, id - 1);
    }
    text += "3000 state 2\n3001 init 2 3000 2051\n3002 next 2 3000 3000\n";
    let aig = ReadOptions::new().with_max_nodes(100_000).read_bytes(text.as_bytes()).unwrap();
    assert_eq!(aig.latches().iter().filter(|latch| latch.reset() == Reset::One).count(), 5 * 1024);
}

#[test]
fn a_long_chain_needs_no_stack() {
    let chain: String = (3..100_000).map(|id| format!("{id} xor 1 -{} 2\n", id - 1)).collect();
    assert!(Aig::from_bytes(format!("1 sort bitvec 1\n2 input 1\n{chain}100000 bad 99999")).is_ok());
}

proptest! {
    #[test]
    fn damage_gives_an_error_or_a_circuit_within_the_limit(seed: u64) {
        if let Ok(aig) = ReadOptions::new().with_max_nodes(5_000).read_bytes(&mutate(STORE.into(), seed)) {
            prop_assert!(aig.validate().is_ok() && aig.num_nodes() <= 5_001);
        }
    }
}
