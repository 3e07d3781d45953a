//! One pass over the guesses of a speculation, which proves each or finds a run against it.
//!
//! A query starts without the facts. Its solution is laid over a run in which they all hold, and only the
//! facts that this breaks are added. Up to one query per lane goes through these stages at a time.

use super::explorer::Explorer;
use super::speculation::Speculation;
use crate::Halt;
use crate::facts::Facts;
use crate::graph::Lit;
use crate::plan::read;
use crate::sat::{SatBackend, Stop};
use crate::sim::Word;
use crate::sweep::{Claim, Decision, Pace, Prover, Scope};
use crate::tuning::Tuning;

const FACTS_PER_STAGE: usize = 64;

#[derive(Clone, Copy, Debug)]
enum Subject {
    Slot(usize),
    Goal(usize),
}

#[derive(Debug)]
struct Query {
    subject: Subject,
    claim: Claim,
    facts: Vec<Lit>,
    stages: usize,
    /// What the search has spent on it.
    work: u64,
    /// It keeps its lane, as its solutions stay close to that lane's values.
    lane: usize,
    /// Its solutions so far. Each is guided by those before it, and laid over them.
    pattern: Vec<Lit>,
}

/// How often a slot's guess has been proved in a row, and in which round last.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Record {
    streak: u8,
    round: u32,
}

/// What all rounds of an attempt share.
pub(super) struct Bench<B> {
    pub explorer: Explorer<B>,
    pub prover: Prover<B>,
    pub pace: Pace,
    pub records: Vec<Record>,
    pub rounds: u32,
    /// The budget of one call of the backend.
    pub conflicts: u64,
    pub tuning: Tuning,
}

pub(super) struct Round {
    pub speculation: Speculation,
    /// Lists of claims, last first. A list is begun only if nothing was lost before it.
    lists: Vec<Vec<(Subject, Claim)>>,
    current: Vec<(Subject, Claim)>,
    /// The queries that need a solution, and those that have one.
    unsolved: Vec<Query>,
    solved: Vec<Query>,
    free_lanes: Vec<usize>,
    losses_before: usize,
}

impl Round {
    /// With `trusted` the classes are known to be inductive, and only the goals are checked.
    pub fn new<B: SatBackend>(
        bench: &mut Bench<B>,
        depth: usize,
        from_reset: bool,
        trusted: bool,
        stop: &Stop,
    ) -> Result<Round, Halt> {
        let speculation = Speculation::new(&mut bench.explorer, depth, from_reset, stop)?;
        bench.prover.close_windows();
        bench.prover.close_cone();
        bench.pace.restart(speculation.frames.graph.num_nodes());
        bench.rounds += 1;
        // What keeps being proved is checked ever more seldom, until a round loses nothing else.
        let (mut due, mut others) = (Vec::new(), Vec::new());
        for guess in speculation.guesses.iter().rev().filter(|_| !trusted) {
            let Record { streak, round } = bench.records[guess.slot];
            let list = if bench.rounds - round >= (1 << (2 * streak)) - 1 { &mut due } else { &mut others };
            list.push((Subject::Slot(guess.slot), Claim::equal(guess.actual, guess.assumed)));
        }
        let goals = bench.explorer.goals.iter().filter(|_| !from_reset);
        let goals = goals
            .map(|&(goal, bad)| (Subject::Goal(goal), Claim::equal(read(&speculation.frames.map, bad), Lit::FALSE)));
        let lists = vec![goals.collect(), others, due];
        Ok(Round {
            speculation,
            lists,
            current: Vec::new(),
            unsolved: Vec::new(),
            solved: Vec::new(),
            free_lanes: (0..Word::LANES).collect(),
            losses_before: bench.explorer.losses,
        })
    }

    /// Does a little work. Once the round is over, it says whether everything was proved.
    pub fn advance<B: SatBackend>(&mut self, bench: &mut Bench<B>, stop: &Stop) -> Result<Option<bool>, Halt> {
        let limit = bench.prover.work() + 2_000_000;
        while bench.prover.work() < limit {
            if !self.unsolved.is_empty() {
                self.solve(bench, stop)?;
            } else if !self.free_lanes.is_empty()
                && let Some((subject, claim)) = self.current.pop()
            {
                let query =
                    |lane| Query { subject, claim, facts: Vec::new(), stages: 0, work: 0, lane, pattern: Vec::new() };
                self.unsolved.extend(self.free_lanes.pop().map(query));
            } else if !self.solved.is_empty() {
                self.simulate(bench, stop)?;
                break;
            } else if bench.explorer.losses > self.losses_before {
                return Ok(Some(false));
            } else if let Some(list) = self.lists.pop() {
                self.current = list;
            } else {
                return Ok(Some(true));
            }
        }
        Ok(None)
    }

    fn is_standing<B>(&self, explorer: &Explorer<B>, subject: Subject) -> bool {
        match subject {
            Subject::Slot(slot) => explorer.classes.partners()[slot] == self.speculation.partners[slot],
            Subject::Goal(goal) => explorer.goals.iter().any(|&(index, _)| index == goal),
        }
    }

    /// Gives the last unsolved query its next solution, or ends it. A stop leaves it in place.
    fn solve<B: SatBackend>(&mut self, bench: &mut Bench<B>, stop: &Stop) -> Result<(), Halt> {
        let is_standing = self.unsolved.last().is_some_and(|query| self.is_standing(&bench.explorer, query.subject));
        let Some(query) = self.unsolved.last_mut() else { return Ok(()) };
        if is_standing {
            match (query.decide(&self.speculation, bench, stop)?, query.subject) {
                (Decision::Fails(pattern), _) if query.stages <= bench.tuning.induction_stages + 1 => {
                    query.pattern.extend(pattern);
                    self.solved.extend(self.unsolved.pop());
                    return Ok(());
                }
                (Decision::Holds(_), Subject::Slot(slot)) => {
                    bench.records[slot] =
                        Record { streak: (bench.records[slot].streak + 1).min(8), round: bench.rounds };
                }
                (Decision::Holds(_), Subject::Goal(_)) => {}
                (_, Subject::Slot(slot)) => bench.explorer.isolate(slot),
                (_, Subject::Goal(goal)) => bench.explorer.abandon(goal),
            }
        }
        self.free_lanes.extend(self.unsolved.pop().map(|query| query.lane));
        Ok(())
    }

    /// Tries all solutions. Those that break no fact refine the classes, and the others get more facts.
    fn simulate<B: SatBackend>(&mut self, bench: &mut Bench<B>, stop: &Stop) -> Result<(), Halt> {
        let explorer = &mut bench.explorer;
        self.speculation.simulate(self.solved.iter().map(|query| (query.lane, &query.pattern[..])));
        let (mut broken, mut added) = (Word::ZERO, vec![Vec::new(); Word::LANES]);
        let mut wanting = Word::ZERO;
        self.solved.iter().for_each(|query| wanting.set(query.lane, true));
        for (fact, lanes) in self.speculation.breaches() {
            broken = broken | lanes;
            for lane in (lanes & wanting).ones() {
                added[lane].push(fact);
                wanting.set(lane, added[lane].len() < FACTS_PER_STAGE);
            }
        }
        let mut refuted = None;
        for mut query in self.solved.drain(..) {
            if broken.get(query.lane) {
                query.facts.append(&mut added[query.lane]);
                self.unsolved.push(query);
            } else {
                self.free_lanes.push(query.lane);
                bench.pace.note_query(query.work);
                refuted = Some(query.subject);
            }
        }
        let Some(refuted) = refuted else { return Ok(()) };
        explorer.follow(&self.speculation.stretch(), self.speculation.from_reset, !broken);
        // A run against a guess breaks the first wrong guess in its cone. Only a faulty solver leaves all standing.
        if explorer.losses == self.losses_before {
            match refuted {
                Subject::Slot(slot) => explorer.isolate(slot),
                Subject::Goal(goal) => explorer.abandon(goal),
            }
        }
        explorer.wander(3, 32, stop)
    }
}

impl Query {
    fn decide<B: SatBackend>(
        &mut self,
        speculation: &Speculation,
        bench: &mut Bench<B>,
        stop: &Stop,
    ) -> Result<Decision, Halt> {
        let (prover, pace, claim) = (&mut bench.prover, &mut bench.pace, self.claim);
        let scope = |facts| Scope { graph: &speculation.frames.graph, floor: 0, facts: Facts::hypotheses(facts) };
        let most_stages = bench.tuning.induction_stages;
        let conflicts = bench.conflicts.saturating_mul(if matches!(self.subject, Subject::Goal(_)) { 10 } else { 1 });
        let before = prover.work();
        let mut decision = if self.stages == 0 { prover.by_table(scope(&[]), claim) } else { Decision::Open };
        let is_slow = pace.prefers_backend(self.work);
        if matches!(decision, Decision::Open) && self.stages < most_stages && !(is_slow && self.stages > 0) {
            let guide = |lit| Some(speculation.usual(lit, self.lane, self.stages > 0));
            let budget = if is_slow { 10 } else { bench.tuning.induction_search_conflicts };
            decision = prover.by_search(scope(&self.facts), claim, budget, guide);
            if matches!(decision, Decision::Open) && self.stages == 0 && !is_slow {
                decision = prover.on_window(scope(&[]), claim, conflicts, stop)?;
            }
        }
        self.work += prover.work() - before;
        pace.note_search(prover.work() - before);
        if matches!(decision, Decision::Open) && (is_slow || self.stages > 0 || !speculation.facts.is_empty()) {
            cov_mark::hit!(induction_asked_the_backend);
            let (before, is_first) = (prover.work(), !prover.has_cone());
            decision = prover.on_cone(scope(&speculation.facts), claim, conflicts, stop)?;
            pace.note_backend(prover.work() - before, is_first);
            self.stages = self.stages.max(most_stages);
            self.work *= u64::from(!is_slow);
        }
        self.stages += 1;
        Ok(decision)
    }
}
