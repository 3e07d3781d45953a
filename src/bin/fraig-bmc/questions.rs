//! The three questions about two copies, for `miter` and for the commands that also check it.

use std::path::PathBuf;

use anyhow::{Context, Result};
use fraig_bmc::Design;
use fraig_bmc::formats::YosysMap;
use fraig_bmc::miter::Miter;
use fraig_bmc::sat::Stop;

use crate::designs::{self, Reading};
use crate::input;
use crate::terms::Terms;

pub trait Question: Sync + 'static {
    /// One design, or the golden and the revised one.
    type Designs: AsRef<[Design]> + Send + 'static;

    /// The files that the command line names, with the first design first.
    fn inputs(&self) -> Vec<PathBuf>;

    fn read(&self, stop: &Stop) -> Result<Self::Designs>;

    fn miter(&self, designs: &Self::Designs) -> Result<Miter>;
}

#[derive(Debug, clap::Args)]
pub struct Equivalence {
    /// Verilog (several files with commas between, or a file list), a Yosys JSON netlist, BTOR2 or AIGER
    golden: PathBuf,
    /// The design that must behave as the golden one
    revised: PathBuf,
    /// The top module of the revised design, if it has another name
    #[arg(long, value_name = "NAME")]
    revised_top: Option<String>,
    /// Ports or registers that correspond under different names
    #[arg(long, value_name = "GOLDEN=REVISED", value_parser = input::equation)]
    pair: Vec<(String, String)>,
    /// The revised design answers N steps later
    #[arg(long, value_name = "N", default_value_t = 0)]
    latency: usize,
    #[command(flatten)]
    terms: Terms,
    #[command(flatten)]
    reading: Reading,
}

impl Question for Equivalence {
    type Designs = [Design; 2];

    fn inputs(&self) -> Vec<PathBuf> {
        [designs::files(&self.golden), designs::files(&self.revised), self.reading.inputs()].concat()
    }

    fn read(&self, stop: &Stop) -> Result<[Design; 2]> {
        let reading = self.reading.with_stop(stop);
        // Most of the time is that of Yosys.
        let (golden, revised) = std::thread::scope(|scope| {
            let revised =
                scope.spawn(|| reading.revised_design(&designs::files(&self.revised), self.revised_top.as_ref()));
            let golden = reading.design(&designs::files(&self.golden), false);
            (golden, revised.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        Ok([golden?, revised?])
    }

    fn miter(&self, [golden, revised]: &[Design; 2]) -> Result<Miter> {
        let options = self.terms.options().with_latency(self.latency);
        let options = self.pair.iter().fold(options, |options, (golden, revised)| options.with_pair(golden, revised));
        Ok(Miter::sec_with(golden, revised, &options)?)
    }
}

#[derive(Debug, clap::Args)]
pub struct OneDesign {
    /// Verilog files or file lists, a Yosys JSON netlist, BTOR2 or AIGER
    #[arg(required = true)]
    design: Vec<PathBuf>,
    /// Take names from this file of Yosys's write_aiger -map
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    #[command(flatten)]
    pub terms: Terms,
    #[command(flatten)]
    reading: Reading,
}

impl OneDesign {
    fn files(&self) -> Vec<PathBuf> {
        self.design.iter().flat_map(|argument| designs::files(argument)).collect()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.files().into_iter().chain(self.map.clone()).chain(self.reading.inputs()).collect()
    }

    fn read(&self, stop: &Stop) -> Result<Design> {
        let design = self.reading.with_stop(stop).design(&self.files(), false)?;
        designs::apply_map(design, self.map.as_ref().map(YosysMap::from_path).transpose()?.as_ref())
    }
}

#[derive(Debug, clap::Args)]
pub struct InformationFlow {
    /// Inputs, or registers whose first value is secret: names, buses and globs, with commas between
    #[arg(long, value_name = "NAMES")]
    secret: String,
    /// The signals that must not depend on them
    #[arg(long, value_name = "NAMES")]
    observe: String,
    #[command(flatten)]
    design: OneDesign,
}

impl Question for InformationFlow {
    type Designs = [Design; 1];

    fn inputs(&self) -> Vec<PathBuf> {
        self.design.inputs()
    }

    fn read(&self, stop: &Stop) -> Result<[Design; 1]> {
        Ok([self.design.read(stop)?])
    }

    fn miter(&self, [design]: &[Design; 1]) -> Result<Miter> {
        Ok(Miter::ifc_with(design, &self.secret, &self.observe, &self.design.terms.options())?)
    }
}

#[derive(Debug, clap::Args)]
pub struct PartialRetention {
    /// The registers that lose their value: names, buses and globs, with commas between
    #[arg(long, value_name = "NAMES")]
    pub lose: Option<String>,
    /// What must hold for the design to sleep
    #[arg(long, value_name = "EXPR")]
    pub standby: Option<String>,
    #[command(flatten)]
    pub design: OneDesign,
}

impl Question for PartialRetention {
    type Designs = [Design; 1];

    fn inputs(&self) -> Vec<PathBuf> {
        self.design.inputs()
    }

    fn read(&self, stop: &Stop) -> Result<[Design; 1]> {
        Ok([self.design.read(stop)?])
    }

    fn miter(&self, [design]: &[Design; 1]) -> Result<Miter> {
        let lose =
            self.lose.as_ref().context("name the registers with --lose, or find them with `partret --search`")?;
        Ok(Miter::partret_with(design, lose, self.standby.as_deref(), &self.design.terms.options())?)
    }
}
