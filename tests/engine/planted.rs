//! Miters of any size whose first failure is known by construction.

use fraig_bmc::Aig;
use fraig_bmc::aig::Lit;

use super::choices::Choices;
use super::circuits::{self, Size, of};
use super::timers::{delayed, from_step};

/// A miter of equal copies, but for a fault that can first show in step `depth`. Every property fails there or never.
///
/// The fault needs one value on all inputs, so on a large design no simulation finds it.
pub fn miter(choices: &mut Choices, size: Size, depth: usize) -> (Aig, Vec<Option<usize>>) {
    let (design, mut aig) = (circuits::design(choices, size), Aig::new());
    let inputs: Vec<Lit> = design.inputs().iter().map(|_| aig.input()).collect();
    let magic: Vec<Lit> = inputs.iter().map(|&input| input ^ choices.one_in(2)).collect();
    let mut trigger = aig.and_all(magic);

    let travel = choices.below(depth.min(4) + 1);
    let is_armed = from_step(&mut aig, depth - travel);
    if choices.one_in(2) {
        trigger = aig.and(trigger, is_armed);
    } else {
        let breach = aig.and(trigger, !is_armed);
        aig.add_constraint(!breach);
    }
    let upset = delayed(&mut aig, trigger, travel);

    let mut others = inputs.clone();
    if choices.one_in(3) {
        others[0] = aig.input();
        let differ = aig.xor(inputs[0], others[0]);
        aig.add_constraint(!differ);
    }
    let golden = circuits::copy(&mut aig, choices, &design, &inputs, None, None);
    let revised = circuits::copy(&mut aig, choices, &design, &others, Some(&golden), None);
    let (faulty, mut depths) = (choices.below(design.outputs().len()), Vec::new());
    for (at, &output) in design.outputs().iter().enumerate() {
        let shown = aig.xor(of(&revised, output), if at == faulty { upset } else { Lit::FALSE });
        let differ = aig.xor(of(&golden, output), shown);
        aig.add_bad(differ);
        depths.push((at == faulty).then_some(depth));
    }
    (aig, depths)
}
