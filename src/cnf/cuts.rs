//! Groups gates into small functions that take few clauses.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::truth::{self, Cube, VARIABLES};
use crate::graph::Lit;
use crate::tuning::DEFAULT;

/// A gate as a function of a few nodes below it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cut {
    leaves: [u32; DEFAULT.cut_leaves],
    size: u8,
    pub table: u64,
    /// Its own clauses and those of its leaves, each of which is shared among its readers.
    cost: f32,
}

impl Cut {
    pub fn leaves(&self) -> &[u32] {
        &self.leaves[..self.size as usize]
    }

    /// The cut that is a node itself.
    pub fn of_node(node: u32) -> Cut {
        let mut cut = Cut::default();
        if node != 0 {
            cut.leaves[0] = node;
            cut.size = 1;
            cut.table = VARIABLES[0];
        }
        cut
    }

    #[inline]
    fn union(&self, other: &Cut) -> Option<Cut> {
        let (mut cut, mut i, mut j) = (Cut::default(), 0, 0);
        let leaf = |cut: &Cut, at: usize| cut.leaves().get(at).copied().unwrap_or(u32::MAX);
        while i < self.size as usize || j < other.size as usize {
            let (x, y) = (leaf(self, i), leaf(other, j));
            *cut.leaves.get_mut(cut.size as usize)? = x.min(y);
            cut.size += 1;
            i += usize::from(x <= y);
            j += usize::from(y <= x);
        }
        Some(cut)
    }

    /// This cut's function over the leaves of a cut that contains it, in the polarity of `lit`.
    #[inline]
    fn table_over(&self, wider: &Cut, lit: Lit) -> u64 {
        let (mut table, mut to) = (self.table, wider.size as usize);
        for (from, leaf) in self.leaves().iter().enumerate().rev() {
            to -= 1;
            while wider.leaves[to] != *leaf {
                to -= 1;
            }
            if from < to {
                table = truth::swap(table, from, to);
            }
        }
        if lit.is_negated() { !table } else { table }
    }

    fn drop_unused_leaves(&mut self) {
        let mut kept = 0;
        for at in 0..self.size as usize {
            if truth::depends(self.table, at) {
                if kept < at {
                    self.table = truth::swap(self.table, kept, at);
                    self.leaves[kept] = self.leaves[at];
                }
                kept += 1;
            }
        }
        self.size = kept as u8;
    }
}

/// The cheapest cuts of a gate, best first.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cuts {
    cuts: [Cut; DEFAULT.cuts_per_gate],
    count: u8,
}

impl Cuts {
    pub fn all(&self) -> &[Cut] {
        &self.cuts[..self.count as usize]
    }

    pub fn best(&self) -> &Cut {
        &self.cuts[0]
    }

    pub fn cost(&self) -> f32 {
        self.best().cost
    }

    /// Combines the cuts of two fanins. `flow` is the share of a leaf's cost that one reader pays.
    pub fn of_gate(fanins: [(Lit, &[Cut]); 2], covers: &mut Covers, flow: impl Fn(u32) -> f32) -> Cuts {
        let [(a, of_a), (b, of_b)] = fanins;
        let (own_a, own_b) = (Cut::of_node(a.node()), Cut::of_node(b.node()));
        let mut found = Cuts::default();
        for x in of_a.iter().chain([&own_a]) {
            for y in of_b.iter().chain([&own_b]) {
                let Some(mut cut) = x.union(y) else { continue };
                cut.table = x.table_over(&cut, a) & y.table_over(&cut, b);
                cut.drop_unused_leaves();
                let below: f32 = cut.leaves().iter().map(|&leaf| flow(leaf)).sum();
                let [on, off] = covers.ranges(cut.table);
                cut.cost = below + (on.len() + off.len()) as f32 + f32::from(DEFAULT.cut_variable_cost);
                found.offer(cut);
            }
        }
        found
    }

    fn offer(&mut self, cut: Cut) {
        let rank = |cut: &Cut| (cut.cost, cut.size);
        let at = self.all().iter().take_while(|other| rank(other) <= rank(&cut)).count();
        if at < DEFAULT.cuts_per_gate && !self.all().iter().any(|other| other.leaves() == cut.leaves()) {
            self.cuts.copy_within(at..DEFAULT.cuts_per_gate - 1, at + 1);
            self.cuts[at] = cut;
            self.count = (self.count + 1).min(DEFAULT.cuts_per_gate as u8);
        }
    }
}

/// The covers of the functions met so far, and of their complements.
#[derive(Debug, Default)]
pub(super) struct Covers {
    /// Per function: where in `cubes` its cover starts, where that of its complement starts, and where that ends.
    known: FxHashMap<u64, [u32; 3]>,
    cubes: Vec<Cube>,
}

impl Covers {
    /// The cubes on which a function is 1, and those on which it is 0.
    pub fn of(&mut self, table: u64) -> [&[Cube]; 2] {
        self.ranges(table).map(|range| &self.cubes[range])
    }

    #[inline]
    fn ranges(&mut self, table: u64) -> [Range<usize>; 2] {
        let [start, middle, end] = *self.known.entry(table).or_insert_with(|| {
            let start = self.cubes.len();
            truth::cover(table, &mut self.cubes);
            let middle = self.cubes.len();
            truth::cover(!table, &mut self.cubes);
            [start, middle, self.cubes.len()].map(|at| at as u32)
        });
        [start as usize..middle as usize, middle as usize..end as usize]
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::graph::testing::{random_graph, simulate};

    #[test]
    fn the_table_of_each_cut_is_the_function_of_its_gate() {
        let mut widest = 0;
        for seed in 0..100 {
            let mut rng = Rng::with_seed(seed);
            let graph = random_graph(&mut rng, 7, 40);
            let values = simulate(&graph, 0, || rng.u64(..));
            let mut covers = Covers::default();
            let mut cuts = vec![Cuts::default(); graph.num_nodes()];
            for node in 0..graph.end() {
                let Some(fanins) = graph.fanins(node) else { continue };
                let fanins = fanins.map(|lit| (lit, cuts[lit.node() as usize].all()));
                let found = Cuts::of_gate(fanins, &mut covers, |leaf| cuts[leaf as usize].cost());
                assert!(!found.all().is_empty() && found.all().is_sorted_by_key(|cut| cut.cost));
                for cut in found.all() {
                    assert!(cut.leaves().is_sorted_by(|a, b| a < b));
                    assert!((0..cut.leaves().len()).all(|at| truth::depends(cut.table, at)));
                    for lane in 0..64 {
                        let bit = |node: u32| values[node as usize] >> lane & 1;
                        let row: u64 = cut.leaves().iter().enumerate().map(|(at, &leaf)| bit(leaf) << at).sum();
                        assert_eq!(cut.table >> row & 1, bit(node), "seed {seed}");
                    }
                    widest = widest.max(cut.leaves().len());
                }
                cuts[node as usize] = found;
            }
        }
        assert_eq!(widest, DEFAULT.cut_leaves);
    }
}
