//! Searches for a set of registers that need not keep their value while the design sleeps.

use fraig_bmc::aig::Signal;
use fraig_bmc::{Aig, Bmc, Verdict, miter};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let design = Aig::from_bytes(include_bytes!("circuits/sender.aag"))?;
    let mut lost: Vec<String> = Vec::new();
    for latch in (0..design.latches().len()).map(Signal::Latch) {
        // Losses can interact, so each register is tried together with those accepted before it.
        lost.push(latch.to_string());
        let outcome = Bmc::new(miter::partret(&design, &lost.join(","), Some("idle"))?).run(100)?;
        let is_free = matches!(outcome.verdict(), Verdict::Proved);
        if !is_free {
            lost.pop();
        }
        let advice = if is_free { "needs no retention" } else { "retain" };
        println!("{}: {advice} ({})", design.name(latch).unwrap_or(&latch.to_string()), outcome.verdict());
    }
    Ok(())
}
