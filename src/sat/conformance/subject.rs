//! A solver under test, with a record of what it was told.

use crate::sat::pigeonhole::pigeonhole;
use crate::sat::{Answer, Formula, Guarded, Limits, Lit, Model, SatBackend};

/// The result of a check, with the reason if it failed.
pub(super) type Outcome<T = ()> = Result<T, String>;

/// The longest formula that a failure quotes.
const QUOTED_CLAUSES: usize = 60;

pub(super) struct Subject<B> {
    solver: Guarded<B>,
    formula: Formula,
}

impl<B: SatBackend> Subject<B> {
    pub fn new(prototype: &B) -> Outcome<Self> {
        let solver = Guarded::fresh_from(prototype).map_err(|error| error.to_string())?;
        Ok(Subject { solver, formula: Formula::new() })
    }

    /// A solver with clauses in DIMACS numbers.
    pub fn with(prototype: &B, clauses: &[&[i32]]) -> Outcome<Self> {
        let mut subject = Subject::new(prototype)?;
        clauses.iter().for_each(|clause| subject.add(&lits(clause)));
        Ok(subject)
    }

    pub fn add(&mut self, clause: &[Lit]) {
        self.formula.add_clause(clause);
        self.solver.add_clause(clause);
    }

    /// Adds a pigeonhole formula on new variables, and returns the assumption under which its last pigeon needs a
    /// hole. The formula is satisfiable without that, and only just.
    pub fn add_pigeonhole(&mut self, holes: u32) -> Lit {
        let switch = Lit::new(self.formula.variables(), false);
        let last_pigeon = Lit::new(holes * holes, false);
        for clause in pigeonhole(holes) {
            let moved = clause.iter().map(|lit| Lit::new(switch.var() + 1 + lit.var(), lit.is_negated()));
            self.add(&moved.chain((clause[0] == last_pigeon).then_some(!switch)).collect::<Vec<_>>());
        }
        switch
    }

    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    pub fn conflicts(&self) -> Option<u64> {
        self.solver.conflicts()
    }

    /// Solves, and checks all that can be checked without knowing the answer.
    pub fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Outcome<Answer> {
        let before = self.conflicts();
        let answer = self.solver.solve(assumptions, limits).map_err(|error| error.to_string())?;
        if self.conflicts() < before {
            return Err("its count of conflicts went down".to_owned());
        }
        if let Answer::Sat(model) = &answer {
            if let Some(lit) = assumptions.iter().find(|&&lit| !model.value(lit)) {
                return Err(format!("its model leaves the assumption {lit} false, {}", self.quote(assumptions)));
            }
            if let Some(clause) = self.formula.clauses().find(|clause| !model.satisfies(clause)) {
                return Err(format!("its model leaves the clause {clause:?} false, {}", self.quote(assumptions)));
            }
        }
        Ok(answer)
    }

    pub fn expect_sat(&mut self, assumptions: &[Lit]) -> Outcome<Model> {
        match self.solve(assumptions, &Limits::default())? {
            Answer::Sat(model) => Ok(model),
            wrong => Err(format!("it answered {wrong:?} with no limit set, not Sat, {}", self.quote(assumptions))),
        }
    }

    pub fn expect_unsat(&mut self, assumptions: &[Lit]) -> Outcome {
        match self.solve(assumptions, &Limits::default())? {
            Answer::Unsat => Ok(()),
            wrong => Err(format!("it answered {wrong:?} with no limit set, not Unsat, {}", self.quote(assumptions))),
        }
    }

    fn quote(&self, assumptions: &[Lit]) -> String {
        let clauses: Vec<_> = self.formula.clauses().collect();
        match clauses.len() {
            0..=QUOTED_CLAUSES => format!("assuming {assumptions:?} on the clauses {clauses:?}"),
            count => format!("assuming {assumptions:?} on {count} clauses"),
        }
    }
}

/// Literals from DIMACS numbers.
pub(super) fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().copied().filter_map(Lit::from_dimacs).collect()
}
