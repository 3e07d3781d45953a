//! Searches for a set of registers that need not keep their value while the design sleeps.

use fraig_bmc::miter::Options;
use fraig_bmc::retention::Search;
use fraig_bmc::{Aig, Bmc};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let design = Aig::from_bytes(include_bytes!("circuits/sender.aag"))?.into();
    let found = Search::new(&design, Some("idle"), &Options::new())?.run(|miter| Ok(Bmc::new(miter)))?;
    println!("need no retention: {}", found.lost().join(", "));
    found.write_upf("sender", std::io::stdout())?;
    Ok(())
}
