//! The witness reader does not panic, and a trace that it accepts survives writing and reading again.
#![no_main]

use std::sync::{Arc, LazyLock};

use fraig_bmc::Aig;
use fraig_bmc::trace::Trace;

/// Two inputs, a free latch, a reset function, two bad states, a constraint, justice and fairness.
const MODEL: &str = "aag 7 2 3 0 2 2 1 1 1\n2\n4\n6 2 6\n8 12\n10 8 2\n12\n10\n15\n1\n6\n3\n12 6 2\n14 4 10\n";
static AIG: LazyLock<Arc<Aig>> = LazyLock::new(|| Arc::new(Aig::from_bytes(MODEL).unwrap()));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for trace in Trace::read_witness(&AIG, bytes).into_iter().flatten() {
        let mut written = Vec::new();
        trace.write_witness(&mut written).unwrap();
        let again = Trace::read_witness(&AIG, &written[..]).unwrap();
        assert_eq!((again[0].property(), again[0].inputs()), (trace.property(), trace.inputs()));
        trace.write_vcd(std::io::sink()).unwrap();
    }
});
