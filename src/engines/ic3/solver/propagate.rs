//! Assignments, and what the clauses imply.

use super::clauses::ClauseRef;
use super::{Assignment, Solver, Value};
use crate::sat::Lit;
use crate::work;

impl Solver {
    #[inline]
    pub(super) fn get(&self, lit: Lit) -> Value {
        self.values[lit.code() as usize]
    }

    #[inline]
    pub(super) fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Option<ClauseRef>) {
        self.values[lit.code() as usize] = Value::True;
        self.values[(!lit).code() as usize] = Value::False;
        self.assignments[lit.var() as usize] = Assignment { level: self.level(), reason };
        self.trail.push(lit);
    }

    /// Returns a clause that has become false.
    pub(super) fn propagate(&mut self) -> Option<ClauseRef> {
        // What holds at the root outlives the domain, so there no variable is passed over.
        if self.level() == 0 { self.propagate_in::<false>() } else { self.propagate_in::<true>() }
    }

    fn propagate_in<const DOMAIN: bool>(&mut self) -> Option<ClauseRef> {
        let satisfies = |value: Value| if DOMAIN { value.is_true_or_outside() } else { value == Value::True };
        let (mut conflict, first, mut visits, mut reads) = (None, self.propagated, 0, 0);
        while let Some(&lit) = self.trail.get(self.propagated).filter(|_| conflict.is_none()) {
            self.propagated += 1;
            let falsified = !lit;
            let mut watches = std::mem::take(&mut self.clauses.watches[falsified.code() as usize]);
            visits += watches.len() as u64;
            let mut at = 0;
            while let Some(&watch) = watches.get(at) {
                at += 1;
                if satisfies(self.get(watch.blocker)) {
                    continue;
                }
                let mut other = watch.blocker;
                if !watch.is_binary() {
                    reads += 1;
                    let lits = self.clauses.arena.lits_mut(watch.clause());
                    other = Lit::from_code(lits[0].code() ^ lits[1].code() ^ falsified.code());
                    watches[at - 1].blocker = other;
                    if satisfies(self.values[other.code() as usize]) {
                        continue;
                    }
                    let is_free = |lit: &Lit| self.values[lit.code() as usize] != Value::False;
                    if let Some(free) = lits[2..].iter().position(is_free) {
                        let replacement = std::mem::replace(&mut lits[2 + free], falsified);
                        lits[0] = other;
                        lits[1] = replacement;
                        self.clauses.watches[replacement.code() as usize].push(watch.with_blocker(other));
                        at -= 1;
                        watches.swap_remove(at);
                        continue;
                    }
                }
                if self.get(other) == Value::False {
                    conflict = Some(watch.clause());
                    break;
                }
                self.assign(other, Some(watch.clause()));
            }
            self.clauses.watches[falsified.code() as usize] = watches;
        }
        self.work += work::PROPAGATE_LITERAL * (self.propagated - first) as u64;
        self.work += work::VISIT_WATCH * visits + work::READ_CLAUSE * reads;
        conflict
    }

    /// Takes back all levels above `level`.
    pub(super) fn backtrack(&mut self, level: u32) {
        let Some(&start) = self.level_starts.get(level as usize) else { return };
        for lit in self.trail.drain(start..) {
            self.values[2 * lit.var() as usize..][..2].fill(Value::Open);
            self.phases[lit.var() as usize] = lit.is_negated();
            if self.is_deciding {
                self.order.push(lit.var());
            }
        }
        self.level_starts.truncate(level as usize);
        self.propagated = start;
    }
}
