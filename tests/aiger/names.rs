//! Lists of names, and the names that a Yosys map gives.

use std::collections::BTreeSet;

use fraig_bmc::aig::{Aig, Signal};
use fraig_bmc::formats::YosysMap;
use fraig_bmc::miter;
use proptest::prelude::*;

use crate::model::{TIMER, TIMER_MAP, as_saved, ascii, mutate};

fn timer() -> Aig {
    Aig::from_bytes(TIMER).unwrap()
}

pub fn timer_without_symbols() -> Aig {
    Aig::from_bytes(&TIMER[..TIMER.find("i0 ").unwrap()]).unwrap()
}

fn select(aig: &Aig, names: &str) -> String {
    match miter::select(aig, names) {
        Ok(signals) => signals.iter().map(ToString::to_string).collect::<Vec<_>>().join(" "),
        Err(error) => error.to_string(),
    }
}

#[test]
fn items_are_names_buses_globs_or_positions() {
    let cases = [
        ("alarm, clk,clk,", "i0 o0"),
        ("mask", "i2 i3"),
        ("mask[1]", "i3"),
        ("mask[1:1]", "i3"),
        ("mask[0:1]", "i2 i3"),
        ("ticks.count", "l0 l1"),
        ("ticks.*", "l0 l1"),
        ("?a?k", "i2 i3"),
        ("sh*[0]", "l0 o1"),
        ("l3,o0", "l3 o0"),
    ];
    for (names, expected) in cases {
        assert_eq!(select(&timer(), names), expected);
    }
    let odd = Aig::from_bytes("aig 5 5 0 0 0\ni0 i1\ni1 m[1][0]\ni2 m[2][0]\ni3 a,b\ni4 my key\n").unwrap();
    for (names, expected) in [("i1", "i0"), ("m", "i1 i2"), ("m[2]", "i2"), ("a,b", "i3"), ("my key", "i4")] {
        assert_eq!(select(&odd, names), expected);
    }
}

#[test]
fn an_item_that_matches_nothing_gets_suggestions() {
    assert_eq!(select(&timer(), "clk,enabel"), "no signal matches \"enabel\"; did you mean enable?");
    assert_eq!(select(&timer(), "Count"), "no signal matches \"Count\"; did you mean ticks.count?");
    for nothing in ["", " , ", "l9", "mask[2]", "zzz*"] {
        assert!(miter::select(&timer(), nothing).is_err(), "{nothing}");
    }
    let error = |lose, standby| miter::partret(&timer(), lose, standby).unwrap_err().to_string();
    assert_eq!(error("enable", None), "no latch matches \"enable\"; that is an input");
    assert_eq!(error("limit", Some("shown")), "\"shown\" must name one output, but matches shown[0], shown[1]");
}

#[test]
fn a_bus_takes_the_slices_that_it_was_split_into() {
    let split = Aig::from_bytes("aig 3 3 0 0 0\ni0 r[0]\ni1 r[2:1][0]\ni2 r[2:1][1]\n").unwrap();
    assert_eq!(select(&split, "r"), "i0 i1 i2");
    assert!(miter::select(&split, "r[1:0]").is_err());
}

#[test]
fn a_range_needs_all_its_bits() {
    let lacks = |item: &str, has: &str| {
        format!("{item:?} names bits that are no signal; the file has {has} (Yosys may have counted the bus from 0)")
    };
    assert_eq!(select(&timer(), "clk,mask[2:1]"), lacks("mask[2:1]", "mask[1:0]"));
    assert_eq!(select(&timer(), "mask[2147483647:-2147483648]"), lacks("mask[2147483647:-2147483648]", "mask[1:0]"));
    assert_eq!(select(&timer(), "mask[2]"), "no signal matches \"mask[2]\"; the file has mask[1:0]");

    let buses = Aig::from_bytes("aig 5 5 0 0 0\ni0 a.k[0]\ni1 a.k[1]\ni2 b.k[0]\ni3 m[0][0]\ni4 m[1][0]\n").unwrap();
    assert_eq!(select(&buses, "*.k[0:0]"), "i0 i2");
    assert_eq!(select(&buses, "*.k[1:0]"), lacks("*.k[1:0]", "b.k[0]"));
    assert_eq!(select(&buses, "m[1:0]"), "i3 i4");
}

#[test]
fn a_glob_sees_only_real_names() {
    let symbols = "i0 in\ni1 init:z\nl0 lamp\nl2 !a !z\nl3 $auto$1\n";
    let design = Aig::from_bytes(format!("aig 6 2 4 0 0\n0\n0\n0\n0\n{symbols}")).unwrap();
    for (glob, expected) in [("l*", "l0"), ("i*", "i0"), ("*", "i0 l0 l2"), ("init:*", "i1"), ("$*", "l3")] {
        assert_eq!(select(&design, glob), expected, "{glob}");
    }
    assert!(["a*z", "?a", "l?"].iter().all(|glob| miter::select(&design, glob).is_err()));
    assert_eq!(select(&timer_without_symbols(), "o*"), "o0 o1 o2");
}

#[test]
fn a_name_hides_the_position_that_it_spells() {
    let design = Aig::from_bytes("aig 3 2 1 1 0\n2\n6\ni0 i1\no0 l0\n").unwrap();
    assert_eq!(select(&design, "i1"), "i0");
    assert_eq!(
        miter::partret(&design, "l0", None).unwrap_err().to_string(),
        "no latch matches \"l0\"; that is an output"
    );
}

#[test]
fn a_map_gives_the_symbols_that_yosys_writes() {
    for bytes in as_saved(TIMER_MAP).into_iter().chain([TIMER_MAP.into()]) {
        let mut aig = timer_without_symbols();
        YosysMap::from_reader(&bytes[..]).unwrap().apply(&mut aig).unwrap();
        assert_eq!(ascii(&aig), ascii(&timer()));
    }
}

fn mapped(circuit: &str, map: &str) -> Vec<String> {
    let mut aig = Aig::from_bytes(circuit).unwrap();
    YosysMap::from_bytes(map).unwrap().apply(&mut aig).unwrap();
    aig.names().map(|(signal, name)| format!("{signal} {name}")).collect()
}

#[test]
fn a_map_names_each_output_of_one_net() {
    let circuit = "aag 2 2 0 3 0\n2\n4\n2\n2\n4\n";
    for circuit in [circuit, &format!("{circuit}o0 y[0]\no1 a\n")] {
        assert_eq!(mapped(circuit, "output 0 0 a\noutput 0 0 y\noutput 2 1 y\n"), ["o0 a", "o1 y[0]", "o2 y[1]"]);
    }
}

#[test]
fn a_map_gives_the_bits_of_a_split_bus_no_second_index() {
    let names = |map| mapped("aig 2 2 0 0 0\n", map);
    assert_eq!(names("input 0 1 up[0]\ninput 1 0 up[1]\n"), ["i0 up[0]", "i1 up[1]"]);
    assert_eq!(names("input 0 0 m[0]\ninput 1 1 m[0]\n"), ["i0 m[0][0]", "i1 m[0][1]"]);
    assert_eq!(names("input 0 1 m[0]\ninput 1 1 m[1]\n"), ["i0 m[0][1]", "i1 m[1][1]"]);
}

#[test]
fn a_wrong_map_changes_nothing() {
    let mut aig = timer();
    let error = YosysMap::from_bytes("input 0 0 a\nlatch 5 0 b\n").unwrap().apply(&mut aig).unwrap_err();
    assert_eq!(error.to_string(), "line 2: the map is for another circuit: this one has no l5");
    assert_eq!(ascii(&aig), ascii(&timer()));
    assert!(YosysMap::from_bytes("input 0 0 a\ninput 1 a\n").unwrap_err().to_string().starts_with("line 2: expected"));
    assert!(YosysMap::from_bytes("{\n").unwrap_err().to_string().contains("-ywmap"));
}

/// Inputs with these names, of which the empty ones are none, and one named output.
fn inputs_named(names: &[String]) -> Aig {
    let mut aig = Aig::new();
    for name in names {
        aig.named_input(name);
    }
    let output = aig.add_output(false.into());
    aig.set_name(output, "-");
    aig
}

fn positions(names: &[String], test: impl Fn(&str) -> bool) -> Vec<Signal> {
    (0..names.len()).filter(|&at| test(&names[at])).map(Signal::Input).collect()
}

proptest! {
    #[test]
    fn a_range_selects_exactly_its_bits_or_fails(
        names in prop::collection::vec(r"(k|kk)\[[0-3]\]|k|", 0..12),
        from in 0..5_i32,
        to in 0..5_i32,
    ) {
        let bits: BTreeSet<String> = (from.min(to)..=from.max(to)).map(|index| format!("k[{index}]")).collect();
        let expected = bits.iter().all(|bit| names.contains(bit)).then(|| positions(&names, |name| bits.contains(name)));
        prop_assert_eq!(miter::select(&inputs_named(&names), &format!("k[{from}:{to}]")).ok(), expected);
    }

    #[test]
    fn names_globs_and_positions_select_exactly_what_they_say(
        names in prop::collection::vec(r"(i[0-3]|ia|a)(\[[01]\])?|", 4),
        stem in "i[0-4]|ia|i|a",
    ) {
        let design = inputs_named(&names);
        let or_error = |signals: Vec<Signal>| Some(signals).filter(|signals| !signals.is_empty());
        let by_glob = or_error(positions(&names, |name| name.starts_with(&stem)));
        prop_assert_eq!(miter::select(&design, &format!("{stem}*")).ok(), by_glob);

        let by_name = or_error(positions(&names, |name| name.split('[').next() == Some(&stem)));
        let by_position = stem.parse().ok().filter(|signal: &Signal| signal.position() < 4).map(|signal| vec![signal]);
        prop_assert_eq!(miter::select(&design, &stem).ok(), by_name.or(by_position));
    }

    #[test]
    fn any_map_is_refused_or_gives_a_circuit_that_can_be_saved(seed: u64) {
        let mut aig = timer();
        if YosysMap::from_bytes(mutate(TIMER_MAP.into(), seed)).and_then(|map| map.apply(&mut aig)).is_ok() {
            prop_assert!(Aig::from_bytes(ascii(&aig)).unwrap().names().eq(aig.names()));
        }
    }
}
