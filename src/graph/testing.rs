//! Random graphs and exhaustive simulation, as an oracle for unit tests.

use fastrand::Rng;

use super::{Graph, Lit};

/// A graph of `inputs` and then `gates`, which need not be distinct.
pub(crate) fn random_graph(rng: &mut Rng, inputs: u32, gates: u32) -> Graph {
    let mut graph = Graph::new();
    for _ in 0..inputs {
        graph.push_input();
    }
    while graph.end() <= inputs + gates {
        let [a, b] = [(); 2].map(|()| random_lit(rng, &graph));
        if Graph::trivial(a, b).is_some() {
            continue;
        }
        let gate = graph.push(a, b);
        // Exclusive ors keep deep gates from being nearly constant.
        if rng.bool() && graph.end() < inputs + gates {
            let neither = graph.push(!a, !b);
            graph.push(!gate, !neither);
        }
    }
    graph
}

/// Any literal but a constant.
pub(crate) fn random_lit(rng: &mut Rng, graph: &Graph) -> Lit {
    Lit::new(rng.u32(1..graph.end()), rng.bool())
}

/// The value of each node in 64 patterns. `leaf` gives those of the inputs and of the nodes below `floor`.
pub(crate) fn simulate(graph: &Graph, floor: u32, mut leaf: impl FnMut() -> u64) -> Vec<u64> {
    let mut values = vec![0];
    for node in 1..graph.end() {
        values.push(match graph.fanins(node).filter(|_| node >= floor) {
            Some([a, b]) => value(&values, a) & value(&values, b),
            None => leaf(),
        });
    }
    values
}

pub(crate) fn value(values: &[u64], lit: Lit) -> u64 {
    if lit.is_negated() { !values[lit.node() as usize] } else { values[lit.node() as usize] }
}

/// Whether all of `cube` can be true, with the nodes below `floor` free. It tries every pattern.
pub(crate) fn is_satisfiable(graph: &Graph, floor: u32, cube: &[Lit]) -> bool {
    let leaves = (1..graph.end()).filter(|&node| node < floor || graph.fanins(node).is_none()).count();
    let within_word = [0, 1, 2, 3, 4, 5].map(|bit| (0..64).fold(0, |word, row: u64| word | (row >> bit & 1) << row));
    (0..1u64 << leaves.saturating_sub(within_word.len())).any(|word| {
        let across_words = (0..).map(|bit| if word >> bit & 1 == 1 { !0 } else { 0 });
        let mut variables = within_word.into_iter().chain(across_words);
        let values = simulate(graph, floor, || variables.next().unwrap());
        cube.iter().fold(!0, |all, &lit| all & value(&values, lit)) != 0
    })
}
