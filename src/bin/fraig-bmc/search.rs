//! `fraig-bmc partret`, which can also search for the registers.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use fraig_bmc::miter::Miter;
use fraig_bmc::retention::{Retention, Search};
use fraig_bmc::{StopReason, Verdict};

use crate::answer;
use crate::ask::{self, Asked};
use crate::designs::Subject;
use crate::engine::Solvers;
use crate::output::Output;
use crate::questions::{PartialRetention, Question};
use crate::report::{self, Finding, Report, RetentionSet, Word};
use crate::run::Run;

/// Proving the final set alone can be far harder than the search was. It gets this many times as long.
const RECHECK_FACTOR: u32 = 3;
const RECHECK_LEAST: Duration = Duration::from_secs(10);

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Find a set of registers that need no retention, to which none can be added; with --lose, among those
    #[arg(long)]
    search: bool,
    /// Write the sets that the search finds as JSON
    #[arg(long, value_name = "FILE", requires = "search")]
    retained: Option<PathBuf>,
    /// Write the retained registers as UPF set_retention lines
    #[arg(long, value_name = "FILE", requires = "search")]
    upf: Option<PathBuf>,
    /// The power domain in those lines
    #[arg(long, value_name = "NAME", default_value = "PD", requires = "upf")]
    domain: String,
    #[command(flatten)]
    asked: Asked<PartialRetention>,
}

pub fn run(arguments: &'static Arguments) -> Result<u8> {
    if !arguments.search {
        return ask::run(&arguments.asked);
    }
    let Asked { question, flags } = &arguments.asked;
    ensure!(!flags.selects_properties(), "--search is about all outputs together; leave some out with --ignore");
    Run::begin(flags, &question.inputs(), ask::DEFAULTS)?.complete(|run| search(arguments, run))
}

fn search(arguments: &'static Arguments, run: &mut Run) -> Result<u8> {
    let Asked { question, flags } = &arguments.asked;
    let (json, upf) =
        (run.outputs.optional(arguments.retained.as_ref())?, run.outputs.optional(arguments.upf.as_ref())?);
    ensure!(!(flags.json && json.iter().chain(&upf).any(Output::is_stdout)), "--json needs standard output for itself");

    let designs = run.watch.attend(|stop| question.read(stop))?;
    run.admit(&designs)?;
    let search = run.watch.attend(move |_| {
        let ([design], standby, options) = (&designs, question.standby.as_deref(), question.design.terms.options());
        Ok(match &question.lose {
            Some(names) => Search::among(design, names, standby, &options)?,
            None => Search::new(design, standby, &options)?,
        })
    })?;
    let (watch, solvers) = (&run.watch, &run.solvers()?);
    let search = search
        .with_bound(flags.bound.unwrap_or(usize::MAX))
        .with_deadline(watch.deadline)
        .with_cancel_handle(watch.cancel.clone());
    answer::announce(search.report());
    let found = search.run(|aig| run.checker(aig, solvers))?;

    let (miter, set) = (search.miter(&found)?, describe(&found));
    // The search assumes what it has proved before, and a certificate must stand alone. So the set is checked again.
    let is_checked_in_full = run.wants_certificate() && found.is_maximal();
    let report = if is_checked_in_full { None } else { Some(report(&found, &miter, run, solvers)?) };
    let json = json.map_or(Ok(()), |output| {
        output.write(|out| serde_json::to_writer_pretty(&mut *out, &set).map_err(Into::into).and(writeln!(out)))
    });
    let upf = upf.map_or(Ok(()), |output| output.write(|out| found.write_upf(&arguments.domain, out)));
    let amend = |report: &mut Report| (report.file, report.retention) = (run.file(), Some(set));
    let code = match report {
        None => run.check(Subject::Posed(Box::new(miter)), None, solvers, amend),
        Some(mut report) => {
            answer::add(&mut report, &miter, None);
            run.check_expectations(&mut report, &miter, solvers)?;
            amend(&mut report);
            run.print(report)
        }
    };
    json.and(upf).and(code)
}

/// The verdict of the search. If that is a proof, it is certified as far as the limits allow.
fn report(found: &Retention, miter: &Miter, run: &Run, solvers: &Solvers) -> Result<Report> {
    let trivial = || Report { finding: Finding { verdict: Word::Proved, ..Finding::default() }, ..Report::default() };
    let mut report = found.outcome().map_or_else(trivial, |outcome| Report::new(miter.aig(), outcome, &run.watch));
    if !found.is_maximal() {
        let reason = report::reason_name(run.watch.reason().unwrap_or(StopReason::Timeout));
        report.finding = Finding { reason: Some(reason.to_owned()), ..Finding::default() };
    } else if report.finding.verdict == Word::Proved && run.flags.certification.is_wanted() {
        let bmc = run.flags.certification.apply(run.checker(miter.aig().clone(), solvers)?);
        let time = (run.start.elapsed() * RECHECK_FACTOR).max(RECHECK_LEAST);
        let outcome = bmc.with_any_counterexample(true).with_timeout(time).run(usize::MAX)?;
        let failure = outcome.verdict().trace().or(outcome.fails_by());
        ensure!(failure.is_none(), "internal error: the set that the search has proved fails when it is checked alone");
        if matches!(outcome.verdict(), Verdict::Proved) {
            report = Report::new(miter.aig(), &outcome, &run.watch);
        }
        report.explain_uncertified(run.watch.reason());
    }
    Ok(report)
}

fn describe(found: &Retention) -> RetentionSet {
    let bounded = found.outcome().filter(|outcome| !matches!(outcome.verdict(), Verdict::Proved));
    RetentionSet {
        lost: found.lost().to_vec(),
        lost_bits: found.lost_bits(),
        retained: found.retained().to_vec(),
        undecided: found.undecided().to_vec(),
        maximal: found.is_maximal(),
        shown: if bounded.is_some() { Word::Bounded } else { Word::Proved },
        frames: bounded.map(|outcome| outcome.frames()),
        checks: found.checks(),
    }
}
