//! An implication between two conjunctions, and the steps that make it smaller without changing its validity.
//!
//! A certificate of equivalence is mostly equalities. A solver that gets them as clauses has to find out again which
//! gates they make equal, so they are substituted first.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::allowance::Allowance;
use crate::graph::{Graph, Lit};
use crate::sat::Stop;
use crate::tuning::DEFAULT;
use crate::{Halt, work};

/// That two literals are equal. A lone literal is equal to the constant 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Equality {
    later: Lit,
    earlier: Lit,
}

impl Equality {
    fn new(a: Lit, b: Lit) -> Equality {
        let (later, earlier) = (a.max(b), a.min(b));
        Equality { later: later ^ later.is_negated(), earlier: earlier ^ later.is_negated() }
    }

    pub fn holds(lit: Lit) -> Equality {
        Equality::new(lit, Lit::TRUE)
    }

    pub fn sides(self) -> [Lit; 2] {
        [self.later, self.earlier]
    }
}

#[derive(Clone)]
pub(super) struct Implication {
    pub graph: Rc<Graph>,
    pub given: Vec<Equality>,
    pub then: Vec<Equality>,
}

impl Implication {
    pub fn new(graph: Rc<Graph>, given: &[Lit], then: &[Lit]) -> Implication {
        let [given, then] = [given, then].map(|lits| conjuncts(&graph, lits.iter().map(|&lit| Equality::holds(lit))));
        Implication { graph, given, then }
    }

    /// Whether it is valid at a glance.
    pub fn is_trivial(&self) -> bool {
        let is_given = |equality: &Equality| self.given.binary_search(equality).is_ok();
        is_given(&Equality::holds(Lit::FALSE)) || self.then.iter().all(is_given)
    }

    /// Substitutes what is given, for as long as that pays.
    pub fn simplified(mut self, allowance: &Allowance) -> Result<Implication, Halt> {
        while !self.is_trivial() {
            let before = self.graph.num_nodes();
            allowance.charge(work::SUBSTITUTE_NODE * before as u64);
            self = self.substituted(&allowance.stop)?;
            if 16 * self.graph.num_nodes() >= 15 * before {
                break;
            }
        }
        Ok(self)
    }

    /// A literal on which many of the given equalities depend, so that they can be substituted once it is assumed.
    pub fn guard(&self) -> Option<Lit> {
        let mut guarded: FxHashMap<Lit, usize> = FxHashMap::default();
        for clause in self.given.iter().filter(|equality| equality.earlier == Lit::FALSE) {
            let Some([a, b]) = self.graph.fanins(clause.later.node()) else { continue };
            for (guard, other) in [(a, b), (b, a)] {
                *guarded.entry(guard).or_default() += usize::from(as_equality(&self.graph, other).is_some());
            }
        }
        let (count, guard) = guarded.into_iter().map(|(guard, count)| (count, guard)).max()?;
        (count.min(self.then.len()) >= DEFAULT.split_least_equalities).then_some(guard)
    }

    /// The case in which `lit` holds.
    pub fn assuming(&self, lit: Lit) -> Implication {
        let given = conjuncts(&self.graph, self.given.iter().copied().chain([Equality::holds(lit)]));
        Implication { given, ..self.clone() }
    }

    fn substituted(&self, stop: &Stop) -> Result<Implication, Halt> {
        let (mut graph, mut kept) = (Graph::new(), Vec::new());
        // What makes a substitution right stays given, unless the structure now says it.
        let keep = |_: &Graph, equality| {
            kept.push(equality);
            Ok::<(), Halt>(())
        };
        let roots = self.given.iter().chain(&self.then).flat_map(|equality| equality.sides());
        let cone = self.graph.cone(roots);
        let mut copier = Copier::new(&self.given, self.graph.num_nodes(), keep);
        for (count, node) in cone.iter_ones().enumerate() {
            if count.is_multiple_of(DEFAULT.checker_stride) {
                Halt::check(stop)?;
            }
            match self.graph.fanins(node as u32) {
                Some(fanins) => copier.gate(&mut graph, node, fanins)?,
                None if node == 0 => copier.leaf(&graph, node, Lit::FALSE)?,
                None => {
                    let leaf = copier.partner(node).map_or_else(|| graph.input(), Ok)?;
                    copier.leaf(&graph, node, leaf)?;
                }
            }
        }
        let then = conjuncts(&graph, self.then.iter().map(|&equality| copier.copy(equality)));
        let given = conjuncts(&graph, kept);
        Ok(Implication { graph: Rc::new(graph), given, then })
    }
}

/// Copies nodes in ascending order, and replaces the later side of each equality by the earlier one.
///
/// Before it does, `justify` gets that equality on the copies, unless they are one literal already.
pub(super) struct Copier<'a, J> {
    /// Those whose later side is still to come, ascending.
    equalities: &'a [Equality],
    copies: Vec<Lit>,
    justify: J,
}

impl<'a, E: From<Halt>, J: FnMut(&Graph, Equality) -> Result<(), E>> Copier<'a, J> {
    pub fn new(equalities: &'a [Equality], nodes: usize, justify: J) -> Self {
        debug_assert!(equalities.is_sorted());
        Copier { equalities, copies: vec![Lit::FALSE; nodes], justify }
    }

    pub fn leaf(&mut self, graph: &Graph, node: usize, copy: Lit) -> Result<(), E> {
        self.copies[node] = copy;
        while let [equality, rest @ ..] = self.equalities
            && equality.later.node() as usize == node
        {
            self.equalities = rest;
            let [own, other] = equality.sides().map(|lit| self.copy_of(lit));
            if own != other {
                (self.justify)(graph, Equality::new(own, other))?;
                self.copies[node] = own.min(other);
            }
        }
        Ok(())
    }

    pub fn gate(&mut self, graph: &mut Graph, node: usize, fanins: [Lit; 2]) -> Result<(), E> {
        let [a, b] = fanins.map(|lit| self.copy_of(lit));
        let copy = graph.and(a, b)?;
        self.leaf(graph, node, copy)?;
        if self.copies[node] != copy && Graph::trivial(a, b).is_none() {
            graph.record(a, b, self.copies[node]);
        }
        Ok(())
    }

    pub fn is_done(&self) -> bool {
        self.equalities.is_empty()
    }

    /// The copy of an earlier node that the next node is equal to.
    fn partner(&self, node: usize) -> Option<Lit> {
        let is_its = |equality: &&Equality| equality.later.node() as usize == node;
        let equality = self.equalities.first().filter(is_its)?;
        (equality.earlier.node() < equality.later.node()).then(|| self.copy_of(equality.earlier))
    }

    fn copy_of(&self, lit: Lit) -> Lit {
        self.copies[lit.node() as usize] ^ lit.is_negated()
    }

    fn copy(&self, equality: Equality) -> Equality {
        Equality::new(self.copy_of(equality.later), self.copy_of(equality.earlier))
    }
}

/// The same conjunction, split as far as it goes, and sorted.
fn conjuncts(graph: &Graph, equalities: impl IntoIterator<Item = Equality>) -> Vec<Equality> {
    let (mut found, mut stack) = (Vec::new(), Vec::new());
    for equality in equalities {
        if equality.earlier.is_const() {
            stack.push(equality.later ^ (equality.earlier == Lit::FALSE));
        } else {
            found.push(equality);
        }
    }
    let mut seen = FxHashSet::default();
    // For a literal that is not known to be true yet, what the clauses then imply.
    let mut implied: FxHashMap<Lit, Vec<Lit>> = FxHashMap::default();
    while let Some(lit) = stack.pop() {
        if !seen.insert(lit) {
            continue;
        }
        stack.extend(implied.remove(&lit).into_iter().flatten());
        match (as_equality(graph, lit), graph.fanins(lit.node())) {
            (Some(equality), _) => found.push(equality),
            (None, Some(fanins)) if !lit.is_negated() => stack.extend(fanins),
            (None, Some([a, b])) if seen.contains(&a) => stack.push(!b),
            (None, Some([a, b])) if seen.contains(&b) => stack.push(!a),
            (None, Some([a, b])) => {
                implied.entry(a).or_default().push(!b);
                implied.entry(b).or_default().push(!a);
                found.push(Equality::holds(lit));
            }
            (None, None) => found.push(Equality::holds(lit)),
        }
    }
    found.retain(|equality| equality.later != equality.earlier);
    found.sort_unstable();
    found.dedup();
    found
}

/// What a literal says, if its gate is an exclusive or.
fn as_equality(graph: &Graph, lit: Lit) -> Option<Equality> {
    let halves = graph.fanins(lit.node()).filter(|halves| halves.iter().all(|half| half.is_negated()))?;
    let ([a, b], other) = (graph.fanins(halves[0].node())?, graph.fanins(halves[1].node())?);
    // The gate is 1 where neither both nor none of a and b hold.
    (other == [!a, !b] || other == [!b, !a]).then(|| Equality::new(a, b ^ !lit.is_negated()))
}
