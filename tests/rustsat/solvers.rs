//! MiniSat and Glucose as backends, beside the bundled CaDiCaL in one program.
#![cfg(test)]

use fraig_bmc::sat::{AnyBackend, RustSat, RustSatOneShot, SatBackend, conformance};
use fraig_bmc::{Aig, Bmc, Engine, Reduction, Verdict};
use rustsat_glucose::core::Glucose;
use rustsat_minisat::core::Minisat;

#[test]
fn minisat_conforms() {
    conformance::check(&RustSat::new(Minisat::default)).unwrap();
}

#[test]
fn glucose_conforms() {
    conformance::check(&RustSat::<Glucose>::default()).unwrap();
}

#[test]
fn a_solver_that_is_made_anew_for_each_call_conforms() {
    conformance::check(&RustSatOneShot::backend(Minisat::default)).unwrap();
}

#[test]
fn all_agree_in_a_comparison() {
    let aig = Aig::from_bytes(include_bytes!("../../examples/circuits/retimed.aag")).unwrap();
    let (minisat, glucose) = (RustSat::new(Minisat::default), RustSat::new(Glucose::default));
    for backend in [AnyBackend::default(), AnyBackend::new(minisat), AnyBackend::new(glucose)] {
        let checker = || Bmc::with_solver(aig.clone(), backend.fresh().unwrap());
        let plain = checker().with_engines([Engine::Bmc]).with_reduction(Reduction::Structural).run(4).unwrap();
        assert!(matches!(plain.verdict(), Verdict::Bounded) && plain.stats().sat_calls > 0, "{}", backend.name());
        assert!(
            checker().with_jobs(2).with_certify(true).run(usize::MAX).unwrap().is_certified(),
            "{}",
            backend.name()
        );
    }
}
