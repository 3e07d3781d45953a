//! Waveforms, as the `vcd` crate reads them.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use fraig_bmc::aig::{Aig, Lit, Property, Reset, Signal};
use fraig_bmc::formats::YosysMap;
use fraig_bmc::miter;
use fraig_bmc::trace::Trace;
use proptest::prelude::*;
use vcd::{Command, ScopeItem};

use crate::model::{TIMER, TIMER_MAP, binary, bits, shortest};
use crate::names::timer_without_symbols;

/// For each variable by its full name, its values at each time, separated by spaces.
fn waves(trace: &Trace, map: Option<&str>) -> BTreeMap<String, String> {
    let mut bytes = Vec::new();
    match map {
        Some(map) => trace.write_vcd_with_map(&mut bytes, &YosysMap::from_bytes(map).unwrap()).unwrap(),
        None => trace.write_vcd(&mut bytes).unwrap(),
    }
    let mut parser = vcd::Parser::new(&bytes[..]);
    let (header, mut names) = (parser.parse_header().unwrap(), BTreeMap::new());
    let mut stack: Vec<_> = header.items.iter().map(|item| (String::new(), item)).collect();
    while let Some((path, item)) = stack.pop() {
        match item {
            ScopeItem::Scope(scope) => {
                stack.extend(scope.items.iter().map(|item| (format!("{path}{}/", scope.identifier), item)));
            }
            ScopeItem::Var(var) => {
                let index = var.index.map(|index| index.to_string()).unwrap_or_default();
                assert!(names.insert(format!("{}{}{index}", &path["top/".len()..], var.reference), var).is_none());
            }
            _ => {}
        }
    }

    let (mut now, mut history) = (HashMap::new(), Vec::new());
    for command in parser {
        match command.unwrap() {
            Command::Timestamp(time) => history.resize(time as usize, now.clone()),
            Command::ChangeScalar(code, value) => _ = now.insert(code, value.to_string()),
            Command::ChangeVector(code, value) => _ = now.insert(code, value.to_string()),
            _ => {}
        }
    }
    let wave = |var: &vcd::Var| {
        assert!(history.iter().all(|values| values[&var.code].len() == var.size as usize));
        history.iter().map(|values| values[&var.code].as_str()).collect::<Vec<_>>().join(" ")
    };
    names.into_iter().map(|(name, var)| (name, wave(var))).collect()
}

fn table(rows: &[(&str, &str)]) -> BTreeMap<String, String> {
    rows.iter().map(|&(name, wave)| (name.into(), wave.into())).collect()
}

fn replay(aig: Aig, witness: &str) -> Trace {
    Trace::read_witness(&Arc::new(aig), witness.as_bytes()).unwrap().remove(0)
}

/// A trace in which the input at each position is 1 at that step alone.
fn one_hot(names: &[impl AsRef<str>]) -> Trace {
    let mut aig = Aig::new();
    names.iter().for_each(|name| _ = aig.named_input(name));
    let bad = aig.add_bad(Lit::TRUE);
    let inputs = (0..names.len()).map(|step| (0..names.len()).map(|position| position == step).collect()).collect();
    Trace::replay(&Arc::new(aig), bad, bits(0, 0), inputs).unwrap()
}

#[test]
fn symbols_and_maps_give_buses_and_scopes() {
    let witness = "1\nb1\n00000\n010010\n010100\n.\n";
    let count = "10 11";
    let expected = table(&[
        ("alarm", "0 0"),
        ("clk", "0 0"),
        ("enable", "1 1"),
        ("limit[1:0]", "01 01"),
        ("mask[1:0]", "00 10"),
        ("now[1:0]", count),
        ("shown[1:0]", count),
        ("ticks/count[1:0]", count),
    ]);
    let mut named = waves(&replay(Aig::from_bytes(TIMER).unwrap(), witness), None);
    assert_eq!(named.remove("l4"), Some("0 1".into()));
    assert_eq!(named, expected);

    let unnamed = replay(timer_without_symbols(), witness);
    let mut mapped =
        waves(&unnamed, Some(&format!("{TIMER_MAP}wire 15 0 ticks.even\nwire 15 0 $auto$1\nlatch 0 0 $auto$2\n")));
    assert_eq!((mapped.remove("l4"), mapped.remove("ticks/even")), (Some("0 1".into()), Some("1 0".into())));
    assert_eq!(mapped, expected);
    assert!(unnamed.write_vcd_with_map(Vec::new(), &YosysMap::from_bytes("wire 999 0 far").unwrap()).is_err());
}

#[test]
fn buses_may_have_gaps_and_names_may_repeat() {
    let trace = one_hot(&["d[2]", "d[0]", "d[2000000000]", "a b", "a b", "g[0].m[1][3]"]);
    let expected = table(&[
        ("d[2:0]", "1x0 0x1 0x0 0x0 0x0 0x0"),
        ("d[2000000000]", "0 0 1 0 0 0"),
        ("a_b", "0 0 0 1 0 0"),
        ("a_b_2", "0 0 0 0 1 0"),
        ("g(0)/m(1)[3]", "0 0 0 0 0 1"),
        ("b0", "1 1 1 1 1 1"),
    ]);
    assert_eq!(waves(&trace, None), expected);
}

#[test]
fn a_lasso_shows_its_loop() {
    let trace = replay(Aig::from_bytes("aag 1 0 1 0 0 0 0 1\n2 1\n1\n2\n").unwrap(), "1\nj0\n0\n\n\n.\n");
    assert_eq!(waves(&trace, None), table(&[("j0[0]", "0 1"), ("l0", "0 1"), ("loop", "0 1")]));
}

#[test]
fn many_variables_keep_their_own_codes() {
    let waves = waves(&one_hot(&[""; 120]), None);
    assert!((0..120).all(|position| waves[&format!("i{position}")].find('1') == Some(2 * position)));
}

/// The waveform of a shortest counterexample, after the miter has been through a file.
pub fn miter_waves(miter: &Aig) -> BTreeMap<String, String> {
    let miter = Arc::new(Aig::from_bytes(binary(miter)).unwrap());
    let (state, inputs) = shortest(&miter).unwrap();
    let inputs = inputs.into_iter().map(|word| bits(word, miter.inputs().len())).collect();
    waves(&Trace::replay(&miter, Property::Bad(0), bits(state, miter.latches().len()), inputs).unwrap(), None)
}

#[test]
fn a_miter_shows_secrets_with_their_true_values() {
    // The output is the latch itself, and the shortest run sets it in the left copy alone.
    let cases = [
        ("key", vec![("key", "1", "0")]),
        ("!key", vec![("key", "0", "1")]),
        ("!alias !key", vec![("alias", "0", "1"), ("key", "0", "1")]),
        ("!key other", vec![("key", "0", "1"), ("other", "1", "0")]),
        ("key$stored_Q", vec![("key_stored", "1", "0")]),
    ];
    for (symbol, registers) in cases {
        let design = Aig::from_bytes(format!("aag 1 0 1 1 0\n2 2\n2\nl0 {symbol}\no0 y\n")).unwrap();
        let mut expected = table(&[("y", "1"), ("miter/started", "0")]);
        for (name, left, right) in registers {
            expected.extend(table(&[(&format!("left/{name}"), left), (&format!("right/{name}"), right)]));
        }
        assert_eq!(miter_waves(&miter::ifc(&design, "key", "y").unwrap()), expected, "{symbol}");
    }
}

#[test]
fn a_miter_keeps_apart_latches_of_one_name_and_keeps_the_positions_of_inputs() {
    let design = Aig::from_bytes("aag 6 2 4 1 0\n2\n4\n6 6 6\n8 8 8\n10 10 10\n12 12\n6\nl0 r\nl1 r\nl3 l2\n").unwrap();
    let waves = miter_waves(&miter::ifc(&design, "i0,l0", "o0").unwrap());
    let shown = ["left/r", "left/r_2", "right/r", "left/l2", "left/l2_2", "i1"].map(|name| waves[name].as_str());
    assert_eq!(shown, ["1", "0", "0", "0", "0", "0"]);
}

#[test]
fn registers_of_opposite_polarity_start_with_the_same_value() {
    let holding = |symbol: &str, output| {
        let mut design = Aig::new();
        let latch = design.named_latch(symbol, Reset::Free);
        design.add_output(latch ^ output);
        design
    };
    assert_eq!(shortest(&miter::sec(&holding("r", false), &holding("!r", true)).unwrap()), None);
    let miter = miter::sec(&holding("!r", false), &holding("r", false)).unwrap();
    let waves = miter_waves(&miter);
    assert_eq!([&waves["golden/r"], &waves["revised/r"]], ["1", "1"]);
    assert_eq!(miter.name(Signal::Input(0)), Some("!init:golden.r !init:revised.r"));
}

#[test]
fn a_lost_register_shows_the_value_that_it_wakes_with() {
    let design = Aig::from_bytes("aag 1 0 1 1 0\n2 2 2\n2\nl0 !r\no0 y\n").unwrap();
    let waves = miter_waves(&miter::partret(&design, "r", None).unwrap());
    assert_eq!([&waves["retained/r"], &waves["lossy/r"], &waves["after_sleep/r"]], ["0 0", "0 1", "1 0"]);
}

#[test]
fn kept_outputs_show_each_copy_and_a_register_as_it_wakes() {
    // `!r` starts as `seed`, which is 1 from step 1 on, and is then 0.
    let design = Aig::from_bytes("aag 2 0 2 1 0\n2 1\n4 0 2\n5\nl0 seed\nl1 !r\no0 y\n").unwrap();
    let miter = miter::Miter::partret(&design, "r", None).unwrap();
    assert_eq!(miter.aig().outputs(), []);
    let waves = miter_waves(miter.with_outputs().aig());
    let shown = ["retained/y", "lossy/y", "y", "retained/r", "lossy/r"].map(|name| waves[name].as_str());
    assert_eq!(shown, ["1 1", "1 0", "0 1", "1 1", "1 0"]);
}

#[test]
fn a_first_value_shows_even_if_its_latch_has_lost_its_name() {
    assert_eq!(waves(&one_hot(&["init:r"]), None), table(&[("init/r", "1"), ("b0", "1")]));
}

proptest! {
    #[test]
    fn no_name_breaks_the_file_or_hides_a_signal(
        names in prop::collection::vec(r"(\$end|\[-?[01]\]|_2|[a.\[\] \t\\#!\x00é]|\PC){0,4}", 1..8),
    ) {
        let waves = waves(&one_hot(&names), None);
        let values = |step| waves.values().flat_map(|wave| wave.split(' ').nth(step)).collect::<String>();
        prop_assert!((0..names.len()).all(|step| values(step).matches('1').count() == 2), "{waves:?}");
    }
}
