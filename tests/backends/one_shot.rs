//! What the one-shot adapter promises to its solver, and what it does with a bad one.

use fraig_bmc::sat::{Answer, Error, Formula, Limits, Lit, Model, OneShot, OneShotSolver, SatBackend};

#[derive(Clone)]
struct Scripted(fn(&Formula) -> Answer);

impl OneShotSolver for Scripted {
    fn name(&self) -> &str {
        "scripted"
    }

    fn solve(&mut self, formula: &Formula, _: &Limits) -> Result<Answer, Error> {
        Ok(self.0(formula))
    }
}

fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().map(|&number| Lit::from_dimacs(number).unwrap()).collect()
}

#[test]
fn the_solver_sees_dense_clean_clauses() {
    let mut backend = OneShot::new(Scripted(|formula| {
        assert_eq!(formula.clauses().collect::<Vec<_>>(), [lits(&[1, -2]), lits(&[3])]);
        assert_eq!(formula.variables(), 3);
        Answer::Sat(Model::from_iter([true, true, true]))
    }));
    backend.add_clause(&lits(&[7, 8, -7])).unwrap();
    backend.add_clause(&lits(&[50, -90, 50])).unwrap();
    for assumption in [60, 70] {
        let answer = backend.solve(&lits(&[assumption, assumption]), &Limits::default()).unwrap();
        let Answer::Sat(model) = answer else { panic!("{answer:?}") };
        assert!(lits(&[50, 90, assumption, -7]).into_iter().all(|lit| model.value(lit)));
    }
}

#[test]
fn a_wrong_model_or_a_panic_is_an_error() {
    let solve = |script| OneShot::new(Scripted(script)).solve(&lits(&[1]), &Limits::default());
    assert!(matches!(solve(|_| Answer::Sat(Model::default())), Err(Error::Failed { .. })));
    assert!(matches!(solve(|_| panic!("a bug")), Err(Error::Panicked { reason, .. }) if reason == "a bug"));
}
