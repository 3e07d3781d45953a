//! The truth about a small circuit, by explicit enumeration. It shares no code with the engine.

use std::collections::HashSet;

use fraig_bmc::Aig;
use fraig_bmc::aig::{Lit, Node, Reset};

pub struct Values(Vec<bool>);

impl Values {
    pub fn new(aig: &Aig, state: u128, inputs: u128) -> Values {
        let mut values = Values(Vec::with_capacity(aig.num_nodes()));
        for node in aig.nodes() {
            values.0.push(match node {
                Node::False => false,
                Node::Input(position) => inputs >> position & 1 == 1,
                Node::Latch(position) => state >> position & 1 == 1,
                Node::And(a, b) => values.get(a) && values.get(b),
            });
        }
        values
    }

    pub fn get(&self, lit: Lit) -> bool {
        self.0[lit.node() as usize] != lit.is_negated()
    }

    fn bits(&self, lits: impl Iterator<Item = Lit>) -> u128 {
        lits.enumerate().map(|(at, lit)| u128::from(self.get(lit)) << at).sum()
    }

    fn next(&self, aig: &Aig) -> u128 {
        self.bits(aig.latches().iter().map(|latch| latch.next()))
    }
}

/// The steps from a state that meet the constraints. Without a state: the first steps, each with its state.
fn steps(aig: &Aig, state: Option<u128>) -> Vec<(u128, Values)> {
    let free: Vec<usize> =
        (0..aig.latches().len()).filter(|&at| state.is_none() && aig.latches()[at].reset() == Reset::Free).collect();
    let mut found = Vec::new();
    for (inputs, chosen) in
        (0..1 << aig.inputs().len()).flat_map(|inputs| (0..1u128 << free.len()).map(move |chosen| (inputs, chosen)))
    {
        let mut now = state.unwrap_or_else(|| free.iter().enumerate().map(|(bit, at)| (chosen >> bit & 1) << at).sum());
        let mut values = Values::new(aig, now, inputs);
        // Reset functions have no cycle, so applying them again and again comes to rest.
        while let Some(reset) = state
            .is_none()
            .then(|| values.bits(aig.latches().iter().map(|latch| latch.reset().value().unwrap_or(latch.lit()))))
            .filter(|&reset| reset != now)
        {
            (now, values) = (reset, Values::new(aig, reset, inputs));
        }
        if aig.constraints().iter().all(|&lit| values.get(lit)) {
            found.push((now, values));
        }
    }
    found
}

/// For each property, the first step at which it can fail.
pub fn depths(aig: &Aig) -> Vec<Option<usize>> {
    let lassos = aig.justice().iter().map(|justice| lasso_depth(aig, &[justice, aig.fairness()].concat()));
    safety_depths(aig).into_iter().chain(lassos).collect()
}

/// The first step at which any property can fail.
pub fn depth(aig: &Aig) -> Option<usize> {
    depths(aig).into_iter().flatten().min()
}

fn safety_depths(aig: &Aig) -> Vec<Option<usize>> {
    let mut depths = vec![None; aig.safety().len()];
    let (mut layer, mut seen) = (vec![None], HashSet::new());
    for depth in 0.. {
        if layer.is_empty() || !depths.contains(&None) {
            break;
        }
        for (_, values) in std::mem::take(&mut layer).into_iter().flat_map(|state| steps(aig, state)) {
            for (found, _) in depths.iter_mut().zip(aig.safety()).filter(|&(_, &bad)| values.get(bad)) {
                found.get_or_insert(depth);
            }
            let next = values.next(aig);
            if seen.insert(next) {
                layer.push(Some(next));
            }
        }
    }
    depths
}

/// The first step that can close a loop in which each of `wanted` holds.
fn lasso_depth(aig: &Aig, wanted: &[Lit]) -> Option<usize> {
    // The search also carries the state at which its loop began, and what it has seen since.
    let (mut layer, mut seen) = (vec![(None, None::<(u128, u128)>)], HashSet::new());
    for depth in 0.. {
        let mut following = Vec::new();
        for (state, in_loop) in layer {
            for (state, values) in steps(aig, state) {
                let (next, now) = (values.next(aig), values.bits(wanted.iter().copied()));
                let loops = match in_loop {
                    Some((start, before)) => vec![Some((start, before | now))],
                    None => vec![None, Some((state, now))],
                };
                if loops.contains(&Some((next, (1 << wanted.len()) - 1))) {
                    return Some(depth);
                }
                following
                    .extend(loops.into_iter().map(|in_loop| (Some(next), in_loop)).filter(|&node| seen.insert(node)));
            }
        }
        if following.is_empty() {
            break;
        }
        layer = following;
    }
    None
}

/// The first step through which no run meets the constraints.
pub fn vacuous_from(aig: &Aig) -> Option<usize> {
    let (mut layer, mut seen) = (vec![None], HashSet::new());
    for step in 0.. {
        layer =
            layer.into_iter().flat_map(|state| steps(aig, state)).map(|(_, values)| Some(values.next(aig))).collect();
        layer.sort_unstable();
        layer.dedup();
        if layer.is_empty() {
            return Some(step);
        }
        if aig.constraints().is_empty() || !seen.insert(layer.clone()) || step > 2048 {
            break;
        }
    }
    None
}
