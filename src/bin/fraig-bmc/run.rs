//! Checking a circuit and telling the result, for every command that does so.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use fraig_bmc::aig::Property;
use fraig_bmc::formats::YosysMap;
use fraig_bmc::miter::Miter;
use fraig_bmc::sat::AnyBackend;
use fraig_bmc::trace::Trace;
use fraig_bmc::{Aig, Bmc, Design, Error, Halt, Outcome, Progress, StopReason, Verdict};

use crate::certification::Certification;
use crate::designs::Subject;
use crate::engine::{Configuration, Selection, Solvers, Tuning};
use crate::evidence::{self, Coverage};
use crate::origin::Origin;
use crate::output::{self, Output, Outputs};
use crate::report::{Finding, Report, Word};
use crate::watch::{Stopped, Watch};
use crate::{answer, input, merge, summary};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Run")]
pub struct Flags {
    /// Check steps 0 to N [default: until a verdict]
    #[arg(short = 'k', long = "bound", value_name = "N")]
    pub bound: Option<usize>,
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
    /// End at the first counterexample, even if a shorter one may exist: the default of `sec`, `ifc` and `partret`
    #[arg(long)]
    any: bool,
    /// Go on to a shortest counterexample: the default of `check`
    #[arg(long, conflicts_with = "any")]
    shortest: bool,
    /// Print one JSON object, and nothing else
    #[arg(long)]
    pub json: bool,
    /// Write the counterexample as an AIGER witness, or for BTOR2 as a BTOR2 witness; with --all, one for each failure
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,
    /// Write the counterexample as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Write the proof as an AIGER witness circuit
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write the AIGER circuit that the certificate is about, with just the properties that were proved
    #[arg(long, value_name = "FILE", requires = "certificate")]
    certificate_model: Option<PathBuf>,
    #[command(flatten)]
    pub certification: Certification,
    #[command(flatten)]
    configuration: Configuration,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    tuning: Tuning,
}

impl Flags {
    pub fn selects_properties(&self) -> bool {
        self.all || self.shard.is_some() || !self.property.is_empty()
    }
}

/// What a command does unless the flags say otherwise.
#[derive(Clone, Copy)]
pub struct Defaults {
    pub any: bool,
    /// 0 is one for each core.
    pub jobs: usize,
}

/// A command from its start, with its limits in force and its outputs claimed.
pub struct Run {
    pub flags: &'static Flags,
    pub start: Instant,
    pub watch: Watch,
    pub outputs: Outputs,
    /// What the report calls the first input.
    file: String,
    origin: Origin,
    defaults: Defaults,
    witness: Option<Output>,
    vcd: Option<Output>,
    certificate: Option<Output>,
    certificate_model: Option<Output>,
}

impl Run {
    /// `inputs` starts with the design.
    pub fn begin(flags: &'static Flags, inputs: &[PathBuf], defaults: Defaults) -> Result<Run> {
        let (start, watch) = (Instant::now(), Watch::start(flags.memory_limit)?.with_timeout(flags.timeout));
        let mut outputs = Outputs::beside(&[inputs, &flags.tuning.inputs(&flags.configuration.backend)].concat());
        let run = Run {
            witness: outputs.optional(flags.witness.as_ref())?,
            vcd: outputs.optional(flags.vcd.as_ref())?,
            certificate: outputs.optional(flags.certificate.as_ref())?,
            certificate_model: outputs.optional(flags.certificate_model.as_ref())?,
            file: inputs[0].display().to_string(),
            origin: Origin::default(),
            flags,
            start,
            watch,
            outputs,
            defaults,
        };
        ensure!(!(run.uses_stdout() && flags.json), "--json needs standard output for itself");
        Ok(run)
    }

    /// Does the rest of the command. If a limit ends that before the engines have started, it prints the report.
    pub fn complete(mut self, rest: impl FnOnce(&mut Run) -> Result<u8>) -> Result<u8> {
        let Stopped(reason) = match rest(&mut self) {
            Ok(code) => return Ok(code),
            Err(error) => error.downcast()?,
        };
        let properties = (self.flags.all || self.flags.shard.is_some()).then(Vec::new);
        self.print(Report { file: self.file.clone(), properties, ..Report::stopped(reason) })
    }

    /// Takes note of the designs that were read, and refuses an output that is one of their files.
    pub fn admit(&mut self, designs: &[Design]) -> Result<()> {
        self.origin = Origin::new(designs);
        designs.iter().try_for_each(|design| self.outputs.protect(design.files()))
    }

    pub fn file(&self) -> String {
        self.file.clone()
    }

    fn uses_stdout(&self) -> bool {
        [&self.witness, &self.vcd, &self.certificate, &self.certificate_model]
            .into_iter()
            .flatten()
            .any(Output::is_stdout)
    }

    pub fn wants_certificate(&self) -> bool {
        self.flags.certification.certify || self.certificate.is_some()
    }

    pub fn solvers(&self) -> Result<Solvers> {
        let flags = self.flags;
        self.watch.attend(|_| Ok(flags.tuning.solvers(&flags.configuration)?))
    }

    /// A checker with the engines and the limits of the flags.
    pub fn checker(&self, aig: impl Into<Arc<Aig>>, solvers: &Solvers) -> Result<Bmc<AnyBackend>, Error> {
        let bmc = self.flags.tuning.checker(aig, solvers, self.flags.configuration.reduce)?;
        Ok(self.watch.limit(self.flags.selection.apply(bmc, self.defaults.jobs)))
    }

    /// Checks the subject, writes the evidence, and prints the report after `amend` has seen it.
    pub fn check(
        &self,
        subject: Subject,
        map: Option<&YosysMap>,
        solvers: &Solvers,
        amend: impl FnOnce(&mut Report),
    ) -> Result<u8> {
        let (flags, file) = (self.flags, subject.aig().source().unwrap_or_default().to_owned());
        let (properties, shard) = merge::select(subject.aig(), &flags.property, flags.shard)?;
        if shard.is_some()
            && properties.as_ref().is_some_and(Vec::is_empty)
            && subject.aig().properties().next().is_some()
        {
            let finding = Finding { verdict: Word::Proved, ..Finding::default() };
            output::note("this shard has no properties");
            let unchecked = Some(subject.aig().properties().map(|property| property.to_string()).collect());
            return self.print(Report {
                finding,
                file,
                unchecked,
                properties: Some(Vec::new()),
                shard,
                ..Report::default()
            });
        }
        let (aig, miter) = match subject {
            Subject::Plain(aig) => (*aig, None),
            Subject::Posed(miter) => (miter.aig().clone(), Some(*miter)),
        };
        miter.iter().for_each(|miter| answer::announce(miter.report()));

        let mut bmc = self.checker(aig, solvers)?.with_each_property(flags.all || shard.is_some());
        bmc = properties.into_iter().fold(bmc, |bmc, properties| bmc.with_properties(properties));
        bmc =
            flags.certification.apply(bmc).with_any_counterexample(flags.any || (self.defaults.any && !flags.shortest));
        let has_terminal = io::stderr().is_terminal();
        if has_terminal {
            bmc = bmc.with_observer(progress_line(self.start));
        }
        let outcome = bmc.run(flags.bound.unwrap_or(usize::MAX));
        if has_terminal {
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
        let outcome = outcome.map_err(|error| name_file(error, &file))?;
        if flags.certification.certify && outcome.stats().induction_depth.is_some() && !outcome.is_certified() {
            output::note("a proof was found, but the check of its certificate did not end");
        }

        let mut report = Report { shard, ..Report::new(bmc.aig(), &outcome, &self.watch) };
        if flags.json {
            report.add_witnesses(&outcome);
        }
        if flags.certification.is_wanted() {
            report.explain_uncertified(self.watch.reason());
        }
        // The verdict is printed also if a file cannot be written, and does not wait for the certificate.
        let traces = self.write_traces(&outcome, miter.as_ref(), map);
        if let Some(miter) = &miter {
            answer::add(&mut report, miter, first_trace(&outcome));
            self.withdraw_guesses(&mut report, miter, &outcome, solvers)?;
            self.check_expectations(&mut report, miter, solvers)?;
        }
        amend(&mut report);
        let printed = self.print(report);
        let certificate = self.write_certificate(&bmc, &outcome);
        // Freeing a large solver takes long, and the process is about to end.
        std::mem::forget(bmc);
        printed.and_then(|code| traces.and(certificate).map(|()| code))
    }

    /// A failure counts only if the golden design fails whichever arms its branches on `x` take.
    fn withdraw_guesses(&self, report: &mut Report, miter: &Miter, outcome: &Outcome, solvers: &Solvers) -> Result<()> {
        let withdraw = |finding: &mut Finding, verdict: &Verdict| -> Result<()> {
            let Some(question) = verdict.trace().and_then(|trace| miter.other_arms(trace)) else { return Ok(()) };
            let answer = self.checker(question, solvers)?.with_any_counterexample(true).run(0)?;
            if !matches!(answer.verdict(), Verdict::Proved | Verdict::Bounded) {
                *finding = Finding {
                    frames: finding.frames,
                    reason: Some("undefined".into()),
                    property: finding.property.take(),
                    name: finding.name.take(),
                    ..Finding::default()
                };
            }
            Ok(())
        };
        withdraw(&mut report.finding, outcome.verdict())?;
        for (finding, own) in report.properties.iter_mut().flatten().zip(outcome.properties()) {
            withdraw(finding, own.verdict())?;
        }
        if let Some(real) = report.properties.iter().flatten().find(|own| own.verdict == Word::Unsafe)
            && report.finding.verdict != Word::Unsafe
        {
            report.finding = Finding { witness: None, frames: report.finding.frames, ..real.clone() };
        }
        Ok(())
    }

    /// Warns if a pass says little, as a condition never holds. That gets as long as the run took, and 3 s at least.
    pub fn check_expectations(&self, report: &mut Report, miter: &Miter, solvers: &Solvers) -> Result<()> {
        if report.finding.verdict < Word::Bounded {
            return Ok(());
        }
        let (aig, warnings) = miter.expectations()?;
        if warnings.is_empty() {
            return Ok(());
        }
        let bmc = self.checker(aig, solvers)?.with_each_property(true).with_any_counterexample(true);
        let outcome = bmc
            .with_timeout(self.start.elapsed().max(Duration::from_secs(3)))
            .run(self.flags.bound.unwrap_or(usize::MAX))?;
        report.warnings.extend(
            outcome.properties().iter().zip(warnings).filter_map(|(own, warning)| answer::unmet(own, &warning)),
        );
        Ok(())
    }

    pub fn print(&self, report: Report) -> Result<u8> {
        let report = &Report { origin: self.origin.clone(), seconds: self.start.elapsed().as_secs_f64(), ..report };
        if self.uses_stdout() {
            output::note(summary::text(report));
            return Ok(report.finding.verdict.exit_code());
        }
        summary::print(report, self.flags.json)
    }

    fn write_certificate(&self, bmc: &Bmc<AnyBackend>, outcome: &Outcome) -> Result<()> {
        const LOST: &str = "the proof stands, but its certificate is lost";
        let Some(output) = &self.certificate else { return Ok(()) };
        let coverage = Coverage::new(bmc.aig(), outcome);
        if coverage.is_empty() {
            output::note("nothing was proved, so no certificate was written");
            return Ok(());
        }
        let certificate = bmc.try_certificate().map_err(|error| match error {
            Error::Unfinished(Halt::Stopped) if self.watch.cancel.is_cancelled() => {
                anyhow!(self.watch.explain(StopReason::Cancelled))
            }
            Error::Unfinished(Halt::Stopped) => anyhow!(StopReason::Timeout),
            error => error.into(),
        });
        output.write_aig(&certificate.context(LOST)?.context(LOST)?).context(LOST)?;
        match (&self.certificate_model, coverage.obstacle(bmc.aig())) {
            (Some(output), _) => output.write_aig(&coverage.model(bmc.aig())?)?,
            (None, Some(obstacle)) => output::note(format!(
                "warning: no certificate that certifaiger accepts for this file was written: {obstacle}. This one is \
                 for `fraig-bmc verify`, and for certifaiger with the model that --certificate-model writes"
            )),
            (None, None) => {}
        }
        Ok(())
    }

    fn write_traces(&self, outcome: &Outcome, miter: Option<&Miter>, map: Option<&YosysMap>) -> Result<()> {
        let Some(first) = first_trace(outcome) else { return Ok(()) };
        let others = outcome.properties().iter().filter_map(|own| own.verdict().trace().or(own.fails_by()));
        let mut traces = [first].into_iter().chain(others.filter(|trace| trace.property() != first.property()));
        let witnesses = |out: &mut dyn Write| traces.try_for_each(|trace| evidence::write_witness(trace, &mut *out));
        let witness = self.witness.as_ref().map_or(Ok(()), |output| output.write(witnesses));
        let waveform = |out: &mut dyn Write| match (miter, map) {
            (Some(miter), _) => miter.write_vcd(first, out),
            (None, Some(map)) => first.write_vcd_with_map(out, map),
            (None, None) => first.write_vcd(out),
        };
        witness.and(self.vcd.as_ref().map_or(Ok(()), |output| output.write(waveform)))
    }
}

fn first_trace(outcome: &Outcome) -> Option<&Trace> {
    outcome.verdict().trace().or(outcome.fails_by())
}

/// Puts the file's name before an error that lacks it.
pub fn name_file(error: Error, file: &str) -> anyhow::Error {
    if error.to_string().starts_with(file) { error.into() } else { anyhow::Error::new(error).context(file.to_owned()) }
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
