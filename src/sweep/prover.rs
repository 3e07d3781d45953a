//! Decides claims about the graph, on a window or on the whole cone.

use super::search::{Found, Search};
use super::table::Tables;
use crate::Halt;
use crate::cnf::{GraphSolver, Usage};
use crate::graph::{Graph, Lit};
use crate::sat::{Answer, SatBackend, Stop};

/// A window's solver is replaced past this size once it has earned its keep, as each model assigns all its variables.
const RECYCLE_VARIABLES: u32 = 2_000;
const RECYCLE_CALLS: u32 = 50;

/// The claim that the conjunction of `fanins` equals `other`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    pub fanins: [Lit; 2],
    pub other: Lit,
}

impl Claim {
    pub fn equal(lit: Lit, other: Lit) -> Claim {
        Claim { fanins: [lit; 2], other }
    }

    /// The ways in which it can fail.
    pub fn cubes(self) -> impl Iterator<Item = [Lit; 3]> {
        let Claim { fanins: [a, b], other } = self;
        let cubes = [[a, b, !other], [!a, other, other], [!b, other, other]].into_iter();
        cubes.take(if a == b { 2 } else { 3 }).filter(|cube| !cube.contains(&Lit::FALSE))
    }
}

/// What a proof may read: the gates from `floor` up, and literals that are known to be true.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope<'a> {
    pub graph: &'a Graph,
    pub floor: u32,
    pub facts: &'a [Lit],
}

#[derive(Clone, Debug)]
pub(crate) enum Decision {
    Holds {
        lowest_gate: u32,
        uses_facts: bool,
    },
    /// True literals of the scope's leaves, under which the facts hold and the claim does not.
    Fails(Vec<Lit>),
    Open,
}

/// A solver that grows with its scope.
struct Loaded<B> {
    solver: GraphSolver<B>,
    facts: usize,
    calls: u32,
}

pub(crate) struct Prover<B> {
    pub backend: B,
    tables: Tables,
    search: Search,
    windows: Vec<Loaded<B>>,
    cone: Option<Loaded<B>>,
    pub usage: Usage,
}

impl<B: SatBackend> Prover<B> {
    pub fn new(backend: B) -> Prover<B> {
        let (tables, search) = (Tables::default(), Search::default());
        Prover { backend, tables, search, windows: Vec::new(), cone: None, usage: Usage::default() }
    }

    pub fn work(&self) -> u64 {
        self.tables.work + self.search.work + self.usage.work
    }

    pub fn memory(&self) -> usize {
        self.windows.iter().chain(&self.cone).map(|loaded| loaded.solver.memory()).sum()
    }

    /// Drops the solvers of windows. This is due whenever the facts of a floor change other than by growing.
    pub fn close_windows(&mut self) {
        self.windows.clear();
    }

    pub fn by_table(&mut self, scope: Scope, claim: Claim) -> Decision {
        let proof = self.tables.prove(scope.graph, claim.fanins, claim.other, scope.floor);
        proof.map_or(Decision::Open, |lowest_gate| Decision::Holds { lowest_gate, uses_facts: false })
    }

    /// `guide` may say whether a literal had better be true.
    pub fn by_search(
        &mut self,
        scope: Scope,
        claim: Claim,
        conflicts: u32,
        guide: impl Fn(Lit) -> Option<bool>,
    ) -> Decision {
        let steps = 20_000 + 200 * u64::from(conflicts);
        let (mut lowest_gate, mut uses_facts, mut open) = (u32::MAX, false, false);
        for cube in claim.cubes() {
            self.search.start(scope.floor);
            self.search.require(&cube);
            let mut found = self.search.solve(scope.graph, conflicts, steps, &guide);
            // Most proofs need no fact, and those are cheaper and repeat more easily.
            if found == Found::Solution && !scope.facts.is_empty() {
                uses_facts = true;
                self.search.require(scope.facts);
                found = self.search.solve(scope.graph, conflicts, steps, &guide);
            }
            match found {
                Found::Solution => return Decision::Fails(self.search.pattern()),
                Found::Contradiction => lowest_gate = lowest_gate.min(self.search.lowest_gate()),
                Found::OutOfBudget => open = true,
            }
        }
        if open { Decision::Open } else { Decision::Holds { lowest_gate, uses_facts } }
    }

    /// Asks the solver of the scope's floor, which lasts until [`Prover::close_windows`].
    pub fn on_window(&mut self, scope: Scope, claim: Claim, conflicts: u64, stop: &Stop) -> Result<Decision, Halt> {
        let at = self.windows.iter().position(|loaded| loaded.solver.floor() == scope.floor.max(1));
        let worn = |loaded: &Loaded<B>| loaded.calls > RECYCLE_CALLS && loaded.solver.variables() > RECYCLE_VARIABLES;
        let kept = at.map(|at| self.windows.swap_remove(at)).filter(|loaded| !worn(loaded));
        let mut loaded = kept.map_or_else(|| self.load(scope), Ok)?;
        let decision = loaded.decide(scope, claim, conflicts, stop, &mut self.usage);
        self.windows.push(loaded);
        decision
    }

    /// Asks the one lasting solver. From call to call, the scope's facts may only grow.
    pub fn on_cone(&mut self, scope: Scope, claim: Claim, conflicts: u64, stop: &Stop) -> Result<Decision, Halt> {
        let loaded = self.cone.take().map_or_else(|| self.load(scope), Ok)?;
        self.cone.insert(loaded).decide(scope, claim, conflicts, stop, &mut self.usage)
    }

    pub fn has_cone(&self) -> bool {
        self.cone.is_some()
    }

    /// Drops the lasting solver.
    pub fn close_cone(&mut self) {
        self.cone = None;
    }

    /// Asks a solver that has seen nothing else, without a budget.
    pub fn afresh(&mut self, scope: Scope, claim: Claim, stop: &Stop) -> Result<Decision, Halt> {
        // An audit must not eat into the budgets, or it would change the run that it audits.
        let work = self.usage.work;
        let decision =
            self.load(scope).and_then(|mut loaded| loaded.decide(scope, claim, u64::MAX, stop, &mut self.usage));
        self.usage.work = work;
        decision
    }

    fn load(&mut self, scope: Scope) -> Result<Loaded<B>, Halt> {
        Ok(Loaded { solver: GraphSolver::new(&self.backend, scope.floor, &mut self.usage)?, facts: 0, calls: 0 })
    }
}

impl<B: SatBackend> Loaded<B> {
    fn decide(
        &mut self,
        scope: Scope,
        claim: Claim,
        conflicts: u64,
        stop: &Stop,
        usage: &mut Usage,
    ) -> Result<Decision, Halt> {
        self.calls += 1;
        while let Some(&fact) = scope.facts.get(self.facts) {
            self.solver.assert(scope.graph, fact, stop, usage)?;
            self.facts += 1;
        }
        for cube in claim.cubes() {
            let assumptions = self.solver.encode_all(scope.graph, &cube, stop, usage)?;
            match self.solver.solve(&assumptions, conflicts, stop, usage)? {
                Answer::Sat(model) => return Ok(Decision::Fails(self.solver.pattern(&model))),
                Answer::Unsat => self.solver.add_clause(&assumptions.iter().map(|&lit| !lit).collect::<Vec<_>>()),
                _ => return Ok(Decision::Open),
            }
        }
        Ok(Decision::Holds { lowest_gate: scope.floor, uses_facts: self.facts > 0 })
    }
}
