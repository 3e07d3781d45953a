//! Small random miters: a design against a copy that is resynthesised, retimed and sometimes mutated.

use fraig_bmc::Aig;
use fraig_bmc::aig::{Lit, Node, Reset};

use super::choices::Choices;
use super::timers::timer;

#[derive(Clone, Copy)]
pub struct Size {
    pub inputs: usize,
    pub latches: usize,
    pub gates: usize,
}

impl Size {
    /// Small enough to enumerate the states of two copies.
    pub fn small(choices: &mut Choices) -> Size {
        Size { inputs: 1 + choices.below(2), latches: 2 + choices.below(5), gates: 2 + choices.below(14) }
    }
}

pub fn of(map: &[Lit], lit: Lit) -> Lit {
    map[lit.node() as usize] ^ lit.is_negated()
}

/// Recent signals are likelier, which makes the logic deep.
pub fn signal(choices: &mut Choices, pool: &[Lit]) -> Lit {
    let recent = if choices.one_in(2) { pool.len().saturating_sub(5) } else { 0 };
    choices.pick(&pool[recent..]) ^ choices.one_in(2)
}

pub fn design(choices: &mut Choices, size: Size) -> Aig {
    let mut aig = Aig::new();
    let mut pool: Vec<Lit> = (0..size.inputs).map(|_| aig.input()).collect();
    let mut latches = Vec::new();
    for _ in 0..size.latches {
        let reset = match choices.below(10) {
            0 => Reset::Free,
            1 => Reset::Function(signal(choices, &pool)),
            2 | 3 => Reset::One,
            _ => Reset::Zero,
        };
        latches.push(aig.latch(reset));
        pool.extend(latches.last());
    }
    for _ in 0..size.gates {
        let [a, b, c] = [(); 3].map(|()| signal(choices, &pool));
        pool.push(match choices.below(6) {
            0 => aig.xor(a, b),
            1 => aig.mux(a, b, c),
            _ => aig.and(a, b),
        });
    }
    let mut carry = if choices.one_in(2) { Lit::TRUE } else { signal(choices, &pool) };
    for (at, &latch) in latches.iter().enumerate() {
        let [a, b] = [(); 2].map(|()| signal(choices, &pool));
        let next = match choices.below(12) {
            0 => latch,
            1 | 2 => latches[at.saturating_sub(1)],
            3 | 4 => aig.mux(a, b, latch),
            5 => aig.or(latch, a),
            6 | 7 => {
                let sum = aig.xor(latch, carry);
                carry = aig.and(latch, carry);
                sum
            }
            _ => a,
        };
        aig.set_next(latch, next);
    }
    for _ in 0..1 + choices.below(3) {
        aig.add_output(signal(choices, &pool));
    }
    aig
}

/// The conjunction, in one of several shapes.
fn reshaped(aig: &mut Aig, choices: &mut Choices, [a, b]: [Lit; 2], other: Lit) -> Lit {
    let below = aig.node(a.node()).filter(|_| !a.is_negated());
    match (choices.below(8), below) {
        (0..=2, Some(Node::And(x, y))) => {
            let inner = aig.and(y, b);
            aig.and(x, inner)
        }
        (3, _) => {
            let differ = aig.xor(a, b);
            aig.and(a, !differ)
        }
        (4, _) => {
            let halves = [other, !other].map(|side| {
                let part = aig.and(a, side);
                aig.and(part, b)
            });
            aig.or(halves[0], halves[1])
        }
        _ => aig.and(a, b),
    }
}

/// Adds a copy of `design` on `inputs`. A `revised` one takes its first values from the copy before it.
pub fn copy(
    aig: &mut Aig,
    choices: &mut Choices,
    design: &Aig,
    inputs: &[Lit],
    first: Option<&[Lit]>,
    fault: Option<(usize, Lit)>,
) -> Vec<Lit> {
    let (mut map, mut retimed) = (Vec::<Lit>::new(), Vec::new());
    for (index, node) in design.nodes().enumerate() {
        let lit = match (node, first) {
            (Node::False, _) => Lit::FALSE,
            (Node::Input(position), _) => inputs[position as usize],
            (Node::Latch(position), _) => aig.latch(match (design.latches()[position as usize].reset(), first) {
                (Reset::Free, Some(first)) => Reset::Function(first[index]),
                (Reset::Function(lit), _) => Reset::Function(of(&map, lit)),
                (reset, _) => reset,
            }),
            (Node::And(a, b), None) => aig.and(of(&map, a), of(&map, b)),
            (Node::And(a, b), Some(first)) => match [a, b].map(|lit| design.node(lit.node())) {
                [Some(Node::Latch(x)), Some(Node::Latch(y))] if retimed.len() < 3 && !choices.one_in(4) => {
                    let [x, y] = [(x, a), (y, b)].map(|(at, lit)| (design.latches()[at as usize], lit.is_negated()));
                    let constant = |(latch, negated): (fraig_bmc::aig::Latch, bool)| {
                        latch.reset().value().filter(|lit| lit.is_const()).map(|lit| lit ^ negated)
                    };
                    let reset = match (constant(x), constant(y)) {
                        (Some(Lit::TRUE), Some(Lit::TRUE)) => Reset::One,
                        (Some(_), Some(_)) => Reset::Zero,
                        _ => Reset::Function(first[index]),
                    };
                    let latch = aig.latch(reset);
                    retimed.push((latch, [x, y].map(|(latch, negated)| latch.next() ^ negated)));
                    latch
                }
                _ => {
                    let other = choices.pick(&map);
                    reshaped(aig, choices, [of(&map, a), of(&map, b)], other)
                }
            },
        };
        let is_gate = matches!(node, Node::And(..));
        map.push(fault.filter(|&(at, _)| is_gate && at == index).map_or(lit, |(_, when)| aig.xor(lit, when)));
    }
    for latch in design.latches() {
        aig.set_next(of(&map, latch.lit()), of(&map, latch.next()));
    }
    for (latch, [a, b]) in retimed {
        let next = aig.and(of(&map, a), of(&map, b));
        aig.set_next(latch, next);
    }
    map
}

pub fn miter(choices: &mut Choices) -> Aig {
    let size = Size::small(choices);
    let (design, mut aig) = (design(choices, size), Aig::new());
    let inputs: Vec<Lit> = design.inputs().iter().map(|_| aig.input()).collect();
    let golden = copy(&mut aig, choices, &design, &inputs, None, None);
    let mut others = inputs.clone();
    if choices.one_in(4) {
        others[0] = aig.input();
        let (differ, tied_until) = (
            aig.xor(inputs[0], others[0]),
            if choices.one_in(3) { timer(&mut aig, choices, inputs[0]) } else { Lit::FALSE },
        );
        let tie = aig.or(!differ, tied_until);
        aig.add_constraint(tie);
    }
    let condition = signal(choices, &golden);
    let when = match choices.below(8) {
        0 => condition,
        1 => {
            // The constraint may switch on or off late.
            let is_binding =
                if choices.one_in(2) { Lit::TRUE } else { timer(&mut aig, choices, inputs[0]) ^ choices.one_in(2) };
            let breach = aig.and(is_binding, condition);
            aig.add_constraint(!breach);
            condition
        }
        2..=4 => {
            let due = timer(&mut aig, choices, inputs[0]);
            aig.and(due, condition)
        }
        _ => Lit::FALSE,
    };
    let fault = Some((design.num_nodes() - 1 - choices.below(design.num_gates().max(1)), when));
    let revised = copy(&mut aig, choices, &design, &others, Some(&golden), fault);
    for &output in design.outputs() {
        let differ = aig.xor(of(&golden, output), of(&revised, output));
        aig.add_bad(differ);
    }
    let pool = [&golden[1..], &revised[1..]].concat();
    for _ in 0..choices.pick(&[0, 0, 0, 1, 2]) {
        let lits: Vec<Lit> = (0..2 + choices.below(3)).map(|_| signal(choices, &pool)).collect();
        let rare = aig.and_all(lits);
        aig.add_bad(rare);
    }
    for _ in 0..choices.pick(&[0, 0, 0, 1, 1, 2]) {
        let [a, b] = [(); 2].map(|()| signal(choices, &pool));
        let a = if choices.one_in(4) { timer(&mut aig, choices, b) } else { a };
        let forbidden = aig.and(a, if choices.one_in(4) { Lit::TRUE } else { b });
        aig.add_constraint(!forbidden);
    }
    aig
}

/// A design with justice properties, and perhaps fairness and a constraint.
pub fn live(choices: &mut Choices) -> Aig {
    let size = Size::small(choices);
    let mut aig = design(choices, size);
    let pool: Vec<Lit> = (1..aig.num_nodes() as u32).map(|node| Lit::new(node, false)).collect();
    for _ in 0..1 + choices.below(2) {
        aig.add_justice((0..1 + choices.below(2)).map(|_| signal(choices, &pool)).collect::<Vec<_>>());
    }
    if choices.one_in(2) {
        aig.add_fairness(signal(choices, &pool));
    }
    if choices.one_in(3) {
        aig.add_constraint(signal(choices, &pool));
    }
    aig
}
