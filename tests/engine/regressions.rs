//! Circuits on which a release gave a wrong verdict.

use fraig_bmc::sweep::{Options, Rung};
use fraig_bmc::{Aig, Bmc};

/// A burst of data waits in a pipeline, and a constraint binds its first value in a frame that makes no node.
#[test]
fn a_proof_under_an_old_constraint_is_not_repeated() {
    let aig = Aig::from_bytes(include_str!("fixtures/frames-without-nodes.aag")).unwrap();
    let options = Options::new().with_rung(Rung::Table, false).with_rung(Rung::Search, false).with_back_off(false);
    for window in 0..=4 {
        let bmc = Bmc::new(aig.clone()).with_sweep_options(options.clone().with_window(window));
        let outcome = bmc.with_induction(false).with_each_property(true).run(15).unwrap();
        let depths: Vec<_> =
            outcome.properties().iter().map(|own| own.verdict().trace().map(|trace| trace.depth())).collect();
        assert_eq!(depths, [Some(5), Some(5), None, None, Some(5), Some(5)], "window {window}");
    }
}
