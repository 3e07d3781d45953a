//! Conflict analysis.

use super::assignment::{Assignment, Conflict, Local, NIL, Reason};
use super::clauses::Clauses;

/// Only scratch space is kept between conflicts.
#[derive(Debug, Default)]
pub(super) struct Analysis {
    clause: Vec<Local>,
    learnt: Vec<Local>,
}

impl Analysis {
    /// The clause of the first unique implication point, with that literal first.
    ///
    /// The variables that take part are marked as active in conflict `number`.
    pub fn analyze(
        &mut self,
        assignment: &mut Assignment,
        clauses: &Clauses,
        conflict: Conflict,
        number: u32,
    ) -> &mut [Local] {
        self.clause.clear();
        match conflict {
            Conflict::Gate(literals) => self.clause.extend(literals),
            Conflict::Learnt(clause) => self.clause.extend(clauses.literals(clause)),
        }
        self.resolve(assignment, clauses, number);
        self.minimize(assignment, clauses);
        &mut self.learnt
    }

    /// Resolves along the trail until one literal of the newest level is left.
    fn resolve(&mut self, assignment: &mut Assignment, clauses: &Clauses, number: u32) {
        self.learnt.clear();
        self.learnt.push(NIL);
        let level = assignment.level() as u32;
        let mut at = assignment.trail().len();
        let mut pending = 0;
        loop {
            for &local in &self.clause {
                let variable = assignment.variable_mut(local);
                if !variable.seen && variable.level > 0 {
                    variable.seen = true;
                    variable.active = number;
                    if variable.level == level { pending += 1 } else { self.learnt.push(local) }
                }
            }
            at -= 1;
            while !assignment.variable(assignment.trail()[at]).seen {
                at -= 1;
            }
            let pivot = assignment.trail()[at];
            assignment.variable_mut(pivot).seen = false;
            pending -= 1;
            if pending == 0 {
                self.learnt[0] = pivot ^ 1;
                return;
            }
            self.clause.clear();
            self.clause.extend(reason(assignment, clauses, pivot).iter().filter(|&&local| local != pivot));
        }
    }

    /// Drops the literals that the rest makes redundant, and clears the marks.
    fn minimize(&mut self, assignment: &mut Assignment, clauses: &Clauses) {
        self.clause.clone_from(&self.learnt);
        let is_implied = |local| {
            let reason = reason(assignment, clauses, local);
            let mut others = reason.iter().map(|&other| assignment.variable(other));
            !reason.is_empty() && others.all(|other| other.seen || other.level == 0)
        };
        self.learnt.retain(|&local| local == self.clause[0] || !is_implied(local));
        for &local in &self.clause {
            assignment.variable_mut(local).seen = false;
        }
    }
}

#[inline]
fn reason<'a>(assignment: &'a Assignment, clauses: &'a Clauses, local: Local) -> &'a [Local] {
    match &assignment.variable(local).reason {
        Reason::Decision => &[],
        Reason::Gate(others) => others,
        &Reason::Learnt(clause) => clauses.literals(clause),
    }
}
