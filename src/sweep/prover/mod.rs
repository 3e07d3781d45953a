//! Decides claims about the graph, on a window or on the whole cone.
//!
//! A caller offers a [`Scope`], and gets back a [`Proof`] that says what was used. A kept solver answers only if all
//! that it knows lies within the scope.

mod claim;
mod kept_solver;
mod proof;

pub(crate) use claim::{Claim, Decision, Scope};
pub(crate) use proof::{Proof, Support};

use self::kept_solver::KeptSolver;
use super::search::{Found, Search};
use super::truth_table::TruthTables;
use crate::Halt;
use crate::cnf::Usage;
use crate::facts::Facts;
use crate::graph::Lit;
use crate::sat::{SatBackend, Stop};
use crate::tuning::{DEFAULT, Tuning};

pub(crate) struct Prover<B> {
    pub backend: B,
    tuning: Tuning,
    tables: TruthTables,
    search: Search,
    windows: Vec<KeptSolver<B>>,
    cone: Option<KeptSolver<B>>,
    pub usage: Usage,
}

impl<B: SatBackend> Prover<B> {
    pub fn new(backend: B, tuning: Tuning) -> Prover<B> {
        let (tables, search) = (TruthTables::default(), Search::default());
        Prover { backend, tuning, tables, search, windows: Vec::new(), cone: None, usage: Usage::default() }
    }

    pub fn work(&self) -> u64 {
        self.tables.work + self.search.work + self.usage.work
    }

    pub fn memory(&self) -> usize {
        self.windows.iter().chain(&self.cone).map(KeptSolver::memory).sum()
    }

    pub fn by_table(&mut self, scope: Scope, claim: Claim) -> Decision {
        let lowest_gate = self.tables.prove(scope.graph, claim.fanins, claim.other, scope.floor);
        lowest_gate.map_or(Decision::Open, |lowest_gate| Decision::Holds(Proof::new(lowest_gate, Facts::NONE)))
    }

    /// `guide` may say whether a literal had better be true.
    pub fn by_search(
        &mut self,
        scope: Scope,
        claim: Claim,
        conflicts: u32,
        guide: impl Fn(Lit) -> Option<bool>,
    ) -> Decision {
        let steps = DEFAULT.search_steps + DEFAULT.search_steps_per_conflict * u64::from(conflicts);
        let mut lowest_gate = u32::MAX;
        let mut given = Facts::NONE;
        let mut is_open = false;
        for cube in claim.cubes() {
            self.search.start(scope.floor);
            self.search.require(&cube);
            let mut found = self.search.solve(scope.graph, conflicts, steps, &guide);
            // Most proofs need no fact, and those are cheaper and repeat more easily.
            if found == Found::Solution && !scope.facts.lits().is_empty() {
                given = scope.facts;
                self.search.require(given.lits());
                found = self.search.solve(scope.graph, conflicts, steps, &guide);
            }
            match found {
                Found::Solution => return Decision::Fails(self.search.pattern()),
                Found::Contradiction => lowest_gate = lowest_gate.min(self.search.lowest_gate()),
                Found::OutOfBudget => is_open = true,
            }
        }
        if is_open { Decision::Open } else { Decision::Holds(Proof::new(lowest_gate, given)) }
    }

    /// Asks a solver that is kept for this scope, until it is worn or the windows are closed.
    pub fn on_window(&mut self, scope: Scope, claim: Claim, conflicts: u64, stop: &Stop) -> Result<Decision, Halt> {
        let at = self.windows.iter().position(|solver| solver.is_within(scope));
        let mut solver = match at.map(|at| self.windows.swap_remove(at)) {
            Some(kept) if kept.is_worn(&self.tuning) => {
                cov_mark::hit!(window_solver_recycled);
                self.load(scope)?
            }
            Some(kept) => {
                cov_mark::hit!(window_solver_reused);
                kept
            }
            None => self.load(scope)?,
        };
        let decision = solver.decide(scope, claim, conflicts, stop, &mut self.usage);
        self.windows.push(solver);
        decision
    }

    /// Frees the solvers of windows.
    pub fn close_windows(&mut self) {
        self.windows.clear();
    }

    /// Asks one solver that lasts for as long as the scope only grows.
    pub fn on_cone(&mut self, scope: Scope, claim: Claim, conflicts: u64, stop: &Stop) -> Result<Decision, Halt> {
        let solver = match self.cone.take().filter(|solver| solver.is_within(scope)) {
            Some(kept) => {
                cov_mark::hit!(cone_solver_reused);
                kept
            }
            None => self.load(scope)?,
        };
        self.cone.insert(solver).decide(scope, claim, conflicts, stop, &mut self.usage)
    }

    pub fn has_cone(&self) -> bool {
        self.cone.is_some()
    }

    /// Frees the lasting solver.
    pub fn close_cone(&mut self) {
        self.cone = None;
    }

    /// Asks a solver that has seen nothing else, without a budget.
    pub fn afresh(&mut self, scope: Scope, claim: Claim, stop: &Stop) -> Result<Decision, Halt> {
        self.load(scope)?.decide(scope, claim, u64::MAX, stop, &mut self.usage)
    }

    fn load(&mut self, scope: Scope) -> Result<KeptSolver<B>, Halt> {
        KeptSolver::new(&self.backend, scope, &self.tuning, &mut self.usage)
    }
}

#[cfg(all(test, any(feature = "cadical", feature = "varisat", feature = "splr")))]
mod tests {
    use super::*;
    use crate::graph::Graph;
    use crate::sat::DefaultBackend;

    type Ask = fn(&mut Prover<DefaultBackend>, Scope, Claim, u64, &Stop) -> Result<Decision, Halt>;

    #[test]
    fn a_kept_solver_never_answers_from_outside_the_scope() {
        for ask in [Prover::on_window as Ask, Prover::on_cone] {
            let mut graph = Graph::new();
            let [a, b] = [(); 2].map(|()| graph.push_input());
            let mut other_graph = graph.clone();
            let both = graph.push(a, b);
            assert_eq!(other_graph.push(!a, b), both);

            let mut prover = Prover::new(DefaultBackend::default(), Tuning::default());
            let mut holds = |graph, facts| {
                let scope = Scope { graph, floor: 0, facts: Facts::hypotheses(facts) };
                let decision = ask(&mut prover, scope, Claim::equal(both, b), u64::MAX, &Stop::new());
                matches!(decision.unwrap(), Decision::Holds(_))
            };
            let (of_a, of_b) = ([a], [b]);
            assert!(holds(&graph, &of_a));
            assert!(!holds(&other_graph, &of_a));
            assert!(holds(&graph, &of_a));
            assert!(!holds(&graph, &of_b));
            assert!(!holds(&graph, &[]));
        }
    }
}
