//! Proves by SAT that the circuit with taints covers the real one, without trusting how it was built.
//!
//! The claim is that a signal has the value of its base literal unless it is tainted. It is checked for the first
//! state, from the fanins of each gate to the gate, and from each next state to its latch.

use super::base::Base;
use super::taint::Tainted;
use crate::aig::{self, Aig, Node, Reset};
use crate::cnf::{GraphSolver, Usage};
use crate::graph::{Graph, Lit};
use crate::plan::{Plan, read};
use crate::sat::{self, Answer, SatBackend, Stop};
use crate::{Error, Halt};

/// One frame of the circuit with taints, with its latches free.
struct Frame {
    graph: Graph,
    lits: Vec<Lit>,
    /// Stand for the value of a tainted signal. A claim has two such at most.
    unknowns: [Lit; 2],
}

pub(super) fn audit<B: SatBackend>(
    (plan, base): (&Plan, &Base),
    tainted: &mut Tainted,
    bads: &[aig::Lit],
    backend: &B,
    stop: &Stop,
) -> Result<(), Error> {
    let taints: Vec<aig::Lit> = (0..plan.len()).map(|slot| tainted.taint(slot)).collect();
    let aig = &tainted.aig;
    let mut holds = starts_right(plan, base, aig, &taints)?;
    // With the splits constant, structural hashing does what would take a solver long.
    for case in 0..1usize << base.splits.len() {
        let mut frame = Frame::new(aig, &base.splits, case)?;
        let breaches = frame.breaches(plan, base, aig, &taints, bads)?;
        holds = holds && are_impossible(&frame.graph, &breaches, backend, stop)?;
    }
    if holds { Ok(()) } else { Err(Error::Inconsistent("the abstraction failed its audit".into())) }
}

fn latch_of(aig: &Aig, lit: aig::Lit) -> Option<aig::Latch> {
    let Some(Node::Latch(position)) = aig.node(lit.node()) else { return None };
    Some(aig.latches()[position as usize])
}

/// Whether each base latch can start with the value of every real latch that it stands for untainted.
fn starts_right(plan: &Plan, base: &Base, aig: &Aig, taints: &[aig::Lit]) -> Result<bool, Halt> {
    let (mut graph, mut real) = (Graph::new(), vec![Lit::FALSE; plan.len()]);
    graph.reserve(2 * plan.len())?;
    real[plan.inputs.clone()].fill_with(|| graph.push_input());
    plan.reset(&mut real, &mut graph, |graph, _| graph.push_input(), Graph::hashed);
    Ok(plan.latches.clone().zip(&base.partners).all(|(slot, &partner)| {
        let reset = |lit| latch_of(aig, lit).map(|latch| latch.reset());
        let start = match reset(base.lits[slot]) {
            Some(Reset::Free) => real[plan.latches.start + partner],
            constant => Lit::FALSE ^ (constant == Some(Reset::One)),
        };
        real[slot] == start || reset(taints[slot]) == Some(Reset::One)
    }))
}

impl Frame {
    fn new(aig: &Aig, splits: &[aig::Lit], case: usize) -> Result<Frame, Halt> {
        let mut graph = Graph::new();
        let (unknowns, mut lits) = ([graph.input()?, graph.input()?], Vec::new());
        for (index, node) in aig.nodes().enumerate() {
            lits.push(match (node, splits.iter().position(|split| split.index() == index)) {
                (Node::False, _) => Lit::FALSE,
                (Node::And(a, b), _) => graph.and(read(&lits, a), read(&lits, b))?,
                (_, Some(bit)) => Lit::FALSE ^ (case >> bit & 1 == 1),
                (_, None) => graph.input()?,
            });
        }
        Ok(Frame { graph, lits, unknowns })
    }

    /// Literals that are true only where the claim breaks.
    fn breaches(
        &mut self,
        plan: &Plan,
        base: &Base,
        aig: &Aig,
        taints: &[aig::Lit],
        bads: &[aig::Lit],
    ) -> Result<Vec<Lit>, Halt> {
        let signal = |slot: aig::Lit| [read(&base.lits, slot), taints[slot.index()]];
        let mut breaches = Vec::new();
        for (slot, &[a, b]) in plan.fanins.iter().enumerate().skip(plan.latches.end) {
            let fanins = [self.real(signal(a), 0)?, self.real(signal(b), usize::from(a != b))?];
            let gate = self.graph.and(fanins[0], fanins[1])?;
            breaches.push(self.differs_untainted(gate, [base.lits[slot], taints[slot]])?);
        }
        for (slot, &next) in plan.latches.clone().zip(&plan.next) {
            let real = self.real(signal(next), 0)?;
            let after = [base.lits[slot], taints[slot]].map(|lit| latch_of(aig, lit).map_or(lit, |latch| latch.next()));
            breaches.push(self.differs_untainted(real, after)?);
        }
        let constraints = plan.conjuncts.iter().map(|conjunct| conjunct.raw).zip(aig.constraints());
        for (slot, &cover) in constraints.chain(bads.iter().map(|&bad| (bad, &aig.bads()[0]))) {
            let real = self.real(signal(slot), 0)?;
            breaches.push(self.graph.and(real, !read(&self.lits, cover))?);
        }
        Ok(breaches)
    }

    /// Any value that the claim allows a signal with this base literal and taint.
    fn real(&mut self, signal: [aig::Lit; 2], unknown: usize) -> Result<Lit, Halt> {
        let [value, taint] = signal.map(|lit| read(&self.lits, lit));
        let flipped = self.graph.and(taint, self.unknowns[unknown])?;
        self.xor(value, flipped)
    }

    fn differs_untainted(&mut self, real: Lit, signal: [aig::Lit; 2]) -> Result<Lit, Halt> {
        let [value, taint] = signal.map(|lit| read(&self.lits, lit));
        let differs = self.xor(real, value)?;
        self.graph.and(differs, !taint)
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Result<Lit, Halt> {
        let (both, neither) = (self.graph.and(a, b)?, self.graph.and(!a, !b)?);
        self.graph.and(!both, !neither)
    }
}

fn are_impossible<B: SatBackend>(graph: &Graph, lits: &[Lit], backend: &B, stop: &Stop) -> Result<bool, Halt> {
    let mut usage = Usage::default();
    let mut solver = GraphSolver::new(&sat::light(backend)?, 0, &mut usage)?;
    for &lit in lits.iter().filter(|&&lit| lit != Lit::FALSE) {
        let assumption = solver.encode(graph, lit, stop, &mut usage)?;
        match solver.solve(&[assumption], u64::MAX, stop, &mut usage)? {
            Answer::Unsat => {}
            Answer::Sat(_) => return Ok(false),
            _ => return Err(sat::Error::failed(backend.name(), "it gave up on the audit of an abstraction").into()),
        }
    }
    Ok(true)
}
