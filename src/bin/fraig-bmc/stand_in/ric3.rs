//! `fraig-bmc rIC3`.

use anyhow::Result;

use super::checker::{self, Checker, print_witness};
use crate::certification::Certification;
use crate::output;
use crate::watch::Watch;

const UNSAFE: u8 = 10;
const SAFE: u8 = 20;
const UNKNOWN: u8 = 30;

#[derive(Debug, clap::Args)]
#[command(after_help = "Exit codes: 10 unsafe, 20 proved, 30 nothing found up to --end, 1 error or stopped.")]
pub struct Arguments {
    /// With "bmc" no proof is tried. Any other name runs all engines
    #[arg(short, long, value_name = "NAME")]
    engine: Option<String>,
    /// The last step for "bmc"
    #[arg(long, visible_alias = "bmc-max-k", value_name = "N")]
    end: Option<usize>,
    /// With 0, print no summary on standard error
    #[arg(short, value_name = "LEVEL", default_value_t = 1)]
    verbosity: u8,
    /// Print the witness, and for AIGER the status
    #[arg(long)]
    witness: bool,
    #[command(flatten)]
    certification: Certification,
    /// AIGER or BTOR2
    model: String,
}

pub fn run(arguments: &Arguments) -> Result<u8> {
    let watch = Watch::start(None)?;
    let aig = checker::read(Some(&arguments.model), &watch)?;
    let prints_status = arguments.witness && !aig.is_from_btor2();
    let is_bounded = arguments.engine.as_deref() == Some("bmc");
    // Yosys writes no stand-in into BTOR2 for a design without assertions.
    let is_empty = aig.is_from_btor2() && aig.properties().next().is_none();
    let checker = Checker::new(aig, watch, (arguments.verbosity > 0).then_some("rIC3"));
    let failure = if is_empty {
        output::note("[rIC3] warning: no properties");
        None
    } else if is_bounded {
        checker.falsify(arguments.end.unwrap_or(usize::MAX), None)?
    } else {
        checker.prove(arguments.certification)?
    };
    if let Some(trace) = failure {
        output::print("SAT\n")?;
        if arguments.witness {
            print_witness(&trace)?;
        }
        return Ok(UNSAFE);
    }
    let (word, status, code) = if is_bounded { ("UNKNOWN", "2", UNKNOWN) } else { ("UNSAT", "0", SAFE) };
    output::print(if prints_status { format!("{word}\n{status}\n") } else { format!("{word}\n") })?;
    Ok(code)
}
