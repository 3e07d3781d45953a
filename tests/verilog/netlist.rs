//! The reader of JSON netlists, on files that need no Yosys.

use std::time::Instant;

use fraig_bmc::Design;
use fraig_bmc::aig::Lit;
use fraig_bmc::formats::{Netlist, NetlistErrorKind, ReadOptions};
use fraig_bmc::miter::{Miter, Options};
use fraig_bmc::sat::Stop;
use serde_json::{Value, json};

use crate::support::{Runs, depth};

const UART: &[u8] = include_bytes!("../../examples/circuits/uart.json");

/// One cell, whose output is the output, with an input for each letter.
fn cell(kind: &str, inputs: &str, output: &str) -> Design {
    let (mut ports, mut connections) = (json!({"y": {"direction": "output", "bits": [2]}}), json!({output: [2]}));
    for (letter, net) in inputs.chars().zip(3..) {
        ports[letter.to_string()] = json!({"direction": "input", "bits": [net]});
        connections[letter.to_string()] = json!([net]);
    }
    let module = json!({"ports": ports, "cells": {"c": {"type": kind, "connections": connections}}, "netnames": {"y": {"bits": [2], "attributes": {"init": "0"}}}});
    Netlist::new().read_bytes(json!({"modules": {"top": module}}).to_string().as_bytes()).unwrap()
}

/// The output in each step. A step gives the inputs in the order of their letters.
fn outputs(design: &Design, steps: &str) -> String {
    let mut runs = Runs::new(design.aig());
    let mut output = |step: &str| {
        runs.step(&step.chars().map(|digit| digit == '1').collect::<Vec<_>>());
        if runs.get(design.aig().outputs()[0]).unwrap() { '1' } else { '0' }
    };
    steps.split(' ').map(&mut output).collect()
}

#[test]
fn gates_have_their_truth_tables() {
    let tables = [
        ("$_ANDNOT_", "AB", "0010"),
        ("$_ORNOT_", "AB", "1011"),
        ("$_NOR_", "AB", "1000"),
        ("$_XNOR_", "AB", "1001"),
        ("$_NMUX_", "ABS", "11100100"),
        ("$_AOI3_", "ABC", "10101000"),
        ("$_OAI3_", "ABC", "11101010"),
        ("$_AOI4_", "ABCD", "1110111011100000"),
        ("$_OAI4_", "ABCD", "1111100010001000"),
    ];
    for (kind, inputs, table) in tables {
        let steps: Vec<String> = (0..table.len()).map(|row| format!("{row:0width$b}", width = inputs.len())).collect();
        assert_eq!(outputs(&cell(kind, inputs, "Y"), &steps.join(" ")), table, "{kind}");
    }
}

#[test]
fn the_letters_of_a_register_give_its_controls() {
    let cases = [
        ("$_DFFE_PN_", "CDE", "011 010 001 000 000", "00110"),
        ("$_DFF_PN1_", "CDR", "001 000 001 001", "0110"),
        ("$_SDFF_PP1_", "CDR", "001 000 000", "010"),
        ("$_SDFFE_PP1P_", "CDER", "0001 0000 0010 0000", "0110"),
        ("$_SDFFCE_PP1P_", "CDER", "0001 0011 0000", "001"),
        ("$_DFFE_PP0N_", "CDER", "0100 0010 0011 0110", "0100"),
        ("$_DFFSR_PPN_", "CDRS", "0011 0010 0001 0110 0010", "11001"),
        ("$_DLATCH_N_", "DE", "11 10 01 00", "0110"),
    ];
    for (kind, inputs, steps, expected) in cases {
        assert_eq!(outputs(&cell(kind, inputs, "Q"), steps), expected, "{kind}");
    }
}

#[test]
fn a_netlist_keeps_its_names_and_is_read_as_people_save_it() {
    let design = Netlist::new().read_bytes(UART).unwrap();
    assert_eq!((design.top(), design.net("timer.count").unwrap().range()), (Some("uart"), Some((3, 0))));
    let text = String::from_utf8(UART.to_vec()).unwrap().replace('\n', "\r\n");
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [format!("\u{feff}\n{text}").into_bytes(), utf16] {
        assert!(Netlist::recognises(&bytes));
        let again = Netlist::new().read_bytes(&bytes).unwrap();
        assert_eq!(depth(&Miter::sec_with(&design, &again, &Options::new()).unwrap()), None);
    }
}

#[test]
fn size_and_nesting_have_limits() {
    let strict = Netlist::new().with_limits(ReadOptions::new().with_max_nodes(100_000));
    let module = |inner: String| json!({"cells": {"a": {"type": inner, "connections": {}}, "b": {"type": inner, "connections": {}}}});
    let mut doubling: Value = (0..60).map(|level| (format!("m{level}"), module(format!("m{}", level + 1)))).collect();
    doubling["m60"] = json!({});
    let memory = json!({"top": {"memories": {"m": {"width": 4_000_000_000u32, "size": 4_000_000_000u32}}}});
    for modules in [doubling, memory] {
        let error = strict.read_bytes(json!({"modules": modules}).to_string().as_bytes()).unwrap_err();
        assert!(matches!(error.kind(), NetlistErrorKind::TooLarge(_)), "{error}");
    }
    let itself = json!({"modules": {"m": module("m".to_owned())}}).to_string();
    assert!(
        Netlist::new()
            .with_top("m")
            .read_bytes(itself.as_bytes())
            .unwrap_err()
            .to_string()
            .contains("nested more than")
    );
    assert!(Netlist::new().read_bytes(format!("{{\"modules\": {}", "[".repeat(100_000)).as_bytes()).is_err());
}

#[test]
fn a_damaged_netlist_is_read_or_refused() {
    fn damage(value: &mut Value, random: &mut fastrand::Rng) {
        let inner = match value {
            Value::Object(entries) if !entries.is_empty() => {
                let at = random.usize(..entries.len());
                entries.values_mut().nth(at)
            }
            Value::Array(items) if !items.is_empty() && random.bool() => {
                let at = random.usize(..items.len());
                items.get_mut(at)
            }
            _ => None,
        };
        let kinds = [
            "$pmux", "$dff", "$mux", "$div", "$alu", "$lut", "$bmux", "$shiftx", "$mem_v2", "$assert", "$pow", "x",
            "z", "1",
        ];
        match (inner, random.usize(..4)) {
            (Some(inner), _) => damage(inner, random),
            (None, 0) => *value = json!([]),
            (None, 1) => *value = json!(random.u32(..60)),
            (None, 2) => *value = json!([random.u32(..60), "x", random.u32(..60)]),
            (None, _) => *value = json!(kinds[random.usize(..kinds.len())]),
        }
    }
    let (whole, mut random, mut counts): (Value, _, _) =
        (serde_json::from_slice(UART).unwrap(), fastrand::Rng::with_seed(0), [0, 0]);
    for _ in 0..1_500 {
        let mut damaged = whole.clone();
        damage(
            &mut damaged["modules"]["uart"][["cells", "cells", "ports", "netnames"][random.usize(..4)]],
            &mut random,
        );
        let result = Netlist::new().read_bytes(damaged.to_string().as_bytes());
        counts[usize::from(result.is_ok())] += 1;
        result.iter().for_each(|design| design.aig().validate().unwrap());
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn an_instance_may_have_very_many_ports() {
    let port = |at: u32| {
        (format!("p{at}"), json!({"direction": "output", "bits": [if at.is_multiple_of(2) { "0" } else { "1" }]}))
    };
    let inner: Value = (0..30_000).map(port).collect();
    let connections: Value = (0..30_000).map(|at| (format!("p{at}"), json!([at + 2]))).collect();
    let top = json!({
        "ports": {"y": {"direction": "output", "bits": [30_000, 30_001]}},
        "cells": {"u": {"type": "inner", "connections": connections}},
    });
    let text = json!({"modules": {"top": top, "inner": {"ports": inner}}}).to_string();
    assert_eq!(Netlist::new().read_bytes(text.as_bytes()).unwrap().aig().outputs(), [Lit::FALSE, Lit::TRUE]);
}

#[test]
fn reading_heeds_its_stop() {
    let reader = Netlist::new().with_stop(Stop::new().with_deadline(Instant::now()));
    assert!(matches!(reader.read_bytes(UART).unwrap_err().kind(), NetlistErrorKind::Stopped));
}

#[test]
fn an_x_on_a_port_yields_to_another_driver() {
    let inner = json!({"ports": {"o": {"direction": "output", "bits": ["x", "x", "x"]}}});
    let top = json!({
        "ports": {"a": {"direction": "input", "bits": [2]}, "y": {"direction": "output", "bits": [3, 4]}},
        "cells": {
            "u": {"type": "inner", "connections": {"o": [3, 4, 4]}},
            "v": {"type": "$_NOT_", "connections": {"A": [2], "Y": [3]}},
        },
    });
    let text = json!({"modules": {"top": top, "inner": inner}}).to_string();
    let design = Netlist::new().read_bytes(text.as_bytes()).unwrap();
    assert_eq!(design.aig().outputs(), [!design.aig().inputs()[0], design.aig().inputs()[1]]);
}
