//! Implications through gates and learnt clauses.

use super::{Local, NIL, Reason, Search, UNSET};
use crate::graph::{Graph, Lit};
use crate::work;

/// The words of a learnt clause before its literals.
pub(super) const HEADER: usize = 3;

impl Search {
    /// Draws all consequences. On a conflict it returns false, and leaves the false clause in `conflict`.
    pub(super) fn propagate(&mut self, graph: &Graph, guide: &impl Fn(Lit) -> Option<bool>) -> bool {
        while let Some(&local) = self.trail.get(self.propagated) {
            self.propagated += 1;
            self.work += work::SEARCH_STEP;
            let variable = local / 2;
            if !self.variable(local).visited {
                self.join(graph, variable, guide);
            }
            if self.variable(local).fanins[0] != NIL {
                if !self.check_gate(variable) {
                    return false;
                }
                let [a, b] = self.variable(local).fanins;
                if self.value(a) == UNSET && self.value(b) == UNSET {
                    self.open.push((self.priority(variable), variable));
                }
            }
            let mut reader = self.variable(local).readers;
            while reader != NIL {
                if !self.check_gate(reader / 2) {
                    return false;
                }
                reader = self.variable(reader).next_reader[reader as usize & 1];
            }
            if !self.check_learnt(local ^ 1) {
                return false;
            }
        }
        true
    }

    fn join(&mut self, graph: &Graph, gate: u32, guide: &impl Fn(Lit) -> Option<bool>) {
        let node = self.variables[gate as usize].node;
        self.variables[gate as usize].visited = true;
        let Some(fanins) = graph.fanins(node).filter(|_| node >= self.floor) else { return };
        self.lowest = self.lowest.min(node);
        let (usual, variable) = (fanins.map(guide), &mut self.variables[gate as usize]);
        (variable.usually_zero, variable.is_unusual_zero) =
            (usual.map(|value| value == Some(false)), usual == [Some(true); 2]);
        for (side, fanin) in fanins.into_iter().enumerate() {
            let fanin = self.local(fanin);
            let head = std::mem::replace(&mut self.variables[fanin as usize / 2].readers, 2 * gate + side as u32);
            let variable = &mut self.variables[gate as usize];
            (variable.fanins[side], variable.next_reader[side]) = (fanin, head);
        }
    }

    #[inline]
    fn check_gate(&mut self, gate: u32) -> bool {
        let (out, [a, b]) = (2 * gate, self.variables[gate as usize].fanins);
        match (self.value(out), self.value(a), self.value(b)) {
            (1, ..) => self.imply(a, [out ^ 1; 2]) && self.imply(b, [out ^ 1; 2]),
            (_, 0, _) => self.imply(out ^ 1, [a; 2]),
            (_, _, 0) => self.imply(out ^ 1, [b; 2]),
            (_, 1, 1) => self.imply(out, [a ^ 1, b ^ 1]),
            (0, 1, _) => self.imply(b ^ 1, [out, a ^ 1]),
            (0, _, 1) => self.imply(a ^ 1, [out, b ^ 1]),
            _ => true,
        }
    }

    #[inline]
    fn imply(&mut self, local: Local, others: [Local; 2]) -> bool {
        match self.value(local) {
            UNSET => self.assign(local, Reason::Gate(others)),
            0 => {
                self.conflict.clear();
                self.conflict.extend([local, others[0], others[1]]);
                return false;
            }
            _ => {}
        }
        true
    }

    /// Puts a learnt clause on the watch list of its literal `side`.
    pub(super) fn watch(&mut self, clause: usize, side: usize) {
        let local = self.clauses[clause + HEADER + side];
        let head = &mut self.variables[local as usize / 2].watches[local as usize & 1];
        self.clauses[clause + 1 + side] = std::mem::replace(head, clause as u32);
    }

    fn check_learnt(&mut self, falsified: Local) -> bool {
        let head = &mut self.variables[falsified as usize / 2].watches[falsified as usize & 1];
        let (mut next, mut consistent) = (std::mem::replace(head, NIL), true);
        while next != NIL {
            let (clause, first) = (next as usize, next as usize + HEADER);
            let (end, side) = (first + self.clauses[clause] as usize, usize::from(self.clauses[first] != falsified));
            let other = self.clauses[first + 1 - side];
            next = self.clauses[clause + 1 + side];
            self.work += work::SEARCH_STEP / 4;
            if consistent && self.value(other) != 1 {
                if let Some(at) = (first + 2..end).find(|&at| self.value(self.clauses[at]) != 0) {
                    self.clauses.swap(first + side, at);
                } else if self.value(other) == UNSET {
                    self.assign(other, Reason::Learnt(clause as u32));
                } else {
                    self.conflict.clear();
                    self.conflict.extend(&self.clauses[first..end]);
                    consistent = false;
                }
            }
            self.watch(clause, side);
        }
        consistent
    }
}
