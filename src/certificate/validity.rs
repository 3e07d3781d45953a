//! Decides an implication: by substitution, by cases, and then by one SAT query for each claim that is left.

use std::rc::Rc;

use super::implication::{Copier, Equality, Implication};
use crate::allowance::Allowance;
use crate::cnf::{GraphSolver, Usage};
use crate::graph::{Graph, Lit};
use crate::sat::{self, Answer, SatBackend};
use crate::tuning::DEFAULT;
use crate::{Halt, work};

/// Why an implication was not shown to be valid.
pub(super) enum Failure {
    Invalid,
    Undecided,
    Halted(Halt),
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Failure {
        Failure::Halted(halt)
    }
}

pub(super) fn prove<B: SatBackend>(whole: Implication, backend: &B, allowance: &Allowance) -> Result<(), Failure> {
    let (mut cases, mut splits) = (vec![whole], 0);
    while let Some(case) = cases.pop() {
        let waiting: usize = cases.iter().map(|case| case.graph.memory()).sum();
        let allowance = allowance.less(waiting);
        allowance.check(2 * case.graph.memory())?;
        let case = case.simplified(&allowance)?;
        if case.is_trivial() {
            continue;
        }
        if let Some(guard) = case.guard().filter(|_| splits < DEFAULT.most_splits) {
            cov_mark::hit!(certificate_checked_by_cases);
            cases.extend([case.assuming(!guard), case.assuming(guard)]);
            splits += 1;
        } else {
            prove_claims(case, backend, &allowance)?;
        }
    }
    Ok(())
}

/// Proves the claims from the inputs up, and substitutes each one in those above it.
fn prove_claims<B: SatBackend>(case: Implication, backend: &B, allowance: &Allowance) -> Result<(), Failure> {
    let mut graph = Rc::unwrap_or_clone(case.graph);
    let mut usage = Usage::default();
    let solver = GraphSolver::new(&sat::light(backend).map_err(Halt::from)?, 0, &mut usage)?;
    allowance.charge(usage.work);
    let mut solver = EqualitySolver { solver, allowance };
    for &equality in &case.given {
        solver.assume(&graph, equality)?;
    }
    let cone = graph.cone(case.then.iter().flat_map(|claim| claim.sides()));
    let mut copier = Copier::new(&case.then, graph.num_nodes(), |graph: &Graph, claim| solver.prove(graph, claim));
    for node in cone.iter_ones() {
        match graph.fanins(node as u32) {
            Some(fanins) => copier.gate(&mut graph, node, fanins)?,
            None => copier.leaf(&graph, node, Lit::new(node as u32, false))?,
        }
    }
    assert!(copier.is_done(), "a claim was passed over");
    Ok(())
}

struct EqualitySolver<'a, B> {
    solver: GraphSolver<B>,
    allowance: &'a Allowance,
}

impl<B: SatBackend> EqualitySolver<'_, B> {
    fn assume(&mut self, graph: &Graph, equality: Equality) -> Result<(), Halt> {
        for [a, b] in self.differences(graph, equality)? {
            self.solver.add_clause(&[!a, !b]);
        }
        Ok(())
    }

    fn prove(&mut self, graph: &Graph, equality: Equality) -> Result<(), Failure> {
        for [a, b] in self.differences(graph, equality)? {
            let (mut usage, left) = (Usage::default(), self.allowance.work_left());
            let conflicts = left.map_or(u64::MAX, |left| work::conflicts_for(self.solver.variables(), left));
            let answer = self.solver.solve(&[a, b], conflicts, &self.allowance.stop, &mut usage);
            self.allowance.charge(usage.work);
            match answer? {
                Answer::Unsat => self.solver.add_clause(&[!a, !b]),
                Answer::Sat(_) => return Err(Failure::Invalid),
                Answer::Unknown => return Err(Failure::Undecided),
            }
        }
        Ok(())
    }

    /// The ways in which the two sides can differ.
    fn differences(&mut self, graph: &Graph, equality: Equality) -> Result<Vec<[sat::Lit; 2]>, Halt> {
        self.allowance.check(graph.memory() + self.solver.memory())?;
        let [a, b] = equality.sides();
        let mut usage = Usage::default();
        let mut encode = |lit| self.solver.encode(graph, lit, &self.allowance.stop, &mut usage);
        let possible = [[a, !b], [!a, b]].into_iter().filter(|pair| !pair.contains(&Lit::FALSE));
        let differences = possible.map(|[a, b]| Ok([encode(a)?, encode(b)?])).collect();
        self.allowance.charge(usage.work);
        differences
    }
}
