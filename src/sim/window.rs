//! Signatures of the newest nodes of the graph, with all older nodes left free.
//!
//! Values come in blocks of one word per row. One block is *open*: counterexamples are packed
//! into its lanes, several to a lane, and only it is simulated again. The closed blocks are hashed.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::kernel::evaluate;
use super::word::{Weights, Word};
use crate::aig::Lit as Row;
use crate::graph::{Graph, Lit};
use crate::plan::read;
use crate::tuning::DEFAULT;
use crate::work;

#[derive(Debug)]
struct Block {
    values: Vec<Word>,
    /// The lanes in which all facts hold.
    valid: Word,
    weights: Weights,
}

/// What the patterns of the open block demand of a leaf.
#[derive(Clone, Copy, Debug, Default)]
struct Demand {
    lanes: Word,
    value: Word,
}

#[derive(Debug)]
struct Leaf {
    /// The node, or after [`Window::shift`] its counterpart in a later frame.
    lit: Lit,
    row: u32,
    demand: Demand,
}

#[derive(Debug)]
pub(crate) struct Window {
    floor: u32,
    /// The node of each row.
    nodes: Vec<u32>,
    /// The fanins of each row. A leaf reads itself.
    fanins: Vec<[Row; 2]>,
    /// The row of each node from the floor up.
    recent: Vec<u32>,
    leaves: Vec<Leaf>,
    /// The place in `leaves` of each node that is one.
    leaf_of: FxHashMap<u32, u32>,
    facts: Vec<Row>,
    blocks: Vec<Block>,
    open: usize,
    next_lane: usize,
    rng: Rng,
    pub work: u64,
}

impl Window {
    pub fn new(seed: u64) -> Window {
        let mut window = Window {
            floor: 1,
            nodes: vec![0],
            fanins: vec![[Row::FALSE; 2]],
            recent: Vec::new(),
            leaves: Vec::new(),
            leaf_of: FxHashMap::default(),
            facts: Vec::new(),
            blocks: Vec::new(),
            open: 1,
            next_lane: 0,
            rng: Rng::with_seed(seed),
            work: 0,
        };
        window.add_block();
        window.add_block();
        window
    }

    pub fn rows(&self) -> usize {
        self.nodes.len()
    }

    pub fn lit(&self, row: Row) -> Lit {
        Lit::new(self.nodes[row.node() as usize], row.is_negated())
    }

    pub fn floor(&self) -> u32 {
        self.floor
    }

    pub fn fanins(&self) -> &[[Row; 2]] {
        &self.fanins
    }

    /// The row of a literal, if it has one.
    #[inline]
    pub fn find(&self, lit: Lit) -> Option<Row> {
        match lit.node().checked_sub(self.floor) {
            Some(at) => Some(Row::new(*self.recent.get(at as usize)?, lit.is_negated())),
            None if lit.is_const() => Some(Row::new(0, lit.is_negated())),
            None => self.leaf(lit),
        }
    }

    /// The row of a literal, if that is a leaf.
    #[inline]
    pub fn leaf(&self, lit: Lit) -> Option<Row> {
        Some(Row::new(self.leaves[*self.leaf_of.get(&lit.node())? as usize].row, lit.is_negated()))
    }

    pub fn memory(&self) -> usize {
        self.rows() * (self.blocks.len() * size_of::<Word>() + 16) + size_of_val(&self.leaves[..])
    }

    /// Moves the kept patterns one frame on, so that they refute the same pairs there.
    pub fn shift(&mut self, image: impl Fn(Lit) -> Lit) {
        self.leaves.retain_mut(|leaf| {
            leaf.lit = image(leaf.lit);
            !leaf.lit.is_none()
        });
    }

    /// Lays the window over the nodes from `floor` up, and the older nodes among `held`.
    pub fn rebuild(&mut self, graph: &Graph, floor: u32, held: impl Iterator<Item = Lit>) {
        let old = std::mem::take(&mut self.leaves);
        let kept: Vec<Word> =
            old.iter().flat_map(|leaf| self.blocks.iter().map(|block| block.values[leaf.row as usize])).collect();
        self.floor = floor;
        self.nodes.truncate(1);
        self.fanins.truncate(1);
        self.recent.clear();
        self.leaf_of.clear();
        self.facts.clear();
        for lit in held.filter(|lit| lit.node() < floor) {
            self.lay_out(graph, lit);
        }
        self.lay_out(graph, Lit::new(graph.end() - 1, false));
        for block in &mut self.blocks {
            block.values.resize(self.nodes.len(), Word::ZERO);
            for leaf in &self.leaves {
                block.values[leaf.row as usize] = Word::random(&mut self.rng);
            }
        }
        for (was, values) in old.iter().zip(kept.chunks(self.blocks.len())) {
            let Some(&at) = self.leaf_of.get(&was.lit.node()) else { continue };
            let (leaf, negated) = (&mut self.leaves[at as usize], was.lit.is_negated());
            leaf.demand = Demand { lanes: was.demand.lanes, value: was.demand.value ^ negated };
            for (block, &value) in self.blocks.iter_mut().zip(values) {
                block.values[leaf.row as usize] = value ^ negated;
            }
        }
        for block in 0..self.blocks.len() {
            self.simulate(block);
        }
    }

    /// The row of a literal. Nodes that are new to the window are added and simulated.
    #[inline]
    pub fn row(&mut self, graph: &Graph, lit: Lit) -> Row {
        let start = self.rows();
        let row = self.lay_out(graph, lit);
        for at in start..self.rows() {
            let [a, b] = self.fanins[at];
            for block in &mut self.blocks {
                let is_leaf = a.node() as usize == at;
                let value =
                    if is_leaf { Word::random(&mut self.rng) } else { read(&block.values, a) & read(&block.values, b) };
                block.values.push(value);
            }
            self.work += work::SIMULATE_AND_KEEP * self.blocks.len() as u64;
        }
        row
    }

    /// Counts only the lanes in which `facts` hold.
    pub fn assume(&mut self, graph: &Graph, facts: &[Lit]) {
        self.facts = facts.iter().map(|&fact| self.row(graph, fact)).collect();
        for block in &mut self.blocks {
            block.valid = self.facts.iter().fold(Word::ONES, |all, &fact| all & read(&block.values, fact));
        }
    }

    /// The hash of a conjunction over the closed blocks.
    #[inline]
    pub fn hash(&self, [a, b]: [Row; 2]) -> u64 {
        self.closed().fold(0, |sum: u64, block| {
            sum.wrapping_add((read(&block.values, a) & read(&block.values, b) & block.valid).weigh(&block.weights))
        })
    }

    /// Adds the hash of every row to `hashes`.
    pub fn add_hashes(&self, hashes: &mut [u64]) {
        for block in self.closed() {
            for (hash, &value) in hashes.iter_mut().zip(&block.values) {
                *hash = hash.wrapping_add((value & block.valid).weigh(&block.weights));
            }
        }
    }

    /// Whether a conjunction equals `other` on the open block.
    #[inline]
    pub fn agree(&self, [a, b]: [Row; 2], other: Row) -> bool {
        let Block { values, valid, .. } = &self.blocks[self.open];
        ((read(values, a) & read(values, b) ^ read(values, other)) & *valid).is_zero()
    }

    /// Packs a partial assignment of the leaves into the open block, for the next [`Window::refresh`].
    /// Returns false if it fits no lane.
    pub fn pack(&mut self, pattern: &[Lit]) -> bool {
        let demands =
            || pattern.iter().filter_map(|lit| Some((*self.leaf_of.get(&lit.node())? as usize, lit.is_negated())));
        let taken = demands().fold(Word::ZERO, |taken, (at, negated)| {
            let Demand { lanes, value } = self.leaves[at].demand;
            taken | lanes & !(value ^ negated)
        });
        let Some(lane) = (!taken).first_from(self.next_lane) else { return false };
        for (at, negated) in demands() {
            self.leaves[at].demand.lanes.set(lane, true);
            self.leaves[at].demand.value.set(lane, !negated);
        }
        self.next_lane = lane + 1;
        self.work += work::PACK_LITERAL * pattern.len() as u64;
        true
    }

    /// Simulates the patterns packed since the last call.
    pub fn refresh(&mut self) {
        for leaf in &self.leaves {
            let value = &mut self.blocks[self.open].values[leaf.row as usize];
            *value = leaf.demand.lanes.select(leaf.demand.value, *value);
        }
        self.simulate(self.open);
    }

    /// Closes the open block, which changes all hashes, and opens another.
    pub fn rotate(&mut self) {
        self.refresh();
        if self.blocks.len() < DEFAULT.window_blocks {
            self.add_block();
        }
        self.open = (self.open + 1) % self.blocks.len();
        for leaf in &mut self.leaves {
            leaf.demand = Demand::default();
            self.blocks[self.open].values[leaf.row as usize] = Word::random(&mut self.rng);
        }
        self.simulate(self.open);
    }

    fn closed(&self) -> impl Iterator<Item = &Block> {
        self.blocks[..self.open].iter().chain(&self.blocks[self.open + 1..])
    }

    fn add_block(&mut self) {
        let weights = Weights::random(&mut self.rng);
        self.blocks.push(Block { values: vec![Word::ZERO; self.rows()], valid: Word::ONES, weights });
    }

    fn simulate(&mut self, block: usize) {
        let Block { values, valid, .. } = &mut self.blocks[block];
        evaluate(values, &self.fanins, 1..self.nodes.len());
        *valid = self.facts.iter().fold(Word::ONES, |all, &fact| all & read(values, fact));
        self.work += work::SIMULATE_GATE * self.nodes.len() as u64;
    }

    /// Gives a literal a row, and with it all nodes between the floor and it.
    #[inline]
    fn lay_out(&mut self, graph: &Graph, lit: Lit) -> Row {
        for node in self.floor + self.recent.len() as u32..=lit.node() {
            let row = match graph.fanins(node) {
                Some([a, b]) => {
                    let fanins = [self.known_row(a), self.known_row(b)];
                    self.add_row(node, fanins)
                }
                None => self.add_leaf(node),
            };
            self.recent.push(row);
        }
        self.known_row(lit)
    }

    #[inline]
    fn known_row(&mut self, lit: Lit) -> Row {
        let row = match lit.node().checked_sub(self.floor) {
            Some(at) => self.recent[at as usize],
            None if lit.is_const() => 0,
            None => match self.leaf_of.get(&lit.node()) {
                Some(&at) => self.leaves[at as usize].row,
                None => self.add_leaf(lit.node()),
            },
        };
        Row::new(row, lit.is_negated())
    }

    fn add_leaf(&mut self, node: u32) -> u32 {
        let row = self.add_row(node, [Row::new(self.rows() as u32, false); 2]);
        self.leaf_of.insert(node, self.leaves.len() as u32);
        self.leaves.push(Leaf { lit: Lit::new(node, false), row, demand: Demand::default() });
        row
    }

    fn add_row(&mut self, node: u32, fanins: [Row; 2]) -> u32 {
        self.nodes.push(node);
        self.fanins.push(fanins);
        self.rows() as u32 - 1
    }
}
