//! A solver that is kept between queries, with the record of all that it was given.

use super::claim::{Claim, Decision, Scope};
use super::proof::Proof;
use crate::Halt;
use crate::cnf::{GraphSolver, Usage};
use crate::facts::FactList;
use crate::graph::GraphId;
use crate::sat::{Answer, SatBackend, Stop};
use crate::tuning::Tuning;

pub(super) struct KeptSolver<B> {
    solver: GraphSolver<B>,
    graph: GraphId,
    /// A solver never forgets a fact, so every later proof rests on all of these.
    given: FactList,
    /// How many of them the solver has. A stop can leave it short.
    asserted: usize,
    calls: u32,
}

impl<B: SatBackend> KeptSolver<B> {
    pub fn new(backend: &B, scope: Scope, tuning: &Tuning, usage: &mut Usage) -> Result<KeptSolver<B>, Halt> {
        let solver = GraphSolver::new(backend, scope.floor, usage)?.with_chunks_of(tuning.gates_per_chunk);
        Ok(KeptSolver { solver, graph: scope.graph.id(), given: FactList::default(), asserted: 0, calls: 0 })
    }

    /// Whether it knows nothing that lies outside `scope`.
    pub fn is_within(&self, scope: Scope) -> bool {
        if self.graph != scope.graph.id() || self.solver.floor() != scope.floor.max(1) {
            return false;
        }
        let has_no_other_facts = scope.facts.starts_with(self.given.facts());
        if !has_no_other_facts {
            cov_mark::hit!(windows_share_a_floor_but_not_their_facts);
        }
        has_no_other_facts
    }

    pub fn is_worn(&self, tuning: &Tuning) -> bool {
        self.calls > tuning.recycle_calls && self.solver.variables() > tuning.recycle_variables
    }

    pub fn memory(&self) -> usize {
        self.solver.memory() + size_of_val(self.given.facts().lits())
    }

    /// The solver must be [within](KeptSolver::is_within) the scope.
    pub fn decide(
        &mut self,
        scope: Scope,
        claim: Claim,
        conflicts: u64,
        stop: &Stop,
        usage: &mut Usage,
    ) -> Result<Decision, Halt> {
        assert!(self.is_within(scope), "a kept solver knows something outside the scope");
        self.calls += 1;
        self.given.catch_up(scope.facts);
        while let Some(&fact) = self.given.facts().lits().get(self.asserted) {
            self.solver.assert(scope.graph, fact, stop, usage)?;
            self.asserted += 1;
        }
        for cube in claim.cubes() {
            let assumptions = self.solver.encode_all(scope.graph, &cube, stop, usage)?;
            match self.solver.solve(&assumptions, conflicts, stop, usage)? {
                Answer::Sat(model) => return Ok(Decision::Fails(self.solver.pattern(&model))),
                // This follows from the gates and facts that the solver has, so it widens no later proof.
                Answer::Unsat => self.solver.add_clause(&assumptions.iter().map(|&lit| !lit).collect::<Vec<_>>()),
                _ => return Ok(Decision::Open),
            }
        }
        Ok(Decision::Holds(Proof::new(self.solver.floor(), self.given.facts())))
    }
}
