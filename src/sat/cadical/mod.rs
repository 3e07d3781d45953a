//! CaDiCaL, through the `cadical` crate.

mod ffi;

use std::ffi::{CStr, c_int};
use std::fmt;

use super::{Answer, Error, Limits, Lit, SatBackend};

const NAME: &str = "cadical";

/// For many easy calls on a large formula, where every pass over all clauses costs more than it saves.
const LIGHT_OPTIONS: &[(&CStr, c_int)] = &[(c"reduceint", 3_000), (c"arena", 0), (c"chrono", 0), (c"shrink", 0)];

/// One of CaDiCaL's own sets of options.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CadicalConfig {
    /// CaDiCaL's defaults, and `Plain` with less upkeep of clauses where the engine makes many easy calls.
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
    is_light: bool,
    /// Made on first use, so that a prototype or an unused solver costs nothing.
    solver: Option<ffi::Solver>,
    conflicts: u64,
}

impl Cadical {
    /// An empty solver with these options.
    pub fn new(config: CadicalConfig) -> Self {
        Cadical { config, is_light: false, solver: None, conflicts: 0 }
    }

    #[inline]
    fn solver(&mut self) -> Result<&mut ffi::Solver, Error> {
        match &mut self.solver {
            Some(solver) => Ok(solver),
            empty => Ok(empty.insert(start(self.config, self.is_light)?)),
        }
    }
}

fn start(config: CadicalConfig, is_light: bool) -> Result<ffi::Solver, Error> {
    let (name, options) = match config {
        CadicalConfig::Default if is_light => (c"plain", LIGHT_OPTIONS),
        CadicalConfig::Default => (c"default", &[][..]),
        CadicalConfig::Plain => (c"plain", &[][..]),
        CadicalConfig::Sat => (c"sat", &[][..]),
        CadicalConfig::Unsat => (c"unsat", &[][..]),
    };
    ffi::Solver::new(name, options).ok_or_else(|| Error::failed(NAME, "it does not know the configuration"))
}

impl SatBackend for Cadical {
    fn name(&self) -> &str {
        NAME
    }

    fn version(&self) -> Option<String> {
        Some(ffi::signature())
    }

    fn fresh(&self) -> Result<Self, Error> {
        Ok(Cadical { is_light: self.is_light, ..Cadical::new(self.config) })
    }

    fn fresh_light(&self) -> Result<Self, Error> {
        Ok(Cadical { is_light: true, ..Cadical::new(self.config) })
    }

    #[inline]
    fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        self.solver()?.add_clause(clause);
        Ok(())
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        if limits.stop().should_stop() {
            return Ok(Answer::Unknown);
        }
        let solver = self.solver()?;
        // A budget beyond CaDiCaL's range is days of work, and counts as none.
        let budget = limits.conflicts().and_then(|budget| i32::try_from(budget).ok());
        let (answer, conflicts) = solver.solve(assumptions, budget.unwrap_or(-1), limits.stop());
        self.conflicts += conflicts;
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
