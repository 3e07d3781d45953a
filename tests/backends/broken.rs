//! Backends with one fault each, which the conformance kit must find.

use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

use fraig_bmc::sat::{Answer, DefaultBackend, Error, Limits, Lit, Model, SatBackend, conformance};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    Panics,
    EmptyModel,
    DropsEmptyClause,
    IgnoresAssumptions,
    KeepsAssumptions,
    DropsLateClauses,
    InheritsClauses,
    CutsLongClauses,
    HiddenBudget,
    UnsatAtLimit,
    ForgetsAtLimit,
    ErraticBudget,
    WrapsBudget,
    IgnoresBudget,
    IgnoresDeadline,
    IgnoresCancel,
}

use Fault::*;

struct Broken {
    fault: Fault,
    solver: DefaultBackend,
    clauses: Vec<Vec<Lit>>,
    has_solved: bool,
}

impl Broken {
    fn new(fault: Fault) -> Self {
        Broken { fault, solver: DefaultBackend::default(), clauses: Vec::new(), has_solved: false }
    }
}

impl SatBackend for Broken {
    fn name(&self) -> &str {
        "broken"
    }

    fn fresh(&self) -> Result<Self, Error> {
        let mut fresh = Broken::new(self.fault);
        if self.fault == InheritsClauses {
            self.clauses.iter().try_for_each(|clause| fresh.add_clause(clause))?;
        }
        Ok(fresh)
    }

    fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        self.clauses.push(clause.to_vec());
        match self.fault {
            DropsEmptyClause if clause.is_empty() => Ok(()),
            DropsLateClauses if self.has_solved => Ok(()),
            CutsLongClauses if clause.len() > 4 => self.solver.add_clause(&clause[..2]),
            _ => self.solver.add_clause(clause),
        }
    }

    fn solve(&mut self, mut assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        static CALLS: AtomicU64 = AtomicU64::new(0);
        self.has_solved = true;
        let mut limits = limits.clone();
        match (self.fault, limits.conflicts()) {
            (Panics, _) => panic!("a bug"),
            (IgnoresAssumptions, _) => assumptions = &[],
            (KeepsAssumptions, _) => assumptions.iter().try_for_each(|&lit| self.solver.add_clause(&[lit]))?,
            (HiddenBudget, None) => limits = limits.with_conflicts(50),
            (ErraticBudget, Some(budget)) => {
                limits = limits.with_conflicts(budget + 500 * CALLS.fetch_add(1, Ordering::Relaxed));
            }
            (WrapsBudget, Some(budget)) => limits = limits.with_conflicts(u64::from(budget as u32)),
            _ => {}
        }
        let answer = self.solver.solve(assumptions, &limits)?;
        let is_deaf = match self.fault {
            IgnoresBudget => limits.conflicts().is_some(),
            IgnoresDeadline => limits.stop().is_expired(),
            IgnoresCancel => limits.stop().is_cancelled(),
            _ => false,
        };
        Ok(match (self.fault, answer) {
            (EmptyModel, Answer::Sat(_)) => Answer::Sat(Model::default()),
            (UnsatAtLimit, Answer::Unknown) => Answer::Unsat,
            (ForgetsAtLimit, Answer::Unknown) => {
                self.solver = DefaultBackend::default();
                Answer::Unknown
            }
            // Sleeping stands in for a search that goes on.
            (_, Answer::Unknown) if is_deaf => {
                thread::sleep(Duration::from_millis(1100));
                Answer::Unsat
            }
            (_, answer) => answer,
        })
    }

    fn conflicts(&self) -> Option<u64> {
        self.solver.conflicts()
    }
}

#[test]
fn the_kit_catches_each_fault() {
    let cases = [
        (Panics, "models"),
        (EmptyModel, "models"),
        (DropsEmptyClause, "odd clauses"),
        (IgnoresAssumptions, "assumptions"),
        (KeepsAssumptions, "assumptions"),
        (DropsLateClauses, "incremental use"),
        (InheritsClauses, "fresh solvers"),
        (CutsLongClauses, "random formulas"),
        (HiddenBudget, "search"),
        (UnsatAtLimit, "budgets"),
        (ForgetsAtLimit, "budgets"),
        (ErraticBudget, "budgets"),
        (WrapsBudget, "budgets"),
        (IgnoresBudget, "budgets"),
        (IgnoresDeadline, "deadlines"),
        (IgnoresCancel, "cancelling"),
    ];
    thread::scope(|scope| {
        for (fault, check) in cases {
            scope.spawn(move || {
                let failure = conformance::check(&Broken::new(fault)).err();
                assert_eq!(failure.as_ref().map(|failure| failure.check()), Some(check), "{fault:?}: {failure:?}");
            });
        }
    });
}
