//! Growing the domain of the solver, and starting it anew.

use std::sync::Arc;

use super::clauses::Kind;
use super::domain::{Domain, FOCUSED, LOADED, PINNED};
use super::{Solver, Value};
use crate::sat::Lit;
use crate::work;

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
