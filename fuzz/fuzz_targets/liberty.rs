//! The Liberty reader does not panic. The first line names a cell and the pin that is read.
#![no_main]

use fraig_bmc::formats::{Netlist, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (names, library) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap_or(0));
    let names = String::from_utf8_lossy(names);
    let (cell, pin) = names.split_once(' ').unwrap_or(("C", "Q"));
    let netlist = format!(
        r#"{{"modules": {{"top": {{"ports": {{"y": {{"direction": "output", "bits": [2]}}}},
            "cells": {{"u": {{"type": {cell:?}, "connections": {{{pin:?}: [2]}}}}}}}}}}}}"#
    );
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, library).unwrap();
    let reader = Netlist::new().with_liberty(&file).with_limits(ReadOptions::new().with_max_nodes(50_000));
    if let Ok(design) = reader.read_bytes(netlist.as_bytes()) {
        design.aig().validate().unwrap();
    }
});
