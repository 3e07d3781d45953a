//! Varisat, with limits added through its proof output.
//!
//! Varisat has no budget and no interrupt, but it gives up when writing its proof fails. So it writes to a [`Meter`],
//! which counts the learnt clauses and fails at a limit. Varisat is unusable after that, and the next call rebuilds it
//! from a log of the clauses.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, io};

use varisat::solver::SolverError;
use varisat::{ExtendFormula, ProofFormat};
use varisat_internal_proof::ProofStep;
use varisat_internal_proof::binary_format::Parser;

use super::{Answer, Error, Formula, Limits, Lit, SatBackend};
use crate::tuning::DEFAULT;

const NAME: &str = "varisat";

/// The Varisat solver. Needs the feature `varisat`.
///
/// A call that ends at a limit loses what the solver has learnt.
#[derive(Default)]
pub struct Varisat {
    log: Formula,
    instance: Option<Instance>,
    conflicts: u64,
}

impl SatBackend for Varisat {
    fn name(&self) -> &str {
        NAME
    }

    fn version(&self) -> Option<String> {
        Some("varisat-0.2.2".to_owned())
    }

    fn fresh(&self) -> Result<Self, Error> {
        Ok(Varisat::default())
    }

    fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        check_range(clause)?;
        self.log.add_clause(clause);
        Ok(())
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        check_range(assumptions)?;
        let instance = self.instance.get_or_insert_with(Instance::new);
        if !instance.catch_up(&self.log, limits) {
            return Ok(Answer::Unknown);
        }
        instance.solver.assume(&assumptions.iter().map(to_varisat).collect::<Vec<_>>());
        instance.meter.lock().start(limits.clone());
        let result = instance.solver.solve();
        self.conflicts += instance.meter.lock().finish();
        match result {
            Ok(true) => {
                let model = instance.solver.model().ok_or_else(|| Error::failed(NAME, "it gave no model"))?;
                Ok(Answer::Sat(model.iter().map(|lit| Lit::new(lit.index() as u32, lit.is_negative())).collect()))
            }
            Ok(false) => Ok(Answer::Unsat),
            Err(error) => {
                self.instance = None;
                match error {
                    SolverError::ProofIoError { .. } => Ok(Answer::Unknown),
                    _ => Err(Error::failed(NAME, error)),
                }
            }
        }
    }

    fn conflicts(&self) -> Option<u64> {
        Some(self.conflicts)
    }
}

impl fmt::Debug for Varisat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Varisat").finish_non_exhaustive()
    }
}

/// Varisat may take a variable beyond its range for another one.
fn check_range(literals: &[Lit]) -> Result<(), Error> {
    match literals.iter().find(|lit| lit.var() as usize >= varisat::Var::max_count()) {
        Some(lit) => Err(Error::failed(NAME, format_args!("the literal {lit} is beyond its range"))),
        None => Ok(()),
    }
}

fn to_varisat(lit: &Lit) -> varisat::Lit {
    varisat::Lit::from_index(lit.var() as usize, !lit.is_negated())
}

/// A solver that holds the first `loaded` clauses of the log.
struct Instance {
    solver: varisat::Solver<'static>,
    loaded: usize,
    meter: SharedMeter,
}

// SAFETY: `varisat::Solver` 0.2.2 lacks `Send` only because it holds trait objects: the proof writer and the proof
// processors. The writer here is a `SharedMeter`, which is `Send`, and no processor is ever added.
#[allow(unsafe_code)]
unsafe impl Send for Instance {}

impl Instance {
    fn new() -> Self {
        let (mut solver, meter) = (varisat::Solver::new(), SharedMeter::default());
        solver.write_proof(meter.clone(), ProofFormat::Varisat);
        Instance { solver, loaded: 0, meter }
    }

    /// Loads the rest of the log. False if a stop came first.
    fn catch_up(&mut self, log: &Formula, limits: &Limits) -> bool {
        let mut literals = Vec::new();
        for clause in log.clauses_from(self.loaded) {
            if self.loaded.is_multiple_of(DEFAULT.clauses_per_clock_check) && limits.stop().should_stop() {
                return false;
            }
            literals.clear();
            literals.extend(clause.iter().map(to_varisat));
            self.solver.add_clause(&literals);
            self.loaded += 1;
        }
        !limits.stop().should_stop()
    }
}

/// Reads the proof, which arrives in blocks of 8 KiB that may end within a step.
#[derive(Default)]
struct Meter {
    /// Unlimited between calls, when writing must not fail.
    limits: Limits,
    learnt: u64,
    parser: Parser,
    unread: Vec<u8>,
    /// How long `unread` must be for the next try. Doubling it keeps a huge step, such as a model, linear.
    retry_at: usize,
}

impl Meter {
    fn start(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// Lifts the limits, and returns the conflicts of the call.
    fn finish(&mut self) -> u64 {
        self.limits = Limits::default();
        self.read_steps();
        std::mem::take(&mut self.learnt)
    }

    fn read_steps(&mut self) {
        let mut rest = self.unread.as_slice();
        while !rest.is_empty() {
            let mut after = rest;
            let Ok(step) = self.parser.parse_step(&mut after) else { break };
            // A clause that follows from a single other was only shortened by a unit, and marks no conflict.
            if matches!(step, ProofStep::AtClause { propagation_hashes: [_, _, ..], .. }) {
                self.learnt += 1;
            }
            rest = after;
        }
        self.retry_at = 2 * rest.len();
        self.unread.drain(..self.unread.len() - rest.len());
    }
}

#[derive(Clone, Default)]
struct SharedMeter(Arc<Mutex<Meter>>);

impl SharedMeter {
    fn lock(&self) -> MutexGuard<'_, Meter> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl io::Write for SharedMeter {
    fn write(&mut self, block: &[u8]) -> io::Result<usize> {
        let mut meter = self.lock();
        // Judged before this block is counted: it may be the last of the call, whose answer would be lost.
        if meter.limits.is_reached(meter.learnt) {
            return Err(io::Error::other("a limit was reached"));
        }
        meter.unread.extend_from_slice(block);
        if meter.unread.len() >= meter.retry_at {
            meter.read_steps();
        }
        Ok(block.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
