//! Miters without inputs, in which a short burst of data waits in a pipeline, so that whole frames make no node.
//!
//! A constraint binds a part of the burst on its way. The copies agree on that part, and on the rest they need not.

use fraig_bmc::Aig;
use fraig_bmc::aig::{Lit, Reset};

use super::choices::Choices;
use super::circuits::{self, Size, of, signal};
use super::timers::{delayed, from_step};

/// Has any value in each of the first `steps` steps, and is 0 from then on.
fn tape(aig: &mut Aig, steps: usize) -> Lit {
    (0..steps).fold(Lit::FALSE, |behind, _| {
        let cell = aig.latch(Reset::Free);
        aig.set_next(cell, behind);
        cell
    })
}

pub fn miter(choices: &mut Choices) -> Aig {
    let size = Size { inputs: 3, latches: choices.pick(&[0, 0, 1, 2]), gates: 3 + choices.below(8) };
    let (design, mut aig) = (circuits::design(choices, size), Aig::new());
    let (length, wait) = (choices.pick(&[2, 3, 3]), 2 + choices.below(7));
    let tapes = [(); 3].map(|()| tape(&mut aig, length));
    // A gate has an image in the next frame, and a free latch has none.
    let entering = [0, 1, 2].map(|at| match choices.below(6) {
        0 => tapes[at],
        1 | 2 => aig.xor(tapes[at], tapes[(at + 1) % 3]),
        _ => aig.or(tapes[at], tapes[(at + 1) % 3] ^ choices.one_in(8)),
    });
    let leaving = entering.map(|lit| delayed(&mut aig, lit, wait));

    // On a delayed signal, the constraint makes no node of its own.
    let lag = choices.below(wait);
    let forbidden = delayed(&mut aig, entering[0], lag);
    let first = lag + choices.below(length - 1);
    let [has_begun, has_ended] = [first, first + choices.pick(&[1, 1, 1, 2])].map(|step| from_step(&mut aig, step));
    let breach = aig.and_all([has_begun, !has_ended, forbidden]);
    aig.add_constraint(!breach);

    let golden = circuits::copy(&mut aig, choices, &design, &leaving, None, None);
    let mut others = leaving;
    for other in &mut others[1..] {
        let condition = signal(choices, &leaving);
        let upset = aig.and(leaving[0], condition);
        *other = aig.xor(*other, upset);
    }
    let revised = circuits::copy(&mut aig, choices, &design, &others, Some(&golden), None);
    for &output in design.outputs().iter().chain(design.inputs()) {
        let differ = aig.xor(of(&golden, output), of(&revised, output));
        aig.add_bad(differ);
    }
    aig
}
