//! Turns cones of the graph into clauses, on demand and once.

use rustc_hash::FxHashMap;

use super::cuts::{Covers, Cut, Cuts};
use crate::Halt;
use crate::graph::{Graph, Lit};
use crate::sat::{self, Stop};
use crate::tuning::DEFAULT;

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    /// The solver variable plus one, or zero.
    variable: u32,
    /// While a cone is encoded: the node's place in it plus one.
    place: u32,
    readers: u8,
}

/// A gate of the cone being encoded.
#[derive(Clone, Copy, Debug)]
struct ConeGate {
    node: u32,
    /// The place of its last reader in the cone. For the root it lies past the end.
    last_reader: u32,
}

/// The solver variables of the nodes from `floor` up. Older nodes are free variables.
#[derive(Debug, Default)]
pub(crate) struct Encoder {
    floor: u32,
    entries: Vec<Entry>,
    older: FxHashMap<u32, u32>,
    /// The nodes that have a variable and no clauses.
    leaves: Vec<u32>,
    variables: u32,
    covers: Covers,
    gates_mapped: u64,
    pub gates_per_chunk: usize,
}

impl Encoder {
    pub fn new(floor: u32) -> Encoder {
        Encoder { floor: floor.max(1), gates_per_chunk: DEFAULT.gates_per_chunk, ..Encoder::default() }
    }

    pub fn floor(&self) -> u32 {
        self.floor
    }

    pub fn variables(&self) -> u32 {
        self.variables
    }

    pub fn gates_mapped(&self) -> u64 {
        self.gates_mapped
    }

    pub fn leaves(&self) -> &[u32] {
        &self.leaves
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.entries[..])
    }

    /// A variable that stands for no node.
    pub fn fresh(&mut self) -> sat::Lit {
        self.variables += 1;
        sat::Lit::new(self.variables - 1, false)
    }

    /// The solver's literal, if the node has one.
    pub fn find(&self, lit: Lit) -> Option<sat::Lit> {
        let variable = match lit.node().checked_sub(self.floor) {
            Some(at) => self.entries.get(at as usize)?.variable,
            None => *self.older.get(&lit.node())?,
        };
        Some(sat::Lit::new(variable.checked_sub(1)?, lit.is_negated()))
    }

    /// The solver's literal, after passing the clauses that define it to `emit`.
    pub fn encode(
        &mut self,
        graph: &Graph,
        lit: Lit,
        stop: &Stop,
        emit: &mut impl FnMut(&[sat::Lit]),
    ) -> Result<sat::Lit, Halt> {
        if self.find(lit).is_none() {
            self.count_readers(graph);
            let cone = self.collect(graph, lit.node());
            let outcome = self.encode_cone(graph, &cone, stop, emit);
            for gate in &cone {
                self.entry(gate.node).place = 0;
            }
            outcome?;
        }
        Ok(self.variable(lit.node(), emit) ^ lit.is_negated())
    }

    fn entry(&mut self, node: u32) -> &mut Entry {
        &mut self.entries[(node - self.floor) as usize]
    }

    /// The place of a node in the cone being encoded.
    fn place(&self, node: u32) -> Option<usize> {
        let entry = self.entries.get(node.checked_sub(self.floor)? as usize)?;
        (entry.place as usize).checked_sub(1)
    }

    fn count_readers(&mut self, graph: &Graph) {
        for node in self.floor + self.entries.len() as u32..graph.end() {
            self.entries.push(Entry::default());
            for fanin in graph.fanins(node).into_iter().flatten() {
                if fanin.node() >= self.floor {
                    let entry = self.entry(fanin.node());
                    entry.readers = entry.readers.saturating_add(1);
                }
            }
        }
    }

    /// The gates under `root` that have no variable, fanins first.
    fn collect(&mut self, graph: &Graph, root: u32) -> Vec<ConeGate> {
        let (mut cone, mut stack) = (Vec::<ConeGate>::new(), vec![(root, false)]);
        while let Some((node, expanded)) = stack.pop() {
            let Some(fanins) = graph.fanins(node).filter(|_| node >= self.floor) else { continue };
            if expanded {
                for at in fanins.iter().filter_map(|fanin| self.place(fanin.node())) {
                    cone[at].last_reader = cone.len() as u32;
                }
                cone.push(ConeGate { node, last_reader: u32::MAX });
                self.entry(node).place = cone.len() as u32;
            } else if self.entry(node).variable == 0 && self.entry(node).place == 0 {
                stack.push((node, true));
                stack.extend(fanins.map(|fanin| (fanin.node(), false)));
            }
        }
        cone
    }

    fn encode_cone(
        &mut self,
        graph: &Graph,
        cone: &[ConeGate],
        stop: &Stop,
        emit: &mut impl FnMut(&[sat::Lit]),
    ) -> Result<(), Halt> {
        if cone.len() > self.gates_per_chunk {
            cov_mark::hit!(cone_mapped_in_chunks);
        }
        for (index, chunk) in cone.chunks(self.gates_per_chunk).enumerate() {
            Halt::check(stop)?;
            let start = index * self.gates_per_chunk;
            let cuts = self.map(graph, chunk, start);
            let needed = self.select(chunk, &cuts, start);
            for at in (0..chunk.len()).filter(|&at| needed[at]) {
                self.define(chunk[at].node, cuts[at].best(), emit);
            }
            self.gates_mapped += chunk.len() as u64;
        }
        Ok(())
    }

    /// The gates that need a variable: those that are read beyond the chunk, and the leaves of their best cuts.
    fn select(&self, chunk: &[ConeGate], cuts: &[Cuts], start: usize) -> Vec<bool> {
        let mut needed: Vec<bool> = chunk.iter().map(|gate| gate.last_reader as usize >= start + chunk.len()).collect();
        for at in (0..chunk.len()).rev() {
            if needed[at] {
                let leaves = cuts[at].best().leaves().iter();
                for place in leaves.filter_map(|&leaf| self.place(leaf)?.checked_sub(start)) {
                    needed[place] = true;
                }
            }
        }
        needed
    }

    /// The cuts of each gate of a chunk that begins at place `start` of the cone.
    fn map(&mut self, graph: &Graph, chunk: &[ConeGate], start: usize) -> Vec<Cuts> {
        let mut covers = std::mem::take(&mut self.covers);
        let (mut cuts, mut flows) = (Vec::<Cuts>::with_capacity(chunk.len()), Vec::with_capacity(chunk.len()));
        let local = |node: u32| self.place(node)?.checked_sub(start);
        for &ConeGate { node, .. } in chunk {
            let fanins = graph.fanins(node).unwrap_or([Lit::FALSE; 2]);
            let fanins = fanins.map(|lit| (lit, local(lit.node()).map_or(&[][..], |at| cuts[at].all())));
            let found = Cuts::of_gate(fanins, &mut covers, |leaf| local(leaf).map_or(0.0, |at| flows[at]));
            let readers = self.entries[(node - self.floor) as usize].readers.max(1);
            flows.push(found.cost() / f32::from(readers));
            cuts.push(found);
        }
        self.covers = covers;
        cuts
    }

    fn define(&mut self, node: u32, cut: &Cut, emit: &mut impl FnMut(&[sat::Lit])) {
        let leaves: Vec<sat::Lit> = cut.leaves().iter().map(|&leaf| self.variable(leaf, emit)).collect();
        let output = self.fresh();
        self.entry(node).variable = self.variables;
        let mut clause = Vec::with_capacity(leaves.len() + 1);
        for (cubes, value) in self.covers.of(cut.table).into_iter().zip([output, !output]) {
            for cube in cubes {
                clause.clear();
                clause.push(value);
                let used = leaves.iter().enumerate().filter(|(at, _)| (cube.ones | cube.zeros) >> at & 1 == 1);
                clause.extend(used.map(|(at, &leaf)| leaf ^ (cube.ones >> at & 1 == 1)));
                emit(&clause);
            }
        }
    }

    /// The variable of a node. One that has none yet is the constant, an input or older than the floor.
    fn variable(&mut self, node: u32, emit: &mut impl FnMut(&[sat::Lit])) -> sat::Lit {
        if let Some(known) = self.find(Lit::new(node, false)) {
            return known;
        }
        let variable = self.fresh();
        if node >= self.floor {
            self.entry(node).variable = self.variables;
        } else {
            self.older.insert(node, self.variables);
        }
        if node == 0 {
            emit(&[!variable]);
        } else {
            self.leaves.push(node);
        }
        variable
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::graph::testing::{random_graph, random_lit, simulate, value};

    /// The value of each variable in 64 patterns, by unit propagation from the leaves. No clause may be broken.
    fn propagate(encoder: &Encoder, clauses: &[Vec<sat::Lit>], nodes: &[u64]) -> impl Fn(sat::Lit) -> u64 + use<> {
        let code = |lit: sat::Lit| 2 * lit.var() as usize + usize::from(lit.is_negated());
        let mut true_in = vec![0; 2 * encoder.variables() as usize];
        for lit in encoder.leaves().iter().flat_map(|&leaf| [Lit::new(leaf, false), Lit::new(leaf, true)]) {
            true_in[code(encoder.find(lit).unwrap())] = value(nodes, lit);
        }
        // A gate's clauses come after those of its leaves, and name the gate first.
        for clause in clauses {
            true_in[code(clause[0])] |= clause[1..].iter().fold(!0, |all, &lit| all & true_in[code(!lit)]);
        }
        assert!(true_in.chunks(2).all(|pair| pair[0] == !pair[1]), "a variable has no value, or both");
        move |lit| true_in[code(lit)]
    }

    #[test]
    fn the_clauses_define_the_cone_in_any_chunks_and_above_any_floor() {
        for seed in 0..300 {
            let mut rng = Rng::with_seed(seed);
            let graph = random_graph(&mut rng, 6, 60);
            let floor = if rng.bool() { 0 } else { rng.u32(..graph.end()) };
            let mut encoder = Encoder::new(floor);
            encoder.gates_per_chunk = rng.choice([1, 2, 7, 1_000]).unwrap();
            let mut roots: Vec<Lit> = (0..4).map(|_| random_lit(&mut rng, &graph)).collect();
            roots.push(Lit::TRUE);
            let mut clauses = Vec::new();
            let mut encode = |root| encoder.encode(&graph, root, &Stop::new(), &mut |new| clauses.push(new.to_vec()));
            let encoded: Vec<sat::Lit> = roots.iter().map(|&root| encode(root).unwrap()).collect();

            assert!(encoder.leaves().iter().all(|&leaf| leaf < floor || graph.fanins(leaf).is_none()));
            let nodes = simulate(&graph, floor, || rng.u64(..));
            let solver_value = propagate(&encoder, &clauses, &nodes);
            for (&root, &lit) in roots.iter().zip(&encoded) {
                assert_eq!(solver_value(lit), value(&nodes, root), "seed {seed}");
                let again = encoder.encode(&graph, root, &Stop::new(), &mut |_| panic!("a cone is encoded twice"));
                assert_eq!(again.unwrap(), lit);
            }
        }
    }
}
