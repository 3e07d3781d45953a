//! Asks which outputs of a lock depend on its key.

use fraig_bmc::miter::Miter;
use fraig_bmc::{Aig, Bmc};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let lock = Aig::from_bytes(include_bytes!("circuits/lock.aag"))?;
    for output in ["started", "busy"] {
        let miter = Miter::ifc(&lock, "key", output)?;
        println!("{}", miter.report());
        let outcome = Bmc::new(miter.into_aig()).run(100)?;
        match outcome.verdict().trace() {
            Some(trace) => println!("{output}: leaks the key at step {}", trace.depth()),
            None => println!("{output}: no leak ({})", outcome.verdict()),
        }
    }
    Ok(())
}
