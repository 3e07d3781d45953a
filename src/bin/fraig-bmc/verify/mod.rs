//! `fraig-bmc verify`.

mod judgement;
mod old;
mod proof;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fraig_bmc::aig::Property;
use fraig_bmc::certificate::Error;
use fraig_bmc::formats::{ReadOptions, Verilog};
use fraig_bmc::sat::Stop;
use fraig_bmc::trace::Trace;
use fraig_bmc::{Aig, Halt};

use self::judgement::{Claim, Judgement};
use self::proof::Proof;
use crate::designs::{self, Reading, Subject};
use crate::report::Word;
use crate::terms::Environment;
use crate::watch::{Stopped, Watch};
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

pub fn run(arguments: &'static Arguments) -> Result<u8> {
    let watch = Watch::start(None)?.with_timeout(arguments.timeout);
    let (code, message) = match judge(arguments, &watch) {
        Ok(Judgement::Valid(_, text)) => (0, format!("valid: {text}")),
        Ok(Judgement::Invalid(cause)) => (INVALID, format!("invalid: {cause}")),
        Ok(Judgement::Undecided(cause)) => (Word::Unknown.exit_code(), format!("undecided: {cause}")),
        Err(error) if error.is::<Stopped>() => (Word::Unknown.exit_code(), format!("undecided: {error}")),
        Err(error) => return Err(error),
    };
    output::print(message + "\n").map(|()| code)
}

fn judge(arguments: &'static Arguments, watch: &Watch) -> Result<Judgement> {
    let options = || arguments.environment.options();
    let (model, bytes) = watch.attend(move |stop| {
        let model = arguments.reading.with_stop(stop).read(&arguments.model, &options())?;
        Ok((Arc::new(model), Arc::<[u8]>::from(read_evidence(&arguments.file)?)))
    })?;
    let check = |model: &Arc<Aig>| {
        let (model, bytes, name) = (Arc::clone(model), Arc::clone(&bytes), arguments.file.display().to_string());
        watch.attend(move |stop| match is_witness(&bytes) {
            true => check_witness(&model, &bytes, &arguments.property).context(name),
            false => check_certificate(&model, &arguments.reading.options().with_source(name), &bytes, arguments, stop),
        })
    };
    let judgement = check(&model);
    let files = designs::files(&arguments.model);
    let may_be_older = files.iter().all(Verilog::recognises) && watch.reason().is_none();
    if !may_be_older || matches!(judgement, Ok(Judgement::Valid(..) | Judgement::Undecided(_))) {
        return judgement;
    }

    let old = watch.attend(move |stop| {
        let design = arguments.reading.with_stop(stop).verilog(&files).with_formal(true).read_for_old_evidence()?;
        Ok(Arc::new(Subject::new(design, &options())?.into_aig()))
    });
    match old.and_then(|old| Ok((check(&old)?, old))) {
        Ok((Judgement::Valid(claim, text), old)) => {
            old::confirm(&claim, &text, [&old, &model], &arguments.backend, watch)
        }
        Ok((undecided @ Judgement::Undecided(_), _)) => Ok(undecided),
        Err(error) if error.is::<Stopped>() => Err(error),
        _ => judgement,
    }
}

fn read_evidence(path: &Path) -> Result<Vec<u8>> {
    if path != Path::new("-") {
        return std::fs::read(path).with_context(|| path.display().to_string());
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).context("standard input")?;
    Ok(bytes)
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

fn check_witness(model: &Arc<Aig>, bytes: &[u8], expected: &[Property]) -> Result<Judgement> {
    let traces = match Trace::read_witness(model, bytes) {
        Ok(traces) => traces,
        Err(error) if error.is_refutation() => return Ok(Judgement::Invalid(error.to_string())),
        Err(error) => return Err(error).context("cannot judge this witness"),
    };
    if let Some(absent) = expected.iter().find(|&&property| traces.iter().all(|trace| trace.property() != property)) {
        return Ok(Judgement::Invalid(format!("the witness is not about {absent}")));
    }
    let failures: Vec<(Property, usize)> = traces.iter().map(|trace| (trace.property(), trace.depth())).collect();
    let words: Vec<String> =
        failures.iter().map(|(property, depth)| format!("{property} fails at step {depth}")).collect();
    Ok(Judgement::Valid(Claim::Fail(failures), words.join(", ")))
}

fn check_certificate(
    model: &Aig,
    options: &ReadOptions,
    bytes: &[u8],
    arguments: &Arguments,
    stop: &Stop,
) -> Result<Judgement> {
    let certificate = &options.read_bytes(bytes)?;
    ensure!(model.properties().next().is_some(), "{}: there is no property to certify", arguments.model.display());
    let mut named = arguments.property.clone();
    named.sort_unstable();
    named.dedup();
    let proof = Proof {
        model,
        certificate,
        beside: &arguments.beside,
        backend: arguments.backend.parse()?,
        stop: stop.clone(),
    };
    match proof.check(&named) {
        Ok(properties) => {
            let valid = match properties.as_slice() {
                [only] => format!("{only} never fails"),
                all => format!("none of the {} properties ever fails", all.len()),
            };
            let lines = [valid].into_iter().chain(unchecked::sentence(&model.properties_besides(&properties)));
            let text = lines.collect::<Vec<_>>().join("\n");
            Ok(Judgement::Valid(Claim::Hold(properties), text))
        }
        Err(error @ (Error::Fails(_) | Error::Mismatch(_))) => Ok(Judgement::Invalid(error.to_string())),
        Err(error @ (Error::Undecided(_) | Error::Unfinished(Halt::Stopped))) => {
            Ok(Judgement::Undecided(error.to_string()))
        }
        Err(error) => Err(error).context(arguments.file.display().to_string()),
    }
}
