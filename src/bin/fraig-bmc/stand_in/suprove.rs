//! `fraig-bmc suprove`.

use anyhow::{Result, ensure};

use super::checker::{self, Checker, print_witness};
use crate::certification::Certification;
use crate::output;
use crate::watch::Watch;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The model. A +STRATEGY changes nothing, as safety and justice properties are all checked
    #[arg(required = true, value_name = "+STRATEGY|MODEL")]
    words: Vec<String>,
    #[command(flatten)]
    certification: Certification,
}

pub fn run(arguments: &Arguments) -> Result<u8> {
    let models: Vec<&String> = arguments.words.iter().filter(|word| !word.starts_with('+')).collect();
    ensure!(models.len() == 1, "expected one model");
    let watch = Watch::start(None)?;
    match Checker::new(checker::read(Some(models[0]), &watch)?, watch, Some("suprove"))
        .prove(arguments.certification)?
    {
        Some(trace) => print_witness(&trace)?,
        None => output::print("0\n")?,
    }
    Ok(0)
}
