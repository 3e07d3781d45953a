//! The adapter that makes a backend of a solver with neither assumptions nor incremental use.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Answer, Error, Formula, Limits, Lit, Model, SatBackend};

/// A solver that decides one whole formula per call. [`OneShot`] turns it into a [`SatBackend`].
///
/// The value holds the solver's settings, and is cloned for each new solver.
pub trait OneShotSolver: Clone {
    /// A short name, for reports and errors.
    fn name(&self) -> &str;

    /// The solver and its release, such as `cadical-1.9.5`, if it tells.
    fn version(&self) -> Option<String> {
        None
    }

    /// Decides `formula`, or returns [`Answer::Unknown`] promptly at a limit.
    ///
    /// The formula has at least one clause. No clause is empty or names a variable twice, and every variable below
    /// [`Formula::variables`] occurs.
    ///
    /// # Errors
    ///
    /// If the solver failed. Reaching a limit is no error.
    fn solve(&mut self, formula: &Formula, limits: &Limits) -> Result<Answer, Error>;

    /// The conflicts of all calls so far, as in [`SatBackend::conflicts`].
    fn conflicts(&self) -> Option<u64> {
        None
    }
}

/// A [`SatBackend`] that hands all its clauses to a [`OneShotSolver`] on every call, with the assumptions as units.
///
/// It checks every model, and turns a wrong model or a panic into an error.
///
/// ```
/// use fraig_bmc::sat::{Answer, Error, Formula, Limits, Lit, Model, OneShot, OneShotSolver, SatBackend};
///
/// /// Tries the first 256 assignments.
/// #[derive(Clone)]
/// struct Guess;
///
/// impl OneShotSolver for Guess {
///     fn name(&self) -> &str {
///         "guess"
///     }
///
///     fn solve(&mut self, formula: &Formula, _: &Limits) -> Result<Answer, Error> {
///         let mut models = (0..=u8::MAX).map(|bits| (0..8).map(|var| bits >> var & 1 == 1).collect::<Model>());
///         let otherwise = if formula.variables() <= 8 { Answer::Unsat } else { Answer::Unknown };
///         Ok(models.find(|model| formula.is_satisfied_by(model)).map_or(otherwise, Answer::Sat))
///     }
/// }
///
/// let (x, y) = (Lit::new(100, false), Lit::new(200, false));
/// let mut solver = OneShot::new(Guess);
/// solver.add_clause(&[x, y])?;
/// assert_eq!(solver.solve(&[!x, !y], &Limits::default())?, Answer::Unsat);
/// assert!(matches!(solver.solve(&[!x], &Limits::default())?, Answer::Sat(model) if model.value(y)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct OneShot<S> {
    solver: S,
    /// The clauses, over the variables of `numbering`.
    formula: Formula,
    numbering: Numbering,
    /// Whether the clauses alone are known to be unsatisfiable.
    refuted: bool,
    scratch: Vec<Lit>,
}

impl<S: OneShotSolver> OneShot<S> {
    /// A backend with no clauses.
    pub fn new(solver: S) -> Self {
        OneShot {
            solver,
            formula: Formula::new(),
            numbering: Numbering::default(),
            refuted: false,
            scratch: Vec::new(),
        }
    }

    /// Sorts `literals` into `scratch`, without repeats and densely numbered. False if two of them clash.
    fn normalize(&mut self, literals: &[Lit]) -> bool {
        self.scratch.clear();
        self.scratch.extend_from_slice(literals);
        self.scratch.sort_unstable();
        self.scratch.dedup();
        if self.scratch.windows(2).any(|pair| pair[0] == !pair[1]) {
            return false;
        }
        self.scratch.iter_mut().for_each(|lit| *lit = self.numbering.densify(*lit));
        true
    }
}

impl<S: OneShotSolver> SatBackend for OneShot<S> {
    fn name(&self) -> &str {
        self.solver.name()
    }

    fn version(&self) -> Option<String> {
        self.solver.version()
    }

    fn fresh(&self) -> Result<Self, Error> {
        Ok(OneShot::new(self.solver.clone()))
    }

    fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        if clause.is_empty() {
            self.refuted = true;
        } else if self.normalize(clause) {
            self.formula.add_clause(&self.scratch);
        }
        Ok(())
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        if limits.stop().should_stop() {
            return Ok(Answer::Unknown);
        }
        if self.refuted || !self.normalize(assumptions) {
            return Ok(Answer::Unsat);
        }
        let answer = self.formula.with_units(&self.scratch, |formula| decide(&mut self.solver, formula, limits));
        let answer = answer.map(|answer| match answer {
            Answer::Sat(model) => Answer::Sat(self.numbering.restore(&model)),
            other => other,
        });
        // Variables that only the assumptions named would be gaps in the next formula.
        self.numbering.truncate(self.formula.variables());
        self.refuted = assumptions.is_empty() && answer == Ok(Answer::Unsat);
        answer
    }

    fn conflicts(&self) -> Option<u64> {
        self.solver.conflicts()
    }
}

fn decide(solver: &mut impl OneShotSolver, formula: &Formula, limits: &Limits) -> Result<Answer, Error> {
    if formula.clauses().len() == 0 {
        return Ok(Answer::Sat(Model::default()));
    }
    // Unwind safety: nothing of one call but the settings and a counter is meant to reach the next.
    match catch_unwind(AssertUnwindSafe(|| solver.solve(formula, limits))) {
        Ok(Ok(Answer::Sat(model))) if !formula.is_satisfied_by(&model) => {
            Err(Error::failed(solver.name(), "its model leaves a clause false"))
        }
        Ok(result) => result,
        Err(payload) => Err(Error::panicked(solver.name(), &*payload)),
    }
}

/// Numbers the caller's variables from 0, in the order of their first use.
#[derive(Clone, Debug, Default)]
struct Numbering {
    dense: Vec<Option<u32>>,
    original: Vec<u32>,
}

impl Numbering {
    fn densify(&mut self, lit: Lit) -> Lit {
        let var = lit.var() as usize;
        if var >= self.dense.len() {
            self.dense.resize(var + 1, None);
        }
        let dense = self.dense[var].get_or_insert_with(|| {
            self.original.push(lit.var());
            self.original.len() as u32 - 1
        });
        Lit::new(*dense, lit.is_negated())
    }

    fn restore(&self, model: &Model) -> Model {
        self.dense.iter().map(|dense| dense.is_some_and(|var| model.value(Lit::new(var, false)))).collect()
    }

    fn truncate(&mut self, variables: u32) {
        for var in self.original.drain(variables as usize..) {
            self.dense[var as usize] = None;
        }
    }
}
