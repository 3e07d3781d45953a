//! Proves that a retimed design behaves like the original.

use fraig_bmc::miter::Miter;
use fraig_bmc::{Aig, Bmc};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let golden = Aig::from_bytes(include_bytes!("circuits/accumulator.aag"))?;
    let revised = Aig::from_bytes(include_bytes!("circuits/accumulator_retimed.aag"))?;
    let miter = Miter::sec(&golden, &revised)?;
    println!("{}", miter.report());
    let outcome = Bmc::new(miter.into_aig()).run(100)?;
    println!("{}, after {} functional merges", outcome.verdict(), outcome.stats().merged.functional);
    Ok(())
}
