//! The netlist reader does not panic, nor does a question about what it reads. The first line is an expression.
#![no_main]

use fraig_bmc::formats::{Netlist, ReadOptions};
use fraig_bmc::miter::{Miter, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (expression, json) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap_or(0));
    let reader = Netlist::new().with_limits(ReadOptions::new().with_max_nodes(50_000));
    let Ok(design) = reader.read_bytes(json) else { return };
    design.aig().validate().unwrap();
    let expression = String::from_utf8_lossy(expression);
    for options in [Options::new(), Options::new().with_reset(&*expression).with_condition("*", &*expression)] {
        let _ = Miter::sec_with(&design, &design, &options);
        let _ = Miter::ifc_with(&design, "*", "*", &options);
        let _ = Miter::partret_with(&design, "*", Some(&expression), &options);
    }
    let _ = Miter::check(&design, &Options::new().with_assumption(expression));
});
