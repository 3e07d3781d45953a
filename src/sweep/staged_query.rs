//! A query with many premises, which gets them lazily. Sweeping and induction both ask this way.
//!
//! The search starts with no premise. The caller lays its solution over a run in which all premises hold, adds those
//! that it breaks, and asks for the next *stage*. A solution that breaks none is a counterexample. The backend takes
//! over when the search gives up, has had its stages, or has become the dearer way.

use super::cost_model::CostModel;
use super::prover::{Claim, Decision, Prover, Scope};
use crate::Halt;
use crate::cnf::Usage;
use crate::graph::Lit;
use crate::sat::{SatBackend, Stop};
use crate::tuning::{DEFAULT, Tuning};

/// The premises of one query, as its caller keeps them.
pub(crate) trait LazyPremises {
    /// Whether there are none to add.
    fn is_empty(&self) -> bool;

    /// The scope with the premises that the query's solutions have broken so far.
    fn needed(&self) -> Scope<'_>;

    /// A literal's value in the run that the next solution is laid over. Staying close to it breaks few premises.
    fn guide(&self, lit: Lit) -> Option<bool>;

    /// The scope for the backend. It is kept between queries for as long as this only grows.
    fn for_backend(&mut self, load: Load) -> Result<Scope<'_>, Halt>;
}

/// The premises that the backend must have at least.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Load {
    Needed,
    All,
}

/// What is tried before there is any premise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FirstStage {
    Search,
    /// Truth tables, the search, and a backend without premises.
    Ladder,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    pub first_stage: FirstStage,
    /// The stages after which the search leaves a query to the backend.
    pub search_stages: usize,
    pub search_conflicts: u32,
    /// At zero the backend is not called.
    pub backend_conflicts: u64,
}

#[derive(Debug)]
pub(crate) struct StagedQuery {
    claim: Claim,
    stages: usize,
    search_work: u64,
}

impl StagedQuery {
    pub fn new(claim: Claim) -> StagedQuery {
        StagedQuery { claim, stages: 0, search_work: 0 }
    }

    pub fn claim(&self) -> Claim {
        self.claim
    }

    /// The stages that it has had. Those that the search had left when the backend took over count too.
    pub fn stages(&self) -> usize {
        self.stages
    }
}

pub(crate) struct StagedProver<B> {
    prover: Prover<B>,
    costs: CostModel,
}

impl<B: SatBackend> StagedProver<B> {
    pub fn new(backend: B, tuning: Tuning) -> StagedProver<B> {
        StagedProver { prover: Prover::new(backend, tuning), costs: CostModel::default() }
    }

    /// Begins on a new set of premises, over this many nodes.
    pub fn restart(&mut self, nodes: usize) {
        self.prover.close_windows();
        self.prover.close_cone();
        self.costs.restart(nodes);
    }

    /// Takes a query one stage on. A solution may still break premises that were not given.
    pub fn advance(
        &mut self,
        query: &mut StagedQuery,
        premises: &mut impl LazyPremises,
        effort: Effort,
        stop: &Stop,
    ) -> Result<Decision, Halt> {
        let has_backend = effort.backend_conflicts > 0;
        let prefers_backend = has_backend && self.costs.prefers_backend(query.search_work);
        let climbs_ladder = query.stages == 0 && effort.first_stage == FirstStage::Ladder;
        let may_search = query.stages < effort.search_stages && (query.stages == 0 || !prefers_backend);
        let tries_bare_backend = climbs_ladder && may_search && !prefers_backend;

        let before = self.prover.work();
        let mut decision = Decision::Open;
        if climbs_ladder {
            decision = self.prover.by_table(premises.needed(), query.claim);
        }
        if decision.is_open() && may_search {
            let conflicts = if prefers_backend { DEFAULT.brief_search_conflicts } else { effort.search_conflicts };
            decision = self.prover.by_search(premises.needed(), query.claim, conflicts, |lit| premises.guide(lit));
        }
        if decision.is_open() && tries_bare_backend {
            decision = self.prover.on_window(premises.needed(), query.claim, effort.backend_conflicts, stop)?;
        }
        let spent = self.prover.work() - before;
        query.search_work += spent;
        self.costs.note_search(spent);

        let has_tried_all = tries_bare_backend && premises.is_empty();
        if decision.is_open() && has_backend && !has_tried_all {
            let scope = premises.for_backend(if prefers_backend { Load::All } else { Load::Needed })?;
            decision = self.ask_backend(scope, query.claim, effort.backend_conflicts, stop)?;
            query.stages = query.stages.max(effort.search_stages);
            if prefers_backend {
                // The search was cut short, so its cost says nothing.
                query.search_work = 0;
            }
        }
        query.stages += 1;
        Ok(decision)
    }

    /// Notes that a query's last solution broke no premise.
    pub fn note_refuted(&mut self, query: &StagedQuery) {
        self.costs.note_refuted(query.search_work);
    }

    pub fn usage(&self) -> Usage {
        self.prover.usage
    }

    #[inline]
    pub fn work(&self) -> u64 {
        self.prover.work()
    }

    pub fn memory(&self) -> usize {
        self.prover.memory()
    }

    fn ask_backend(&mut self, scope: Scope, claim: Claim, conflicts: u64, stop: &Stop) -> Result<Decision, Halt> {
        let was_loaded = self.prover.has_cone();
        let before = self.prover.work();
        let decision = self.prover.on_cone(scope, claim, conflicts, stop)?;
        if was_loaded {
            self.costs.note_backend(self.prover.work() - before);
        } else {
            self.costs.note_loading();
        }
        Ok(decision)
    }
}
