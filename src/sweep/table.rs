//! The first rung: truth tables over a common cut of up to eight leaves.

use crate::cnf::VARIABLES;
use crate::graph::{Graph, Lit};
use crate::sim::Word;
use crate::work;

const MAX_LEAVES: usize = 8;
/// A cut may grow past the limit on its way down, as paths often meet again.
const MAX_FRONT: usize = 10;
const MAX_GATES: usize = 20;

#[derive(Debug, Default)]
pub(super) struct Tables {
    /// The cut, ascending.
    front: Vec<u32>,
    /// The gates above the cut, descending.
    gates: Vec<(u32, [Lit; 2])>,
    values: Vec<(u32, Word)>,
    pub work: u64,
}

impl Tables {
    /// Tries to show that `a & b` equals `other`, and returns the lowest gate that the proof reads.
    pub fn prove(&mut self, graph: &Graph, [a, b]: [Lit; 2], other: Lit, floor: u32) -> Option<u32> {
        self.front.clear();
        self.gates.clear();
        for lit in [a, b, other] {
            self.insert(lit.node());
        }
        // Where the cut has just stopped shrinking, the two sides have met.
        let mut shrank = false;
        while self.gates.len() < MAX_GATES && self.front.len() <= MAX_FRONT {
            let next = self.front.iter().enumerate().rev().take_while(|&(_, &node)| node >= floor);
            let Some((at, fanins)) = next.into_iter().find_map(|(at, &node)| Some((at, graph.fanins(node)?))) else {
                break;
            };
            let fresh = fanins.iter().filter(|lit| !self.front.contains(&lit.node())).count();
            if shrank
                && fresh == 2
                && let Some(lowest) = self.compare([a, b], other)
            {
                return Some(lowest);
            }
            shrank = fresh < 2;
            self.gates.push((self.front.remove(at), fanins));
            for lit in fanins {
                self.insert(lit.node());
            }
            self.work += work::TABLE_GATE;
        }
        self.compare([a, b], other)
    }

    fn insert(&mut self, node: u32) {
        if let Err(at) = self.front.binary_search(&node)
            && node != 0
        {
            self.front.insert(at, node);
        }
    }

    fn compare(&mut self, [a, b]: [Lit; 2], other: Lit) -> Option<u32> {
        if self.front.len() > MAX_LEAVES {
            return None;
        }
        self.values.clear();
        self.values.extend(self.front.iter().enumerate().map(|(at, &node)| (node, variable(at))));
        for &(node, [x, y]) in self.gates.iter().rev() {
            let value = self.value(x) & self.value(y);
            self.values.push((node, value));
        }
        self.work += self.gates.len() as u64 * work::TABLE_GATE / 2;
        (self.value(a) & self.value(b) == self.value(other)).then(|| self.gates.last().map_or(u32::MAX, |gate| gate.0))
    }

    /// Every node but the constant is a leaf or a gate that has been evaluated.
    fn value(&self, lit: Lit) -> Word {
        self.values.iter().rev().find(|(node, _)| *node == lit.node()).map_or(Word::ZERO, |found| found.1)
            ^ lit.is_negated()
    }
}

fn variable(index: usize) -> Word {
    match index {
        6 => Word([0, !0, 0, !0]),
        7 => Word([0, 0, !0, !0]),
        _ => Word([VARIABLES[index]; 4]),
    }
}
