//! CaDiCaL, through the `cadical` crate.

use std::fmt;

use super::{Answer, Error, Limits, Lit, SatBackend, Stop};

const NAME: &str = "cadical";

/// One of CaDiCaL's own sets of options.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CadicalConfig {
    /// CaDiCaL's defaults, and `Plain` where the engine makes many easy calls.
    #[default]
    Default,
    /// No preprocessing and no inprocessing.
    Plain,
    /// Tuned for satisfiable formulas.
    Sat,
    /// Tuned for unsatisfiable formulas.
    Unsat,
}

/// The CaDiCaL solver. Needs the feature `cadical`.
///
/// CaDiCaL also reads its options from `CADICAL_*` environment variables.
#[derive(Default)]
pub struct Cadical {
    config: CadicalConfig,
    /// Made on first use, so that a prototype or an unused solver costs nothing.
    solver: Option<cadical::Solver<Watch>>,
    conflicts: u64,
}

impl Cadical {
    /// An empty solver with these options.
    pub fn new(config: CadicalConfig) -> Self {
        Cadical { config, solver: None, conflicts: 0 }
    }

    #[inline]
    fn solver(&mut self) -> Result<&mut cadical::Solver<Watch>, Error> {
        match &mut self.solver {
            Some(solver) => Ok(solver),
            empty => Ok(empty.insert(start(self.config)?)),
        }
    }
}

fn start(config: CadicalConfig) -> Result<cadical::Solver<Watch>, Error> {
    let name = match config {
        CadicalConfig::Default => "default",
        CadicalConfig::Plain => "plain",
        CadicalConfig::Sat => "sat",
        CadicalConfig::Unsat => "unsat",
    };
    cadical::Solver::with_config(name).map_err(|error| Error::failed(NAME, error))
}

impl SatBackend for Cadical {
    fn name(&self) -> &str {
        NAME
    }

    fn fresh(&self) -> Result<Self, Error> {
        Ok(Cadical::new(self.config))
    }

    fn fresh_light(&self) -> Result<Self, Error> {
        Ok(Cadical::new(if self.config == CadicalConfig::Default { CadicalConfig::Plain } else { self.config }))
    }

    #[inline]
    fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        self.solver()?.add_clause(clause.iter().map(|lit| lit.to_dimacs()));
        Ok(())
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        if limits.stop().should_stop() {
            return Ok(Answer::Unknown);
        }
        let solver = self.solver()?;
        // A budget beyond CaDiCaL's range is days of work, and counts as none.
        let budget = limits.conflicts().and_then(|budget| i32::try_from(budget).ok());
        solver.set_limit("conflicts", budget.unwrap_or(-1)).map_err(|error| Error::failed(NAME, error))?;
        solver.set_callbacks(Some(Watch { stop: limits.stop().clone(), learnt: 0 }));
        let answer = match solver.solve_with(assumptions.iter().map(|lit| lit.to_dimacs())) {
            // Only positive literals are asked for: CaDiCaL's releases disagree on the sign for negative ones.
            Some(true) => Answer::Sat((1..=solver.max_variable()).map(|var| solver.value(var) == Some(true)).collect()),
            Some(false) => Answer::Unsat,
            None => Answer::Unknown,
        };
        self.conflicts += solver.get_callbacks().map_or(0, |watch| watch.learnt);
        Ok(answer)
    }

    fn conflicts(&self) -> Option<u64> {
        Some(self.conflicts)
    }
}

impl fmt::Debug for Cadical {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cadical").field("config", &self.config).finish_non_exhaustive()
    }
}

/// Ends a call on a stop, and counts learnt clauses, as the crate does not tell the number of conflicts.
struct Watch {
    stop: Stop,
    learnt: u64,
}

impl cadical::Callbacks for Watch {
    fn terminate(&mut self) -> bool {
        self.stop.should_stop()
    }

    fn max_length(&self) -> i32 {
        i32::MAX
    }

    fn learn(&mut self, _clause: &[i32]) {
        self.learnt += 1;
    }
}
