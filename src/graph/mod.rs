//! The unrolled graph: a combinational And-Inverter Graph that only grows.
//!
//! An index that a kept solver may know is never reused, so a solver's view of a node cannot go stale.

mod lit;
mod overflow;
mod table;
#[cfg(test)]
pub(crate) mod testing;

use std::sync::atomic::{AtomicUsize, Ordering};

use bitvec::prelude::*;

pub use lit::Lit;
use table::Table;

use crate::{Halt, aig};

/// Leaves room for the marker [`Lit::NONE`].
const MAX_NODES: usize = (u32::MAX / 2) as usize - 1;

/// A combinational And-Inverter Graph with structural hashing, at eight bytes a node.
///
/// ```
/// use fraig_bmc::graph::Graph;
///
/// let mut graph = Graph::new();
/// let (a, b) = (graph.input()?, graph.input()?);
/// assert_eq!(graph.and(a, b)?, graph.and(b, a)?);
/// # Ok::<(), fraig_bmc::Halt>(())
/// ```
#[derive(Debug)]
pub struct Graph {
    id: GraphId,
    nodes: Vec<[Lit; 2]>,
    table: Table,
    capacity: usize,
}

/// Tells graphs apart, so that a solver that was loaded from one is never asked about another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GraphId(usize);

impl GraphId {
    fn new() -> GraphId {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        GraphId(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Clone for Graph {
    fn clone(&self) -> Graph {
        Graph { id: GraphId::new(), nodes: self.nodes.clone(), table: self.table.clone(), capacity: self.capacity }
    }
}

impl Default for Graph {
    fn default() -> Graph {
        Graph::new()
    }
}

impl Graph {
    /// A graph that holds the constant alone, as node 0.
    pub fn new() -> Graph {
        Graph { id: GraphId::new(), nodes: vec![[Lit::NONE; 2]], table: Table::new(), capacity: MAX_NODES }
    }

    /// The number of nodes: the constant, inputs and gates.
    pub fn num_nodes(&self) -> usize {
        self.nodes.len()
    }

    /// The fanins of a gate. The constant, inputs and indices out of range have none.
    #[inline]
    pub fn fanins(&self, node: u32) -> Option<[Lit; 2]> {
        self.nodes.get(node as usize).copied().filter(|[a, _]| !a.is_none())
    }

    /// Adds an input.
    ///
    /// # Errors
    /// [`Halt::Full`] if no index is left.
    pub fn input(&mut self) -> Result<Lit, Halt> {
        self.reserve(1)?;
        Ok(self.push_input())
    }

    /// The conjunction of two literals, after the trivial rules and structural hashing.
    ///
    /// # Errors
    /// [`Halt::Full`] if no index is left, and [`Halt::ForeignLiteral`] for a fanin out of range.
    pub fn and(&mut self, a: Lit, b: Lit) -> Result<Lit, Halt> {
        self.owns(a.max(b))?;
        self.reserve(1)?;
        Ok(self.hashed(a, b))
    }

    pub(crate) fn id(&self) -> GraphId {
        self.id
    }

    pub(crate) fn owns(&self, lit: Lit) -> Result<(), Halt> {
        if lit.node() < self.end() { Ok(()) } else { Err(Halt::ForeignLiteral) }
    }

    /// The index that the next node gets.
    #[inline]
    pub(crate) fn end(&self) -> u32 {
        self.nodes.len() as u32
    }

    /// Lowers the number of nodes at which the graph is full.
    #[cfg(all(test, feature = "cadical"))]
    pub(crate) fn limit(&mut self, nodes: usize) {
        self.capacity = nodes.min(MAX_NODES);
    }

    /// Makes sure that `count` more nodes fit. The unchecked calls below rely on it.
    pub(crate) fn reserve(&mut self, count: usize) -> Result<(), Halt> {
        if self.nodes.len().saturating_add(count) > self.capacity {
            return Err(Halt::Full);
        }
        self.nodes.try_reserve(count).map_err(|_| Halt::Full)
    }

    pub(crate) fn push_input(&mut self) -> Lit {
        self.push(Lit::NONE, Lit::NONE)
    }

    /// Adds a gate without looking for it, and without recording it for later look-ups.
    #[inline]
    pub(crate) fn push(&mut self, a: Lit, b: Lit) -> Lit {
        debug_assert!(a.is_none() || a.max(b).node() < self.end(), "a fanin does not precede its gate");
        self.nodes.push([a, b]);
        Lit::new(self.end() - 1, false)
    }

    /// Takes back the gates from `end` on. They must come from [`Graph::push`], and nothing that is kept may know them.
    pub(crate) fn truncate(&mut self, end: u32) {
        for node in end..self.end() {
            let is_unrecorded = |[a, b]: [Lit; 2]| self.table.peek(a, b).is_none_or(|value| value.node() < end);
            assert!(self.fanins(node).is_some_and(is_unrecorded), "an input or a recorded gate is taken back");
        }
        self.nodes.truncate(end as usize);
    }

    #[inline]
    pub(crate) fn trivial(a: Lit, b: Lit) -> Option<Lit> {
        let (low, high) = (a.min(b), a.max(b));
        if low == Lit::FALSE || low == !high {
            Some(Lit::FALSE)
        } else if low == Lit::TRUE || low == high {
            Some(high)
        } else {
            None
        }
    }

    /// What a pair that is not trivial was last found to be.
    #[inline]
    pub(crate) fn lookup(&mut self, a: Lit, b: Lit) -> Option<Lit> {
        self.table.get(a, b)
    }

    /// Records that the conjunction of a pair that is not trivial is `value`.
    #[inline]
    pub(crate) fn record(&mut self, a: Lit, b: Lit, value: Lit) {
        self.table.set(a, b, value);
    }

    #[inline]
    pub(crate) fn hashed(&mut self, a: Lit, b: Lit) -> Lit {
        Graph::trivial(a, b).or_else(|| self.lookup(a, b)).unwrap_or_else(|| self.insert(a, b))
    }

    /// Adds and records a gate that is neither trivial nor known.
    #[inline]
    pub(crate) fn insert(&mut self, a: Lit, b: Lit) -> Lit {
        let gate = self.push(a, b);
        self.record(a, b, gate);
        gate
    }

    /// Marks the end of a frame, so that pairs of old frames can be forgotten.
    pub(crate) fn age(&mut self) {
        self.table.age(self.end());
    }

    /// The nodes that `roots` depend on.
    pub(crate) fn cone(&self, roots: impl IntoIterator<Item = Lit>) -> BitVec {
        let mut cone = bitvec![0; self.nodes.len()];
        let mut stack: Vec<Lit> = roots.into_iter().collect();
        while let Some(lit) = stack.pop() {
            if !cone.replace(lit.node() as usize, true) {
                stack.extend(self.fanins(lit.node()).into_iter().flatten());
            }
        }
        cone
    }

    /// Copies the cone of `roots` into `out`, whose literals for the inputs come from `input`.
    pub(crate) fn copy_into(
        &self,
        out: &mut aig::Aig,
        roots: &[Lit],
        mut input: impl FnMut(&mut aig::Aig, u32) -> aig::Lit,
    ) -> Vec<aig::Lit> {
        let mut copies = vec![aig::Lit::FALSE; self.nodes.len()];
        let copy = |copies: &[aig::Lit], lit: Lit| copies[lit.node() as usize] ^ lit.is_negated();
        for node in self.cone(roots.iter().copied()).iter_ones().filter(|&node| node > 0) {
            copies[node] = match self.fanins(node as u32) {
                Some([a, b]) => out.and(copy(&copies, a), copy(&copies, b)),
                None => input(out, node as u32),
            };
        }
        roots.iter().map(|&root| copy(&copies, root)).collect()
    }

    pub(crate) fn memory(&self) -> usize {
        size_of_val(&self.nodes[..]) + self.table.memory()
    }
}
