//! Lists of names, and the names that a Yosys map gives.

use fraig_bmc::aig::{Aig, YosysMap, miter};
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
        ("mask[3:1]", "i3"),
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
fn a_map_gives_the_symbols_that_yosys_writes() {
    for bytes in as_saved(TIMER_MAP).into_iter().chain([TIMER_MAP.into()]) {
        let mut aig = timer_without_symbols();
        YosysMap::from_reader(&bytes[..]).unwrap().apply(&mut aig).unwrap();
        assert_eq!(ascii(&aig), ascii(&timer()));
    }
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

proptest! {
    #[test]
    fn any_map_is_refused_or_gives_a_circuit_that_can_be_saved(seed: u64) {
        let mut aig = timer();
        if YosysMap::from_bytes(mutate(TIMER_MAP.into(), seed)).and_then(|map| map.apply(&mut aig)).is_ok() {
            prop_assert!(Aig::from_bytes(ascii(&aig)).unwrap().names().eq(aig.names()));
        }
    }
}
