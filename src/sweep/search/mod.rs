//! The second rung: a conflict-driven search on the graph itself, for the many tiny queries.
//!
//! A gate joins the search when it first gets a value, and the search ends as soon as every gate at
//! 0 has a fanin at 0. So a query costs what it touches, nothing is loaded beforehand, and a
//! solution names only the leaves that matter. Nothing is kept from one query to the next.

mod analyze;
mod propagate;

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::graph::{Graph, Lit};
use crate::work;

/// A literal of the current query: twice the variable, plus one for the complement.
type Local = u32;

const NIL: u32 = u32::MAX;
const UNSET: u8 = 2;

#[derive(Clone, Copy, Debug)]
enum Reason {
    Decision,
    /// The other literals of a gate's clause, the same one twice if there is only one.
    Gate([Local; 2]),
    Learnt(u32),
}

#[derive(Clone, Copy, Debug)]
struct Variable {
    node: u32,
    /// The fanins, once this is a gate that has joined.
    fanins: [Local; 2],
    /// Heads the list of joined gates that read this variable. An entry is twice the gate plus the fanin's side.
    readers: u32,
    next_reader: [u32; 2],
    /// Per polarity, heads the list of learnt clauses that watch it.
    watches: [u32; 2],
    level: u32,
    reason: Reason,
    /// The last conflict in which it took part.
    active: u32,
    visited: bool,
    seen: bool,
    last_value: u8,
    /// Per fanin, whether the guide has it at 0.
    usually_zero: [bool; 2],
    /// Whether the guide has this gate at 1.
    is_unusual_zero: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    Solution,
    Contradiction,
    OutOfBudget,
}

#[derive(Debug, Default)]
pub(crate) struct Search {
    floor: u32,
    index: FxHashMap<u32, u32>,
    variables: Vec<Variable>,
    /// Per literal: 0, 1 or [`UNSET`].
    values: Vec<u8>,
    trail: Vec<Local>,
    propagated: usize,
    /// Per decision, the lengths of `trail` and `closed` before it.
    levels: Vec<(usize, usize)>,
    /// The gates that may be 0 without a fanin at 0: the most active first, then the unusual ones, then the newest.
    open: BinaryHeap<(u64, u32)>,
    /// Those that have been taken from `open`, and go back when their level is undone.
    closed: Vec<u32>,
    /// Learnt clauses: the length, the next clause in each of two watch lists, and the literals.
    clauses: Vec<u32>,
    conflict: Vec<Local>,
    learnt: Vec<Local>,
    conflicts: u32,
    contradicted: bool,
    lowest: u32,
    pub work: u64,
}

impl Search {
    /// Starts a query in which the nodes below `floor` are free.
    pub fn start(&mut self, floor: u32) {
        // Clearing costs a table's capacity, which one large query would leave high for good.
        if self.index.capacity() > 8 * self.variables.len() + 4096 {
            self.index = FxHashMap::default();
        }
        self.index.clear();
        self.variables.clear();
        self.values.clear();
        self.trail.clear();
        self.levels.clear();
        self.closed.clear();
        self.open.clear();
        self.clauses.clear();
        (self.floor, self.propagated, self.conflicts, self.contradicted, self.lowest) = (floor, 0, 0, false, u32::MAX);
        self.require(&[Lit::TRUE]);
    }

    /// Adds literals that must be true. This may also follow a solution.
    pub fn require(&mut self, lits: &[Lit]) {
        self.backtrack(0);
        for &lit in lits {
            let local = self.local(lit);
            match self.value(local) {
                UNSET => self.assign(local, Reason::Decision),
                value => self.contradicted |= value == 0,
            }
        }
    }

    /// Searches until the query has had `conflicts` conflicts, or this call has taken `steps` assignments.
    /// `guide` may say whether a literal had better be true.
    pub fn solve(&mut self, graph: &Graph, conflicts: u32, steps: u64, guide: impl Fn(Lit) -> Option<bool>) -> Found {
        let allowed = self.work.saturating_add(steps.saturating_mul(work::SEARCH_STEP));
        while !self.contradicted {
            if !self.propagate(graph, &guide) {
                self.contradicted = self.levels.is_empty();
                if !self.contradicted {
                    self.learn();
                }
            } else if self.conflicts > conflicts || self.work > allowed {
                return Found::OutOfBudget;
            } else if !self.decide() {
                return Found::Solution;
            }
        }
        Found::Contradiction
    }

    /// The lowest gate whose definition this query has read.
    pub fn lowest_gate(&self) -> u32 {
        self.lowest
    }

    /// After a solution: true literals of leaves, which force all that was required.
    pub fn pattern(&self) -> Vec<Lit> {
        let leaves = self.trail.iter().filter(|&&local| self.variable(local).fanins[0] == NIL);
        leaves.map(|&local| self.lit(local)).filter(|lit| !lit.is_const()).collect()
    }

    /// Gives a gate at 0 a fanin at 0. Returns false if all have one.
    fn decide(&mut self) -> bool {
        while let Some((_, gate)) = self.open.pop() {
            let Variable { fanins: [a, b], usually_zero, .. } = self.variables[gate as usize];
            if self.value(2 * gate) != 0 {
                continue;
            }
            self.closed.push(gate);
            if self.value(a) != UNSET || self.value(b) != UNSET {
                continue;
            }
            let rank = |local: Local, side: usize| {
                let Variable { active, node, .. } = *self.variable(local);
                (active, usually_zero[side], !node)
            };
            let choice = if rank(a, 0) > rank(b, 1) { a } else { b };
            // A fanin that was 1 before is set to 1 again, which leaves the 0 to the other.
            let was_one = self.variable(choice).last_value == (choice & 1) as u8 ^ 1;
            self.levels.push((self.trail.len(), self.closed.len() - 1));
            self.assign(choice ^ u32::from(!was_one), Reason::Decision);
            return true;
        }
        false
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&(trail, closed)) = self.levels.get(level) else { return };
        for local in self.trail.drain(trail..) {
            self.variables[local as usize / 2].last_value = (local & 1) as u8 ^ 1;
            self.values[local as usize] = UNSET;
            self.values[local as usize ^ 1] = UNSET;
        }
        self.levels.truncate(level);
        self.propagated = trail;
        for at in closed..self.closed.len() {
            let gate = self.closed[at];
            if self.value(2 * gate) == 0 {
                self.open.push((self.priority(gate), gate));
            }
        }
        self.closed.truncate(closed);
    }

    fn priority(&self, gate: u32) -> u64 {
        let Variable { fanins: [a, b], node, is_unusual_zero, .. } = self.variables[gate as usize];
        let active = u64::from(self.variable(a).active.max(self.variable(b).active));
        active << 33 | u64::from(is_unusual_zero) << 32 | u64::from(node)
    }

    #[inline]
    fn assign(&mut self, local: Local, reason: Reason) {
        self.values[local as usize] = 1;
        self.values[local as usize ^ 1] = 0;
        let variable = &mut self.variables[local as usize / 2];
        (variable.level, variable.reason) = (self.levels.len() as u32, reason);
        self.trail.push(local);
    }

    #[inline]
    fn value(&self, local: Local) -> u8 {
        self.values[local as usize]
    }

    #[inline]
    fn variable(&self, local: Local) -> &Variable {
        &self.variables[local as usize / 2]
    }

    fn lit(&self, local: Local) -> Lit {
        Lit::new(self.variable(local).node, local & 1 == 1)
    }

    #[inline]
    fn local(&mut self, lit: Lit) -> Local {
        let variable = *self.index.entry(lit.node()).or_insert_with(|| {
            self.variables.push(Variable {
                node: lit.node(),
                fanins: [NIL; 2],
                readers: NIL,
                next_reader: [NIL; 2],
                watches: [NIL; 2],
                level: 0,
                reason: Reason::Decision,
                active: 0,
                visited: false,
                seen: false,
                last_value: UNSET,
                usually_zero: [false; 2],
                is_unusual_zero: false,
            });
            self.values.extend([UNSET; 2]);
            self.variables.len() as u32 - 1
        });
        2 * variable + u32::from(lit.is_negated())
    }
}
