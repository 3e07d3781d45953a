//! Undefined values that nothing can see.
//!
//! Yosys gives a temporary, or the data of a memory port, the value `x` on every branch that does not use it. Left in,
//! those would be free inputs that keep equal logic from merging.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::aig::{Aig, Lit, Node};

/// The most conditions kept for a node. To forget one only keeps an input.
const MOST: usize = 64;

/// Literals that all hold, sorted.
type Conditions = Rc<[Lit]>;

/// Those of the `undefined` inputs on which no sink depends: on every path from one to a sink, some select must both
/// hold and not hold.
pub(super) fn among(aig: &Aig, undefined: &[Lit], sinks: &[Lit]) -> FxHashSet<u32> {
    if undefined.is_empty() {
        return FxHashSet::default();
    }
    let gates = || {
        aig.nodes()
            .enumerate()
            .filter_map(|(at, node)| if let Node::And(a, b) = node { Some((at, a, b)) } else { None })
    };
    let is_read = aig.cone(sinks.iter().copied());
    // For each node that is always undefined, what lets it pass.
    let mut selects: FxHashMap<u32, Vec<Lit>> = undefined.iter().map(|lit| (lit.node(), Vec::new())).collect();
    for (at, a, b) in gates().filter(|&(at, ..)| is_read[at]) {
        for (open, select) in [(a, b), (b, a)] {
            selects.entry(open.node()).and_modify(|selects| selects.push(select));
        }
        let is_open = |lit: Lit| selects.contains_key(&lit.node());
        if aig.bypass(at as u32, is_open).is_some_and(is_open) {
            selects.insert(at as u32, Vec::new());
        }
    }

    let wanted: FxHashSet<Lit> = selects.values().flatten().flat_map(|&select| [select, !select]).collect();
    let none: Conditions = Rc::new([]);
    let mut of_gate = vec![Rc::clone(&none); aig.num_nodes()];
    let implied_by = |of_gate: &[Conditions], lit: Lit| {
        let of_fanins = if lit.is_negated() { &none } else { &of_gate[lit.index()] };
        if wanted.contains(&lit) { union(of_fanins, &Rc::from([lit])) } else { Rc::clone(of_fanins) }
    };
    for (at, a, b) in gates() {
        of_gate[at] = union(&implied_by(&of_gate, a), &implied_by(&of_gate, b));
    }

    // What holds whenever a sink sees a node.
    let mut when_seen: Vec<Option<Conditions>> = vec![None; aig.num_nodes()];
    sinks.iter().for_each(|sink| when_seen[sink.index()] = Some(Rc::clone(&none)));
    for (at, a, b) in gates().rev() {
        let Some(own) = when_seen[at].take() else { continue };
        for (fanin, other) in [(a, b), (b, a)] {
            let through_gate = union(&own, &implied_by(&of_gate, other));
            let so_far = &mut when_seen[fanin.index()];
            *so_far =
                Some(so_far.as_ref().map_or_else(|| Rc::clone(&through_gate), |so_far| common(so_far, &through_gate)));
        }
    }
    // The select must not read the input itself.
    let reads_undefined = aig.fanout_cone(undefined.iter().copied());
    let is_shut = |input: &u32| {
        let is_apart = |lit: Lit| !reads_undefined[lit.index()] || selects[input] == [lit] || selects[input] == [!lit];
        let contradicts = |pair: &[Lit]| pair[0] == !pair[1] && is_apart(pair[0]);
        when_seen[*input as usize].as_ref().is_some_and(|holding| holding.windows(2).any(contradicts))
    };
    undefined.iter().map(|lit| lit.node()).filter(is_shut).collect()
}

fn union(a: &Conditions, b: &Conditions) -> Conditions {
    if a.is_empty() || b.is_empty() {
        return Rc::clone(if a.is_empty() { b } else { a });
    }
    let mut all = [&a[..], &b[..]].concat();
    all.sort_unstable();
    all.dedup();
    all.truncate(MOST);
    all.into()
}

fn common(a: &Conditions, b: &Conditions) -> Conditions {
    let in_both = |lit: &Lit| b.binary_search(lit).is_ok();
    if a.iter().all(in_both) { Rc::clone(a) } else { a.iter().copied().filter(in_both).collect() }
}
