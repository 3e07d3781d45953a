//! Groups gates into small functions that take few clauses.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::truth::{self, Cube, VARIABLES};
use crate::graph::Lit;

pub(super) const MAX_LEAVES: usize = 5;
/// The cuts kept per gate.
const KEPT: usize = 4;
/// What a solver variable costs, in clauses.
const VARIABLE_COST: f32 = 1.0;

/// A gate as a function of a few nodes below it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cut {
    leaves: [u32; MAX_LEAVES],
    size: u8,
    pub table: u64,
    /// The clauses that the leaves cost, each shared among its readers.
    below: f32,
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
            (cut.leaves[0], cut.size, cut.table) = (node, 1, VARIABLES[0]);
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

    /// This cut's function, or its complement, over the leaves of a cut that contains it.
    #[inline]
    fn table_over(&self, wider: &Cut, negated: bool) -> u64 {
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
        if negated { !table } else { table }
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
    cuts: [Cut; KEPT],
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
                cut.table = x.table_over(&cut, a.is_negated()) & y.table_over(&cut, b.is_negated());
                cut.drop_unused_leaves();
                cut.below = cut.leaves().iter().map(|&leaf| flow(leaf)).sum();
                let [on, off] = covers.ranges(cut.table);
                cut.cost = cut.below + (on.len() + off.len()) as f32 + VARIABLE_COST;
                found.offer(cut);
            }
        }
        found
    }

    fn offer(&mut self, cut: Cut) {
        let rank = |cut: &Cut| (cut.cost, cut.size);
        let at = self.all().iter().take_while(|other| rank(other) <= rank(&cut)).count();
        if at < KEPT && !self.all().iter().any(|other| other.leaves() == cut.leaves()) {
            self.cuts.copy_within(at..KEPT - 1, at + 1);
            self.cuts[at] = cut;
            self.count = (self.count + 1).min(KEPT as u8);
        }
    }
}

/// The covers of the functions met so far, and of their complements.
#[derive(Debug, Default)]
pub(super) struct Covers {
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
