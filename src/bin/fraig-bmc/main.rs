//! The `fraig-bmc` program.

mod answer;
mod ask;
mod certification;
mod check;
mod compare;
mod designs;
mod engine;
mod evidence;
mod export;
mod input;
mod merge;
mod miter;
mod origin;
mod output;
mod protected;
mod questions;
mod report;
mod run;
mod search;
mod stand_in;
mod summary;
mod terms;
mod unchecked;
mod verify;
mod watch;

use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::ask::Asked;
use crate::questions::{Equivalence, InformationFlow};
use crate::report::FAILURE;
use crate::stand_in::{aigbmc, btormc, ric3, suprove};

/// Model checking of Verilog, AIGER and BTOR2 circuits, with equivalent nodes merged while unrolling.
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
    /// Stand in for btormc, as under SymbiYosys
    Btormc(btormc::Arguments),
    /// Stand in for rIC3, as under SymbiYosys
    #[command(name = "rIC3", alias = "ric3")]
    Ric3(ric3::Arguments),
    /// Stand in for suprove, as under SymbiYosys
    Suprove(suprove::Arguments),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    let mut words: Vec<_> = std::env::args_os().collect();
    let stand_in = |word: &OsStr| stand_in::NAMES.into_iter().find(|name| word.eq_ignore_ascii_case(name));
    if let Some(name) = words.first().and_then(|program| stand_in(Path::new(program).file_stem()?)) {
        words.insert(1, name.into());
    }
    let stands_in_for = words.get(1).and_then(|word| stand_in(word));
    if stands_in_for == Some("btormc") {
        words.iter_mut().for_each(btormc::normalize);
    }
    let failure = if stands_in_for.is_some() { stand_in::FAILURE } else { FAILURE };
    // Work that a limit leaves behind may still use the arguments when the process ends.
    let code = match Command::try_parse_from(words).map(|command| run(Box::leak(Box::new(command)))) {
        Ok(Ok(code)) => code,
        Ok(Err(error)) => {
            let _ = writeln!(io::stderr(), "fraig-bmc: {error:#}");
            failure
        }
        Err(usage) if usage.print().is_err() || usage.use_stderr() => failure,
        Err(_) => 0,
    };
    fraig_bmc::watchdog::finish();
    ExitCode::from(code)
}

fn run(command: &'static Command) -> anyhow::Result<u8> {
    match command {
        Command::Check(arguments) => check::run(arguments),
        Command::Sec(arguments) => ask::run(arguments),
        Command::Ifc(arguments) => ask::run(arguments),
        Command::Partret(arguments) => search::run(arguments),
        Command::Verify(arguments) => verify::run(arguments),
        Command::Miter(kind) => miter::run(kind),
        Command::Compare(arguments) => compare::run(arguments),
        Command::Export(arguments) => export::run(arguments),
        Command::Merge(arguments) => merge::run(arguments),
        Command::Aigbmc(arguments) => aigbmc::run(arguments),
        Command::Btormc(arguments) => btormc::run(arguments),
        Command::Ric3(arguments) => ric3::run(arguments),
        Command::Suprove(arguments) => suprove::run(arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Command::command(), "fraig-bmc", &mut script);
            output::print(script).map(|()| 0)
        }
    }
}
