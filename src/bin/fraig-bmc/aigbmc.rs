//! `fraig-bmc aigbmc`: aigbmc's flags, output and exit codes.

use anyhow::{Result, bail, ensure};
use fraig_bmc::formats::ReadOptions;
use fraig_bmc::{Bmc, Verdict};

use crate::report::Report;
use crate::watch::Watch;
use crate::{output, summary};

pub const FAILURE: u8 = 1;
const DEFAULT_BOUND: usize = 10;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Print a summary on standard error
    #[arg(short, action = clap::ArgAction::Count)]
    verbose: u8,
    /// Use the outputs as properties
    #[arg(short = 'm')]
    move_outputs: bool,
    /// Print no witness
    #[arg(short)]
    no_witness: bool,
    /// Print neither progress nor a witness
    #[arg(short)]
    quiet: bool,
    /// The model [default: standard input] and the last step [default: 10], in either order
    #[arg(value_name = "MODEL|MAXK")]
    words: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Result<u8> {
    let is_number = |word: &&String| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    let (bounds, models): (Vec<_>, Vec<_>) = arguments.words.iter().partition(is_number);
    ensure!(bounds.len() <= 1 && models.len() <= 1, "expected at most one model and one bound");
    let bound = bounds.first().map_or(DEFAULT_BOUND, |word| word.parse().unwrap_or(usize::MAX));
    let mut aig = match models.first().filter(|model| model.as_str() != "-") {
        Some(model) => ReadOptions::new().read_path(model)?,
        None => ReadOptions::new().with_source("standard input").read(std::io::stdin().lock())?,
    };
    if arguments.move_outputs && aig.bads().is_empty() {
        aig.outputs().to_vec().into_iter().for_each(|output| _ = aig.add_bad(output));
    }

    let watch = Watch::start(None)?;
    let reports_steps = !arguments.quiet && aig.safety().len() == 1 && aig.justice().is_empty();
    let properties: Vec<_> = aig.properties().collect();
    // A proof would end the run before the progress lines that callers count on.
    let mut bmc = Bmc::new(aig).with_properties(properties).with_induction(false);
    bmc = bmc.with_cancel_handle(watch.cancel.clone()).with_memory_limit(watch.memory_limit);
    if reports_steps {
        let cancel = watch.cancel.clone();
        bmc = bmc.with_observer(move |progress| {
            output::print(format!("u{}\n", progress.frames - 1)).unwrap_or_else(|_| cancel.cancel())
        });
    }
    let outcome = bmc.run(bound)?;
    // SymbiYosys reads both streams, and takes a line that starts with `u` or a digit for its own.
    if arguments.verbose > 0 {
        summary::text(&Report::new(bmc.aig(), &outcome, &watch))
            .lines()
            .for_each(|line| output::note(format!("[aigbmc] {line}")));
    }
    std::mem::forget(bmc);
    let mut text = Vec::new();
    match outcome.verdict() {
        Verdict::Unknown(_) => bail!("stopped after {} steps, with no verdict", outcome.frames()),
        Verdict::Bounded | Verdict::Proved => text.extend(b"2\n"),
        Verdict::Unsafe(_) if arguments.no_witness || arguments.quiet => text.extend(b"1\n"),
        Verdict::Unsafe(trace) => {
            trace.write_witness(&mut text)?;
            // SymbiYosys drops empty lines, so a circuit without latches needs some initial state.
            if trace.aig().latches().is_empty() {
                text.insert(format!("1\n{}\n", trace.property()).len(), b'0');
            }
        }
    }
    output::print(text).map(|()| 0)
}
