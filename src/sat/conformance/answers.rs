//! Checks that a backend's answers are right.

use fastrand::Rng;

use super::subject::{Outcome, Subject, lits};
use crate::sat::{Lit, Model, SatBackend};

pub(super) fn models<B: SatBackend>(prototype: &B) -> Outcome {
    Subject::new(prototype)?.expect_sat(&[])?;
    Subject::with(prototype, &[&[1], &[-2], &[-1, 2, 3], &[-3, -4]])?.expect_sat(&[])?;
    Subject::with(prototype, &[&[1000, 7], &[-7], &[-1000, -300], &[300, 2]])?.expect_sat(&[])?;
    Subject::with(prototype, &[&[1, 2], &[1, -2], &[-1, 2], &[-1, -2]])?.expect_unsat(&[])
}

pub(super) fn odd_clauses<B: SatBackend>(prototype: &B) -> Outcome {
    Subject::with(prototype, &[&[]])?.expect_unsat(&[])?;
    Subject::with(prototype, &[&[1, 2], &[], &[3]])?.expect_unsat(&[])?;
    Subject::with(prototype, &[&[1], &[-1]])?.expect_unsat(&[])?;
    Subject::with(prototype, &[&[1, 1], &[-1, -1, -1]])?.expect_unsat(&[])?;
    Subject::with(prototype, &[&[1, -1]])?.expect_sat(&[])?;
    Subject::with(prototype, &[&[1, 2, -1], &[-2], &[3, -3, 3]])?.expect_sat(&[])?;
    Subject::with(prototype, &[&[1], &[1], &[-1, 2], &[-1, 2], &[2, -1], &[3, -2, 3]])?.expect_sat(&[])?;
    Ok(())
}

pub(super) fn assumptions<B: SatBackend>(prototype: &B) -> Outcome {
    let mut subject = Subject::with(prototype, &[&[-1, 2], &[-2, 3], &[4]])?;
    for clashing in [&[1, -3][..], &[2, -2], &[-4], &[9, -9]] {
        subject.expect_unsat(&lits(clashing))?;
        subject.expect_sat(&[])?;
    }
    for fitting in [&[1][..], &[-1], &[-3, -3], &[1, 2, 3, 4], &[20], &[-20, 30]] {
        subject.expect_sat(&lits(fitting))?;
    }
    Ok(())
}

/// Counts the models of a clause by blocking them one by one.
pub(super) fn incremental_use<B: SatBackend>(prototype: &B) -> Outcome {
    let clause = lits(&[1, 2, 3, 4]);
    let mut subject = Subject::new(prototype)?;
    subject.add(&clause);
    for _ in 0..15 {
        let model = subject.expect_sat(&[])?;
        let blocking: Vec<Lit> = clause.iter().map(|&lit| lit ^ model.value(lit)).collect();
        subject.add(&blocking);
        subject.expect_unsat(&blocking.iter().map(|&lit| !lit).collect::<Vec<_>>())?;
    }
    subject.expect_unsat(&[])?;
    subject.add(&lits(&[5, 6]));
    subject.expect_unsat(&lits(&[5]))?;
    subject.expect_unsat(&[])
}

pub(super) fn fresh_solvers<B: SatBackend>(prototype: &B) -> Outcome {
    let mut first = Subject::with(prototype, &[&[1]])?;
    let mut second = Subject::with(prototype, &[&[-1]])?;
    first.expect_sat(&[])?;
    second.expect_sat(&[])?;
    drop(first);
    second.expect_unsat(&lits(&[1]))?;

    let mut used = prototype.fresh().map_err(|error| error.to_string())?;
    used.add_clause(&lits(&[1])).map_err(|error| error.to_string())?;
    Subject::with(&used, &[&[-1]])?.expect_sat(&[]).map(drop)
}

pub(super) fn random_formulas<B: SatBackend>(prototype: &B) -> Outcome {
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let variables = rng.u32(1..=10);
        let mut models: Vec<Model> =
            (0..1 << variables).map(|bits: u32| (0..variables).map(|var| bits >> var & 1 == 1).collect()).collect();
        let mut subject = Subject::new(prototype)?;
        for _ in 0..8 {
            for _ in 0..rng.u32(..=variables) {
                let length = [1, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 5][rng.usize(..12)];
                let clause = random_literals(&mut rng, variables, length);
                models.retain(|model| model.satisfies(&clause));
                subject.add(&clause);
            }
            let count = rng.usize(..4);
            let assumptions = random_literals(&mut rng, variables, count);
            if models.iter().any(|model| assumptions.iter().all(|&lit| model.value(lit))) {
                subject.expect_sat(&assumptions)?;
            } else {
                subject.expect_unsat(&assumptions)?;
            }
        }
    }
    Ok(())
}

/// Formulas beyond brute force, whose answer is known from how they are built.
pub(super) fn search<B: SatBackend>(prototype: &B) -> Outcome {
    let mut subject = Subject::new(prototype)?;
    for holes in 2..=6 {
        let switch = subject.add_pigeonhole(holes);
        subject.expect_unsat(&[switch])?;
        subject.expect_sat(&[])?;
    }
    const VARIABLES: u32 = 100;
    let mut rng = Rng::with_seed(2);
    for _ in 0..10 {
        let planted: Model = (0..VARIABLES).map(|_| rng.bool()).collect();
        let mut subject = Subject::new(prototype)?;
        while subject.formula().clauses().len() < 440 {
            let clause = random_literals(&mut rng, VARIABLES, 3);
            // Clauses that the opposite assignment satisfies too do not give the planted one away.
            if planted.satisfies(&clause) && clause.iter().any(|&lit| !planted.value(lit)) {
                subject.add(&clause);
            }
        }
        subject.expect_sat(&[])?;
    }
    Ok(())
}

fn random_literals(rng: &mut Rng, variables: u32, count: usize) -> Vec<Lit> {
    (0..count).map(|_| Lit::new(rng.u32(..variables), rng.bool())).collect()
}
