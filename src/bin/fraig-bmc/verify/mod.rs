//! `fraig-bmc verify`.

mod proof;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use fraig_bmc::aig::Property;
use fraig_bmc::certificate::Error;
use fraig_bmc::formats::ReadOptions;
use fraig_bmc::sat::Stop;
use fraig_bmc::trace::Trace;
use fraig_bmc::{Aig, Halt};

use self::proof::Proof;
use crate::designs::Reading;
use crate::report::Word;
use crate::terms::Environment;
use crate::watch::Watch;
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
    let (code, message) = if is_witness(&bytes) {
        check_witness(&model, &bytes, &arguments.property).context(name)?
    } else {
        check_certificate(&model, &arguments.reading.options().with_source(name), &bytes, arguments)?
    };
    output::print(message + "\n").map(|()| code)
}

/// Goes by the first line that is no BTOR2 comment, in any encoding.
fn is_witness(bytes: &[u8]) -> bool {
    let head: String =
        bytes.iter().take(1 << 16).filter(|byte| (1..0x80).contains(*byte)).map(|&byte| char::from(byte)).collect();
    let line = head.split(['\n', '\r']).map(str::trim).find(|line| !line.is_empty() && !line.starts_with(';'));
    let line = line.unwrap_or_default();
    let is_btor2_model = line.split_whitespace().nth(1) == Some("sort");
    // A status, a state, a comment, or a line of a checker's log.
    line == "sat" || (line.starts_with(['0', '1', '2', 'c', 'u', '[', '#']) && !is_btor2_model)
}

fn check_witness(model: &Arc<Aig>, bytes: &[u8], expected: &[Property]) -> Result<(u8, String)> {
    let traces = match Trace::read_witness(model, bytes) {
        Ok(traces) => traces,
        Err(error) if error.is_refutation() => return Ok((INVALID, format!("invalid: {error}"))),
        Err(error) => return Err(error).context("cannot judge this witness"),
    };
    if let Some(absent) = expected.iter().find(|&&property| traces.iter().all(|trace| trace.property() != property)) {
        return Ok((INVALID, format!("invalid: the witness is not about {absent}")));
    }
    let claims: Vec<_> =
        traces.iter().map(|trace| format!("{} fails at step {}", trace.property(), trace.depth())).collect();
    Ok((0, format!("valid: {}", claims.join(", "))))
}

fn check_certificate(model: &Aig, options: &ReadOptions, bytes: &[u8], arguments: &Arguments) -> Result<(u8, String)> {
    let certificate = &options.read_bytes(bytes)?;
    ensure!(model.properties().next().is_some(), "{}: there is no property to certify", arguments.model.display());
    let mut named = arguments.property.clone();
    named.sort_unstable();
    named.dedup();
    let deadline = arguments.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    let stop = deadline.into_iter().fold(Stop::new().with_cancel(Watch::start(None)?.cancel), Stop::with_deadline);
    let proof = Proof { model, certificate, beside: &arguments.beside, backend: arguments.backend.parse()?, stop };
    match proof.check(&named) {
        Ok(properties) => {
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
