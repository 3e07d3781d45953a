//! One pass over the guesses of a speculative reduction, which proves each or finds a counterexample.
//!
//! Each guess is a [`StagedQuery`], whose premises are the facts of the speculation. Up to one query per lane goes
//! through its stages at a time, so that their solutions are simulated together.

use super::context::Context;
use super::refinement::{Refiner, Subject};
use super::speculation::Speculation;
use crate::Halt;
use crate::facts::Facts;
use crate::graph::Lit;
use crate::plan::{Start, read};
use crate::sat::{SatBackend, Stop};
use crate::sim::Word;
use crate::sweep::{Claim, Decision, Effort, FirstStage, LazyPremises, Load, Scope, StagedQuery};
use crate::tuning::DEFAULT;

/// What a round is to prove in its last frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Case {
    /// The candidates, from reset.
    Base,
    /// The candidates and the goals, from any state.
    Step,
    /// The goals, from any state. The classes are known to be inductive.
    StepOfGoals,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    UnderWay,
    /// A candidate or a goal was dropped, so what was proved with it counts for nothing.
    Refined,
    AllProved,
}

#[derive(Clone, Copy, Debug)]
struct Obligation {
    subject: Subject,
    claim: Claim,
}

#[derive(Debug)]
struct Query {
    subject: Subject,
    staged: StagedQuery,
    /// The facts that its solutions have broken.
    facts: Vec<Lit>,
    /// It keeps its lane, as its solutions stay close to that lane's values.
    lane: usize,
    /// Its solutions so far. Each is guided by those before it, and laid over them.
    pattern: Vec<Lit>,
}

impl Query {
    fn new(Obligation { subject, claim }: Obligation, lane: usize) -> Query {
        Query { subject, staged: StagedQuery::new(claim), facts: Vec::new(), lane, pattern: Vec::new() }
    }
}

pub(super) struct Round {
    speculation: Speculation,
    /// The backend's budget for a candidate.
    conflicts: u64,
    /// Lists of obligations, last first. A list is begun only if nothing was dropped before it.
    lists: Vec<Vec<Obligation>>,
    current: Vec<Obligation>,
    /// The queries that need a solution, and those that have one.
    unsolved: Vec<Query>,
    solved: Vec<Query>,
    free_lanes: Vec<usize>,
    dropped_before: usize,
}

impl Round {
    /// A round on frames `0..=depth`.
    pub fn new<B: SatBackend>(
        context: &mut Context<B>,
        case: Case,
        depth: usize,
        conflicts: u64,
        stop: &Stop,
    ) -> Result<Round, Halt> {
        let start = if case == Case::Base { Start::Reset } else { Start::AnyState };
        let speculation = Speculation::new(&mut context.refiner, start, depth, stop)?;
        context.prover.restart(speculation.frames.graph.num_nodes());
        context.rounds += 1;
        let (mut due, mut others, mut goals) = (Vec::new(), Vec::new(), Vec::new());
        if case != Case::StepOfGoals {
            for guess in speculation.guesses.iter().rev() {
                let list = if context.streaks[guess.slot].is_due(context.rounds) { &mut due } else { &mut others };
                let claim = Claim::equal(guess.actual, guess.assumed);
                list.push(Obligation { subject: Subject::Slot(guess.slot), claim });
            }
        }
        if case != Case::Base {
            for goal in &context.refiner.goals {
                let claim = Claim::equal(read(&speculation.frames.map, goal.bad), Lit::FALSE);
                goals.push(Obligation { subject: Subject::Goal(goal.index), claim });
            }
        }
        Ok(Round {
            speculation,
            conflicts,
            lists: vec![goals, others, due],
            current: Vec::new(),
            unsolved: Vec::new(),
            solved: Vec::new(),
            free_lanes: (0..Word::LANES).collect(),
            dropped_before: context.refiner.dropped(),
        })
    }

    /// Does a little work.
    pub fn advance<B: SatBackend>(&mut self, context: &mut Context<B>, stop: &Stop) -> Result<Progress, Halt> {
        let limit = context.prover.work() + DEFAULT.round_slice;
        while context.prover.work() < limit {
            if !self.unsolved.is_empty() {
                self.solve(context, stop)?;
            } else if !self.free_lanes.is_empty()
                && let Some(obligation) = self.current.pop()
            {
                self.unsolved.extend(self.free_lanes.pop().map(|lane| Query::new(obligation, lane)));
            } else if !self.solved.is_empty() {
                self.simulate(context, stop)?;
                break;
            } else if context.refiner.dropped() > self.dropped_before {
                return Ok(Progress::Refined);
            } else if let Some(list) = self.lists.pop() {
                self.current = list;
            } else {
                let partners = context.refiner.classes.partners();
                assert!(*partners == *self.speculation.partners, "the classes are not those that were proved");
                return Ok(Progress::AllProved);
            }
        }
        Ok(Progress::UnderWay)
    }

    /// The work of its own. That of its proofs and refinements is counted in the context.
    pub fn work(&self) -> u64 {
        self.speculation.work
    }

    pub fn memory(&self) -> usize {
        self.speculation.memory()
    }

    fn is_standing<B>(&self, refiner: &Refiner<B>, subject: Subject) -> bool {
        match subject {
            Subject::Slot(slot) => refiner.classes.partners()[slot] == self.speculation.partners[slot],
            Subject::Goal(index) => refiner.goals.iter().any(|goal| goal.index == index),
        }
    }

    /// Gives the last unsolved query its next solution, or ends it. A stop leaves it in place.
    fn solve<B: SatBackend>(&mut self, context: &mut Context<B>, stop: &Stop) -> Result<(), Halt> {
        let is_standing = self.unsolved.last().is_some_and(|query| self.is_standing(&context.refiner, query.subject));
        let Some(query) = self.unsolved.last_mut() else { return Ok(()) };
        if is_standing {
            match (decide(query, &self.speculation, context, self.conflicts, stop)?, query.subject) {
                // The backend has all facts, so it needs one stage after those of the search.
                (Decision::Fails(pattern), _) if query.staged.stages() <= context.tuning.induction_stages + 1 => {
                    query.pattern.extend(pattern);
                    self.solved.extend(self.unsolved.pop());
                    return Ok(());
                }
                (Decision::Holds(_), Subject::Slot(slot)) => context.streaks[slot].extend(context.rounds),
                (Decision::Holds(_), Subject::Goal(_)) => {}
                (_, subject) => context.refiner.give_up(subject),
            }
        }
        self.free_lanes.extend(self.unsolved.pop().map(|query| query.lane));
        Ok(())
    }

    /// Tries all solutions. Those that break no fact refine the classes, and the others get more facts.
    fn simulate<B: SatBackend>(&mut self, context: &mut Context<B>, stop: &Stop) -> Result<(), Halt> {
        self.speculation.simulate(self.solved.iter().map(|query| (query.lane, &query.pattern[..])));
        let (broken, mut facts) = self.broken_facts();
        let mut refuted = None;
        for mut query in self.solved.drain(..) {
            if broken.get(query.lane) {
                query.facts.append(&mut facts[query.lane]);
                self.unsolved.push(query);
            } else {
                self.free_lanes.push(query.lane);
                context.prover.note_refuted(&query.staged);
                refuted = Some(query.subject);
            }
        }
        let Some(refuted) = refuted else { return Ok(()) };
        let refiner = &mut context.refiner;
        refiner.replay(&self.speculation.stimulus(), self.speculation.start, !broken);
        // A run against a guess breaks the first wrong guess in its cone. Only a faulty solver leaves all standing.
        if refiner.dropped() == self.dropped_before {
            refiner.give_up(refuted);
        }
        refiner.simulate(DEFAULT.refinement_patience, stop)
    }

    /// The lanes that broke a fact in the last simulation, and for the lane of each solved query the first such facts.
    fn broken_facts(&self) -> (Word, Vec<Vec<Lit>>) {
        let mut wanting = Word::ZERO;
        self.solved.iter().for_each(|query| wanting.set(query.lane, true));
        let mut broken = Word::ZERO;
        let mut facts = vec![Vec::new(); Word::LANES];
        for (fact, lanes) in self.speculation.broken_facts() {
            broken = broken | lanes;
            for lane in (lanes & wanting).ones() {
                facts[lane].push(fact);
                wanting.set(lane, facts[lane].len() < DEFAULT.round_facts_per_stage);
            }
        }
        (broken, facts)
    }
}

/// Takes a query one stage on.
fn decide<B: SatBackend>(
    query: &mut Query,
    speculation: &Speculation,
    context: &mut Context<B>,
    conflicts: u64,
    stop: &Stop,
) -> Result<Decision, Halt> {
    let effort = Effort {
        first_stage: FirstStage::Ladder,
        search_stages: context.tuning.induction_stages,
        search_conflicts: context.tuning.induction_search_conflicts,
        backend_conflicts: match query.subject {
            Subject::Slot(_) => conflicts,
            Subject::Goal(_) => conflicts.saturating_mul(DEFAULT.goal_conflicts_factor),
        },
    };
    let run = if query.staged.stages() == 0 { speculation.base() } else { speculation.values() };
    let mut premises = SpeculationFacts { speculation, needed: &query.facts, run, lane: query.lane };
    context.prover.advance(&mut query.staged, &mut premises, effort, stop)
}

/// The facts of a speculation as one query sees them.
struct SpeculationFacts<'a> {
    speculation: &'a Speculation,
    needed: &'a [Lit],
    /// The values of the nodes, of which `lane` guides the search.
    run: &'a [Word],
    lane: usize,
}

impl<'a> SpeculationFacts<'a> {
    fn scope(&self, facts: &'a [Lit]) -> Scope<'a> {
        Scope { graph: &self.speculation.frames.graph, floor: 0, facts: Facts::hypotheses(facts) }
    }
}

impl LazyPremises for SpeculationFacts<'_> {
    fn is_empty(&self) -> bool {
        self.speculation.facts.is_empty()
    }

    fn needed(&self) -> Scope<'_> {
        self.scope(self.needed)
    }

    #[inline]
    fn guide(&self, lit: Lit) -> Option<bool> {
        Some(self.run[lit.node() as usize].get(self.lane) != lit.is_negated())
    }

    fn for_backend(&mut self, _: Load) -> Result<Scope<'_>, Halt> {
        cov_mark::hit!(induction_asked_the_backend);
        Ok(self.scope(&self.speculation.facts))
    }
}
