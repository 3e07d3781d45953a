//! Shards of the properties, and `fraig-bmc merge`, which joins their reports.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use fraig_bmc::Aig;
use fraig_bmc::aig::Property;

use crate::report::{Finding, Report, Shard, Word};
use crate::{output, summary};

const MAX_SHARDS: usize = 1_000_000;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// What `check --shard I/N --json` printed, one file per shard
    #[arg(required = true, value_name = "REPORT")]
    reports: Vec<PathBuf>,
    /// Print one JSON object, and nothing else
    #[arg(long)]
    json: bool,
}

pub fn share(text: &str) -> Result<(usize, usize), String> {
    let parsed = text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    let is_valid = |&(index, count): &(usize, usize)| (1..=count).contains(&index) && count <= MAX_SHARDS;
    parsed.filter(is_valid).ok_or_else(|| "expected I/N with I from 1 to N, such as 1/4".into())
}

/// The properties to check, unless they are the default ones, and how a shard's report names them.
pub fn select(
    aig: &Aig,
    listed: &[Property],
    share: Option<(usize, usize)>,
) -> Result<(Option<Vec<Property>>, Option<Shard>)> {
    let mut all = listed.to_vec();
    all.sort_unstable();
    all.dedup();
    let Some((index, count)) = share else { return Ok((Some(all).filter(|all| !all.is_empty()), None)) };
    // A shard that does not take a property would else not notice that it is missing.
    let known: HashSet<Property> = aig.properties().collect();
    if let Some(absent) = all.iter().find(|property| !known.contains(property)) {
        bail!("{}: there is no property {absent}", aig.source().unwrap_or_default());
    }
    if all.is_empty() {
        all.extend(aig.properties());
    }
    let mut bytes = Vec::new();
    aig.write_binary(&mut bytes)?;
    let properties = fingerprint(all.iter().flat_map(|property| property.to_string().into_bytes()));
    let shard = Shard { index, count, model: fingerprint(bytes), properties };
    Ok((Some(all.into_iter().skip(index - 1).step_by(count).collect()), Some(shard)))
}

/// FNV-1a, which is the same on every machine and in every release.
fn fingerprint(bytes: impl IntoIterator<Item = u8>) -> String {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    format!("{:016x}", bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, step))
}

pub fn run(arguments: &Arguments) -> Result<u8> {
    let mut reports = Vec::new();
    for path in &arguments.reports {
        // A job that died leaves an empty file, and its shard is then missing.
        match read(path) {
            Ok((shard, report)) => reports.push((path, shard, report)),
            Err(error) => output::note(format!("warning: skipping {}: {error:#}", path.display())),
        }
    }
    let (first_path, first, _) = reports.first().cloned().context("none of the files is the report of a shard")?;
    let mut by_index = BTreeMap::new();
    let mut strangers = Vec::new();
    for (path, shard, report) in reports {
        let name = format!("{} (shard {}/{})", path.display(), shard.index, shard.count);
        if shard.model != first.model {
            strangers.push(format!("{name} comes from another model than {}", first_path.display()));
        } else if (shard.count, &shard.properties) != (first.count, &first.properties) {
            strangers.push(format!("{name} divides the properties otherwise than {}", first_path.display()));
        } else if by_index.insert(shard.index, report).is_some() {
            strangers.push(format!("{name} is given twice"));
        }
    }
    if !strangers.is_empty() {
        bail!(strangers.join("\n"));
    }
    let missing = (1..=first.count).filter(|index| !by_index.contains_key(index)).collect();
    let joined = join(by_index.into_values(), missing);
    for warning in joined.question.get("warnings").into_iter().flatten() {
        output::note(format!("warning: {}", summary::printable(warning)));
    }
    summary::print(&joined, arguments.json)
}

fn read(path: &Path) -> Result<(Shard, Report)> {
    let text = std::fs::read_to_string(path)?;
    let report: Report = serde_json::from_str(text.trim_start_matches('\u{feff}'))?;
    let is_stopped = report.shard.is_none() && report.finding.reason.is_some() && report.engines.is_empty();
    ensure!(!is_stopped, "its run was stopped before the check began");
    let shard = report.shard.clone().filter(|_| report.properties.is_some()).context("it was not made with --shard")?;
    ensure!((1..=shard.count).contains(&shard.index) && shard.count <= MAX_SHARDS, "its shard number is out of range");
    Ok((shard, report))
}

fn join(reports: impl Iterator<Item = Report>, missing_shards: Vec<usize>) -> Report {
    let (mut joined, mut all) = (Report::default(), Vec::new());
    for report in reports {
        joined.merged.trivial = joined.merged.trivial.saturating_add(report.merged.trivial);
        joined.merged.structural = joined.merged.structural.saturating_add(report.merged.structural);
        joined.merged.functional = joined.merged.functional.saturating_add(report.merged.functional);
        joined.seconds += report.seconds;
        joined.vacuous_from = joined.vacuous_from.or(report.vacuous_from);
        joined.feasible_frames = joined.feasible_frames.max(report.feasible_frames);
        joined.always_feasible = joined.always_feasible.max(report.always_feasible);
        for (name, count) in report.counts {
            let total = joined.counts.entry(name).or_default();
            *total = total.saturating_add(count);
        }
        report.times.into_iter().for_each(|(name, time)| *joined.times.entry(name).or_default() += time);
        report.engines.into_iter().for_each(|(name, spent)| joined.engines.entry(name).or_default().add(spent));
        all.extend(report.properties.into_iter().flatten());
        joined.file = report.file;
        joined.origin = report.origin;
        joined.question.extend(report.question);
        joined.trivial |= report.trivial;
        // One shard names all that it leaves out, whichever other shard takes them.
        joined.unchecked = joined.unchecked.or(report.unchecked);
    }
    all.sort_by_key(|own| own.property.as_ref().and_then(|name| name.parse::<Property>().ok()));
    let checked: HashSet<&String> = all.iter().filter_map(|own| own.property.as_ref()).collect();
    joined.unchecked.iter_mut().for_each(|unchecked| unchecked.retain(|property| !checked.contains(property)));
    let absent = (!missing_shards.is_empty()).then(|| Finding { reason: Some("shards".into()), ..Finding::default() });
    let findings = || absent.iter().chain(&all);
    let weakest =
        findings().min_by_key(|own| (own.verdict, own.depth.unwrap_or(own.frames))).cloned().unwrap_or_default();
    let unproved = findings().filter(|own| own.verdict != Word::Proved).map(|own| own.frames).min();
    let failing = all.iter().filter(|own| own.fails_by.is_some()).min_by_key(|own| own.fails_by);
    let Finding { property, name, fails_by, .. } = failing.cloned().unwrap_or_default();
    let finding = match weakest.depth {
        Some(depth) => Finding {
            shortest: Some(unproved == Some(depth)),
            fails_by: fails_by.filter(|&step| step < depth),
            ..weakest
        },
        None => Finding { property, name, fails_by, ..weakest },
    };
    let certified = finding.verdict == Word::Proved && !all.is_empty() && all.iter().all(|own| own.certified);
    let uncertified_reason =
        all.iter().find_map(|own| own.uncertified_reason.clone()).filter(|_| finding.verdict == Word::Proved);
    let finding =
        Finding { frames: unproved.unwrap_or(finding.frames), certified, uncertified_reason, witness: None, ..finding };
    Report { finding, properties: Some(all), missing_shards, ..joined }
}
