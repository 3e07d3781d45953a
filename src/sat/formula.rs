//! A list of clauses in flat storage.

use std::io::{self, Write};

use super::{Lit, Model};

/// A conjunction of clauses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Formula {
    literals: Vec<Lit>,
    /// Where each clause ends in `literals`.
    ends: Vec<usize>,
    variables: u32,
}

impl Formula {
    /// The formula with no clause, which is true.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends a clause as it is.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.variables = clause.iter().fold(self.variables, |count, lit| count.max(lit.var() + 1));
        self.literals.extend_from_slice(clause);
        self.ends.push(self.literals.len());
    }

    /// One more than the largest variable.
    pub fn variables(&self) -> u32 {
        self.variables
    }

    /// The clauses, in the order in which they were added.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[Lit]> {
        self.clauses_from(0)
    }

    /// Whether `model` makes every clause true.
    pub fn is_satisfied_by(&self, model: &Model) -> bool {
        self.clauses().all(|clause| model.satisfies(clause))
    }

    pub(super) fn clauses_from(&self, first: usize) -> impl ExactSizeIterator<Item = &[Lit]> {
        (first..self.ends.len()).map(|index| &self.literals[self.start_of(index)..self.ends[index]])
    }

    /// Runs `action` on this formula with a unit clause for each of `units`, and then takes those out again.
    pub(super) fn with_units<T>(&mut self, units: &[Lit], action: impl FnOnce(&Formula) -> T) -> T {
        let (clauses, variables) = (self.ends.len(), self.variables);
        for &unit in units {
            self.add_clause(&[unit]);
        }
        let result = action(self);
        self.literals.truncate(self.start_of(clauses));
        self.ends.truncate(clauses);
        self.variables = variables;
        result
    }

    fn start_of(&self, clause: usize) -> usize {
        clause.checked_sub(1).map_or(0, |previous| self.ends[previous])
    }
}

/// Writes the literals as one line of DIMACS.
pub(super) fn write_clause(out: &mut impl Write, clause: &[Lit]) -> io::Result<()> {
    clause.iter().try_for_each(|lit| write!(out, "{} ", lit.to_dimacs()))?;
    writeln!(out, "0")
}
