//! The map reader does not panic, nor does anything that takes the names it gives.
#![no_main]

use std::sync::Arc;

use fraig_bmc::Aig;
use fraig_bmc::formats::YosysMap;
use fraig_bmc::miter;
use fraig_bmc::trace::Trace;

const MODEL: &str = "aag 5 2 2 2 1\n2\n4\n6 10\n8 6\n10\n8\n10 2 4\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(map) = YosysMap::from_bytes(bytes) else { return };
    let mut aig = Aig::from_bytes(MODEL).unwrap();
    if map.apply(&mut aig).is_ok() {
        let _ = (miter::sec(&aig, &aig), miter::ifc(&aig, "*", "*"), miter::partret(&aig, "*", None));
        let traces = Trace::read_witness(&Arc::new(aig), &b"1\nb0\n00\n11\n.\n"[..]).unwrap();
        traces[0].write_vcd_with_map(std::io::sink(), &map).unwrap();
    }
});
