//! The backends against each other, in incremental runs on formulas like the engine's.
//!
//! Every model is checked, so a wrong `Unsat` shows as soon as one backend is right. `FRAIG_BMC_FUZZ=N` runs N seeds.

use fastrand::Rng;
use fraig_bmc::sat::{Answer, AnyBackend, Formula, Limits, Lit, SatBackend};

#[test]
fn backends_agree() {
    let backends: Vec<AnyBackend> = AnyBackend::names().iter().map(|name| name.parse().unwrap()).collect();
    compare(&backends);
}

pub fn compare(backends: &[AnyBackend]) {
    let seeds = std::env::var("FRAIG_BMC_FUZZ").map_or(60, |count| count.parse().unwrap());
    let (mut sat, mut unsat) = (0, 0);
    for seed in 0..seeds {
        let mut run = Run {
            seed,
            rng: Rng::with_seed(seed),
            solvers: backends.iter().map(|backend| backend.fresh().unwrap()).collect(),
            formula: Formula::new(),
            variables: 0,
            sat: 0,
            unsat: 0,
        };
        [Run::miter, Run::multipliers, Run::parity, Run::colouring, Run::threshold][seed as usize % 5](&mut run);
        sat += run.sat;
        unsat += run.unsat;
    }
    println!("{seeds} formulas, {sat} satisfiable and {unsat} unsatisfiable queries");
    assert!(sat > seeds && unsat > seeds);
}

struct Run {
    seed: u64,
    rng: Rng,
    solvers: Vec<AnyBackend>,
    formula: Formula,
    variables: u32,
    sat: u64,
    unsat: u64,
}

impl Run {
    /// Two encodings of a random circuit, now and then with a fault, whose equal nodes are merged as they are proved.
    fn miter(&mut self) {
        let count = self.rng.usize(4..16);
        let mut pairs: Vec<_> = self.fresh(count).into_iter().map(|input| (input, input)).collect();
        for _ in 0..self.rng.usize(20..200) {
            let [(a, x), (b, y)] = [(); 2].map(|()| {
                let (left, right) = pairs[self.rng.usize(pairs.len().saturating_sub(24)..pairs.len())];
                let negate = self.rng.bool();
                (left ^ negate, right ^ negate)
            });
            let y = y ^ (self.rng.u8(..150) == 0);
            let pair = if self.rng.bool() {
                let (either, both) = (!self.and(!x, !y), self.and(x, y));
                (self.xor(a, b), self.and(either, !both))
            } else {
                let differ = self.xor(x, y);
                (self.and(a, b), self.and(x, !differ))
            };
            pairs.push(pair);
            if self.rng.u8(..20) == 0 && !self.ask(&[pair.0, !pair.1]) {
                self.add(&[!pair.0, pair.1]);
            }
        }
    }

    /// Whether a product changes when its factors are swapped, and whether some numbers are products.
    fn multipliers(&mut self) {
        let width = self.rng.usize(2..=5);
        let (a, b) = (self.fresh(width), self.fresh(width));
        let (left, right) = (self.multiply(&a, &b), self.multiply(&b, &a));
        for (&x, &y) in left.iter().zip(&right) {
            let differ = self.xor(x, y);
            assert!(!self.ask(&[differ]), "seed {}", self.seed);
            let number: Vec<Lit> = left.iter().map(|&bit| bit ^ self.rng.bool()).collect();
            let odd_factor = a[0] ^ self.rng.bool();
            self.ask(&[&number[..], &[odd_factor]].concat());
        }
    }

    /// Linear equations, added until they clash.
    fn parity(&mut self) {
        let count = self.rng.usize(8..30);
        let unknowns = self.fresh(count);
        for _ in 0..count + 4 {
            let terms = self.pick(&unknowns, 4);
            let sum = terms.into_iter().reduce(|sum, term| self.xor(sum, term)).unwrap();
            if self.rng.u8(..4) == 0 {
                self.ask(&[!sum]);
            }
            self.add(&[sum]);
        }
        self.ask(&[]);
    }

    /// Mostly binary clauses, which solvers keep apart from the rest.
    fn colouring(&mut self) {
        let vertices: Vec<Vec<Lit>> = (0..self.rng.usize(10..50)).map(|_| self.fresh(4)).collect();
        vertices.iter().for_each(|colours| self.add(colours));
        for _ in 0..5 {
            for _ in 0..vertices.len() {
                let from = self.rng.usize(..vertices.len());
                let to = (from + self.rng.usize(1..vertices.len())) % vertices.len();
                vertices[from].iter().zip(&vertices[to]).for_each(|(&x, &y)| self.add(&[!x, !y]));
            }
            self.ask(&[vertices[0][0], vertices[1][0]]);
        }
        self.ask(&[]);
    }

    /// Random clauses, around the density at which they turn unsatisfiable.
    fn threshold(&mut self) {
        let count = self.rng.usize(20..150);
        let variables = self.fresh(count);
        for clauses in [count * 37 / 10, count / 4, count / 4, count / 4] {
            for _ in 0..clauses {
                let length = if self.rng.u8(..50) == 0 { self.rng.usize(1..6) } else { 3 };
                let clause = self.pick(&variables, length);
                self.add(&clause);
            }
            let count = self.rng.usize(..3);
            let assumptions = self.pick(&variables, count);
            self.ask(&assumptions);
        }
    }

    /// Whether the formula is satisfiable under `assumptions`. Some queries are first tried within a small budget.
    fn ask(&mut self, assumptions: &[Lit]) -> bool {
        let budget = Limits::default().with_conflicts(self.rng.u64(..100));
        let first = if self.rng.u8(..3) == 0 { budget } else { Limits::default() };
        let mut verdicts = Vec::new();
        for solver in &mut self.solvers {
            let context = format!("seed {}, {}", self.seed, solver.name());
            let mut answer = solver.solve(assumptions, &first).expect(&context);
            if answer == Answer::Unknown {
                answer = solver.solve(assumptions, &Limits::default()).expect(&context);
            }
            assert_ne!(answer, Answer::Unknown, "{context}");
            if let Answer::Sat(model) = &answer {
                let is_model = self.formula.is_satisfied_by(model) && assumptions.iter().all(|&lit| model.value(lit));
                assert!(is_model, "{context}");
            }
            verdicts.push(answer != Answer::Unsat);
        }
        assert!(verdicts.iter().all(|&sat| sat == verdicts[0]), "seed {}: {:?} {verdicts:?}", self.seed, self.solvers);
        *(if verdicts[0] { &mut self.sat } else { &mut self.unsat }) += 1;
        verdicts[0]
    }

    fn add(&mut self, clause: &[Lit]) {
        self.formula.add_clause(clause);
        self.solvers.iter_mut().for_each(|solver| solver.add_clause(clause).unwrap());
    }

    fn fresh(&mut self, count: usize) -> Vec<Lit> {
        let first = self.variables;
        self.variables += count as u32;
        (first..self.variables).map(|var| Lit::new(var, false)).collect()
    }

    fn pick(&mut self, from: &[Lit], count: usize) -> Vec<Lit> {
        (0..count).map(|_| from[self.rng.usize(..from.len())] ^ self.rng.bool()).collect()
    }

    fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let out = self.fresh(1)[0];
        for clause in [&[!out, a][..], &[!out, b], &[out, !a, !b]] {
            self.add(clause);
        }
        out
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let out = self.fresh(1)[0];
        for clause in [[!out, a, b], [!out, !a, !b], [out, !a, b], [out, a, !b]] {
            self.add(&clause);
        }
        out
    }

    /// The low half of the product.
    fn multiply(&mut self, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
        let zero = self.and(a[0], !a[0]);
        let mut sum = vec![zero; a.len()];
        for (shift, &factor) in b.iter().enumerate() {
            let mut carry = zero;
            for (bit, &other) in sum[shift..].iter_mut().zip(a) {
                let term = self.and(factor, other);
                let half = self.xor(*bit, term);
                let (generate, propagate) = (self.and(*bit, term), self.and(half, carry));
                *bit = self.xor(half, carry);
                carry = !self.and(!generate, !propagate);
            }
        }
        sum
    }
}
