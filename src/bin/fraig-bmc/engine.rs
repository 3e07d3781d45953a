//! The flags that set up the engine.

use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fraig_bmc::constraints::Source;
use fraig_bmc::sat::{AnyBackend, Recorder};
use fraig_bmc::sweep::{Options, Rung};
use fraig_bmc::{Aig, Bmc, Engine, Error, Reduction, SatBackend};

use crate::protected;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Reduce {
    /// Every gate of every frame is a new node
    None,
    /// The trivial rules and structural hashing
    Structural,
    /// Those, and proved merges
    Functional,
    /// Functional, by the paper's algorithm: one solver, on the whole cone
    Plain,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum RungName {
    Repeat,
    Table,
    Search,
    Window,
    Premises,
    Cone,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum SourceName {
    Auto,
    Filter,
    Sat,
}

/// One backend and one reduction.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Engine")]
pub struct Configuration {
    /// The SAT solver: cadical, varisat, splr, ipasir:PATH or exec:PATH
    #[arg(long, value_name = "NAME", default_value = "cadical")]
    pub backend: String,
    /// Which merges are made while unrolling
    #[arg(long, value_enum, value_name = "LEVEL", default_value_t = Reduce::Functional)]
    pub reduce: Reduce,
    /// Where the solvers' queries are written.
    #[arg(skip)]
    pub queries: Option<PathBuf>,
}

impl Configuration {
    fn solver(&self, name: &str, subfolder: &str) -> Result<AnyBackend, Error> {
        let solver = name.parse()?;
        Ok(match &self.queries {
            Some(folder) => AnyBackend::new(Recorder::<AnyBackend>::new(solver, folder.join(subfolder))?),
            None => solver,
        })
    }
}

/// The backends of the flags, loaded and tried. Each checker gets fresh solvers from them.
pub struct Solvers {
    main: AnyBackend,
    sweep: Option<AnyBackend>,
}

/// What runs, and on how many threads.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Engine")]
pub struct Selection {
    /// Run only these engines; simulation alone ends only at a failure or a limit [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = engine_names())]
    engines: Vec<Engine>,
    /// Run the engines, and the properties of --all, on N threads, or with "auto" on one per core [default: 1; auto for sec, ifc and partret]
    #[arg(long, value_name = "N", value_parser = jobs)]
    jobs: Option<usize>,
}

impl Selection {
    pub fn apply(&self, bmc: Bmc<AnyBackend>, default_jobs: usize) -> Bmc<AnyBackend> {
        let engines = if self.engines.is_empty() { Engine::CHOICES } else { &self.engines };
        bmc.with_engines(engines.iter().copied()).with_jobs(self.jobs.unwrap_or(default_jobs))
    }
}

fn engine_names() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(Engine::CHOICES.iter().map(|engine| engine.name())).try_map(|name| name.parse::<Engine>())
}

/// The library takes 0 for one thread per core.
fn jobs(text: &str) -> Result<usize, &'static str> {
    if text == "auto" {
        return Ok(0);
    }
    text.parse().ok().filter(|&jobs| jobs > 0).ok_or("expected a number from 1 up, or auto")
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Engine")]
pub struct Tuning {
    /// Try no proof for all depths
    #[arg(long)]
    no_induction: bool,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Another solver for sweeping and induction
    #[arg(long, value_name = "NAME")]
    sweep_backend: Option<String>,
    /// The candidates tried for one gate
    #[arg(long, value_name = "N")]
    class_limit: Option<usize>,
    /// The width of the simulation from reset, in words of 256 runs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=64))]
    simulation_words: Option<u8>,
    /// The earlier frames in the first window
    #[arg(long, value_name = "FRAMES", value_parser = clap::value_parser!(u8).range(0..=16))]
    window: Option<u8>,
    /// The budget of one solver call for a merge
    #[arg(long, value_name = "N")]
    conflicts: Option<u64>,
    /// Rungs of proof to leave out
    #[arg(long, value_enum, value_name = "RUNGS", value_delimiter = ',')]
    without: Vec<RungName>,
    /// Where patterns that satisfy the constraints come from
    #[arg(long, value_enum, value_name = "SOURCE", default_value_t = SourceName::Auto)]
    patterns: SourceName,
    /// Prove each merge again with a fresh solver on the whole cone
    #[arg(long)]
    recheck: bool,
    /// Prove each merge again from just what its proof rests on, at a cost linear in the depth
    #[arg(long)]
    audit: bool,
}

impl Tuning {
    /// The programs and libraries that the backend of this name and that for sweeping may be.
    pub fn inputs(&self, backend: &str) -> Vec<PathBuf> {
        [backend].into_iter().chain(self.sweep_backend.as_deref()).flat_map(protected::backend).collect()
    }

    /// This runs an `exec:` program once, which heeds no limit of the run.
    pub fn solvers(&self, configuration: &Configuration) -> Result<Solvers, Error> {
        let main = configuration.solver(&configuration.backend, "")?;
        let sweep = self.sweep_backend.as_ref().map(|name| configuration.solver(name, "sweep")).transpose()?;
        Ok(Solvers { main, sweep })
    }

    pub fn checker(
        &self,
        aig: impl Into<Arc<Aig>>,
        solvers: &Solvers,
        reduce: Reduce,
    ) -> Result<Bmc<AnyBackend>, Error> {
        let mut bmc = Bmc::with_solver(aig, solvers.main.fresh()?);
        if let Some(sweep) = &solvers.sweep {
            bmc = bmc.with_sweep_solver(sweep.fresh()?);
        }
        let (reduction, options) = match reduce {
            Reduce::None => (Reduction::None, Options::new()),
            Reduce::Structural => (Reduction::Structural, Options::new()),
            Reduce::Functional => (Reduction::Functional, Options::new()),
            Reduce::Plain => (Reduction::Functional, Options::plain()),
        };
        Ok(bmc
            .with_reduction(reduction)
            .with_sweep_options(self.tune(options))
            .with_induction(!self.no_induction)
            .with_seed(self.seed))
    }

    fn tune(&self, mut options: Options) -> Options {
        options = self.class_limit.into_iter().fold(options, Options::with_class_limit);
        options = self.simulation_words.map(usize::from).into_iter().fold(options, Options::with_simulation_words);
        options = self.window.map(usize::from).into_iter().fold(options, Options::with_window);
        options = self.conflicts.into_iter().fold(options, Options::with_conflicts);
        for name in &self.without {
            let rung = match name {
                RungName::Repeat => Rung::Repeat,
                RungName::Table => Rung::Table,
                RungName::Search => Rung::Search,
                RungName::Window => Rung::Window,
                RungName::Premises => Rung::Premises,
                RungName::Cone => Rung::Cone,
            };
            options = options.with_rung(rung, false);
        }
        options.with_recheck(self.recheck).with_audit(self.audit).with_source(match self.patterns {
            SourceName::Auto => Source::Auto,
            SourceName::Filter => Source::Filter,
            SourceName::Sat => Source::Sat,
        })
    }
}
