//! `fraig-bmc export`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use fraig_bmc::aig::Property;

use crate::designs::{self, Reading, Subject};
use crate::engine::{Configuration, Tuning};
use crate::output::Outputs;
use crate::run::name_file;
use crate::terms::Environment;
use crate::watch::Watch;
use crate::{input, unchecked};

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("formats").required(true).multiple(true))]
pub struct Arguments {
    /// The circuit
    file: PathBuf,
    /// The formula is satisfiable exactly if a property fails in steps 0 to N
    #[arg(short = 'k', long = "bound", value_name = "N")]
    bound: usize,
    /// Write it as DIMACS CNF
    #[arg(long, value_name = "FILE", group = "formats")]
    dimacs: Option<PathBuf>,
    /// Write it as combinational AIGER: ASCII for a name that ends in .aag, else binary
    #[arg(long, value_name = "FILE", group = "formats")]
    aiger: Option<PathBuf>,
    /// Take only these properties, such as b0 or j1
    #[arg(long, value_name = "PROPERTIES", value_delimiter = ',')]
    property: Vec<Property>,
    /// Give up after this time
    #[arg(long, value_name = "SECONDS", value_parser = input::seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    configuration: Configuration,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    environment: Environment,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &'static Arguments) -> Result<u8> {
    let Arguments { reading, tuning, configuration, .. } = arguments;
    let (watch, files) = (Watch::start(None)?.with_timeout(arguments.timeout), designs::files(&arguments.file));
    let mut outputs =
        Outputs::beside(&[files.clone(), reading.inputs(), tuning.inputs(&configuration.backend)].concat());
    let (dimacs, aiger) = (outputs.optional(arguments.dimacs.as_ref())?, outputs.optional(arguments.aiger.as_ref())?);
    let design = watch.attend(move |stop| reading.with_stop(stop).design(&files, true))?;
    outputs.protect(design.files())?;
    designs::show_notes(&design);
    let aig = watch.attend(|_| Ok(Subject::new(design, &arguments.environment.options())?.into_aig()))?;
    let solvers = watch.attend(|_| Ok(tuning.solvers(configuration)?))?;
    let bmc = watch.limit(tuning.checker(aig, &solvers, configuration.reduce)?);
    let properties =
        if arguments.property.is_empty() { bmc.aig().default_properties() } else { arguments.property.clone() };
    unchecked::note(bmc.aig(), &properties);
    let bmc = bmc.with_properties(properties);
    let formula =
        bmc.export(arguments.bound).map_err(|error| name_file(error, bmc.aig().source().unwrap_or_default()))?;
    dimacs.iter().try_for_each(|output| output.write(|out| formula.write_dimacs(out)))?;
    aiger.iter().try_for_each(|output| output.write_aig(&formula.to_aig()))?;
    Ok(0)
}
