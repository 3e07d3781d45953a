//! No file, whatever its mapping or its rank, proves a circuit that fails.
#![no_main]

use std::sync::LazyLock;

use fraig_bmc::formats::ReadOptions;
use fraig_bmc::sat::{DefaultBackend, Stop};
use fraig_bmc::{Aig, certificate};

/// A bad state in step 2 under a constraint, and a fair lasso on which two literals take turns.
const MODELS: [&str; 2] =
    ["aag 5 2 2 0 1 1 1\n2\n4\n6 2\n8 10\n8\n4\n10 6 4\n", "aag 2 1 1 0 0 0 0 1 1\n2\n4 5\n2\n4\n5\n2\n"];
static AIGS: LazyLock<[Aig; 2]> = LazyLock::new(|| MODELS.map(|model| Aig::from_bytes(model).unwrap()));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::new().with_max_nodes(100).with_max_decompressed_bytes(1 << 20);
    let Some(witness) = options.read_bytes(bytes).ok().filter(|witness| witness.num_nodes() <= 101) else { return };
    for model in &*AIGS {
        assert!(certificate::verify_with_liveness(model, &witness, &DefaultBackend::default(), &Stop::new()).is_err());
    }
});
