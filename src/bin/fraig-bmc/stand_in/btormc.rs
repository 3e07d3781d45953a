//! `fraig-bmc btormc`. SymbiYosys reads its log, so some phrases are fixed.

use std::ffi::OsString;

use anyhow::{Result, ensure};
use fraig_bmc::Aig;
use fraig_bmc::aig::{Lit, Reset};
use fraig_bmc::trace::Trace;

use super::checker::{self, Checker, print_witness};
use crate::output;
use crate::watch::Watch;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// 0 goes on after a bad state is reached, with a witness for each
    #[arg(long, value_name = "0|1", default_value_t = 1)]
    stop_first: u8,
    /// From 1 up, print a log
    #[arg(short, long, value_name = "N", default_value_t = 0)]
    verbosity: u8,
    /// The first step that is checked; also -kmin
    #[arg(long, value_name = "N", default_value_t = 0)]
    bound_min: usize,
    /// The last step; also -kmax
    #[arg(long, value_name = "N", default_value_t = 20)]
    bound_max: usize,
    /// BTOR2 [default: standard input]
    model: Option<String>,
}

impl Arguments {
    fn log(&self, text: String) -> Result<()> {
        if self.verbosity > 0 { output::print(format!("[btormc] {text}\n")) } else { Ok(()) }
    }
}

/// Spells out the long flags that have one dash.
pub fn normalize(word: &mut OsString) {
    match word.to_str() {
        Some("-kmin") => *word = "--bound-min".into(),
        Some("-kmax") => *word = "--bound-max".into(),
        _ => {}
    }
}

pub fn run(arguments: &Arguments) -> Result<u8> {
    let watch = Watch::start(None)?;
    let aig = checker::read(arguments.model.as_deref(), &watch)?;
    ensure!(aig.is_from_btor2(), "btormc reads BTOR2, and this is AIGER");
    ensure!(aig.justice().is_empty(), "btormc checks no justice properties; `fraig-bmc check` does");
    let (properties, first, last) = (aig.bads().len(), arguments.bound_min, arguments.bound_max);
    arguments.log(format!("calling BMC on {properties} properties in steps {first} to {last}"))?;
    if properties > 0 {
        let checker = Checker::new(checked_from(aig, first)?, watch, (arguments.verbosity > 0).then_some("fraig-bmc"));
        let report = |trace: &Trace| {
            arguments.log(format!("{} is reachable at bound k = {} SATISFIABLE", trace.property(), trace.depth()))?;
            print_witness(trace)
        };
        if let Some(trace) = checker.falsify(last, None)? {
            report(&trace)?;
            if arguments.stop_first == 0 {
                checker.falsify_others(trace.property(), last, report)?;
            }
        }
    }
    // This line says that the properties without a witness are unreachable.
    arguments.log("deleting model checker: done".to_owned()).map(|()| 0)
}

/// The circuit with no bad state before step `first`, by a counter that runs down to 0 and stays there.
fn checked_from(aig: Aig, first: usize) -> Result<Aig> {
    let Some(highest_bit) = first.checked_ilog2() else { return Ok(aig) };
    let mut late = aig.safety_view(&[])?;
    let reset = |bit: u32| if first >> bit & 1 == 1 { Reset::One } else { Reset::Zero };
    let counter: Vec<Lit> = (0..=highest_bit).map(|bit| late.latch(reset(bit))).collect();
    let is_waiting = late.or_all(counter.iter().copied());
    let mut borrow = is_waiting;
    for bit in counter {
        let next = late.xor(bit, borrow);
        late.set_next(bit, next);
        borrow = late.and(borrow, !bit);
    }
    for &bad in aig.bads() {
        let counts = late.and(bad, !is_waiting);
        late.add_bad(counts);
    }
    Ok(late)
}
