//! A SAT solver for IC3's many small queries on one circuit, after Su, Yang, Ci, Li, Bu and Huang (CAV 2025).
//!
//! A query decides only its [domain](domain), takes its decisions from [buckets](order), and may bring one clause of
//! its own without using up a variable.

mod analyze;
mod clauses;
mod definitions;
mod domain;
mod focus;
mod heap;
mod order;
mod propagate;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use clauses::{ClauseRef, Clauses, Kind};
pub(super) use definitions::Definitions;
use domain::Domain;
use order::Order;

use crate::luby::luby;
use crate::sat::{Lit, Stop};
use crate::tuning::{DEFAULT, Tuning};
use crate::{Halt, work};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
enum Value {
    False = 0,
    True = 1,
    Open = 2,
    /// Unassigned, and not in the domain.
    Outside = 3,
}

impl Value {
    #[inline]
    fn is_true_or_outside(self) -> bool {
        self as u8 & 1 == 1
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Assignment {
    level: u32,
    reason: Option<ClauseRef>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Sat,
    Unsat,
    /// The budget ran out.
    Unknown,
}

/// Whether some assignment makes all `assumptions` true, and one literal of `clause` if there is one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Query<'a> {
    pub assumptions: &'a [Lit],
    pub clause: Option<&'a [Lit]>,
    pub conflicts: u64,
}

#[derive(Debug)]
pub(super) struct Solver {
    definitions: Arc<Definitions>,
    clauses: Clauses,
    domain: Domain,
    order: Order,
    /// Per literal.
    values: Vec<Value>,
    in_core: Vec<bool>,
    /// Per variable.
    assignments: Vec<Assignment>,
    phases: Vec<bool>,
    seen: Vec<bool>,
    trail: Vec<Lit>,
    level_starts: Vec<usize>,
    propagated: usize,
    core: Vec<Lit>,
    /// Assumed first in a query that has a clause. So all that is learnt from that clause names it, and goes with it.
    switch: Lit,
    /// Whether the query has got past its assumptions, and has filled `order`.
    is_deciding: bool,
    is_inconsistent: bool,
    most_learnt: usize,
    restart_conflicts: u64,
    scratch: Vec<Lit>,
    /// The variables that minimization has marked as seen.
    marked: Vec<u32>,
    pub work: u64,
}

impl Solver {
    pub fn new(definitions: &Arc<Definitions>, tuning: &Tuning) -> Solver {
        let variables = definitions.variables() + 1;
        let mut values = vec![Value::Outside; 2 * definitions.variables()];
        values.extend([Value::Open; 2]);
        Solver {
            definitions: Arc::clone(definitions),
            clauses: Clauses::new(variables),
            domain: Domain::new(variables),
            order: Order::new(variables),
            values,
            in_core: vec![false; 2 * variables],
            assignments: vec![Assignment::default(); variables],
            phases: vec![true; variables],
            seen: vec![false; variables],
            trail: Vec::new(),
            level_starts: Vec::new(),
            propagated: 0,
            core: Vec::new(),
            switch: Lit::new(definitions.variables() as u32, false),
            is_deciding: false,
            is_inconsistent: false,
            restart_conflicts: tuning.ic3_restart,
            most_learnt: tuning.ic3_learnt_clauses,
            scratch: Vec::new(),
            marked: Vec::new(),
            work: work::NEW_VARIABLE * variables as u64,
        }
    }

    /// Adds a clause for good.
    pub fn assert(&mut self, clause: &[Lit]) {
        self.add(clause, Kind::Permanent);
    }

    pub fn add_lemma(&mut self, clause: &[Lit]) {
        self.add(clause, Kind::Lemma);
    }

    /// Makes room for lemmas that imply the present ones. What was learnt from those stays.
    pub fn forget_lemmas(&mut self) {
        self.end_query();
        self.collect(|kind, _| kind != Kind::Lemma);
    }

    /// The model or the core can be read until the solver is used again.
    pub fn solve(&mut self, query: Query, stop: &Stop) -> Result<Answer, Halt> {
        self.end_query();
        self.work += work::SMALL_QUERY;
        if self.clauses.learnt > self.most_learnt || self.clauses.is_mostly_garbage() {
            self.reduce();
        }
        self.focus(query.assumptions);
        if let Some(clause) = query.clause {
            self.focus(clause);
            let switched: Vec<Lit> = clause.iter().copied().chain([!self.switch]).collect();
            self.add_at_root(&switched, Kind::Temporary, 0);
        }
        let switch = query.clause.map(|_| self.switch);
        let assumptions: Vec<Lit> = switch.into_iter().chain(query.assumptions.iter().copied()).collect();
        let mut left = query.conflicts;
        for restart in 1.. {
            let conflicts = left.min(self.restart_conflicts * luby(restart) as u64);
            let answer = self.search(&assumptions, conflicts);
            left -= conflicts;
            if answer != Answer::Unknown || left == 0 {
                return Ok(answer);
            }
            Halt::check(stop)?;
            self.order.make_exact();
            self.backtrack(0);
            if self.clauses.learnt > self.most_learnt {
                self.reduce();
            }
        }
        Ok(Answer::Unknown)
    }

    /// A literal's value in the model. Outside the domain there may be none.
    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        match self.get(lit) {
            Value::True => Some(true),
            Value::False => Some(false),
            Value::Open | Value::Outside => None,
        }
    }

    /// Whether the last `Unsat` needed this assumption.
    #[inline]
    pub fn is_in_core(&self, assumption: Lit) -> bool {
        self.in_core[assumption.code() as usize]
    }

    pub fn memory(&self) -> usize {
        const BYTES_PER_VARIABLE: usize = 90;
        const BYTES_PER_WORD: usize = 12;
        BYTES_PER_VARIABLE * self.assignments.len() + BYTES_PER_WORD * self.clauses.words()
    }

    fn search(&mut self, assumptions: &[Lit], mut conflicts: u64) -> Answer {
        while !self.is_inconsistent {
            if let Some(conflict) = self.propagate() {
                if self.level() == 0 {
                    self.is_inconsistent = true;
                    break;
                }
                self.learn(conflict);
                conflicts = conflicts.saturating_sub(1);
            } else if conflicts == 0 {
                return Answer::Unknown;
            } else if let Some(&assumption) = assumptions.get(self.level() as usize) {
                if self.get(assumption) == Value::False {
                    self.find_core(assumption);
                    break;
                }
                self.level_starts.push(self.trail.len());
                if self.get(assumption) != Value::True {
                    self.assign(assumption, None);
                }
            } else if let Some(decision) = self.next_decision() {
                self.level_starts.push(self.trail.len());
                self.assign(decision, None);
            } else {
                return Answer::Sat;
            }
        }
        Answer::Unsat
    }

    fn next_decision(&mut self) -> Option<Lit> {
        if !std::mem::replace(&mut self.is_deciding, true) {
            for variable in self.domain.variables() {
                if self.values[2 * variable as usize] == Value::Open {
                    self.order.push(variable);
                }
                self.work += work::DOMAIN_VARIABLE;
            }
        }
        loop {
            let variable = self.order.pop()?;
            if self.values[2 * variable as usize] == Value::Open {
                return Some(Lit::new(variable, self.phases[variable as usize]));
            }
        }
    }

    fn end_query(&mut self) {
        self.is_deciding = false;
        self.order.clear();
        self.backtrack(0);
        self.propagate_at_root();
        self.clauses.delete_temporary();
        self.core.drain(..).for_each(|lit| self.in_core[lit.code() as usize] = false);
        // The query's clause may have been refuted outright. No clause has the switch itself, so nothing followed.
        if self.get(self.switch) == Value::False {
            self.values[2 * self.switch.var() as usize..].fill(Value::Open);
            self.trail.retain(|&lit| lit != !self.switch);
            self.propagated = self.trail.len();
        }
    }

    fn add(&mut self, clause: &[Lit], kind: Kind) {
        self.end_query();
        self.pin(clause);
        self.add_at_root(clause, kind, 0);
    }

    fn add_at_root(&mut self, clause: &[Lit], kind: Kind, time: u32) {
        self.work += work::ADD_CLAUSE + work::VISIT_WATCH * clause.len() as u64;
        let (mut lits, mut is_satisfied) = (std::mem::take(&mut self.scratch), false);
        lits.clear();
        for &lit in clause {
            match self.get(lit) {
                Value::True => is_satisfied = true,
                Value::False => {}
                _ if std::mem::replace(&mut self.seen[lit.var() as usize], true) => {
                    is_satisfied |= !lits.contains(&lit)
                }
                _ => lits.push(lit),
            }
        }
        lits.iter().for_each(|lit| self.seen[lit.var() as usize] = false);
        match lits[..] {
            _ if is_satisfied => {}
            [] => self.is_inconsistent = true,
            [unit] => {
                self.assign(unit, None);
                self.propagate_at_root();
            }
            _ => _ = self.clauses.add(&lits, kind, time),
        }
        self.scratch = lits;
    }

    fn propagate_at_root(&mut self) {
        self.is_inconsistent |= self.propagated < self.trail.len() && self.propagate().is_some();
    }

    /// Keeps the learnt clauses that were used last.
    fn reduce(&mut self) {
        cov_mark::hit!(ic3_solver_reduced);
        let arena = &self.clauses.arena;
        let learnt = arena.all().filter(|&clause| arena.kind(clause) == Kind::Learnt);
        let mut uses: Vec<u32> = learnt.map(|clause| arena.last_use(clause)).collect();
        uses.sort_unstable();
        let newest_dropped = uses.len().checked_sub(self.most_learnt / 2 + 1).map(|at| uses[at]);
        self.collect(|kind, last_use| kind != Kind::Learnt || Some(last_use) > newest_dropped);
        self.most_learnt += 1 + self.most_learnt / DEFAULT.ic3_learnt_growth;
    }

    /// Builds the clauses and their watches again, simplified by what holds at the root.
    fn collect(&mut self, keeps: impl Fn(Kind, u32) -> bool) {
        self.propagate_at_root();
        self.work += work::DOMAIN_VARIABLE * self.assignments.len() as u64;
        let arena = self.clauses.take();
        for clause in arena.all() {
            let (kind, last_use) = (arena.kind(clause), arena.last_use(clause));
            if kind != Kind::Deleted && keeps(kind, last_use) {
                self.add_at_root(arena.lits(clause), kind, last_use);
            }
        }
    }
}
