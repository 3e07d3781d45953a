//! From the variables of an ASCII file, which may have gaps and any order, to nodes with fanins first.

use std::collections::HashMap;

use rustc_hash::FxHashMap;

use super::header::Header;
use crate::aig::{Aig, Lists, Lit, topological_order};

/// What is wrong with the definitions, in the file's own numbers.
pub(super) enum Flaw {
    Undefined(Lit),
    Redefined(u32),
    Cycle(u32),
}

/// The rank of each variable's definition in the file, counted from 1.
pub(super) struct Numbering<'a> {
    inputs: u32,
    defined: &'a [u32],
    /// By variable, with 0 for none. Its length follows the number of definitions.
    dense: Vec<u32>,
    /// The variables beyond `dense`.
    sparse: HashMap<u32, u32>,
}

impl<'a> Numbering<'a> {
    pub fn new(header: &Header, defined: &'a [u32]) -> Result<Numbering<'a>, Flaw> {
        let len = 1 + header.max_variable.min(2 * defined.len() as u64) as usize;
        let (mut dense, mut sparse) = (vec![0; len], HashMap::new());
        for (&variable, rank) in defined.iter().zip(1..) {
            let slot = dense.get_mut(variable as usize).unwrap_or_else(|| sparse.entry(variable).or_default());
            if std::mem::replace(slot, rank) != 0 {
                return Err(Flaw::Redefined(variable));
            }
        }
        Ok(Numbering { inputs: header.inputs as u32, defined, dense, sparse })
    }

    /// The circuit of these lists and gates, which are in the file's own literals. With it comes the node of each
    /// gate's variable, unless the two are the same throughout.
    pub fn apply(self, mut lists: Lists, mut gates: Vec<[Lit; 2]>) -> Result<(Aig, Option<FxHashMap<u32, u32>>), Flaw> {
        for lit in lists.lits_mut().chain(gates.iter_mut().flatten()) {
            *lit = self.rank(*lit)?;
        }

        let len = self.defined.len() + 1;
        let first = (len - gates.len()) as u32;
        let fanins = |rank: u32| rank.checked_sub(first).map(|gate| gates[gate as usize].map(Lit::node));
        let order = topological_order(len, first..len as u32, fanins)
            .map_err(|cycle| Flaw::Cycle(self.defined[cycle[0] as usize - 1]))?;

        let mut nodes = self.dense;
        nodes.clear();
        nodes.extend(0..len as u32);
        for (&rank, node) in order.iter().zip(first..) {
            nodes[rank as usize] = node;
        }
        let sorted = |lit: Lit| Lit::new(nodes[lit.index()], lit.is_negated());
        lists.lits_mut().for_each(|lit| *lit = sorted(*lit));
        let mut aig = Aig::from_lists(self.inputs, lists, gates.len());
        for rank in order {
            let [a, b] = gates[(rank - first) as usize].map(sorted);
            aig.push_gate(a.max(b), a.min(b));
        }
        let numbers = || (first as usize..len).map(|rank| (self.defined[rank - 1], nodes[rank]));
        Ok((aig, numbers().any(|(variable, node)| variable != node).then(|| numbers().collect())))
    }

    fn rank(&self, lit: Lit) -> Result<Lit, Flaw> {
        match self.dense.get(lit.index()).or_else(|| self.sparse.get(&lit.node())) {
            Some(&rank) if rank != 0 || lit.is_const() => Ok(Lit::new(rank, lit.is_negated())),
            _ => Err(Flaw::Undefined(lit)),
        }
    }
}
