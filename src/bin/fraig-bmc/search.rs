//! `fraig-bmc partret`, which can also search for the registers.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use fraig_bmc::retention::{Retention, Search};
use fraig_bmc::{StopReason, Verdict};

use crate::answer;
use crate::ask::{self, Asked};
use crate::designs::Subject;
use crate::output::Output;
use crate::questions::{PartialRetention, Question};
use crate::report::{self, Finding, Report, RetentionSet, Word};
use crate::run::Run;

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
    let json = json.map_or(Ok(()), |output| {
        output.write(|out| serde_json::to_writer_pretty(&mut *out, &set).map_err(Into::into).and(writeln!(out)))
    });
    let upf = upf.map_or(Ok(()), |output| output.write(|out| found.write_upf(&arguments.domain, out)));
    let file = run.file();
    // The search assumes what it has proved before, and a certificate must stand alone.
    let code = if run.wants_certificate() && found.is_maximal() {
        run.check(Subject::Posed(Box::new(miter)), None, solvers, |report| {
            (report.file, report.retention) = (file, Some(set))
        })
    } else {
        let trivial =
            || Report { finding: Finding { verdict: Word::Proved, ..Finding::default() }, ..Report::default() };
        let mut report = found.outcome().map_or_else(trivial, |outcome| Report::new(miter.aig(), outcome, watch));
        answer::add(&mut report, &miter, None);
        if !found.is_maximal() {
            let reason =
                if watch.cancel.is_cancelled() { watch.explain(StopReason::Cancelled) } else { StopReason::Timeout };
            report.finding = Finding { reason: Some(report::reason_name(reason).to_owned()), ..Finding::default() };
        }
        run.check_expectations(&mut report, &miter, solvers)?;
        run.print(Report { file, retention: Some(set), ..report })
    };
    json.and(upf).and(code)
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
