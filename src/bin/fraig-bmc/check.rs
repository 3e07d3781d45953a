//! `fraig-bmc check`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use fraig_bmc::aig::Property;
use fraig_bmc::formats::YosysMap;
use fraig_bmc::sat::AnyBackend;
use fraig_bmc::{Bmc, Error, Halt, Outcome, Progress, StopReason};

use crate::engine::{Configuration, Selection, Tuning};
use crate::input::{self, Reading};
use crate::output::{self, Output, Outputs};
use crate::report::{Finding, Report, Word};
use crate::watch::Watch;
use crate::{merge, summary};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// An AIGER file, also packed by gzip or xz, or - for standard input
    file: PathBuf,
    /// Check steps 0 to N [default: until a verdict]
    #[arg(short = 'k', long = "bound", value_name = "N")]
    bound: Option<usize>,
    /// Stop after this time, with the frames cleared so far
    #[arg(long, value_name = "SECONDS", value_parser = input::seconds)]
    timeout: Option<Duration>,
    /// Stop at this much memory, such as 500M or 4G [default: 3/4 of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = input::size)]
    memory_limit: Option<u64>,
    /// Check only these properties, such as b0 or j1
    #[arg(long, value_name = "PROPERTIES", value_delimiter = ',')]
    property: Vec<Property>,
    /// Give each property its own verdict
    #[arg(long)]
    all: bool,
    /// Check share I of N of the properties, counted from 1, as --all does
    #[arg(long, value_name = "I/N", value_parser = merge::share)]
    shard: Option<(usize, usize)>,
    /// End at the first counterexample, even if a shorter one may exist
    #[arg(long)]
    any: bool,
    /// Print one JSON object, and nothing else
    #[arg(long)]
    json: bool,
    /// Write the counterexample as an AIGER witness; with --all, one for each failure
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,
    /// Write the counterexample as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Take names from this file of Yosys's write_aiger -map
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Write the proof as an AIGER witness circuit
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Check the certificate before saying "proved"
    #[arg(long)]
    certify: bool,
    #[command(flatten)]
    configuration: Configuration,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Result<u8> {
    let start = Instant::now();
    let mut outputs = Outputs::beside([&arguments.file].into_iter().chain(&arguments.map));
    let [witness, vcd, certificate] =
        [&arguments.witness, &arguments.vcd, &arguments.certificate].map(|path| outputs.optional(path.as_ref()));
    let (witness, vcd, certificate) = (witness?, vcd?, certificate?);
    let uses_stdout = [&witness, &vcd, &certificate].into_iter().flatten().any(Output::is_stdout);
    ensure!(!(uses_stdout && arguments.json), "--json needs standard output for itself");

    let mut aig = arguments.reading.read(&arguments.file)?;
    let (properties, shard) = merge::select(&aig, &arguments.property, arguments.shard)?;
    let map = arguments.map.as_ref().map(YosysMap::from_path).transpose()?;
    map.iter().try_for_each(|map| map.apply(&mut aig))?;
    let file = aig.source().unwrap_or_default().to_owned();
    if shard.is_some() && properties.as_ref().is_some_and(Vec::is_empty) && aig.properties().next().is_some() {
        let finding = Finding { verdict: Word::Proved, ..Finding::default() };
        output::note("this shard has no properties");
        let unchecked = Some(aig.properties().map(|property| property.to_string()).collect());
        return summary::print(
            &Report { finding, file, unchecked, properties: Some(Vec::new()), shard, ..Report::default() },
            arguments.json,
        );
    }

    let watch = Watch::start(arguments.memory_limit)?;
    let mut bmc =
        arguments.tuning.checker(aig, &arguments.configuration)?.with_each_property(arguments.all || shard.is_some());
    bmc = bmc.with_deadline(arguments.timeout.and_then(|timeout| start.checked_add(timeout)));
    bmc = bmc.with_cancel_handle(watch.cancel.clone()).with_memory_limit(watch.memory_limit);
    bmc = properties.into_iter().fold(bmc, |bmc, properties| bmc.with_properties(properties));
    bmc = arguments.selection.apply(bmc).with_certify(arguments.certify).with_any_counterexample(arguments.any);
    let has_terminal = io::stderr().is_terminal();
    if has_terminal {
        bmc = bmc.with_observer(progress_line(start));
    }
    let outcome = bmc.run(arguments.bound.unwrap_or(usize::MAX));
    if has_terminal {
        let _ = write!(io::stderr(), "\r\x1b[K");
    }
    let outcome = outcome.map_err(|error| name_file(error, &file))?;

    if arguments.certify && outcome.stats().induction_depth.is_some() && !outcome.is_certified() {
        output::note("a proof was found, but the check of its certificate did not end");
    }
    // The verdict is printed also if a file cannot be written, and does not wait for the certificate.
    let traces = write_traces(&outcome, witness.as_ref(), vcd.as_ref(), map.as_ref());
    let report = Report { shard, seconds: start.elapsed().as_secs_f64(), ..Report::new(bmc.aig(), &outcome, &watch) };
    let printed = if uses_stdout {
        output::note(summary::text(&report));
        Ok(())
    } else {
        summary::print(&report, arguments.json).map(drop)
    };
    let certificate = certificate.map_or(Ok(()), |output| write_certificate(&output, &bmc, &report, &watch));
    // Freeing a large solver takes long, and the process is about to end.
    std::mem::forget(bmc);
    printed.and(traces).and(certificate).map(|()| report.finding.verdict.exit_code())
}

/// Puts the file's name before an error that lacks it.
pub fn name_file(error: Error, file: &str) -> anyhow::Error {
    if error.to_string().starts_with(file) { error.into() } else { anyhow::Error::new(error).context(file.to_owned()) }
}

fn write_traces(
    outcome: &Outcome,
    witness: Option<&Output>,
    vcd: Option<&Output>,
    map: Option<&YosysMap>,
) -> Result<()> {
    let Some(first) = outcome.verdict().trace().or(outcome.fails_by()) else { return Ok(()) };
    let others = outcome.properties().iter().filter_map(|own| own.verdict().trace().or(own.fails_by()));
    let mut traces = [first].into_iter().chain(others.filter(|trace| trace.property() != first.property()));
    let witness = witness
        .map_or(Ok(()), |output| output.write(|out| traces.try_for_each(|trace| trace.write_witness(&mut *out))));
    let waveform = |out: &mut dyn Write| match map {
        Some(map) => first.write_vcd_with_map(out, map),
        None => first.write_vcd(out),
    };
    witness.and(vcd.map_or(Ok(()), |output| output.write(waveform)))
}

fn write_certificate(output: &Output, bmc: &Bmc<AnyBackend>, report: &Report, watch: &Watch) -> Result<()> {
    const LOST: &str = "the proof stands, but its certificate is lost";
    let mut findings = report.properties.iter().flatten().chain([&report.finding]);
    if !findings.any(|finding| finding.verdict == Word::Proved) {
        output::note("nothing was proved, so no certificate was written");
        return Ok(());
    }
    let certificate = bmc.try_certificate().map_err(|error| match error {
        Error::Unfinished(Halt::Stopped) if watch.cancel.is_cancelled() => {
            anyhow!(watch.explain(StopReason::Cancelled))
        }
        Error::Unfinished(Halt::Stopped) => anyhow!(StopReason::Timeout),
        error => error.into(),
    });
    output.write_aig(&certificate.context(LOST)?.context(LOST)?).context(LOST)
}

fn progress_line(start: Instant) -> impl FnMut(&Progress) + Send {
    let mut shown = start;
    move |progress| {
        if shown.elapsed() > Duration::from_millis(100) {
            shown = Instant::now();
            let (seconds, stats) = (start.elapsed().as_secs_f64(), &progress.stats);
            let _ = write!(
                io::stderr(),
                "\r\x1b[K{} steps cleared, {} nodes, {} MB, {seconds:.1} s",
                progress.frames,
                stats.nodes,
                stats.memory >> 20
            );
        }
    }
}
