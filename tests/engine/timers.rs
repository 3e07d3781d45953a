//! Signals that depend on the step.

use fraig_bmc::Aig;
use fraig_bmc::aig::{Lit, Reset};

use super::choices::Choices;

/// The bits of a counter that counts the steps in which `enable` holds.
fn counter(aig: &mut Aig, bits: usize, enable: Lit) -> Vec<Lit> {
    let mut carry = enable;
    let mut bit = || {
        let bit = aig.latch(Reset::Zero);
        let sum = aig.xor(bit, carry);
        aig.set_next(bit, sum);
        carry = aig.and(bit, carry);
        bit
    };
    (0..bits).map(|_| bit()).collect()
}

/// Holds from the first step on in which `lit` does.
fn once(aig: &mut Aig, lit: Lit) -> Lit {
    let before = aig.latch(Reset::Zero);
    let since = aig.or(before, lit);
    aig.set_next(before, since);
    since
}

/// Holds for one step or from one step on, which may be late.
pub fn timer(aig: &mut Aig, choices: &mut Choices, enable: Lit) -> Lit {
    let (enable, bits) = match choices.below(12) {
        0..4 => (enable, 1 + choices.below(5)),
        4 => (Lit::TRUE, 6 + choices.below(3)),
        _ => (Lit::TRUE, 1 + choices.below(5)),
    };
    let bits: Vec<Lit> = counter(aig, bits, enable).into_iter().map(|bit| bit ^ choices.one_in(3)).collect();
    let is_due = aig.and_all(bits);
    if choices.one_in(2) { is_due } else { once(aig, is_due) }
}

/// Holds in `step` and ever after.
pub fn from_step(aig: &mut Aig, step: usize) -> Lit {
    let bits = counter(aig, (usize::BITS - step.leading_zeros()) as usize, Lit::TRUE);
    let is_due = aig.and_all(bits.into_iter().enumerate().map(|(at, bit)| bit ^ (step >> at & 1 == 0)));
    once(aig, is_due)
}

/// What `lit` was `steps` before, and 0 until then.
pub fn delayed(aig: &mut Aig, lit: Lit, steps: usize) -> Lit {
    (0..steps).fold(lit, |source, _| {
        let latch = aig.latch(Reset::Zero);
        aig.set_next(latch, source);
        latch
    })
}
