//! The `fraig-bmc` program.

mod aigbmc;
mod answer;
mod ask;
mod check;
mod compare;
mod designs;
mod engine;
mod export;
mod input;
mod merge;
mod miter;
mod output;
mod questions;
mod report;
mod run;
mod search;
mod summary;
mod terms;
mod unchecked;
mod verify;
mod watch;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::ask::Asked;
use crate::questions::{Equivalence, InformationFlow};
use crate::report::FAILURE;

/// Model checking of Verilog and AIGER circuits, with equivalent nodes merged while unrolling.
#[derive(Debug, Parser)]
#[command(name = "fraig-bmc", version, after_help = "Exit codes: 0 bounded or proved, 10 unsafe, 30 unknown, 2 error.")]
enum Command {
    /// Check the properties of a circuit
    Check(check::Arguments),
    /// Sequential equivalence: do two designs give the same outputs?
    Sec(Asked<Equivalence>),
    /// Information flow: can a secret change what is observed?
    Ifc(Asked<InformationFlow>),
    /// Partial retention: which registers may lose their values in sleep?
    Partret(search::Arguments),
    /// Check a certificate or a counterexample witness against its model
    Verify(verify::Arguments),
    /// Build a miter for equivalence, information flow or partial retention
    #[command(subcommand)]
    Miter(miter::Kind),
    /// Run several backends and reductions on several circuits
    Compare(compare::Arguments),
    /// Write the reduced problem at a bound as DIMACS or as combinational AIGER
    Export(export::Arguments),
    /// Join the JSON reports of `check --shard`
    Merge(merge::Arguments),
    /// Stand in for aigbmc, as under SymbiYosys
    Aigbmc(aigbmc::Arguments),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    let mut words: Vec<_> = std::env::args_os().collect();
    if words.first().is_some_and(|program| Path::new(program).file_stem().is_some_and(|stem| stem == "aigbmc")) {
        words.insert(1, "aigbmc".into());
    }
    let is_aigbmc = words.get(1).is_some_and(|word| word == "aigbmc");
    let failure = if is_aigbmc { aigbmc::FAILURE } else { FAILURE };
    ExitCode::from(match Command::try_parse_from(words).map(run) {
        Ok(Ok(code)) => code,
        Ok(Err(error)) => {
            let _ = writeln!(io::stderr(), "fraig-bmc: {error:#}");
            failure
        }
        Err(usage) if usage.print().is_err() || usage.use_stderr() => failure,
        Err(_) => 0,
    })
}

fn run(command: Command) -> anyhow::Result<u8> {
    match command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Sec(arguments) => ask::run(&arguments),
        Command::Ifc(arguments) => ask::run(&arguments),
        Command::Partret(arguments) => search::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Miter(kind) => miter::run(&kind),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Merge(arguments) => merge::run(&arguments),
        Command::Aigbmc(arguments) => aigbmc::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "fraig-bmc", &mut script);
            output::print(script).map(|()| 0)
        }
    }
}
