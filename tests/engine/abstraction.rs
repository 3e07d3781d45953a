//! Copies of a multiplier that get the same operands only when it counts.

use fraig_bmc::aig::{Lit, Reset};
use fraig_bmc::sweep::Options;
use fraig_bmc::{Aig, Bmc, Engine, Outcome, Verdict};

const BITS: usize = 12;

fn product(aig: &mut Aig, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    let mut sum = vec![Lit::FALSE; BITS];
    for (shift, &row) in b.iter().enumerate() {
        let mut carry = Lit::FALSE;
        for (bit, &column) in sum[shift..].iter_mut().zip(a) {
            let term = aig.and(row, column);
            let half = aig.xor(*bit, term);
            *bit = aig.xor(half, carry);
            carry = aig.mux(half, carry, term);
        }
    }
    sum
}

fn register(aig: &mut Aig, next: Lit) -> Lit {
    let latch = aig.latch(Reset::Free);
    aig.set_next(latch, next);
    latch
}

/// Two stages that start free. Only the valid bits are reset.
fn multiplier(aig: &mut Aig, reset: Lit, valid: Lit, operands: &[Lit]) -> (Lit, Vec<Lit>) {
    let valid = (0..2).fold(valid, |valid, _| {
        let next = aig.and(valid, !reset);
        register(aig, next)
    });
    let held: Vec<Lit> = operands.iter().map(|&bit| register(aig, bit)).collect();
    (valid, product(aig, &held[..BITS], &held[BITS..]).into_iter().map(|bit| register(aig, bit)).collect())
}

/// The second copy gets other operands while they are not valid. With `lag`, the results count a step too long.
fn miter(lag: bool) -> Aig {
    let mut aig = Aig::new();
    let (started, valid) = (aig.latch(Reset::Zero), aig.input());
    aig.set_next(started, Lit::TRUE);
    let operands: Vec<Lit> = (0..2 * BITS).map(|_| aig.input()).collect();
    let noise: Vec<Lit> = (0..2 * BITS).map(|_| aig.input()).collect();
    let others: Vec<Lit> = operands.iter().zip(noise).map(|(&bit, noise)| aig.mux(valid, bit, noise)).collect();
    let [(shown, first), (_, second)] = [operands, others].map(|bits| multiplier(&mut aig, !started, valid, &bits));
    let shown = aig.and(shown, started);
    let was_shown = aig.latch(Reset::Zero);
    aig.set_next(was_shown, shown);
    let differences: Vec<Lit> = first.iter().zip(second).map(|(&a, b)| aig.xor(a, b)).collect();
    let differ = aig.or_all(differences);
    let bad = aig.and(differ, if lag { was_shown } else { shown });
    aig.add_bad(bad);
    aig
}

fn check(lag: bool) -> Outcome {
    Bmc::new(miter(lag))
        .with_engines([Engine::Bmc])
        .with_sweep_options(Options::new().with_audit(true))
        .run(500)
        .unwrap()
}

#[test]
fn they_cost_nothing() {
    let outcome = check(false);
    let abstraction = outcome.stats().abstraction;
    assert!(matches!(outcome.verdict(), Verdict::Bounded));
    assert_eq!(abstraction.paired, 3 * BITS);
    assert!(abstraction.frames > 490 && abstraction.nodes < 30, "{abstraction:?}");
}

#[test]
fn ic3_proves_them_equal_word_by_word() {
    let outcome = Bmc::new(miter(false)).with_engines([Engine::Ic3]).with_certify(true).run(500).unwrap();
    assert!(matches!(outcome.verdict(), Verdict::Proved) && outcome.is_certified());
}

#[test]
fn a_result_that_counts_for_too_long_is_a_failure() {
    let outcome = check(true);
    assert_eq!((outcome.verdict().trace().map(|trace| trace.depth()), outcome.is_shortest()), (Some(4), true));
}
