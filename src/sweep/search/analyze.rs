//! Learning from a conflict.

use super::propagate::HEADER;
use super::{Local, NIL, Reason, Search};
use crate::work;

const LONGEST_JUMP: usize = 4;

impl Search {
    /// Learns the clause of the first unique implication point, and goes back to where it is unit.
    pub(super) fn learn(&mut self) {
        self.conflicts += 1;
        self.work += 4 * work::SEARCH_STEP;
        let (mut clause, mut learnt) = (std::mem::take(&mut self.conflict), std::mem::take(&mut self.learnt));
        learnt.clear();
        learnt.push(NIL);
        let (level, mut pending, mut at) = (self.levels.len() as u32, 0, self.trail.len());
        loop {
            for &local in &clause {
                let variable = &mut self.variables[local as usize / 2];
                if !variable.seen && variable.level > 0 {
                    (variable.seen, variable.active) = (true, self.conflicts);
                    if variable.level == level { pending += 1 } else { learnt.push(local) }
                }
            }
            at -= 1;
            while !self.variable(self.trail[at]).seen {
                at -= 1;
            }
            let pivot = self.trail[at];
            self.variables[pivot as usize / 2].seen = false;
            pending -= 1;
            if pending == 0 {
                learnt[0] = pivot ^ 1;
                break;
            }
            clause.clear();
            clause.extend(self.reason(pivot).iter().filter(|&&local| local != pivot));
        }
        clause.clone_from(&learnt);
        learnt.retain(|&local| local == clause[0] || !self.is_implied(local));
        for &local in &clause {
            self.variables[local as usize / 2].seen = false;
        }
        self.assert(&mut learnt);
        (self.conflict, self.learnt) = (clause, learnt);
    }

    fn reason(&self, local: Local) -> &[Local] {
        match &self.variable(local).reason {
            Reason::Decision => &[],
            Reason::Gate(others) => others,
            &Reason::Learnt(clause) => {
                &self.clauses[clause as usize + HEADER..][..self.clauses[clause as usize] as usize]
            }
        }
    }

    /// Whether the rest of the clause being learnt makes a literal redundant.
    fn is_implied(&self, local: Local) -> bool {
        let reason = self.reason(local);
        !reason.is_empty()
            && reason.iter().map(|&other| self.variable(other)).all(|other| other.seen || other.level == 0)
    }

    fn assert(&mut self, learnt: &mut [Local]) {
        let Some(second) = (1..learnt.len()).max_by_key(|&at| self.variable(learnt[at]).level) else {
            self.backtrack(0);
            return self.assign(learnt[0], Reason::Decision);
        };
        learnt.swap(1, second);
        let level = self.variable(learnt[1]).level as usize;
        // A long jump would undo much that had nothing to do with the conflict, and that would be done again.
        self.backtrack(if self.levels.len() - level > LONGEST_JUMP { self.levels.len() - 1 } else { level });
        let clause = self.clauses.len();
        self.clauses.extend([learnt.len() as u32, NIL, NIL]);
        self.clauses.extend(&*learnt);
        self.watch(clause, 0);
        self.watch(clause, 1);
        self.assign(learnt[0], Reason::Learnt(clause as u32));
    }
}
