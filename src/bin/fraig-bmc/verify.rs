//! `fraig-bmc verify`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use fraig_bmc::aig::{self, Property};
use fraig_bmc::certificate::{self, Error};
use fraig_bmc::formats::ReadOptions;
use fraig_bmc::sat::{AnyBackend, Stop};
use fraig_bmc::trace::Trace;
use fraig_bmc::{Aig, Halt};

use crate::designs::Reading;
use crate::report::Word;
use crate::terms::Environment;
use crate::{input, output, unchecked};

const INVALID: u8 = 1;

#[derive(Debug, clap::Args)]
#[command(after_help = "Exit codes: 0 valid, 1 invalid, 30 undecided, 2 error.")]
pub struct Arguments {
    /// The circuit
    model: PathBuf,
    /// A certificate or a witness; the content decides
    file: PathBuf,
    /// The properties that the evidence is about [default for a certificate: those that `check` takes]
    #[arg(long, value_name = "PROPERTIES", value_delimiter = ',')]
    property: Vec<Property>,
    /// For a certificate: the justice properties that its run checked too, and did not prove
    #[arg(long, value_name = "PROPERTIES", value_delimiter = ',', requires = "property")]
    beside: Vec<Property>,
    /// The SAT solver for a certificate
    #[arg(long, value_name = "NAME", default_value = "cadical")]
    backend: String,
    /// Give up after this time
    #[arg(long, value_name = "SECONDS", value_parser = input::seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    environment: Environment,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Result<u8> {
    let model = Arc::new(arguments.reading.read(&arguments.model, &arguments.environment.options())?);
    let (name, mut bytes) = (arguments.file.display().to_string(), Vec::new());
    if arguments.file == Path::new("-") {
        io::stdin().read_to_end(&mut bytes).context("standard input")?;
    } else {
        bytes = std::fs::read(&arguments.file).context(name.clone())?;
    }
    // A witness starts with its status, a comment or a progress line, after any byte-order mark.
    let first = bytes
        .iter()
        .find(|&&byte| !matches!(byte, 0 | 0xEF | 0xBB | 0xBF | 0xFE | 0xFF) && !byte.is_ascii_whitespace());
    let (code, message) = match first {
        Some(b'0'..=b'2' | b'c' | b'u') => check_witness(&model, &bytes, &arguments.property),
        _ => check_certificate(&model, &arguments.reading.options().with_source(name), &bytes, arguments)?,
    };
    output::print(message + "\n").map(|()| code)
}

fn check_witness(model: &Arc<Aig>, bytes: &[u8], expected: &[Property]) -> (u8, String) {
    let traces = match Trace::read_witness(model, bytes) {
        Ok(traces) => traces,
        Err(error) => return (INVALID, format!("invalid: {error}")),
    };
    if let Some(absent) = expected.iter().find(|&&property| traces.iter().all(|trace| trace.property() != property)) {
        return (INVALID, format!("invalid: the witness is not about {absent}"));
    }
    let claims: Vec<_> =
        traces.iter().map(|trace| format!("{} fails at step {}", trace.property(), trace.depth())).collect();
    (0, format!("valid: {}", claims.join(", ")))
}

/// The circuit that the run checked, with the bad states of `proved` alone. Each justice property adds latches to it.
fn view(model: &Aig, proved: &[Property], beside: &[Property]) -> Result<Aig, aig::Error> {
    let mut checked = [proved, beside].concat();
    checked.sort_unstable();
    checked.dedup();
    let positions = (0..checked.len()).filter(|&at| proved.binary_search(&checked[at]).is_ok());
    model.safety_view(&checked)?.safety_view(&positions.map(Property::Bad).collect::<Vec<_>>())
}

fn check_certificate(model: &Aig, options: &ReadOptions, bytes: &[u8], arguments: &Arguments) -> Result<(u8, String)> {
    let circuit = options.read_bytes(bytes)?;
    let mut properties = arguments.property.clone();
    properties.sort_unstable();
    properties.dedup();
    let backend = arguments.backend.parse::<AnyBackend>()?;
    let deadline = arguments.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    let stop = deadline.into_iter().fold(Stop::new(), Stop::with_deadline);
    let verify = |properties: &[Property]| {
        certificate::verify(&view(model, properties, &arguments.beside)?, &circuit, &backend, &stop)
    };
    if properties.is_empty() {
        properties = model.default_properties();
    }
    let mut result = verify(&properties);
    // Version 0.1.0 took constant bad states alone, without the justice properties beside them.
    let safety: Vec<_> = (0..model.safety().len()).map(Property::Bad).collect();
    let may_be_older = arguments.property.is_empty() && !safety.is_empty() && safety != properties;
    if may_be_older && matches!(result, Err(Error::Mismatch(_))) {
        result = verify(&safety);
        properties = safety;
    }
    match result {
        Ok(()) => {
            let valid = match properties.as_slice() {
                [only] => format!("valid: {only} never fails"),
                all => format!("valid: none of the {} properties ever fails", all.len()),
            };
            let lines = [valid].into_iter().chain(unchecked::sentence(&model.properties_besides(&properties)));
            Ok((0, lines.collect::<Vec<_>>().join("\n")))
        }
        Err(error @ (Error::Fails(_) | Error::Mismatch(_))) => Ok((INVALID, format!("invalid: {error}"))),
        Err(error @ (Error::Undecided(_) | Error::Unfinished(Halt::Stopped))) => {
            Ok((Word::Unknown.exit_code(), format!("undecided: {error}")))
        }
        Err(error) => Err(error).context(arguments.file.display().to_string()),
    }
}
