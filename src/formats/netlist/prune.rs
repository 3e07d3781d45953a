//! Dropping what nothing reads, and the undefined values that nothing can see.

use rustc_hash::FxHashSet;

use super::unobservable;
use crate::aig::{Aig, Lit, Node};

/// For each node of a circuit, its literal in the pruned one, if it is there.
pub(super) struct Copies(Vec<Option<Lit>>);

impl Copies {
    pub fn get(&self, lit: Lit) -> Option<Lit> {
        Some(self.0.get(lit.index()).copied()?? ^ lit.is_negated())
    }

    fn all(&self, lits: &[Lit]) -> Vec<Lit> {
        lits.iter().filter_map(|&lit| self.get(lit)).collect()
    }
}

/// Copies what `roots` read. Inputs and latches keep their order.
pub(super) fn prune(source: &Aig, roots: &[Lit], undefined: &[Lit]) -> (Aig, Copies) {
    let (aig, first) = copy(source, roots.to_vec(), undefined);
    // The enable of a memory port has undefined branches too, and shows what it guards only once they are gone.
    let undefined: Vec<Lit> = first.all(undefined).into_iter().filter(|lit| !lit.is_const()).collect();
    let (aig, second) = copy(&aig, first.all(roots), &undefined);
    (aig, Copies(first.0.into_iter().map(|lit| second.get(lit?)).collect()))
}

fn copy(source: &Aig, mut roots: Vec<Lit>, undefined: &[Lit]) -> (Aig, Copies) {
    let is_read = source.cone(roots.iter().copied());
    let latches = || source.latches().iter().filter(|latch| is_read[latch.lit().index()]);
    roots.extend(latches().map(|latch| latch.next()));
    let mut unseen: FxHashSet<u32> = unobservable::among(source, undefined, &roots);

    let (mut aig, mut copies) = (Aig::new(), vec![None; source.num_nodes()]);
    let get = |copies: &[Option<Lit>], lit: Lit| copies[lit.index()].unwrap_or_default() ^ lit.is_negated();
    copies[0] = Some(Lit::FALSE);
    for (index, node) in source.nodes().enumerate().filter(|&(index, _)| is_read[index]) {
        let bypass = source.bypass(index as u32, |lit| unseen.contains(&lit.node()));
        if bypass.is_some_and(|rest| unseen.contains(&rest.node())) {
            unseen.insert(index as u32);
        }
        copies[index] = Some(match node {
            Node::Input(_) if !unseen.contains(&(index as u32)) => aig.input(),
            Node::False | Node::Input(_) => Lit::FALSE,
            Node::Latch(at) => aig.latch(source.latches()[at as usize].reset()),
            Node::And(a, b) => match bypass {
                Some(rest) => get(&copies, rest),
                None => aig.and(get(&copies, a), get(&copies, b)),
            },
        });
    }
    for latch in latches() {
        aig.set_next(get(&copies, latch.lit()), get(&copies, latch.next()));
    }
    (aig, Copies(copies))
}
