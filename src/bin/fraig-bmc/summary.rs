//! A report in plain words, or as JSON.

use anyhow::Result;

use crate::report::{Finding, Report, RetentionSet, Word};
use crate::{output, unchecked};

const TRIVIAL: &str = "warning: every property is the constant 0, so the file may have no real one: Yosys writes such \
    a stand-in for a design without assertions, and beside a bad state the outputs are no properties";

/// Prints the report, and returns its exit code.
pub fn print(report: &Report, json: bool) -> Result<u8> {
    if json {
        warnings(report).into_iter().for_each(output::note);
    }
    output::print(if json { serde_json::to_string(report)? } else { text(report) } + "\n")?;
    Ok(report.finding.verdict.exit_code())
}

pub fn text(report: &Report) -> String {
    let each = report.properties.iter().flatten();
    let mut lines: Vec<_> = each.map(|own| format!("{}: {}", label(own), sentence(own, "it"))).collect();
    match &report.retention {
        Some(set) if !set.maximal => lines
            .push(format!("unknown: {}, so this is the best set so far", in_words(report.finding.reason.as_deref()))),
        _ => lines.push(sentence(&report.finding, &label(&report.finding))),
    }
    lines.extend(report.explanation.iter().flat_map(|explanation| explanation.text.lines()).map(printable));
    lines.extend(report.retention.iter().flat_map(retention));
    lines.extend(dead_end_search(report));
    lines.extend(warnings(report));
    lines.extend(report.origin.lines().iter().map(|line| printable(line)));
    let count = |name: &str| report.counts.get(name).copied().unwrap_or(0);
    lines.push(format!(
        "{:.2} s, {} nodes, {} SAT calls; merges: {} trivial, {} structural, {} functional",
        report.seconds,
        count("nodes"),
        count("sat_calls"),
        report.merged.trivial,
        report.merged.structural,
        report.merged.functional
    ));
    lines.extend(engines(report));
    lines.join("\n")
}

/// Which engine gave the verdict, and the time of each.
fn engines(report: &Report) -> Option<String> {
    let spent = report.engines.iter().map(|(name, spent)| format!("{} {:.2} s", printable(name), spent.seconds));
    let spent = spent.collect::<Vec<_>>().join(", ");
    let author = report.finding.engine.as_deref().map(|name| format!("; verdict by {}", printable(name)));
    (!spent.is_empty()).then(|| format!("engines: {spent}{}", author.unwrap_or_default()))
}

/// A name from a file, made safe for a terminal.
pub fn printable(name: &str) -> String {
    name.replace(char::is_control, "?")
}

fn label(finding: &Finding) -> String {
    let name = finding.name.as_deref().map(|name| match &finding.location {
        Some(location) if !name.starts_with(location) => printable(&format!(" ({name}, {location})")),
        _ => printable(&format!(" ({name})")),
    });
    finding.property.clone().unwrap_or_default() + &name.unwrap_or_default()
}

fn sentence(finding: &Finding, subject: &str) -> String {
    let cleared = match finding.frames {
        0 => "no step was cleared".to_owned(),
        frames => format!("no violation in steps 0 to {}", frames - 1),
    };
    let reason = in_words(finding.reason.as_deref());
    let later = finding.fails_by.map(|step| format!(", but {subject} fails at step {step}")).unwrap_or_default();
    let depth = finding.depth.unwrap_or_default();
    match finding.verdict {
        Word::Unsafe if finding.shortest == Some(false) => {
            format!("unsafe: {subject} fails at step {depth}, and perhaps sooner; {cleared}")
        }
        Word::Unsafe => format!("unsafe: {subject} fails at step {depth}"),
        Word::Unknown => format!("unknown: {reason}; {cleared}{later}"),
        Word::Bounded => format!("bounded: {cleared}{later}"),
        Word::Proved if finding.certified => "proved: no violation at any depth, by a checked certificate".to_owned(),
        Word::Proved => match finding.uncertified_reason.as_deref() {
            Some(why) => format!("proved: no violation at any depth, but not certified: {}", in_words(Some(why))),
            None => "proved: no violation at any depth".to_owned(),
        },
    }
}

fn in_words(reason: Option<&str>) -> &'static str {
    match reason {
        Some("timeout") => "the time ran out",
        Some("interrupted") => "the run was interrupted",
        Some("memory") => "the memory limit was reached",
        Some("nodes") => "the node indices ran out",
        Some("undefined") => {
            "the designs differ unless a branch on x in the golden one takes another arm than was guessed"
        }
        Some("shards") => "shards are missing",
        Some("effort") => "the check of the certificate proved too costly, and --certify lets it go on",
        _ => "the solver gave up",
    }
}

fn retention(set: &RetentionSet) -> Vec<String> {
    let list = |names: &[String]| if names.is_empty() { "none".to_owned() } else { printable(&names.join(", ")) };
    let shown = set.frames.map_or_else(|| "proved".to_owned(), |frames| format!("checked for {frames} steps"));
    let total = set.lost.len() + set.retained.len();
    vec![
        format!(
            "need no retention, {shown} ({} of {total} registers, {} bits): {}",
            set.lost.len(),
            set.lost_bits,
            list(&set.lost)
        ),
        format!("retain: {}", list(&set.retained)),
        if set.maximal {
            "no other candidate can be added".to_owned()
        } else {
            format!("of those, not settled: {}", list(&set.undecided))
        },
    ]
}

/// A proof under constraints says nothing beyond a dead end, so it matters how far one was sought in vain.
fn dead_end_search(report: &Report) -> Option<String> {
    let has_proof = report.properties.iter().flatten().chain([&report.finding]).any(|own| own.verdict == Word::Proved);
    let is_open = report.always_feasible == Some(false) && report.vacuous_from.is_none();
    (has_proof && is_open).then(|| match report.feasible_frames {
        0 => "the search for a dead end of the constraints did not get past step 0".to_owned(),
        frames => {
            format!("the constraints have no dead end in steps 0 to {}; a later one is not ruled out", frames - 1)
        }
    })
}

fn warnings(report: &Report) -> Vec<String> {
    let has_passed = matches!(report.finding.verdict, Word::Bounded | Word::Proved);
    let constraints = match report.vacuous_from {
        Some(step) => Some(format!(
            "warning: the constraints cannot be met from step {step} on, so everything passes vacuously from there"
        )),
        None if has_passed && report.feasible_frames < report.finding.frames => Some(format!(
            "warning: the constraints are known to be satisfiable only for the first {} steps",
            report.feasible_frames
        )),
        None => None,
    };
    let missing = report.missing_shards.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
    let missing = (!missing.is_empty()).then(|| format!("warning: missing shards: {missing}"));
    let unchecked = report.unchecked.as_deref().and_then(unchecked::sentence);
    let trivial = report.trivial.then(|| TRIVIAL.to_owned());
    let unmet = report.warnings.iter().map(|warning| format!("warning: {}", printable(warning)));
    [unchecked, trivial, constraints, missing].into_iter().flatten().chain(unmet).collect()
}
