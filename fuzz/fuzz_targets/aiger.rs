//! The AIGER reader does not panic, and what it reads survives writing and reading again.
#![no_main]

use fraig_bmc::Aig;
use fraig_bmc::formats::ReadOptions;

fn binary(aig: &Aig) -> Vec<u8> {
    let mut bytes = Vec::new();
    aig.write_binary(&mut bytes).unwrap();
    bytes
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::new().with_max_nodes(10_000).with_max_decompressed_bytes(1 << 20);
    let Ok(aig) = options.read_bytes(bytes) else { return };
    aig.validate().unwrap();
    let (written, mut ascii) = (binary(&aig), Vec::new());
    aig.write_ascii(&mut ascii).unwrap();
    for form in [&written, &ascii] {
        assert_eq!(binary(&Aig::from_bytes(form).unwrap()), written);
    }
});
