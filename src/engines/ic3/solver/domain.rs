//! The variables that a query decides: the cone of what it asks, and that of the lemmas and constraints.
//!
//! Every other variable is a leaf or a function of earlier ones, and no clause restricts it. So a model of the domain
//! extends to them, and their clauses count as satisfied.

use std::sync::Arc;

use super::clauses::Kind;
use super::{Solver, Value};
use crate::sat::Lit;
use crate::work;

/// What has become of a variable.
const LOADED: u8 = 1;
const PINNED: u8 = 2;
const FOCUSED: u8 = 4;

#[derive(Debug)]
pub(super) struct Domain {
    marks: Vec<u8>,
    /// The part that belongs to every query.
    pinned: Vec<u32>,
    /// The part that stays until [`Solver::unfocus`].
    focused: Vec<u32>,
    /// Those whose definitions the solver has yet to get.
    unloaded: Vec<u32>,
}

impl Domain {
    pub fn new(variables: usize) -> Domain {
        Domain { marks: vec![0; variables], pinned: Vec::new(), focused: Vec::new(), unloaded: Vec::new() }
    }

    pub fn variables(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.pinned.iter().chain(&self.focused).copied()
    }
}

impl Solver {
    /// Lets the next query begin a domain of its own. Until then it only grows, which suits queries on one cube.
    pub fn unfocus(&mut self) {
        self.end_query();
        self.work += work::DOMAIN_VARIABLE * self.domain.focused.len() as u64;
        for variable in self.domain.focused.drain(..) {
            let marks = &mut self.domain.marks[variable as usize];
            *marks &= !FOCUSED;
            let values = &mut self.values[2 * variable as usize..][..2];
            if *marks & PINNED == 0 && values[0] == Value::Open {
                values.fill(Value::Outside);
            }
        }
    }

    /// Adds to the domain of the next queries.
    pub fn focus(&mut self, roots: &[Lit]) {
        self.add_cones(roots, FOCUSED);
    }

    pub(super) fn pin(&mut self, roots: &[Lit]) {
        self.add_cones(roots, PINNED);
    }

    fn add_cones(&mut self, roots: &[Lit], mark: u8) {
        let Domain { marks, pinned, focused, unloaded } = &mut self.domain;
        let list = if mark == PINNED { pinned } else { focused };
        let start = list.len();
        let mut add = |list: &mut Vec<u32>, variable: u32| {
            let marks = &mut marks[variable as usize];
            if *marks & (mark | PINNED) == 0 {
                if *marks & LOADED == 0 {
                    unloaded.push(variable);
                }
                *marks |= mark | LOADED;
                list.push(variable);
                let values = &mut self.values[2 * variable as usize..][..2];
                if values[0] == Value::Outside {
                    values.fill(Value::Open);
                }
            }
        };
        roots.iter().for_each(|lit| add(list, lit.var()));
        let mut next = start;
        while let Some(&variable) = list.get(next) {
            self.definitions.fanins(variable as usize).iter().for_each(|&fanin| add(list, fanin));
            next += 1;
        }
        self.work += work::DOMAIN_VARIABLE * (next - start) as u64;
        if !unloaded.is_empty() {
            self.load();
        }
    }

    fn load(&mut self) {
        let (definitions, mut variables) = (Arc::clone(&self.definitions), std::mem::take(&mut self.domain.unloaded));
        variables.sort_unstable();
        for clause in variables.into_iter().flat_map(|variable| definitions.clauses(variable as usize)) {
            self.add_at_root(clause, Kind::Permanent, 0);
        }
    }
}
