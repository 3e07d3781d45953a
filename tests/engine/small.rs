//! Small circuits with known answers.

use fraig_bmc::Aig;
use fraig_bmc::aig::{Lit, Reset};

/// Counts the steps in which `go` holds, and fails when all bits are 1.
pub fn counter(bits: usize) -> Aig {
    let mut aig = Aig::new();
    let (mut carry, mut all) = (aig.named_input("go"), Lit::TRUE);
    for at in 0..bits {
        let bit = aig.named_latch(format!("count[{at}]"), Reset::Zero);
        let sum = aig.xor(bit, carry);
        aig.set_next(bit, sum);
        (carry, all) = (aig.and(bit, carry), aig.and(bit, all));
    }
    aig.add_bad(all);
    aig
}

/// Adds a bad state that no solver rules out soon.
pub fn add_pigeons(aig: &mut Aig) {
    let bad = pigeons_fit(aig, 13);
    aig.add_bad(bad);
}

/// That each of one pigeon too many has a hole of its own, which is never so.
pub fn pigeons_fit(aig: &mut Aig, holes: usize) -> Lit {
    let sits: Vec<Vec<Lit>> = (0..=holes).map(|_| (0..holes).map(|_| aig.input()).collect()).collect();
    let mut all: Vec<Lit> = sits.iter().map(|holes| aig.or_all(holes.iter().copied())).collect();
    for (at, first) in sits.iter().enumerate() {
        for (&a, &b) in sits[..at].iter().flat_map(|second| first.iter().zip(second)) {
            all.push(!aig.and(a, b));
        }
    }
    aig.and_all(all)
}

/// Adds a bad state that induction rules out at depth 1.
pub fn add_stuck_latch(aig: &mut Aig) {
    let (input, stuck) = (aig.input(), aig.latch(Reset::Zero));
    let next = aig.and(input, stuck);
    aig.set_next(stuck, next);
    aig.add_bad(stuck);
}
