use fastrand::Rng;

use super::*;

const LEAVES: u32 = 6;
const VARIABLES: u32 = 24;

/// Random gates, and the truth table of each variable.
fn circuit(rng: &mut Rng) -> (Definitions, Vec<u64>) {
    let (mut definitions, mut tables) = (Definitions::default(), crate::cnf::VARIABLES.to_vec());
    for variable in LEAVES..VARIABLES {
        let (gate, [a, b]) = (Lit::new(variable, false), [(); 2].map(|()| Lit::new(rng.u32(..variable), rng.bool())));
        if rng.bool() {
            [&[!gate, a][..], &[!gate, b], &[gate, !a, !b]].iter().for_each(|clause| definitions.add(clause));
            tables.push(table(&tables, a) & table(&tables, b));
        } else {
            [[!gate, a, b], [!gate, !a, !b], [gate, !a, b], [gate, a, !b]].iter().for_each(|own| definitions.add(own));
            tables.push(table(&tables, a) ^ table(&tables, b));
        }
    }
    (definitions, tables)
}

fn table(tables: &[u64], lit: Lit) -> u64 {
    if lit.is_negated() { !tables[lit.var() as usize] } else { tables[lit.var() as usize] }
}

#[test]
fn answers_models_and_cores_agree_with_truth_tables() {
    cov_mark::check!(ic3_solver_reduced);
    let mut answers = [0; 3];
    for seed in 0..2_000 {
        let rng = &mut Rng::with_seed(seed);
        let (definitions, tables) = circuit(rng);
        let any = |lits: &[Lit]| lits.iter().fold(0, |rows, &lit| rows | table(&tables, lit));
        let all = |lits: &[Lit]| lits.iter().fold(!0, |rows, &lit| rows & table(&tables, lit));
        let draw = |rng: &mut Rng, count: usize| -> Vec<Lit> {
            (0..count).map(|_| Lit::new(rng.u32(..VARIABLES), rng.bool())).collect()
        };
        let (mut solver, mut lemmas) = (Solver::new(&Arc::new(definitions), &Tuning::stressed(seed)), Vec::new());
        for round in 0..60 {
            match rng.u8(..12) {
                0 => {
                    lemmas.push(draw(rng, 1 + round % 4));
                    solver.add_lemma(&lemmas[lemmas.len() - 1]);
                }
                1 => {
                    solver.forget_lemmas();
                    lemmas.iter().for_each(|lemma| solver.add_lemma(lemma));
                }
                2..8 => solver.unfocus(),
                _ => {}
            }
            let [assumptions, clause] = [5, 4].map(|most| rng.usize(..most)).map(|count| draw(rng, count));
            let clause = rng.bool().then_some(&clause[..]);
            let allowed = lemmas.iter().fold(clause.map_or(!0, any), |rows, lemma| rows & any(lemma));
            let conflicts = if rng.u8(..8) == 0 { 1 } else { u64::MAX };
            let answer = solver.solve(Query { assumptions: &assumptions, clause, conflicts }, &Stop::new()).unwrap();
            answers[answer as usize] += 1;
            match answer {
                Answer::Sat => {
                    let lits = (0..2 * VARIABLES).map(Lit::from_code);
                    let model = all(&lits.filter(|&lit| solver.value(lit) == Some(true)).collect::<Vec<_>>());
                    assert!(model != 0 && model & !(allowed & all(&assumptions)) == 0, "seed {seed}");
                }
                Answer::Unsat => {
                    let core: Vec<Lit> = assumptions.into_iter().filter(|&lit| solver.is_in_core(lit)).collect();
                    assert_eq!(allowed & all(&core), 0, "seed {seed}");
                }
                Answer::Unknown => assert_eq!(conflicts, 1),
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}
