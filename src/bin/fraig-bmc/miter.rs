//! `fraig-bmc miter`.

use std::path::PathBuf;

use anyhow::Result;

use crate::output::{Outputs, note};
use crate::questions::{Equivalence, InformationFlow, PartialRetention, Question};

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

pub fn run(kind: &Kind) -> Result<u8> {
    match kind {
        Kind::Sec(arguments) => write(arguments),
        Kind::Ifc(arguments) => write(arguments),
        Kind::Partret(arguments) => write(arguments),
    }
}

fn write(arguments: &Arguments<impl Question + clap::Args>) -> Result<u8> {
    let output = Outputs::beside(&arguments.question.inputs()).claim(&arguments.output)?;
    let miter = arguments.question.miter(&arguments.question.read(&Default::default())?)?;
    let miter = if arguments.keep_outputs { miter.with_outputs() } else { miter };
    output.write_aig(miter.aig())?;
    // Standard output may carry the circuit.
    note(miter.report());
    Ok(0)
}
