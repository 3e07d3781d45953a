//! Reading a circuit in any format.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use fraig_bmc::formats::{Frontend, Netlist, NetlistError, NetlistErrorKind, ReadOptions, Verilog, YosysMap};
use fraig_bmc::miter::{Miter, Options};
use fraig_bmc::sat::Stop;
use fraig_bmc::{Aig, Design};

use crate::{input, output, protected};

#[derive(Clone, Copy, Debug, ValueEnum)]
enum FrontendName {
    /// slang if this Yosys has it and it takes the sources, and otherwise yosys
    Auto,
    /// Yosys's read_slang, which follows the SystemVerilog standard
    Slang,
    /// Yosys's read_verilog, which also knows Yosys's own dialect
    Yosys,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The top module, where Yosys cannot tell
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// What reads Verilog
    #[arg(long, value_enum, value_name = "NAME", default_value_t = FrontendName::Auto)]
    frontend: FrontendName,
    /// The input that is the clock, if every register is behind a clock gate
    #[arg(long, value_name = "NAME")]
    clock: Option<String>,
    /// A folder in which `include searches
    #[arg(short = 'I', long, value_name = "FOLDER")]
    include: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]")]
    define: Vec<String>,
    /// Set a parameter of the top module
    #[arg(short = 'P', long, value_name = "NAME=VALUE", value_parser = input::equation)]
    param: Vec<(String, String)>,
    /// The cells of a mapped netlist, in Verilog or JSON
    #[arg(long, value_name = "FILE")]
    liberty: Vec<PathBuf>,
    /// Refuse a circuit with more nodes
    #[arg(long, value_name = "N", default_value_t = ReadOptions::DEFAULT_MAX_NODES)]
    max_nodes: u64,
    /// Refuse a compressed file that expands to more
    #[arg(long, value_name = "SIZE", value_parser = input::size, default_value = "256M")]
    max_decompressed: u64,
    /// Refuse a BTOR2 array with more bits
    #[arg(long, value_name = "N", default_value_t = ReadOptions::DEFAULT_MAX_ARRAY_BITS)]
    max_array_bits: u64,
    #[arg(skip)]
    stop: Stop,
}

/// The circuit that a command checks.
pub enum Subject {
    /// An AIGER or BTOR2 file as it is.
    Plain(Box<Aig>),
    Posed(Box<Miter>),
}

impl Subject {
    pub fn aig(&self) -> &Aig {
        match self {
            Subject::Plain(aig) => aig,
            Subject::Posed(miter) => miter.aig(),
        }
    }

    pub fn into_aig(self) -> Aig {
        match self {
            Subject::Plain(aig) => *aig,
            Subject::Posed(miter) => miter.into_aig(),
        }
    }

    /// Any design in an environment. Only an AIGER or BTOR2 file with none stays as it is.
    pub fn new(design: Design, options: &Options) -> Result<Subject> {
        if design.top().is_none() && *options == Options::new() {
            return Ok(Subject::Plain(Box::new(design.into_aig())));
        }
        Ok(Subject::Posed(Box::new(Miter::check(&design, options)?)))
    }
}

impl Reading {
    /// The same flags, for a reading that gives up at `stop`.
    pub fn with_stop(&self, stop: &Stop) -> Reading {
        Reading { stop: stop.clone(), ..self.clone() }
    }

    /// The files that reading takes besides those of the design.
    pub fn inputs(&self) -> Vec<PathBuf> {
        [self.liberty.clone(), protected::yosys()].concat()
    }

    pub fn options(&self) -> ReadOptions {
        ReadOptions::new()
            .with_max_nodes(self.max_nodes)
            .with_max_decompressed_bytes(self.max_decompressed)
            .with_max_array_bits(self.max_array_bits)
    }

    /// A circuit with its own properties.
    pub fn read(&self, path: &Path, options: &Options) -> Result<Aig> {
        let design = self.design(&files(path), true)?;
        show_notes(&design);
        Ok(Subject::new(design, options)?.into_aig())
    }

    /// With `is_formal`, Verilog is read as by a formal tool, and otherwise as by synthesis.
    pub fn design(&self, paths: &[PathBuf], is_formal: bool) -> Result<Design> {
        match paths {
            [path] if !Verilog::recognises(path) && !self.param.is_empty() => {
                bail!("{}: only Verilog has parameters", path.display())
            }
            [path] if !Verilog::recognises(path) => self.netlist_or_aiger(path),
            _ => match paths.iter().find(|path| !Verilog::recognises(path)) {
                Some(other) => bail!("{}: only Verilog can be one of several files of a design", other.display()),
                None => Ok(self.verilog(paths).with_formal(is_formal).read()?),
            },
        }
    }

    /// The second design of two. It may have another top, and as a netlist has no parameters any more.
    pub fn revised_design(&self, paths: &[PathBuf], top: Option<&String>) -> Result<Design> {
        let mut reading = Reading { top: top.or(self.top.as_ref()).cloned(), ..self.clone() };
        reading.param.retain(|_| paths.iter().all(Verilog::recognises));
        loop {
            let result = reading.design(paths, false);
            let cause = result.as_ref().err().and_then(|error| error.downcast_ref()).map(NetlistError::kind);
            match cause {
                Some(NetlistErrorKind::UnknownParameter(name)) if reading.param.iter().any(|(own, _)| own == name) => {
                    output::note(format!("the revised design has no parameter {name}, so only the golden one gets it"));
                    reading.param.retain(|(own, _)| own != name);
                }
                _ => return result,
            }
        }
    }

    fn netlist(&self, limits: ReadOptions) -> Netlist {
        let netlist =
            self.top.iter().fold(Netlist::new().with_limits(limits).with_stop(self.stop.clone()), Netlist::with_top);
        self.clock.iter().fold(netlist, Netlist::with_clock)
    }

    /// These sources, with all the flags.
    pub fn verilog(&self, paths: &[PathBuf]) -> Verilog {
        let frontend = match self.frontend {
            FrontendName::Auto => Frontend::Auto,
            FrontendName::Slang => Frontend::Slang,
            FrontendName::Yosys => Frontend::Yosys,
        };
        let mut verilog = paths.iter().fold(
            Verilog::new().with_frontend(frontend).with_netlist(self.netlist(self.options())),
            Verilog::with_file,
        );
        verilog = self.include.iter().fold(verilog, Verilog::with_include);
        verilog = self.liberty.iter().fold(verilog, Verilog::with_liberty);
        for (name, value) in self.define.iter().map(|text| text.split_once('=').unwrap_or((text, "1"))) {
            verilog = verilog.with_define(name, value);
        }
        self.param.iter().fold(verilog, |verilog, (name, value)| verilog.with_parameter(name, value))
    }

    /// The content decides. `-` is standard input.
    fn netlist_or_aiger(&self, path: &Path) -> Result<Design> {
        let (name, stream): (String, Box<dyn Read>) = if path == Path::new("-") {
            ("standard input".to_owned(), Box::new(io::stdin().lock()))
        } else {
            (path.display().to_string(), Box::new(File::open(path).with_context(|| path.display().to_string())?))
        };
        let (mut stream, limits) = (BufReader::with_capacity(1 << 16, stream), self.options().with_source(&name));
        if !Netlist::recognises(stream.fill_buf().context(name.clone())?) {
            return Ok(limits.read(stream)?.into());
        }
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).context(name)?;
        let mut netlist = self.netlist(limits);
        for library in &self.liberty {
            netlist = netlist.with_liberty(library);
        }
        Ok(netlist.read_bytes(&bytes)?)
    }
}

/// The files of one design, which may be given with commas between them.
pub fn files(argument: &Path) -> Vec<PathBuf> {
    match argument.to_str().filter(|text| text.contains(',') && !argument.exists()) {
        Some(text) => text.split(',').map(PathBuf::from).collect(),
        None => vec![argument.to_owned()],
    }
}

/// Says on standard error what the model of a design takes for granted, where no miter's report does.
pub fn show_notes(design: &Design) {
    for note in design.notes() {
        output::note(format!("{}: warning: {note}", design.aig().source().unwrap_or_default()));
    }
}

/// Gives an AIGER file the names of its map.
pub fn apply_map(design: Design, map: Option<&YosysMap>) -> Result<Design> {
    let Some(map) = map else { return Ok(design) };
    if design.top().is_some() || design.aig().is_from_btor2() {
        bail!("--map is for AIGER; a netlist or a BTOR2 file has its own names");
    }
    let mut aig = design.into_aig();
    map.apply(&mut aig)?;
    Ok(aig.into())
}
