//! The first rung: truth tables over a common cut of up to eight leaves.

use crate::cnf::VARIABLES;
use crate::graph::{Graph, Lit};
use crate::sim::Word;
use crate::tuning::DEFAULT;
use crate::work;

#[derive(Clone, Copy, Debug)]
struct InnerGate {
    node: u32,
    fanins: [Lit; 2],
}

#[derive(Debug, Default)]
pub(super) struct TruthTables {
    /// The cut, ascending.
    cut: Vec<u32>,
    /// The gates above the cut, descending.
    gates: Vec<InnerGate>,
    /// The table of each node of the cut and above it.
    values: Vec<(u32, Word)>,
    pub work: u64,
}

impl TruthTables {
    /// Tries to show that `a & b` equals `other`, and returns the lowest gate that the proof reads.
    pub fn prove(&mut self, graph: &Graph, [a, b]: [Lit; 2], other: Lit, floor: u32) -> Option<u32> {
        self.cut.clear();
        self.gates.clear();
        for lit in [a, b, other] {
            self.insert(lit.node());
        }
        // Where the cut has just stopped shrinking, the two sides have met.
        let mut shrank = false;
        while self.gates.len() < DEFAULT.table_gates && self.cut.len() <= DEFAULT.table_widest_cut {
            let mut next = self.cut.iter().enumerate().rev().take_while(|&(_, &node)| node >= floor);
            let Some((at, fanins)) = next.find_map(|(at, &node)| Some((at, graph.fanins(node)?))) else {
                break;
            };
            let fresh = fanins.iter().filter(|lit| !self.cut.contains(&lit.node())).count();
            if shrank
                && fresh == 2
                && let Some(lowest) = self.compare([a, b], other)
            {
                return Some(lowest);
            }
            shrank = fresh < 2;
            let node = self.cut.remove(at);
            self.gates.push(InnerGate { node, fanins });
            for lit in fanins {
                self.insert(lit.node());
            }
            self.work += work::TABLE_GATE;
        }
        self.compare([a, b], other)
    }

    fn insert(&mut self, node: u32) {
        if let Err(at) = self.cut.binary_search(&node)
            && node != 0
        {
            self.cut.insert(at, node);
        }
    }

    fn compare(&mut self, [a, b]: [Lit; 2], other: Lit) -> Option<u32> {
        if self.cut.len() > DEFAULT.table_leaves {
            return None;
        }
        self.values.clear();
        self.values.extend(self.cut.iter().enumerate().map(|(at, &node)| (node, variable(at))));
        for &InnerGate { node, fanins: [x, y] } in self.gates.iter().rev() {
            let value = self.value(x) & self.value(y);
            self.values.push((node, value));
        }
        self.work += self.gates.len() as u64 * work::EVALUATE_TABLE_GATE;
        let lowest_gate = self.gates.last().map_or(u32::MAX, |gate| gate.node);
        (self.value(a) & self.value(b) == self.value(other)).then_some(lowest_gate)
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

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::graph::testing::{is_satisfiable, random_graph, random_lit};

    #[test]
    fn a_proof_holds_with_all_nodes_below_its_lowest_gate_free() {
        let mut tables = TruthTables::default();
        let mut proofs = 0;
        for seed in 0..400 {
            let mut rng = Rng::with_seed(seed);
            let graph = random_graph(&mut rng, 3, 9);
            let floor = rng.u32(..8);
            let [a, b] = [(); 2].map(|()| random_lit(&mut rng, &graph));
            for other in (0..2 * graph.end()).map(|code| Lit::new(code / 2, code % 2 == 1)) {
                let Some(lowest) = tables.prove(&graph, [a, b], other, floor) else { continue };
                assert!(lowest >= floor);
                for cube in [&[a, b, !other][..], &[!a, other], &[!b, other]] {
                    assert!(!is_satisfiable(&graph, lowest, cube), "seed {seed}");
                }
                proofs += 1;
            }
        }
        assert!(proofs > 100);
    }

    #[test]
    fn conjunctions_of_up_to_eight_leaves_are_told_apart_and_proved_in_any_order() {
        for leaves in 3..=DEFAULT.table_leaves + 1 {
            let mut graph = Graph::new();
            let inputs: Vec<Lit> = (0..leaves).map(|_| graph.push_input()).collect();
            let all_but_last = inputs[..leaves - 1].iter().copied().reduce(|a, b| graph.push(a, b)).unwrap();
            let backwards = inputs.iter().rev().copied().reduce(|a, b| graph.push(a, b)).unwrap();
            let proves = |last| TruthTables::default().prove(&graph, [all_but_last, last], backwards, 0).is_some();
            assert_eq!(proves(inputs[leaves - 1]), leaves <= DEFAULT.table_leaves);
            assert!(!proves(!inputs[leaves - 1]));
            assert!(inputs[..leaves - 1].iter().all(|&other| !proves(other)));
        }
    }
}
