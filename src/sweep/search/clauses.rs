//! The learnt clauses, with two watched literals each.

use super::assignment::{Assignment, Conflict, Local, NIL, Reason, UNSET};
use crate::work;

/// The words of a clause before its literals: the length, and the next clause in each of two watch lists.
const HEADER: usize = 3;

#[derive(Debug, Default)]
pub(super) struct Clauses {
    words: Vec<u32>,
}

impl Clauses {
    pub fn clear(&mut self) {
        self.words.clear();
    }

    /// Adds a clause that watches its first two literals, and returns its address.
    pub fn add(&mut self, assignment: &mut Assignment, literals: &[Local]) -> u32 {
        let clause = self.words.len();
        self.words.extend([literals.len() as u32, NIL, NIL]);
        self.words.extend(literals);
        self.watch(assignment, clause, 0);
        self.watch(assignment, clause, 1);
        clause as u32
    }

    #[inline]
    pub fn literals(&self, clause: u32) -> &[Local] {
        &self.words[clause as usize + HEADER..][..self.words[clause as usize] as usize]
    }

    /// Visits the clauses that watch a literal which has become false.
    #[inline]
    pub fn propagate(&mut self, assignment: &mut Assignment, falsified: Local, work: &mut u64) -> Result<(), Conflict> {
        let head = &mut assignment.variable_mut(falsified).watches[falsified as usize & 1];
        let mut next = std::mem::replace(head, NIL);
        let mut result = Ok(());
        // The list is built anew, so it is walked to its end even after a conflict.
        while next != NIL {
            let clause = next as usize;
            let first = clause + HEADER;
            let end = first + self.words[clause] as usize;
            let side = usize::from(self.words[first] != falsified);
            let other = self.words[first + 1 - side];
            next = self.words[clause + 1 + side];
            *work += work::SEARCH_CLAUSE;
            if result.is_ok() && assignment.value(other) != 1 {
                if let Some(at) = (first + 2..end).find(|&at| assignment.value(self.words[at]) != 0) {
                    self.words.swap(first + side, at);
                } else if assignment.value(other) == UNSET {
                    assignment.assign(other, Reason::Learnt(clause as u32));
                } else {
                    result = Err(Conflict::Learnt(clause as u32));
                }
            }
            self.watch(assignment, clause, side);
        }
        result
    }

    /// Puts a clause on the watch list of its literal `side`.
    #[inline]
    fn watch(&mut self, assignment: &mut Assignment, clause: usize, side: usize) {
        let local = self.words[clause + HEADER + side];
        let head = &mut assignment.variable_mut(local).watches[local as usize & 1];
        self.words[clause + 1 + side] = std::mem::replace(head, clause as u32);
    }
}
