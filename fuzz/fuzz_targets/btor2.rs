//! The readers of BTOR2 and of its witnesses do not panic, and keep to their limits. A witness follows a form feed.
#![no_main]

use std::sync::Arc;

use fraig_bmc::formats::ReadOptions;
use fraig_bmc::trace::Trace;

const MAX_NODES: usize = 10_000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (model, witness) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\x0c').unwrap_or(bytes.len()));
    let options = ReadOptions::new().with_max_nodes(MAX_NODES as u64).with_max_decompressed_bytes(1 << 20);
    let Some(aig) = options.read_bytes(model).ok().filter(|aig| aig.is_from_btor2()).map(Arc::new) else { return };
    assert!(aig.num_nodes() <= MAX_NODES + 1);
    aig.write_binary(std::io::sink()).unwrap();
    for trace in Trace::read_witness(&aig, witness).into_iter().flatten() {
        let mut written = Vec::new();
        trace.write_btor2_witness(&mut written).unwrap();
        assert_eq!(Trace::read_witness(&aig, &written[..]).unwrap()[0].property(), trace.property());
    }
});
