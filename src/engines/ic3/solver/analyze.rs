//! Learning from a conflict, and finding the assumptions behind one.

use super::clauses::{ClauseRef, Kind};
use super::{Assignment, Solver};
use crate::sat::Lit;
use crate::tuning::DEFAULT;
use crate::work;

impl Solver {
    /// Learns the clause of the first unique implication point, jumps back, and asserts it.
    pub(super) fn learn(&mut self, conflict: ClauseRef) {
        self.order.note_conflict();
        let mut learnt = std::mem::take(&mut self.scratch);
        self.resolve(conflict, &mut learnt);
        self.minimize(&mut learnt);
        let level_of = |lit: Lit| self.assignments[lit.var() as usize].level;
        match (1..learnt.len()).max_by_key(|&at| level_of(learnt[at])) {
            Some(deepest) => {
                learnt.swap(1, deepest);
                let is_glue = self.has_few_levels(&learnt);
                self.backtrack(level_of(learnt[1]));
                let kind = if learnt.contains(&!self.switch) {
                    Kind::Temporary
                } else if is_glue {
                    Kind::Glue
                } else {
                    Kind::Learnt
                };
                let clause = self.clauses.add(&learnt, kind, self.order.now);
                self.assign(learnt[0], Some(clause));
            }
            None => {
                self.backtrack(0);
                self.assign(learnt[0], None);
            }
        }
        self.scratch = learnt;
    }

    fn resolve(&mut self, conflict: ClauseRef, learnt: &mut Vec<Lit>) {
        learnt.clear();
        learnt.push(self.switch);
        let (mut clause, mut pivot, mut open, mut at) = (conflict, None, 0, self.trail.len());
        loop {
            let kind = self.clauses.arena.kind(clause);
            self.clauses.arena.stamp(clause, kind, self.order.now);
            let lits = self.clauses.arena.lits(clause);
            self.work += work::RESOLVE_LITERAL * lits.len() as u64;
            for &lit in lits.iter().filter(|&&lit| Some(lit) != pivot) {
                let level = self.assignments[lit.var() as usize].level;
                if level > 0 && !std::mem::replace(&mut self.seen[lit.var() as usize], true) {
                    self.order.bump(lit.var());
                    if level == self.level_starts.len() as u32 {
                        open += 1;
                    } else {
                        learnt.push(lit);
                    }
                }
            }
            at -= 1;
            while !std::mem::take(&mut self.seen[self.trail[at].var() as usize]) {
                at -= 1;
            }
            open -= 1;
            pivot = Some(self.trail[at]);
            match self.assignments[self.trail[at].var() as usize].reason {
                Some(reason) if open > 0 => clause = reason,
                _ => break,
            }
        }
        learnt[0] = !self.trail[at];
    }

    /// Drops each literal that the others imply.
    fn minimize(&mut self, learnt: &mut Vec<Lit>) {
        let levels = learnt[1..].iter().fold(0, |levels, &lit| levels | self.level_bit(lit));
        let mut kept = 1;
        for at in 1..learnt.len() {
            if !self.is_implied(learnt[at], levels) {
                learnt.swap(kept, at);
                kept += 1;
            }
        }
        let marked = self.marked.drain(..).chain(learnt.iter().map(|lit| lit.var()));
        marked.for_each(|variable| self.seen[variable as usize] = false);
        learnt.truncate(kept);
    }

    /// Whether the reasons of a literal lead back to those that are seen, all of which lie on `levels`.
    fn is_implied(&mut self, lit: Lit, levels: u64) -> bool {
        let (first, mut next, mut variable) = (self.marked.len(), self.marked.len(), lit.var());
        'reasons: while let Some(reason) = self.assignments[variable as usize].reason {
            let lits = self.clauses.arena.lits(reason);
            self.work += work::RESOLVE_LITERAL * lits.len() as u64;
            for &other in lits {
                let Assignment { level, reason } = self.assignments[other.var() as usize];
                if level > 0 && !self.seen[other.var() as usize] {
                    if reason.is_none() || self.level_bit(other) & levels == 0 {
                        break 'reasons;
                    }
                    self.seen[other.var() as usize] = true;
                    self.marked.push(other.var());
                }
            }
            let Some(&open) = self.marked.get(next) else { return true };
            variable = open;
            next += 1;
        }
        self.marked.drain(first..).for_each(|variable| self.seen[variable as usize] = false);
        false
    }

    fn has_few_levels(&self, clause: &[Lit]) -> bool {
        let levels = clause.iter().fold(0, |levels, &lit| levels | self.level_bit(lit));
        levels.count_ones() <= DEFAULT.ic3_glue
    }

    #[inline]
    fn level_bit(&self, lit: Lit) -> u64 {
        1 << (self.assignments[lit.var() as usize].level % u64::BITS)
    }

    /// Notes the assumption `refuted`, and those that have made it false.
    pub(super) fn find_core(&mut self, refuted: Lit) {
        self.mark_in_core(refuted);
        let mut open = vec![refuted.var()];
        let mut visited = 0;
        self.seen[refuted.var() as usize] = true;
        while let Some(&variable) = open.get(visited) {
            visited += 1;
            match self.assignments[variable as usize] {
                Assignment { level: 0, .. } => {}
                Assignment { reason: Some(reason), .. } => {
                    let variables = self.clauses.arena.lits(reason).iter().map(|lit| lit.var());
                    open.extend(variables.filter(|&other| !std::mem::replace(&mut self.seen[other as usize], true)));
                }
                Assignment { reason: None, .. } => {
                    let lit = Lit::new(variable, false);
                    self.mark_in_core(lit ^ (self.value(lit) == Some(false)));
                }
            }
        }
        self.work += 2 * work::RESOLVE_LITERAL * open.len() as u64;
        open.into_iter().for_each(|variable| self.seen[variable as usize] = false);
    }

    fn mark_in_core(&mut self, assumption: Lit) {
        self.in_core[assumption.code() as usize] = true;
        self.core.push(assumption);
    }
}
