//! Walks over a circuit: the cone of influence, and an order of evaluation.

use bitvec::prelude::*;

use super::{Aig, Error, ErrorKind, Lit, Node, Reset};

impl Aig {
    /// For each node, whether it reads one of `sources` through gates alone.
    pub(crate) fn fanout_cone(&self, sources: impl IntoIterator<Item = Lit>) -> BitVec {
        let mut reads = BitVec::repeat(false, self.num_nodes());
        sources.into_iter().for_each(|source| reads.set(source.index(), true));
        for (index, node) in self.nodes().enumerate() {
            if matches!(node, Node::And(a, b) if reads[a.index()] || reads[b.index()]) {
                reads.set(index, true);
            }
        }
        reads
    }

    /// The nodes that can affect `roots` at any step, through gates, next states and resets: one bit per node.
    ///
    /// Roots that do not belong to the circuit are skipped.
    pub fn cone(&self, roots: impl IntoIterator<Item = Lit>) -> BitVec {
        let mut cone = bitvec![0; self.num_nodes()];
        let mut stack: Vec<Lit> = roots.into_iter().collect();
        while let Some(lit) = stack.pop() {
            let Some(node) = self.node(lit.node()) else { continue };
            if cone.replace(lit.index(), true) {
                continue;
            }
            match node {
                Node::And(a, b) => stack.extend([a, b]),
                Node::Latch(position) => {
                    let latch = self.latches[position as usize];
                    stack.push(latch.next);
                    stack.extend(Some(latch.reset).filter(|reset| !reset.is_const()));
                }
                Node::False | Node::Input(_) => {}
            }
        }
        cone
    }

    /// The two literals whose conjunction a node is at step 0, unless it is a leaf there.
    pub(crate) fn reset_fanins(&self, node: u32) -> Option<[Lit; 2]> {
        match self.node(node)? {
            Node::And(a, b) => Some([a, b]),
            Node::Latch(position) => {
                let latch = self.latches[position as usize];
                (latch.reset() != Reset::Free).then_some([latch.reset; 2])
            }
            Node::False | Node::Input(_) => None,
        }
    }

    /// The latches that are not free and the gates that their resets read, fanins first.
    pub(crate) fn reset_order(&self) -> Result<Vec<u32>, Error> {
        let roots = self.latches.iter().map(|latch| latch.lit.node());
        let fanins = |node| self.reset_fanins(node).map(|fanins| fanins.map(Lit::node));
        topological_order(self.num_nodes(), roots, fanins).map_err(|cycle| {
            let latch = cycle.iter().find_map(|&node| match self.node(node) {
                Some(Node::Latch(position)) => Some(position as usize),
                _ => None,
            });
            self.error(ErrorKind::ResetCycle(latch.unwrap_or_default()))
        })
    }
}

/// The nodes under `roots` that have fanins, fanins first; or else the nodes of a cycle.
pub(crate) fn topological_order(
    len: usize,
    roots: impl Iterator<Item = u32>,
    fanins: impl Fn(u32) -> Option<[u32; 2]>,
) -> Result<Vec<u32>, Vec<u32>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        New,
        OnPath,
        Done,
    }

    let (mut marks, mut order, mut path) = (vec![Mark::New; len], Vec::new(), Vec::new());
    for root in roots {
        if marks[root as usize] == Mark::New {
            path.push(root);
        }
        while let Some(&node) = path.last() {
            marks[node as usize] = Mark::OnPath;
            let fanins = fanins(node);
            match fanins.into_iter().flatten().find(|&fanin| marks[fanin as usize] != Mark::Done) {
                Some(fanin) if marks[fanin as usize] == Mark::OnPath => {
                    return Err(path.into_iter().skip_while(|&node| node != fanin).collect());
                }
                Some(fanin) => path.push(fanin),
                None => {
                    marks[node as usize] = Mark::Done;
                    order.extend(fanins.map(|_| node));
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}
