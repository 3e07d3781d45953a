//! Random circuits, and a simulator that is too simple to share a fault with the crate.

use std::collections::BTreeMap;

use bitvec::prelude::*;
use fraig_bmc::aig::{Aig, Lit, Node, Reset};

pub const TIMER: &str = include_str!("fixtures/timer.aag");
pub const TIMER_MAP: &str = include_str!("fixtures/timer.map");

/// Inputs `in0`, `in1`, latches `r0` to `r2` with all kinds of reset, outputs `out0`, `out1`, and perhaps a constraint.
pub fn random(seed: u64) -> Aig {
    let (mut rng, mut aig, mut lits) = (fastrand::Rng::with_seed(seed), Aig::new(), vec![Lit::FALSE]);
    let pick = |rng: &mut fastrand::Rng, lits: &[Lit]| lits[rng.usize(..lits.len())] ^ rng.bool();
    for round in 0..3 {
        if round < 2 {
            lits.push(aig.named_input(format!("in{round}")));
        }
        let reset = [Reset::Zero, Reset::One, Reset::Free, Reset::Function(pick(&mut rng, &lits))][rng.usize(..4)];
        lits.push(aig.named_latch(format!("r{round}"), reset));
        for _ in 0..3 {
            let (a, b) = (pick(&mut rng, &lits[1..]), pick(&mut rng, &lits[1..]));
            lits.push(if rng.bool() { aig.and(a, b) } else { aig.xor(a, b) });
        }
    }
    for latch in aig.latches().to_vec() {
        aig.set_next(latch.lit(), pick(&mut rng, &lits));
    }
    for position in 0..2 {
        let output = aig.add_output(pick(&mut rng, &lits));
        aig.set_name(output, format!("out{position}"));
    }
    if rng.bool() {
        let either = aig.or(pick(&mut rng, &lits), pick(&mut rng, &lits));
        aig.add_constraint(either);
    }
    aig
}

/// The values of one step. States and input vectors are numbers, with position 0 in the lowest bit.
pub struct Step<'a> {
    aig: &'a Aig,
    values: Vec<bool>,
}

impl<'a> Step<'a> {
    pub fn new(aig: &'a Aig, state: u64, inputs: u64) -> Step<'a> {
        let mut step = Step { aig, values: Vec::new() };
        for node in aig.nodes() {
            let value = match node {
                Node::False => false,
                Node::Input(position) => inputs >> position & 1 == 1,
                Node::Latch(position) => state >> position & 1 == 1,
                Node::And(a, b) => step.get(a) && step.get(b),
            };
            step.values.push(value);
        }
        step
    }

    pub fn get(&self, lit: Lit) -> bool {
        self.values[lit.node() as usize] != lit.is_negated()
    }

    pub fn word(&self, lits: &[Lit]) -> u64 {
        lits.iter().rev().fold(0, |word, &lit| word << 1 | u64::from(self.get(lit)))
    }

    pub fn next(&self) -> u64 {
        self.aig.latches().iter().rev().fold(0, |word, latch| word << 1 | u64::from(self.get(latch.next())))
    }

    pub fn is_allowed(&self) -> bool {
        self.aig.constraints().iter().all(|&lit| self.get(lit))
    }

    /// Whether the latches in `mask` hold their reset values.
    pub fn is_reset(&self, mask: u64) -> bool {
        let mut latches = self.aig.latches().iter().enumerate().filter(|(position, _)| mask >> position & 1 == 1);
        latches.all(|(_, latch)| match latch.reset() {
            Reset::Zero => !self.get(latch.lit()),
            Reset::One => self.get(latch.lit()),
            Reset::Free => true,
            Reset::Function(lit) => self.get(lit) == self.get(latch.lit()),
        })
    }
}

/// The latches with this reset, as a mask.
pub fn mask(aig: &Aig, test: impl Fn(Reset) -> bool) -> u64 {
    aig.latches().iter().rev().fold(0, |mask, latch| mask << 1 | u64::from(test(latch.reset())))
}

/// The initial state and the inputs of a shortest run to a bad state, by breadth-first search.
pub fn shortest(aig: &Aig) -> Option<(u64, Vec<u64>)> {
    let (ones, open) = (mask(aig, |r| r == Reset::One), mask(aig, |r| matches!(r, Reset::Free | Reset::Function(_))));
    let starts = (0..=open).filter(|state| state & !open == 0).map(|state| state | ones);
    let mut layer: BTreeMap<u64, (u64, Vec<u64>)> = starts.map(|state| (state, (state, Vec::new()))).collect();
    let mut seen = std::collections::HashSet::new();
    while !layer.is_empty() {
        for (state, (start, path)) in std::mem::take(&mut layer) {
            for inputs in 0..1 << aig.inputs().len() {
                let step = Step::new(aig, state, inputs);
                if !step.is_allowed() || (path.is_empty() && !step.is_reset(!0)) {
                    continue;
                }
                let run = || (start, [&path[..], &[inputs]].concat());
                if step.word(aig.safety()) != 0 {
                    return Some(run());
                }
                if seen.insert(step.next()) {
                    layer.insert(step.next(), run());
                }
            }
        }
    }
    None
}

pub fn depth(aig: &Aig) -> Option<usize> {
    shortest(aig).map(|(_, inputs)| inputs.len() - 1)
}

pub fn bits(word: u64, len: usize) -> BitVec {
    (0..len).map(|position| word >> position & 1 == 1).collect()
}

pub fn ascii(aig: &Aig) -> String {
    let mut bytes = Vec::new();
    aig.write_ascii(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn binary(aig: &Aig) -> Vec<u8> {
    let mut bytes = Vec::new();
    aig.write_binary(&mut bytes).unwrap();
    bytes
}

/// The same text as various editors and shells would save it.
pub fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let crlf = text.replace('\n', "\r\n");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    vec![
        crlf.clone().into(),
        text.replace('\n', "\r").into(),
        format!("\u{feff}{text}").into(),
        utf16(&format!("\u{feff}{crlf}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.replace(' ', "\t").into(),
        text.replace('\n', " \t\n ").into(),
        format!("\n{}", text.replace('\n', "\n\n")).into(),
        text.trim_end().into(),
        text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
    ]
}

/// `bytes` with some of them replaced, and perhaps cut short.
pub fn mutate(mut bytes: Vec<u8>, seed: u64) -> Vec<u8> {
    const LIKELY: &[u8] = b"0123456789 \n\r.bcijlx";
    let mut rng = fastrand::Rng::with_seed(seed);
    for _ in 0..rng.usize(1..4) {
        let (at, likely) = (rng.usize(..bytes.len()), LIKELY[rng.usize(..LIKELY.len())]);
        match rng.u8(..8) {
            0 => bytes.truncate(at + 1),
            1 => bytes[at] = rng.u8(..),
            2 => bytes.insert(at, likely),
            _ => bytes[at] = likely,
        }
    }
    bytes
}
