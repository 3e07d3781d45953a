//! Two copies of one design that agree only under conditions: after reset, while data is valid, or until a sleep.

use fraig_bmc::Aig;
use fraig_bmc::aig::{Lit, Node, Reset};

use super::choices::Choices;
use super::circuits::{of, signal};
use super::timers::timer;

/// Valid bits beside data registers that they enable. Its inputs are reset, valid and data, and its outputs valid
/// and data. Now and then a wire is crossed, so that control depends on data.
fn pipeline(choices: &mut Choices) -> Aig {
    let mut aig = Aig::new();
    let [reset, valid, data] = [(); 3].map(|()| aig.input());
    let starts = [Reset::Zero, Reset::Zero, Reset::One, Reset::Free];
    let control: Vec<Lit> = (0..1 + choices.below(2)).map(|_| aig.latch(choices.pick(&starts))).collect();
    let registers: Vec<Lit> = (0..1 + choices.below(3)).map(|_| aig.latch(choices.pick(&starts))).collect();
    let (valids, values) = ([&[valid], &control[..]].concat(), [&[data], &registers[..]].concat());
    let all = [&valids[..], &values[..]].concat();
    for (at, &latch) in control.iter().enumerate() {
        let pool = if choices.one_in(6) { &all } else { &valids };
        let other = signal(choices, pool);
        let next = match choices.below(5) {
            0 => aig.or(valids[at], other),
            1 => aig.and(valids[at], other),
            _ => valids[at],
        };
        let next = aig.and(next, !reset);
        aig.set_next(latch, next);
    }
    for (at, &latch) in registers.iter().enumerate() {
        let (other, enable) = (signal(choices, &values), valids[at.min(valids.len() - 1)]);
        let result = match choices.below(4) {
            0 => aig.xor(values[at], other),
            1 => aig.and(values[at], other),
            _ => values[at],
        };
        let next = match choices.below(6) {
            0 | 1 => result,
            2 => aig.and(enable, result),
            _ => aig.mux(enable, result, latch),
        };
        let next = if choices.one_in(3) { aig.and(next, !reset) } else { next };
        aig.set_next(latch, next);
    }
    aig.add_output(control[control.len() - 1]);
    aig.add_output(registers[registers.len() - 1]);
    aig
}

/// Adds a copy with the same structure, whose latches start as `start` says. Their next states are left to set.
fn twin(aig: &mut Aig, design: &Aig, inputs: &[Lit], mut start: impl FnMut(usize, Reset) -> Reset) -> Vec<Lit> {
    let mut map = Vec::new();
    for (index, node) in design.nodes().enumerate() {
        map.push(match node {
            Node::False => Lit::FALSE,
            Node::Input(position) => inputs[position as usize],
            Node::Latch(position) => aig.latch(start(index, design.latches()[position as usize].reset())),
            Node::And(a, b) => aig.and(of(&map, a), of(&map, b)),
        });
    }
    map
}

pub fn miter(choices: &mut Choices) -> Aig {
    let (design, mut aig) = (pipeline(choices), Aig::new());
    let [reset, valid, data, extra] = [(); 4].map(|()| aig.input());
    let started = aig.latch(if choices.one_in(4) { Reset::One } else { Reset::Zero });
    aig.set_next(started, Lit::TRUE);
    let reset = aig.or(reset, !started);
    let (other_data, sleep) = match choices.below(6) {
        0 => (data, Lit::FALSE),
        1 | 2 => (aig.mux(valid, data, extra), Lit::FALSE),
        3 => (extra, Lit::FALSE),
        _ => (data, extra),
    };
    let first = twin(&mut aig, &design, &[reset, valid, data], |_, reset| reset);
    let starts_apart = choices.one_in(3);
    let second = twin(&mut aig, &design, &[reset, valid, other_data], |index, reset| match reset {
        _ if starts_apart && choices.one_in(2) => choices.pick(&[Reset::Zero, Reset::One, Reset::Free]),
        Reset::Free if !starts_apart => Reset::Function(first[index] ^ choices.one_in(8)),
        _ => reset,
    });
    for latch in design.latches() {
        let loser = if choices.one_in(4) { &first } else { &second };
        for copy in [&first, &second] {
            let (own, next) = (of(copy, latch.lit()), of(copy, latch.next()));
            let is_lost = std::ptr::eq(copy, loser) && choices.one_in(2);
            let next = if is_lost { aig.mux(sleep, choices.pick(&[Lit::FALSE, !next, data]), next) } else { next };
            aig.set_next(own, next);
        }
    }

    let [shown, result] = [0, 1].map(|at| [&first, &second].map(|copy| of(copy, design.outputs()[at])));
    if sleep != Lit::FALSE && !choices.one_in(4) {
        let is_busy = aig.or(valid, choices.pick(&shown));
        let breach = aig.and(sleep, is_busy);
        aig.add_constraint(!breach);
    }
    if choices.one_in(4) {
        let pool = [&first[1..], &second[1..]].concat();
        let forbidden = aig.and(signal(choices, &pool), signal(choices, &pool));
        aig.add_constraint(!forbidden);
    }
    let is_watched = if choices.one_in(4) { timer(&mut aig, choices, valid) } else { started };
    let differ = [aig.xor(shown[0], shown[1]), aig.xor(result[0], result[1])];
    for bad in [differ[0], aig.and(shown[0], differ[1])] {
        let bad = aig.and(bad, is_watched);
        aig.add_bad(bad);
    }
    aig
}
