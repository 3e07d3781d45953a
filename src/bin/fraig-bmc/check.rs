//! `fraig-bmc check`.

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::Result;
use fraig_bmc::aig::Property;
use fraig_bmc::formats::YosysMap;

use crate::designs::{self, Reading, Subject};
use crate::run::{Defaults, Flags, Run};
use crate::terms::Environment;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// AIGER, BTOR2 or a Yosys JSON netlist, also packed by gzip or xz, or - for standard input; or Verilog files and file lists
    #[arg(required = true)]
    file: Vec<PathBuf>,
    /// Take names from this file of Yosys's write_aiger -map
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    environment: Environment,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &'static Arguments) -> Result<u8> {
    let files: Vec<PathBuf> = arguments.file.iter().flat_map(|argument| designs::files(argument)).collect();
    let inputs = [&files, arguments.map.as_slice(), &arguments.reading.inputs()].concat();
    Run::begin(&arguments.flags, &inputs, Defaults { any: false, jobs: 1 })?.complete(|run| {
        let design = run.watch.attend(move |stop| arguments.reading.with_stop(stop).design(&files, true))?;
        run.admit(std::slice::from_ref(&design))?;
        let location = |property: Property| Some((property.to_string(), design.location(property)?.to_owned()));
        let locations: HashMap<String, String> = design.aig().properties().filter_map(location).collect();
        let (subject, map) = run.watch.attend(|_| {
            let map = arguments.map.as_ref().map(YosysMap::from_path).transpose()?;
            Ok((Subject::new(designs::apply_map(design, map.as_ref())?, &arguments.environment.options())?, map))
        })?;
        run.check(subject, map.as_ref(), &run.solvers()?, |report| {
            for finding in report.properties.iter_mut().flatten().chain([&mut report.finding]) {
                finding.location = finding.property.as_ref().and_then(|property| locations.get(property)).cloned();
            }
        })
    })
}
