//! A SAT solver that is asked about literals of the graph.

use std::time::{Duration, Instant};

use super::encoder::Encoder;
use crate::graph::{Graph, Lit};
use crate::sat::{self, Answer, Guarded, Limits, Model, SatBackend, Stop};
use crate::{Halt, work};

/// What solvers were asked and what it cost.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    pub calls: u64,
    pub time: Duration,
    pub work: u64,
}

impl std::ops::Add for Usage {
    type Output = Usage;

    fn add(self, other: Usage) -> Usage {
        Usage { calls: self.calls + other.calls, time: self.time + other.time, work: self.work + other.work }
    }
}

/// A solver with the cones that it has been asked about.
pub(crate) struct GraphSolver<B> {
    solver: Guarded<B>,
    encoder: Encoder,
    clauses: u64,
}

impl<B: SatBackend> GraphSolver<B> {
    /// An empty solver like `backend`, to which nodes below `floor` are free variables.
    pub fn new(backend: &B, floor: u32, usage: &mut Usage) -> Result<Self, Halt> {
        usage.work += work::NEW_SOLVER;
        Ok(GraphSolver { solver: Guarded::fresh_from(backend)?, encoder: Encoder::new(floor), clauses: 0 })
    }

    pub fn with_chunks_of(mut self, gates: usize) -> Self {
        self.encoder.gates_per_chunk = gates;
        self
    }

    pub fn floor(&self) -> u32 {
        self.encoder.floor()
    }

    pub fn variables(&self) -> u32 {
        self.encoder.variables()
    }

    /// An estimate, as solvers do not tell.
    pub fn memory(&self) -> usize {
        const BYTES_PER_VARIABLE: usize = 300;
        const BYTES_PER_CLAUSE: usize = 120;
        self.encoder.memory()
            + self.variables() as usize * BYTES_PER_VARIABLE
            + self.clauses as usize * BYTES_PER_CLAUSE
    }

    pub fn fresh_variable(&mut self) -> sat::Lit {
        self.encoder.fresh()
    }

    pub fn encode(&mut self, graph: &Graph, lit: Lit, stop: &Stop, usage: &mut Usage) -> Result<sat::Lit, Halt> {
        let before = self.encoder.gates_mapped();
        let encoded = self.encoder.encode(graph, lit, stop, &mut |clause| {
            self.clauses += 1;
            self.solver.add_clause(clause);
        });
        usage.work += (self.encoder.gates_mapped() - before) * work::ENCODE_GATE;
        encoded
    }

    pub fn encode_all(
        &mut self,
        graph: &Graph,
        lits: &[Lit],
        stop: &Stop,
        usage: &mut Usage,
    ) -> Result<Vec<sat::Lit>, Halt> {
        lits.iter().map(|&lit| self.encode(graph, lit, stop, usage)).collect()
    }

    pub fn add_clause(&mut self, clause: &[sat::Lit]) {
        self.clauses += 1;
        self.solver.add_clause(clause);
    }

    /// Makes a literal true for good.
    pub fn assert(&mut self, graph: &Graph, lit: Lit, stop: &Stop, usage: &mut Usage) -> Result<(), Halt> {
        if lit != Lit::TRUE {
            let unit = self.encode(graph, lit, stop, usage)?;
            self.add_clause(&[unit]);
        }
        Ok(())
    }

    /// Solves within a budget. `Unknown` means that the budget ran out; a stop is an error.
    pub fn solve(
        &mut self,
        assumptions: &[sat::Lit],
        conflicts: u64,
        stop: &Stop,
        usage: &mut Usage,
    ) -> Result<Answer, Halt> {
        Halt::check(stop)?;
        let (start, before) = (Instant::now(), self.solver.conflicts());
        let answer = self.solver.solve(assumptions, &Limits::new(stop.clone()).with_conflicts(conflicts));
        usage.calls += 1;
        usage.time += start.elapsed();
        let answer = answer?;
        let spent = match (self.solver.conflicts().zip(before), &answer) {
            (Some((after, before)), _) => after.saturating_sub(before).min(u32::MAX.into()),
            (None, Answer::Unknown) => conflicts.min(work::CONFLICTS_OF_NO_ANSWER),
            (None, _) => conflicts.min(work::CONFLICTS_OF_AN_ANSWER),
        };
        usage.work += work::of_solving(self.variables(), spent, matches!(answer, Answer::Sat(_)));
        if matches!(answer, Answer::Unknown) {
            Halt::check(stop)?;
        }
        Ok(answer)
    }

    /// The value of a node, if the solver knows the node.
    pub fn value(&self, model: &Model, lit: Lit) -> Option<bool> {
        self.encoder.find(lit).map(|lit| model.value(lit))
    }

    /// The free nodes, each in the polarity that is true in `model`.
    pub fn pattern(&self, model: &Model) -> Vec<Lit> {
        let leaves = self.encoder.leaves().iter().map(|&node| Lit::new(node, false));
        leaves.map(|lit| lit ^ (self.value(model, lit) == Some(false))).collect()
    }
}
