//! `fraig-bmc miter`.

use std::path::PathBuf;

use anyhow::Result;

use crate::origin::Origin;
use crate::output::{Outputs, note};
use crate::questions::{Equivalence, InformationFlow, PartialRetention, Question};
use crate::summary::printable;
use crate::watch::Watch;

#[derive(Debug, clap::Subcommand)]
pub enum Kind {
    /// Sequential equivalence of two designs, whose ports pair by name, or by position without names
    Sec(Arguments<Equivalence>),
    /// Information flow: two copies that differ only in the secrets must agree on what is observed
    Ifc(Arguments<InformationFlow>),
    /// Partial retention: the outputs must not change if some registers are reset in sleep
    Partret(Arguments<PartialRetention>),
}

#[derive(Debug, clap::Args)]
pub struct Arguments<Q: clap::Args> {
    /// Where the miter goes: ASCII for a name that ends in .aag, else binary
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Keep the outputs of both copies, for the waveform. Some tools, such as ABC, take them for properties
    #[arg(long)]
    keep_outputs: bool,
    #[command(flatten)]
    question: Q,
}

pub fn run(kind: &'static Kind) -> Result<u8> {
    match kind {
        Kind::Sec(arguments) => write(arguments),
        Kind::Ifc(arguments) => write(arguments),
        Kind::Partret(arguments) => write(arguments),
    }
}

fn write(arguments: &'static Arguments<impl Question + clap::Args>) -> Result<u8> {
    let (question, watch) = (&arguments.question, Watch::start(None)?);
    let mut outputs = Outputs::beside(&question.inputs());
    let output = outputs.claim(&arguments.output)?;
    let designs = watch.attend(|stop| question.read(stop))?;
    for design in designs.as_ref() {
        outputs.protect(design.files())?;
    }
    let origin = Origin::new(designs.as_ref());
    let miter = watch.attend(move |_| question.miter(&designs))?;
    let miter = if arguments.keep_outputs { miter.with_outputs() } else { miter };
    output.write_aig(miter.aig())?;
    // Standard output may carry the circuit.
    note(miter.report());
    for line in origin.lines() {
        note(printable(&line));
    }
    Ok(0)
}
