//! Arrays under their declared indices, in each form that a reader gives them.

use fraig_bmc::Design;
use fraig_bmc::formats::Netlist;
use fraig_bmc::miter::{Error, Miter, Options};
use serde_json::{Value, json};

use crate::support::depth;

fn netlist(module: Value) -> Design {
    let file = json!({"creator": "Yosys 0.71", "modules": {"top": module}});
    Netlist::new().read_bytes(file.to_string().as_bytes()).unwrap()
}

fn shaped(shape: Option<&str>) -> Value {
    shape.map_or(json!({}), |shape| json!({"fraig_bmc_shape": shape}))
}

/// Shows the bit at a position of a port of eight bits.
fn port(shape: Option<&str>, position: usize) -> Design {
    let bits: Vec<usize> = (2..10).collect();
    netlist(json!({
        "ports": {"key": {"direction": "input", "bits": bits}, "y": {"direction": "output", "bits": [bits[position]]}},
        "netnames": {"key": {"bits": bits, "attributes": shaped(shape)}, "y": {"bits": [bits[position]]}},
    }))
}

#[test]
fn an_index_selects_what_it_does_in_the_source() {
    let cases = [
        (";[1:0][3:0]", ["key[1]", "key[1][1]", "key[1][2:1]", "key[1:0]"], ["key[0]", "key[1][3:2]"]),
        (";[0:1][4:1]", ["key[0]", "key[0][2]", "key[0][2:1]", "key[0:1]"], ["key[1]", "key[0][1]"]),
        (
            "[3:4][1:0];[0:1]",
            ["key[3][0]", "key[3][0][0]", "key[3][0][0:1]", "key[3][0][0:0]"],
            ["key[4][0]", "key[3][0][1]"],
        ),
    ];
    for (shape, reaching, others) in cases {
        let design = port(Some(shape), 5);
        let leak = |secret, options| depth(&Miter::ifc_with(&design, secret, "y", &options).unwrap());
        for (names, expected) in [(&reaching[..], Some(0)), (&others[..], None)] {
            for name in names {
                assert_eq!(leak(name, Options::new()), expected, "{shape} {name}");
                let pinned = leak("key", Options::new().with_assumption(format!("{name} == 0")));
                assert_eq!(pinned.is_none(), expected.is_some(), "{shape} {name}");
            }
        }
        assert!(Miter::ifc_with(&design, "key[5]", "y", &Options::new()).is_err());
    }
}

#[test]
fn an_index_into_an_unknown_shape_is_refused() {
    let (design, options) = (port(Some("?"), 5), Options::new());
    let is_refused = |result| matches!(result, Err(Error::UnknownShape { .. }));
    for name in ["key[1]", "k*[1]", "key[1:0]"] {
        assert!(is_refused(Miter::ifc_with(&design, name, "y", &options)), "{name}");
        assert!(is_refused(Miter::ifc_with(&design, "key", name, &options)), "{name}");
    }
    assert!(is_refused(Miter::ifc_with(&design, "key", "y", &options.clone().with_assumption("key[1]"))));
    assert_eq!(depth(&Miter::ifc_with(&design, "key", "y", &options).unwrap()), Some(0));
}

#[test]
fn a_port_of_several_dimensions_pairs_from_its_least_significant_bit() {
    let shapes =
        [None, Some(";[1:0][3:0]"), Some(";[0:1][0:3]"), Some("[0:1];[3:0]"), Some("[1:0];[3:0]"), Some("[0:7];")];
    let sec = |golden: &Design, revised: &Design| depth(&Miter::sec_with(golden, revised, &Options::new()).unwrap());
    for one in shapes {
        for other in shapes {
            let depths = [5, 2].map(|position| sec(&port(one, 5), &port(other, position)));
            assert_eq!(depths, [None, Some(0)], "{one:?} against {other:?}");
        }
        assert_eq!(sec(&port(one, 5), &port(None, 5).into_aig().into()), None, "{one:?}");
    }
}

/// `reg [2:1] grid [1:2][1:0]`, which keeps its first value, and shows `grid[1][0][2]`. That is bit 5 of the flat array.
fn grid(form: &str, is_declared: bool) -> Design {
    let attributes = shaped(is_declared.then_some("[1:2][1:0];[2:1]"));
    let memory = |width: usize, size: usize, offset: usize, address: [&str; 2], position: usize| {
        let data: Vec<usize> = (10..10 + width).collect();
        json!({
            "ports": {"y": {"direction": "output", "bits": [data[position]]}},
            "memories": {"grid": {"width": width, "size": size, "start_offset": offset, "attributes": attributes}},
            "cells": {"read": {"type": "$memrd", "parameters": {"MEMID": "\\grid"}, "connections": {"ADDR": address, "DATA": data}}},
        })
    };
    let bits: Vec<usize> = (10..18).collect();
    let registers = |wires: Value| {
        json!({
            "ports": {"y": {"direction": "output", "bits": [bits[5]]}},
            "cells": {"hold": {"type": "$ff", "connections": {"D": bits, "Q": bits}}},
            "netnames": wires,
        })
    };
    let word = |number: usize| {
        let mut attributes = attributes.clone();
        attributes["fraig_bmc_element"] = json!(number.to_string());
        (format!("grid[{number}]"), json!({"bits": bits[6 - 2 * number..][..2], "offset": 1, "attributes": attributes}))
    };
    netlist(match form {
        "rows" => memory(4, 2, 1, ["1", "0"], 1),
        "words" => memory(2, 4, 0, ["1", "0"], 1),
        "flat" => registers(json!({"grid": {"bits": bits, "attributes": attributes}})),
        _ => registers(Value::Object((0..4).map(word).collect())),
    })
}

#[test]
fn an_unpacked_array_is_alike_in_all_forms_and_pairs_with_any_netlist() {
    const FORMS: [&str; 4] = ["rows", "words", "flat", "wires"];
    for form in FORMS {
        let design = grid(form, true);
        let nets: Vec<_> = design.nets().iter().map(|net| (net.name(), net.range().unwrap())).collect();
        assert_eq!(nets, ["grid[1][0]", "grid[1][1]", "grid[2][0]", "grid[2][1]"].map(|name| (name, (2, 1))), "{form}");
        assert_eq!(design.net("grid[1][0]").unwrap().bits()[1], design.aig().outputs()[0], "{form}");
        for (other, is_declared) in FORMS.into_iter().flat_map(|other| [(other, true), (other, false)]) {
            let revised = grid(other, is_declared);
            for [one, two] in [[&design, &revised], [&revised, &design]] {
                assert_eq!(depth(&Miter::sec_with(one, two, &Options::new()).unwrap()), None, "{form} and {other}");
            }
        }
    }
}

#[test]
fn a_condition_never_guesses_the_sign_of_an_element() {
    // The output is the sign of `key[1]`.
    let leak = |(shape, sign): (&str, Option<&str>), condition: &str| {
        let (bits, mut attributes) = (Value::from_iter(2..10), shaped(Some(shape)));
        if let Some(sign) = sign {
            attributes["fraig_bmc_signed"] = json!(sign);
        }
        let design = netlist(json!({
            "ports": {"key": {"direction": "input", "bits": bits}, "y": {"direction": "output", "bits": [9]}},
            "netnames": {"key": {"bits": bits, "attributes": attributes}},
        }));
        let miter = Miter::ifc_with(&design, "key", "y", &Options::new().with_assumption(condition));
        miter.map(|miter| depth(&miter).is_some()).map_err(|error| error.to_string())
    };
    for shape in [("[1:0];[3:0]", Some("unknown")), (";[1:0][3:0]", Some("part"))] {
        for condition in ["key[1] < 2", "key[1] == 1 || key[1] == 15", "(key[1] & key[0]) < 2", "key[1] > key[0]"] {
            assert!(leak(shape, condition).unwrap_err().contains("whether key[1] is signed"), "{shape:?} {condition}");
        }
        for condition in ["key[1] < 'd2", "key[1][3:0] < 2", "key[1] == 7", "(key[1] & 8) == 0"] {
            assert_eq!(leak(shape, condition), Ok(false), "{shape:?} {condition}");
        }
    }
    assert_eq!(leak(("[1:0];[3:0]", Some("element")), "key[1] < 2"), Ok(true));
    assert_eq!(leak(("[1:0];[3:0]", None), "key[1] < 2"), Ok(false));
    assert_eq!(leak((";[1:0][3:0]", Some("element")), "key[1] < 2"), Ok(false));
}

#[test]
fn an_ignored_index_is_that_of_the_golden_design() {
    let design = |shape, bits: [u32; 4]| {
        netlist(json!({
            "ports": {"a": {"direction": "input", "bits": [2, 3]}, "y": {"direction": "output", "bits": bits}},
            "netnames": {"a": {"bits": [2, 3]}, "y": {"bits": bits, "attributes": shaped(Some(shape))}},
        }))
    };
    let (golden, revised) = (design(";[1:0][1:0]", [2, 2, 2, 2]), design(";[0:1][1:0]", [3, 3, 2, 2]));
    for (ignored, expected) in [("y[1]", Some(0)), ("y[0]", None)] {
        let miter = Miter::sec_with(&golden, &revised, &Options::new().with_ignored(ignored)).unwrap();
        assert_eq!(depth(&miter), expected, "{ignored}");
    }
}

#[test]
fn a_guess_at_the_order_of_an_array_gets_a_warning() {
    let warnings = |golden: &Design, revised: &Design| {
        Miter::sec_with(golden, revised, &Options::new()).unwrap().report().to_string()
    };
    let mut split = json!({"ports": {"y": {"direction": "output", "bits": [3]}}});
    for at in 0..8 {
        split["ports"][format!("key[{at}]")] = json!({"direction": "input", "bits": [at + 2]});
    }
    let array = port(Some(";[1:0][3:0]"), 1);
    assert!(warnings(&array, &netlist(split)).contains("split into wires"));
    assert!(!warnings(&array, &port(None, 1)).contains("split into wires"));

    let with = |netnames: Value| {
        let ports = json!({"a": {"direction": "input", "bits": [2]}, "y": {"direction": "output", "bits": [2]}});
        netlist(json!({"ports": ports, "netnames": netnames}))
    };
    let numbered = with(Value::from_iter((0..4).map(|at| (format!("m[{at}]"), json!({"bits": [2]})))));
    for (shape, is_guess) in [("[1:0][0:1];", true), ("[0:1][0:1];", false)] {
        let array = with(json!({"m": {"bits": [2, 2, 2, 2], "attributes": shaped(Some(shape))}}));
        assert_eq!(warnings(&array, &numbered).contains("number the words"), is_guess, "{shape}");
    }
}
