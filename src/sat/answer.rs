//! What a solver call returns.

use super::Lit;

/// The result of a solver call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The model makes all clauses and assumptions true.
    Sat(Model),
    /// No assignment makes all clauses and assumptions true.
    Unsat,
    /// A limit was reached. This proves nothing.
    Unknown,
}

/// A value for every variable. It owns its data, so it stays valid when the solver moves on.
///
/// Collect it from the values of the variables 0, 1, 2, …, or from the literals that are true:
///
/// ```
/// use fraig_bmc::sat::{Lit, Model};
///
/// let y = Lit::new(1, false);
/// assert!(Model::from_iter([false, true]).value(y));
/// assert!(Model::from_iter([!y]).value(!y));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model(Vec<bool>);

impl Model {
    /// Whether `lit` is true. A variable that was never mentioned is false.
    #[inline]
    pub fn value(&self, lit: Lit) -> bool {
        self.0.get(lit.var() as usize).is_some_and(|&value| value) != lit.is_negated()
    }

    /// Whether some literal of `clause` is true.
    pub fn satisfies(&self, clause: &[Lit]) -> bool {
        clause.iter().any(|&lit| self.value(lit))
    }
}

impl FromIterator<bool> for Model {
    fn from_iter<I: IntoIterator<Item = bool>>(values: I) -> Self {
        Model(values.into_iter().collect())
    }
}

impl FromIterator<Lit> for Model {
    fn from_iter<I: IntoIterator<Item = Lit>>(true_literals: I) -> Self {
        let mut values = Vec::new();
        for lit in true_literals {
            let var = lit.var() as usize;
            if var >= values.len() {
                values.resize(var + 1, false);
            }
            values[var] = !lit.is_negated();
        }
        Model(values)
    }
}
