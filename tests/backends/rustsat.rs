//! A RustSAT solver that needs no other build tool. The crate in `tests/rustsat` has MiniSat and Glucose.

use fraig_bmc::sat::{RustSat, SatBackend};
use fraig_bmc::{Aig, Bmc, Verdict};
use rustsat_batsat::BasicSolver;

#[test]
fn a_solver_without_limits_gives_right_answers() {
    let backend = RustSat::without_limits(BasicSolver::default);
    assert!(backend.version().unwrap().starts_with("BatSat"));
    let aig = Aig::from_path("examples/circuits/retimed.aag").unwrap();
    let outcome = Bmc::with_solver(aig, backend.fresh().unwrap()).with_certify(true).run(100).unwrap();
    assert!(matches!(outcome.verdict(), Verdict::Proved) && outcome.is_certified());
}
