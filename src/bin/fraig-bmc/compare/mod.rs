//! `fraig-bmc compare`.

mod plot;
mod row;
mod table;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use fraig_bmc::formats::Verilog;
use fraig_bmc::miter::Options;
use fraig_bmc::sat::AnyBackend;
use fraig_bmc::{Aig, Engine, SatBackend};

use self::row::{Row, Source, flag_contradictions};
use crate::designs::{self, Reading, Subject};
use crate::engine::{Configuration, Reduce, Selection, Tuning};
use crate::output::{self, Output, Outputs};
use crate::report::{FAILURE, Report, Word};
use crate::run::name_file;
use crate::watch::{Stopped, Watch};
use crate::{input, unchecked};

const CONTRADICTION: u8 = 1;
const AFTER_HELP: &str = "The paper's ablation:
  fraig-bmc compare FILE... --engines bmc --reduce none,structural,plain,functional

Exit codes: 0 all agree, 1 a contradiction, 2 an error in some row, 30 interrupted.";

#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// The circuits
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The SAT solvers: cadical, varisat, splr, ipasir:PATH, exec:PATH
    #[arg(long, value_name = "NAMES", value_delimiter = ',', default_value = "cadical")]
    backends: Vec<String>,
    /// The reductions
    #[arg(long, value_enum, value_name = "LEVELS", value_delimiter = ',', default_value = "functional")]
    reduce: Vec<Reduce>,
    /// The time for each run, and for reading each file
    #[arg(long, value_name = "SECONDS", value_parser = input::seconds, default_value = "10")]
    timeout: Duration,
    /// Check steps 0 to N [default: until a verdict]
    #[arg(short = 'k', long = "bound", value_name = "N")]
    bound: Option<usize>,
    /// The memory for each run [default: 3/4 of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = input::size)]
    memory_limit: Option<u64>,
    /// Write the rows as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write the rows as JSON, to standard output without a file
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    json: Option<PathBuf>,
    /// Draw problems solved against time, and depth against time, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Write the SAT queries of each run as incremental CNF, into this new or empty folder
    #[arg(long, value_name = "FOLDER")]
    dump_queries: Option<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &'static Arguments) -> Result<u8> {
    let watch = Watch::start(arguments.memory_limit)?;
    let mut inputs = arguments.reading.inputs();
    inputs.extend(arguments.files.iter().flat_map(|file| designs::files(file)));
    inputs.extend(arguments.backends.iter().flat_map(|backend| arguments.tuning.inputs(backend)));
    let mut outputs = Outputs::beside(&inputs);
    let [csv, json, plot] =
        [&arguments.csv, &arguments.json, &arguments.plot].map(|path| outputs.optional(path.as_ref()));
    let (csv, json, plot) = (csv?, json?, plot?);
    let on_stdout = [&csv, &json, &plot].into_iter().flatten().filter(|output| Output::is_stdout(output)).count();
    ensure!(on_stdout <= 1, "only one of the outputs can go to standard output");
    let version = |name: &String| name.parse::<AnyBackend>().map(|backend| backend.version());
    let versions = watch.attend(move |_| Ok(arguments.backends.iter().map(version).collect::<Result<Vec<_>, _>>()?));
    let versions = match versions {
        Err(error) if error.is::<Stopped>() => vec![None; arguments.backends.len()],
        versions => versions?,
    };
    arguments.dump_queries.as_deref().map(claim_folder).transpose()?;
    let table = table::Table::new(&arguments.files, &arguments.backends);
    let mut shown = Ok(());
    let mut show = |line: String| match &shown {
        Ok(()) if on_stdout == 0 => shown = output::print(line + "\n"),
        _ => output::note(line),
    };

    show(table.head());
    let mut rows = Vec::new();
    // Until a design in Verilog has been read, it is not known which files belong to it.
    let is_verilog = |file: &&PathBuf| designs::files(file).iter().any(Verilog::recognises);
    let mut unread: BTreeSet<&PathBuf> = arguments.files.iter().filter(is_verilog).collect();
    for file in arguments.files.iter().take_while(|_| !watch.is_signalled()) {
        watch.reset();
        let reading = watch.with_timeout(Some(arguments.timeout));
        let design = reading.attend(|stop| arguments.reading.with_stop(stop).design(&designs::files(file), true));
        let mut source = Source::default();
        if let Ok(design) = &design {
            outputs.protect(design.files())?;
            unread.remove(file);
            designs::show_notes(design);
            source = Source::new(design);
        }
        let aig = design
            .and_then(|design| reading.attend(|_| Ok(Arc::new(Subject::new(design, &Options::new())?.into_aig()))));
        if let Ok(aig) = &aig {
            unchecked::note(aig, &aig.default_properties());
        }
        let backends = arguments.backends.iter().zip(&versions);
        let configurations = backends.flat_map(|backend| arguments.reduce.iter().map(move |&reduce| (backend, reduce)));
        let mut own: Vec<Row> = Vec::new();
        for ((backend, version), reduce) in configurations.take_while(|_| !watch.is_signalled()) {
            let subfolder =
                format!("{}-{}", rows.len() + own.len() + 1, file.file_stem().unwrap_or_default().display());
            let queries = arguments.dump_queries.as_ref().map(|folder| folder.join(subfolder));
            let configuration = Configuration { backend: backend.clone(), reduce, queries };
            let row = match &aig {
                Ok(aig) => measure(aig, configuration, arguments, &watch).unwrap_or_else(|error| Row::failed(&error)),
                Err(error) => Row::failed(error),
            };
            own.push(Row {
                file: file.display().to_string(),
                backend: backend.clone(),
                reduce: name(reduce),
                version: version.clone(),
                source: source.clone(),
                ..row
            });
        }
        flag_contradictions(&mut own);
        own.iter().for_each(|row| show(table.line(row)));
        rows.append(&mut own);
    }

    if arguments.reduce.len() > 1 && rows.iter().any(|row| row.word == Word::Proved) {
        output::note("proofs ended some runs, so their rows do not measure merging: add --engines bmc");
    }

    if let Some(file) = unread.first() {
        for (output, head) in [(&csv, "file,backend,"), (&json, "["), (&plot, "<svg")] {
            if let Some(output) = output.as_ref().filter(|output| output.replaces_other_than(head)) {
                show_errors(&rows);
                bail!(
                    "cannot write {}: it may be a part of {}, which was not read",
                    output.path().display(),
                    file.display()
                );
            }
        }
    }
    let written = [
        csv.map(|output| output.write(|out| table::write_csv(&rows, out))),
        json.map(|output| output.write(|out| table::write_json(&rows, out))),
        plot.map(|output| output.write(|out| out.write_all(plot::draw(&rows).as_bytes()))),
    ];
    written.into_iter().flatten().collect::<Result<()>>().and(shown)?;
    show_errors(&rows);
    Ok(if rows.iter().any(|row| row.contradicted) {
        output::note("fraig-bmc: configurations contradict each other");
        CONTRADICTION
    } else if rows.iter().any(|row| row.error.is_some()) {
        FAILURE
    } else if watch.is_signalled() {
        Word::Unknown.exit_code()
    } else {
        0
    })
}

fn show_errors(rows: &[Row]) {
    for error in rows.iter().filter_map(|row| row.error.as_ref()).collect::<BTreeSet<_>>() {
        output::note(format!("fraig-bmc: {error}"));
    }
}

fn claim_folder(folder: &Path) -> Result<()> {
    let entries = fs::create_dir_all(folder).and_then(|()| fs::read_dir(folder));
    let is_empty = entries.with_context(|| format!("cannot write {}", folder.display()))?.next().is_none();
    ensure!(is_empty, "cannot write the queries to {}: it is not empty", folder.display());
    Ok(())
}

fn name(reduce: Reduce) -> String {
    reduce.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

fn measure(aig: &Arc<Aig>, configuration: Configuration, arguments: &'static Arguments, watch: &Watch) -> Result<Row> {
    watch.reset();
    let (start, (sender, points), mut next) = (Instant::now(), mpsc::channel(), 0);
    let (watch, reduce) = (&watch.with_timeout(Some(arguments.timeout)), configuration.reduce);
    let solvers = watch.attend(move |_| Ok(arguments.tuning.solvers(&configuration)?))?;
    let bmc = arguments.selection.apply(arguments.tuning.checker(Arc::clone(aig), &solvers, reduce)?, 1);
    let mut bmc = watch.limit(bmc).with_observer(move |progress| {
        if progress.frames >= next {
            next = progress.frames + progress.frames / 16;
            let _ = sender.send((start.elapsed().as_secs_f64(), progress.frames));
        }
    });
    let outcome = bmc
        .run(arguments.bound.unwrap_or(usize::MAX))
        .map_err(|error| name_file(error, aig.source().unwrap_or_default()))?;
    let (seconds, Report { finding, merged, .. }) = (start.elapsed().as_secs_f64(), Report::new(aig, &outcome, watch));
    Ok(Row {
        verdict: finding.verdict.to_string(),
        frames: finding.frames,
        depth: finding.depth,
        seconds,
        trivial: merged.trivial,
        structural: merged.structural,
        functional: merged.functional,
        sat_calls: outcome.stats().sat_calls,
        sat_seconds: outcome.stats().time.sat.as_secs_f64(),
        engine: outcome.engine().map(Engine::name),
        word: finding.verdict,
        curve: points.try_iter().chain([(seconds, finding.frames)]).collect(),
        ..Row::default()
    })
}
