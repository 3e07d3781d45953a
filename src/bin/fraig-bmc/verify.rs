//! `fraig-bmc verify`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use fraig_bmc::aig::Property;
use fraig_bmc::certificate::{self, Error};
use fraig_bmc::formats::ReadOptions;
use fraig_bmc::sat::{AnyBackend, Stop};
use fraig_bmc::trace::Trace;
use fraig_bmc::{Aig, Halt};

use crate::designs::Reading;
use crate::evidence::certified_view;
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
    let circuit = options.read_bytes(bytes)?;
    let mut properties = arguments.property.clone();
    properties.sort_unstable();
    properties.dedup();
    let backend = arguments.backend.parse::<AnyBackend>()?;
    let deadline = arguments.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    let stop = deadline.into_iter().fold(Stop::new(), Stop::with_deadline);
    let verify = |properties: &[Property]| {
        certificate::verify(&certified_view(model, properties, &arguments.beside)?, &circuit, &backend, &stop)
    };
    if properties.is_empty() {
        properties = model.default_properties();
    }
    ensure!(!properties.is_empty(), "{}: there is no property to certify", arguments.model.display());
    // Our own proofs of justice are about the safety view. Those of other tools have a rank, unless they need none.
    let asks_for_justice = properties.iter().any(|property| matches!(property, Property::Justice(_)));
    let has_rank = !circuit.justice().is_empty() && !model.justice().is_empty();
    let verify_all = || certificate::verify_with_liveness(model, &circuit, &backend, &stop);
    let mut result;
    if has_rank && (asks_for_justice || arguments.property.is_empty()) {
        model.safety_view(&properties)?;
        (result, properties) = (verify_all(), model.properties().collect());
    } else {
        result = verify(&properties);
        if asks_for_justice && result.is_err() && verify_all().is_ok() {
            (result, properties) = (Ok(()), model.properties().collect());
        }
    }
    // Version 0.1.0 took constant bad states alone, without the justice properties beside them.
    let safety: Vec<_> = (0..model.safety().len()).map(Property::Bad).collect();
    let may_be_older = arguments.property.is_empty() && !safety.is_empty() && safety != properties;
    if may_be_older && !has_rank && matches!(result, Err(Error::Mismatch(_))) {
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
