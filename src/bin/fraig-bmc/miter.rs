//! `fraig-bmc miter`.

use std::path::PathBuf;

use anyhow::Result;
use fraig_bmc::Aig;
use fraig_bmc::formats::YosysMap;
use fraig_bmc::miter::Miter;

use crate::input::Reading;
use crate::output::{Outputs, note};

#[derive(Debug, clap::Subcommand)]
pub enum Kind {
    /// Sequential equivalence of two designs, whose ports pair by name, or by position without names
    Sec {
        golden: PathBuf,
        revised: PathBuf,
        #[command(flatten)]
        common: Common,
    },
    /// Information flow: two copies that differ only in the secrets must agree on what is observed
    Ifc {
        #[command(flatten)]
        design: Design,
        /// Inputs, or latches whose first value is secret: names, buses and globs, with commas between
        #[arg(long, value_name = "NAMES")]
        secret: String,
        /// The signals that must not depend on them
        #[arg(long, value_name = "NAMES")]
        observe: String,
        #[command(flatten)]
        common: Common,
    },
    /// Partial retention: the outputs must not change if some registers are reset in sleep
    Partret {
        #[command(flatten)]
        design: Design,
        /// The registers that lose their value: names, buses and globs, with commas between
        #[arg(long, value_name = "NAMES")]
        lose: String,
        /// The output that must hold for the design to sleep
        #[arg(long, value_name = "OUTPUT")]
        standby: Option<String>,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(Debug, clap::Args)]
pub struct Design {
    design: PathBuf,
    /// Take names from this file of Yosys's write_aiger -map
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
pub struct Common {
    /// Where the miter goes: ASCII for a name that ends in .aag, else binary
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Keep the outputs of both copies, for the waveform. Some tools, such as ABC, take them for properties
    #[arg(long)]
    keep_outputs: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Design {
    fn read(&self, common: &Common) -> Result<Aig> {
        let mut aig = common.reading.read(&self.design)?;
        self.map.iter().try_for_each(|path| YosysMap::from_path(path)?.apply(&mut aig))?;
        Ok(aig)
    }
}

pub fn run(kind: &Kind) -> Result<u8> {
    let (inputs, common) = match kind {
        Kind::Sec { golden, revised, common } => ([Some(golden), Some(revised)], common),
        Kind::Ifc { design, common, .. } | Kind::Partret { design, common, .. } => {
            ([Some(&design.design), design.map.as_ref()], common)
        }
    };
    let output = Outputs::beside(inputs.into_iter().flatten()).claim(&common.output)?;
    let miter = match kind {
        Kind::Sec { golden, revised, .. } => Miter::sec(&common.reading.read(golden)?, &common.reading.read(revised)?),
        Kind::Ifc { design, secret, observe, .. } => Miter::ifc(&design.read(common)?, secret, observe),
        Kind::Partret { design, lose, standby, .. } => Miter::partret(&design.read(common)?, lose, standby.as_deref()),
    }?;
    let miter = if common.keep_outputs { miter.with_outputs() } else { miter };
    output.write_aig(miter.aig())?;
    // Standard output may carry the circuit.
    note(miter.report());
    Ok(0)
}
