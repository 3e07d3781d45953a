//! Where the first value of a latch comes from, and whether anything sees it.
//!
//! For tools that start every latch at 0, `write_aiger -zinit` and ABC's `undc` put a multiplexer behind a free latch.
//! It passes on a new input until a latch that is 0 in the first step alone has become 1.

use std::collections::HashSet;

use crate::aig::ternary::Ternary;
use crate::aig::{Aig, Latch, Lit, Node, Reset, Signal};

/// Whether the design leaves a value open: that of an input, or the first one of a free latch.
pub(super) fn is_unknown(design: &Aig, signal: Signal) -> bool {
    match signal {
        Signal::Latch(position) => design.latches()[position].reset() == Reset::Free,
        _ => matches!(signal, Signal::Input(_)),
    }
}

/// For each latch, the input that stands in for it at step 0: by the gates where they tell, and else by the names.
pub(super) fn inputs(design: &Aig) -> Vec<Option<Lit>> {
    let by_gates = by_gates(design);
    let taken: HashSet<u32> = by_gates.iter().flatten().map(|lit| lit.node()).collect();
    let by_name = design.initial_values().into_iter().map(|input| input.filter(|lit| !taken.contains(&lit.node())));
    by_gates.into_iter().zip(by_name).map(|(by_gates, by_name)| by_gates.or(by_name)).collect()
}

/// Whether a latch is 0 in the first step and 1 ever after.
pub(super) fn marks_start(latch: &Latch) -> bool {
    latch.reset() == Reset::Zero && latch.next() == Lit::TRUE
}

/// Whether a tool has added a latch to mark the start. Tools give theirs no name, so one with a name is the design's own.
pub(super) fn is_marker(design: &Aig, position: usize) -> bool {
    marks_start(&design.latches()[position]) && design.name(Signal::Latch(position)).is_none()
}

/// For each node, whether its value at step 0 may reach one of `roots` in that step, or the state after it.
///
/// The latches at the positions that are `fixed` hold their resets, which can shut gates.
pub(super) fn seen(design: &Aig, roots: impl Iterator<Item = Lit>, fixed: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut known = Ternary::new(design);
    for (_, latch) in design.latches().iter().enumerate().filter(|&(position, _)| fixed(position)) {
        known.set(latch, Ternary::reset_of(latch));
    }
    known.evaluate(design, 0..design.num_nodes());

    let mut seen = vec![false; design.num_nodes()];
    for lit in roots.chain(sinks(design)) {
        seen[lit.index()] = true;
    }
    for (index, node) in design.nodes().enumerate().rev() {
        if let (Node::And(a, b), true, None) = (node, seen[index], known.get(Lit::new(index as u32, false))) {
            seen[a.index()] = true;
            seen[b.index()] = true;
        }
    }
    seen
}

/// The literals that latches, outputs, bad states and constraints read.
pub(super) fn sinks(design: &Aig) -> impl Iterator<Item = Lit> {
    let latches = design.latches().iter().flat_map(|latch| latch.reset().value().into_iter().chain([latch.next()]));
    latches.chain(design.outputs().iter().chain(design.bads()).chain(design.constraints()).copied())
}

fn by_gates(design: &Aig) -> Vec<Option<Lit>> {
    let mut found = vec![None; design.latches().len()];
    if !design.latches().iter().any(marks_start) {
        return found;
    }
    let mut readers = vec![0u8; design.num_nodes()];
    let gates = || design.nodes().filter_map(|node| if let Node::And(a, b) = node { Some([a, b]) } else { None });
    for lit in gates().flatten().chain(sinks(design)) {
        readers[lit.index()] = readers[lit.index()].saturating_add(1);
    }

    // The two literals under one arm of a multiplexer, in both orders, if the second has no other reader.
    let arm = |lit: Lit| {
        let orders = match design.node(lit.node()) {
            Some(Node::And(a, b)) if lit.is_negated() && readers[lit.index()] == 1 => Some([(a, b), (b, a)]),
            _ => None,
        };
        orders.into_iter().flatten().filter(|(_, data)| readers[data.index()] == 1)
    };

    let is_started = |lit: Lit| match design.node(lit.node()) {
        Some(Node::Latch(at)) => !lit.is_negated() && is_marker(design, at as usize),
        _ => false,
    };
    // An input with a name of its own is a port, whatever reads it.
    let is_no_port = |input| design.name(input).is_none() || design.is_initial_value(input);
    for (held, loaded) in gates().flat_map(|[a, b]| [(a, b), (b, a)]) {
        for (started, later) in arm(held).filter(|&(select, _)| is_started(select)) {
            if let Some((_, first)) = arm(loaded).find(|&(select, _)| select == !started)
                && let Some(Node::Latch(latch)) = design.node(later.node())
                && let Some(Node::Input(input)) = design.node(first.node())
                && is_no_port(Signal::Input(input as usize))
            {
                found[latch as usize] = Some(first ^ later.is_negated());
            }
        }
    }
    found
}
