//! `fraig-bmc aigbmc`.

use anyhow::{Result, ensure};
use fraig_bmc::Aig;

use super::checker::{self, Checker, print_witness};
use crate::output;
use crate::watch::Watch;

const DEFAULT_BOUND: usize = 10;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Print a summary on standard error
    #[arg(short, action = clap::ArgAction::Count)]
    verbose: u8,
    /// Use the outputs as properties, unless there are bad states or constraints
    #[arg(short = 'm')]
    move_outputs: bool,
    /// Print no witness, and end at the first failure
    #[arg(short)]
    no_witness: bool,
    /// As -n, and print neither progress nor warnings
    #[arg(short)]
    quiet: bool,
    /// The model [default: standard input] and the last step [default: 10], in either order
    #[arg(value_name = "MODEL|MAXK")]
    words: Vec<String>,
}

impl Arguments {
    fn warn(&self, text: &str) {
        if !self.quiet {
            output::note(format!("[aigbmc] warning: {text}"));
        }
    }

    fn add_outputs(&self, aig: &mut Aig) {
        if aig.bads().is_empty() && aig.constraints().is_empty() {
            aig.outputs().to_vec().into_iter().for_each(|output| _ = aig.add_bad(output));
        } else {
            self.warn("beside bad states or constraints, -m leaves the outputs alone");
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<u8> {
    let is_number = |word: &&String| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    let (bounds, models): (Vec<_>, Vec<_>) = arguments.words.iter().partition(is_number);
    ensure!(bounds.len() <= 1 && models.len() <= 1, "expected at most one model and one bound");
    let bound = bounds.first().map_or(DEFAULT_BOUND, |word| word.parse().unwrap_or(usize::MAX));
    let watch = Watch::start(None)?;
    let mut aig = checker::read(models.first().map(|model| model.as_str()), &watch)?;
    if arguments.move_outputs {
        arguments.add_outputs(&mut aig);
    }
    if aig.bads().is_empty() && aig.justice().is_empty() {
        let hint = if aig.outputs().is_empty() || arguments.move_outputs { "" } else { "; -m checks the outputs" };
        arguments.warn(&format!("no properties{hint}"));
        return Ok(0);
    }

    let reports_steps = !arguments.quiet && aig.bads().len() == 1 && aig.justice().is_empty();
    let checker = Checker::new(aig, watch, (arguments.verbose > 0).then_some("aigbmc"));
    match checker.falsify(bound, reports_steps.then_some(|step| format!("u{step}\n")))? {
        None => output::print("2\n")?,
        Some(_) if arguments.no_witness || arguments.quiet => output::print("1\n")?,
        Some(first) => {
            print_witness(&first)?;
            checker.falsify_others(first.property(), bound, print_witness)?;
        }
    }
    Ok(0)
}
