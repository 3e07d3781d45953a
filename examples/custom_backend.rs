//! Adds the BatSat solver as a backend, and tests it. Run it with `cargo run --example custom_backend`.

use batsat::{Callbacks, ClauseKind, SolverInterface, lbool};
use fraig_bmc::sat::{Answer, Error, Limits, Lit, SatBackend, conformance};

#[derive(Default)]
struct BatSat(batsat::Solver<Watch>);

impl BatSat {
    fn convert(&mut self, lits: &[Lit]) -> Vec<batsat::Lit> {
        lits.iter().map(|lit| batsat::Lit::new(self.0.var_of_int(lit.var()), !lit.is_negated())).collect()
    }
}

impl SatBackend for BatSat {
    fn name(&self) -> &str {
        "batsat"
    }
    fn fresh(&self) -> Result<Self, Error> {
        Ok(BatSat::default())
    }
    fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        let mut clause = self.convert(clause);
        self.0.add_clause_reuse(&mut clause);
        Ok(())
    }
    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        let assumptions = self.convert(assumptions);
        *self.0.cb_mut() = Watch(limits.clone(), 0);
        Ok(match self.0.solve_limited(&assumptions) {
            r if r == lbool::TRUE => Answer::Sat(self.0.get_model().iter().map(|&v| v == lbool::TRUE).collect()),
            r if r == lbool::FALSE => Answer::Unsat,
            _ => Answer::Unknown,
        })
    }
}

/// The limits of a call, and its conflicts so far.
#[derive(Default)]
struct Watch(Limits, u64);

impl Callbacks for Watch {
    fn on_new_clause(&mut self, _: &[batsat::Lit], kind: ClauseKind) {
        self.1 += u64::from(matches!(kind, ClauseKind::Learnt));
    }
    fn stop(&self) -> bool {
        self.0.is_reached(self.1)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    conformance::check(&BatSat::default())?;
    let aig = fraig_bmc::Aig::from_bytes(include_bytes!("circuits/retimed.aag"))?;
    println!("batsat conforms, and says: {}", fraig_bmc::Bmc::<BatSat>::with_backend(aig).run(20)?.verdict());
    Ok(())
}
