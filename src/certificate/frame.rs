//! One step of a circuit in the graph of the formulas.

use crate::Halt;
use crate::aig::{self, Aig, Node};
use crate::allowance::Allowance;
use crate::graph::{Graph, Lit};
use crate::plan::read;
use crate::tuning::DEFAULT;

/// The nodes of a circuit whose values are given. All its inputs and latches are.
#[derive(Clone)]
pub(super) struct Given(Vec<Option<Lit>>);

impl Given {
    /// A new variable for each input and each latch.
    pub fn fresh(graph: &mut Graph, aig: &Aig) -> Result<Given, Halt> {
        let mut given = Given(vec![None; aig.num_nodes()]);
        for leaf in aig.inputs().iter().copied().chain(aig.latches().iter().map(aig::Latch::lit)) {
            given.set(leaf, graph.input()?);
        }
        Ok(given)
    }

    /// New inputs, and the state that follows `before`.
    pub fn after(graph: &mut Graph, aig: &Aig, before: &Frame) -> Result<Given, Halt> {
        let mut given = Given::fresh(graph, aig)?;
        aig.latches().iter().for_each(|latch| given.set(latch.lit(), before.get(latch.next())));
        Ok(given)
    }

    pub fn set(&mut self, lit: aig::Lit, value: Lit) {
        self.0[lit.index()] = Some(value ^ lit.is_negated());
    }
}

pub(super) struct Frame {
    pub given: Given,
    values: Vec<Lit>,
    /// The constraints.
    pub allowed: Vec<Lit>,
    /// For each safety property, that it holds.
    pub good: Vec<Lit>,
}

impl Frame {
    pub fn new(graph: &mut Graph, aig: &Aig, given: Given, allowance: &Allowance) -> Result<Frame, Halt> {
        let mut values = Vec::with_capacity(aig.num_nodes());
        for (node, &value) in aig.nodes().zip(&given.0) {
            if values.len().is_multiple_of(DEFAULT.checker_stride) {
                allowance.check(graph.memory())?;
            }
            values.push(match (value, node) {
                (Some(value), _) => value,
                (None, Node::And(a, b)) => graph.and(read(&values, a), read(&values, b))?,
                (None, _) => Lit::FALSE,
            });
        }
        let allowed = aig.constraints().iter().map(|&lit| read(&values, lit)).collect();
        let good = aig.safety().iter().map(|&bad| !read(&values, bad)).collect();
        Ok(Frame { given, values, allowed, good })
    }

    pub fn get(&self, lit: aig::Lit) -> Lit {
        read(&self.values, lit)
    }

    /// For each of the latches, that it has its reset value.
    pub fn is_reset(&self, graph: &mut Graph, latches: &[aig::Latch]) -> Result<Vec<Lit>, Halt> {
        latches.iter().map(|latch| equal(graph, self.get(latch.lit()), self.get(latch.reset_lit()))).collect()
    }

    /// For each of the latches, that it has the value which `before` gives it.
    pub fn follows(&self, graph: &mut Graph, before: &Frame, latches: &[aig::Latch]) -> Result<Vec<Lit>, Halt> {
        latches.iter().map(|latch| equal(graph, self.get(latch.lit()), before.get(latch.next()))).collect()
    }

    /// The constraints and the safety properties.
    pub fn is_well(&self) -> Vec<Lit> {
        [&self.allowed[..], &self.good].concat()
    }
}

pub(super) fn equal(graph: &mut Graph, a: Lit, b: Lit) -> Result<Lit, Halt> {
    let (only_a, only_b) = (graph.and(a, !b)?, graph.and(!a, b)?);
    graph.and(!only_a, !only_b)
}
