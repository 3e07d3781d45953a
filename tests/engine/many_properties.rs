//! The work for each property does not grow with the number of properties.

use fraig_bmc::aig::{Lit, Reset};
use fraig_bmc::{Aig, Bmc, Engine, Outcome, Verdict};

/// Adds a counter that wraps at 10, and the bad state that it is at 13.
fn add_decade_counter(aig: &mut Aig) {
    let (enable, bits) = (aig.input(), [(); 4].map(|()| aig.latch(Reset::Zero)));
    let [is_last, is_bad] =
        [9, 13].map(|value| aig.and_all(bits.iter().enumerate().map(|(at, &bit)| bit ^ (value >> at & 1 == 0))));
    let (wraps, mut carry) = (aig.and(enable, is_last), enable);
    for bit in bits {
        let sum = aig.xor(bit, carry);
        let next = aig.and(sum, !wraps);
        aig.set_next(bit, next);
        carry = aig.and(bit, carry);
    }
    aig.add_bad(is_bad);
}

/// Adds a bad state that needs one value on a dozen inputs.
fn add_lock(aig: &mut Aig) {
    let inputs: Vec<Lit> = (0..12).map(|_| aig.input()).collect();
    let opens = aig.and_all(inputs);
    aig.add_bad(opens);
}

fn copies(count: usize, add: fn(&mut Aig)) -> Aig {
    let mut aig = Aig::new();
    for _ in 0..count {
        add(&mut aig);
    }
    aig
}

fn work(outcome: &Outcome) -> u64 {
    outcome.efforts().iter().map(|effort| effort.work).sum()
}

#[test]
fn ic3_proves_four_times_the_properties_with_four_times_the_work() {
    let [few, many] = [100, 400].map(|count| {
        let bmc = Bmc::new(copies(count, add_decade_counter)).with_each_property(true);
        let outcome = bmc.with_engines([Engine::Ic3]).run(usize::MAX).unwrap();
        assert!(matches!(outcome.verdict(), Verdict::Proved));
        work(&outcome)
    });
    assert!(many < 5 * few, "{few} and {many}");
}

#[test]
fn many_proofs_share_the_checks_of_their_certificate() {
    for is_required in [false, true] {
        let [few, many] = [100, 400].map(|count| {
            let bmc = Bmc::new(copies(count, add_decade_counter)).with_each_property(true).with_engines([Engine::Ic3]);
            let outcome = bmc.with_certify(is_required).with_certify_if_possible(true).run(usize::MAX).unwrap();
            assert!(outcome.properties().iter().all(|own| own.is_certified()));
            outcome.stats().certificate_checks
        });
        assert!(few > 1 && few.max(many) < 12, "{few} and {many} checks");
    }
}

#[test]
fn the_shared_solver_stops_growing_with_the_properties() {
    let [few, many] = [300, 600].map(|count| {
        let bmc = Bmc::new(copies(count, add_lock)).with_each_property(true);
        let outcome = bmc.with_engines([Engine::Bmc]).run(0).unwrap();
        assert!(outcome.properties().iter().all(|own| own.verdict().trace().is_some()));
        outcome.stats().variables
    });
    assert!(few > 0 && many < few + few / 4, "{few} and {many} variables");
}
