//! A combinational circuit as clauses that remember which variable they define.

use crate::sat::Lit;

/// For each variable, the clauses that make it a function of earlier ones. A leaf has none.
#[derive(Debug, Default)]
pub(crate) struct Definitions {
    variables: Vec<Definition>,
    fanins: Vec<u32>,
    /// Where each clause ends in `lits`.
    clause_ends: Vec<u32>,
    lits: Vec<Lit>,
}

/// Where a variable's part of the lists ends. It begins where that of the variable before it ends.
#[derive(Clone, Copy, Debug, Default)]
struct Definition {
    fanins_end: u32,
    clauses_end: u32,
}

impl Definitions {
    /// Adds a clause to the definition of its first variable. Variables are defined in ascending order.
    pub fn add(&mut self, clause: &[Lit]) {
        let variable = clause[0].var() as usize;
        assert!(variable + 1 >= self.variables.len(), "a definition is added out of order");
        self.reserve(variable + 1);
        for lit in &clause[1..] {
            if !self.fanins[self.start(variable).fanins_end as usize..].contains(&lit.var()) {
                self.fanins.push(lit.var());
            }
        }
        self.lits.extend(clause);
        self.clause_ends.push(self.lits.len() as u32);
        self.variables[variable] = self.end();
    }

    /// Adds leaves until there are this many variables.
    pub fn reserve(&mut self, variables: usize) {
        self.variables.resize(variables.max(self.variables.len()), self.end());
    }

    pub fn variables(&self) -> usize {
        self.variables.len()
    }

    #[inline]
    pub fn fanins(&self, variable: usize) -> &[u32] {
        &self.fanins[self.start(variable).fanins_end as usize..self.variables[variable].fanins_end as usize]
    }

    pub fn clauses(&self, variable: usize) -> impl Iterator<Item = &[Lit]> {
        (self.start(variable).clauses_end as usize..self.variables[variable].clauses_end as usize).map(|clause| {
            let start = clause.checked_sub(1).map_or(0, |before| self.clause_ends[before]);
            &self.lits[start as usize..self.clause_ends[clause] as usize]
        })
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.variables[..]) + 4 * (self.fanins.len() + self.clause_ends.len() + self.lits.len())
    }

    #[inline]
    fn start(&self, variable: usize) -> Definition {
        variable.checked_sub(1).map_or_else(Definition::default, |before| self.variables[before])
    }

    fn end(&self) -> Definition {
        Definition { fanins_end: self.fanins.len() as u32, clauses_end: self.clause_ends.len() as u32 }
    }
}
