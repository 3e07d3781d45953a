//! The result of a check, as its JSON has it.

use std::collections::BTreeMap;
use std::fmt;

use fraig_bmc::aig::{Lit, Property};
use fraig_bmc::trace::Trace;
use fraig_bmc::{Aig, Effort, Outcome, PropertyOutcome, Stats, StopReason, Verdict};
use serde::{Deserialize, Serialize};

use crate::evidence;
use crate::origin::Origin;
use crate::watch::Watch;

/// The exit code of an error.
pub const FAILURE: u8 = 2;

/// A verdict. They are listed from the weakest up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Word {
    Unsafe,
    #[default]
    Unknown,
    Bounded,
    Proved,
}

impl Word {
    pub fn exit_code(self) -> u8 {
        match self {
            Word::Bounded | Word::Proved => 0,
            Word::Unsafe => 10,
            Word::Unknown => 30,
        }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The result for one property, or for all together.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Finding {
    pub verdict: Word,
    pub frames: usize,
    /// Whether it is a proof whose certificate was checked.
    #[serde(default)]
    pub certified: bool,
    /// For a proof whose check was cut short: the limit that did so, or `effort` for the budget of the check.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uncertified_reason: Option<String>,
    /// The engine that gave the verdict.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub engine: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depth: Option<usize>,
    /// Whether no counterexample is shorter than `depth`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shortest: Option<bool>,
    /// A step at which it fails, while a shorter counterexample is not ruled out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fails_by: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub property: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The file and line of the assertion.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The witness, in the entries of `properties`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<String>,
}

impl Finding {
    /// The finding of one property, or without `own` that of all.
    fn new(aig: &Aig, outcome: &Outcome, own: Option<&PropertyOutcome>, watch: &Watch) -> Finding {
        let (verdict, frames) = own.map_or((outcome.verdict(), outcome.frames()), |own| (own.verdict(), own.frames()));
        let (word, reason) = match verdict {
            Verdict::Unsafe(_) => (Word::Unsafe, None),
            Verdict::Bounded => (Word::Bounded, None),
            Verdict::Proved => (Word::Proved, None),
            Verdict::Unknown(reason) => (Word::Unknown, Some(reason_name(watch.explain(*reason)).to_owned())),
        };
        let fails_by = own.map_or(outcome.fails_by(), PropertyOutcome::fails_by);
        let property = own.map(PropertyOutcome::property).or(verdict.trace().or(fails_by).map(Trace::property));
        Finding {
            verdict: word,
            frames,
            certified: word == Word::Proved && own.map_or(outcome.is_certified(), PropertyOutcome::is_certified),
            uncertified_reason: None,
            engine: own.map_or(outcome.engine(), PropertyOutcome::engine).map(|engine| engine.to_string()),
            depth: verdict.trace().map(Trace::depth),
            shortest: verdict.trace().map(|_| own.map_or(outcome.is_shortest(), PropertyOutcome::is_shortest)),
            fails_by: fails_by.map(Trace::depth),
            property: property.map(|property| property.to_string()),
            name: property.and_then(|property| aig.name(property)).map(str::to_owned),
            location: None,
            reason,
            witness: None,
        }
    }
}

pub fn reason_name(reason: StopReason) -> &'static str {
    match reason {
        StopReason::Timeout => "timeout",
        StopReason::Cancelled => "interrupted",
        StopReason::Memory => "memory",
        StopReason::Nodes => "nodes",
        _ => "solver",
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Merged {
    pub trivial: u64,
    pub structural: u64,
    pub functional: u64,
}

/// What one engine spent.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Spent {
    pub seconds: f64,
    pub work: u64,
    pub sat_calls: u64,
    pub memory: u64,
}

impl Spent {
    fn new(effort: &Effort) -> Spent {
        let &Effort { time, work, sat_calls, memory, .. } = effort;
        Spent { seconds: time.as_secs_f64(), work, sat_calls, memory: memory as u64 }
    }

    pub fn add(&mut self, other: Spent) {
        self.seconds += other.seconds;
        self.work = self.work.saturating_add(other.work);
        self.sat_calls = self.sat_calls.saturating_add(other.sat_calls);
        self.memory = self.memory.saturating_add(other.memory);
    }
}

/// Which share of which properties of which model a report covers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
    pub model: String,
    pub properties: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    #[serde(flatten)]
    pub finding: Finding,
    pub merged: Merged,
    pub seconds: f64,
    pub file: String,
    #[serde(flatten)]
    pub origin: Origin,
    /// The properties of the file that were left out. Only the reports of version 0.1.0 do not say.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unchecked: Option<Vec<String>>,
    /// Whether every property of the file is a nameless constant 0.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub trivial: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vacuous_from: Option<usize>,
    pub feasible_frames: usize,
    /// Whether the constraints are known to have no dead end at any depth.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub always_feasible: Option<bool>,
    #[serde(default)]
    pub counts: BTreeMap<String, u64>,
    #[serde(default)]
    pub times: BTreeMap<String, f64>,
    #[serde(default)]
    pub engines: BTreeMap<String, Spent>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub properties: Option<Vec<Finding>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missing_shards: Vec<usize>,
    /// The names that have each role in a miter, and its warnings.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub question: BTreeMap<String, Vec<String>>,
    /// Why a pass may say less than it seems to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Explanation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub retention: Option<RetentionSet>,
}

/// Why a miter fails.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Explanation {
    pub text: String,
    pub outputs: Vec<Difference>,
    pub registers: Vec<Registers>,
    pub from_start_values: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Difference {
    pub name: String,
    pub values: [String; 2],
}

/// Registers that differ from a step on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Registers {
    pub step: usize,
    pub names: Vec<String>,
}

/// What `partret --search` has found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RetentionSet {
    pub lost: Vec<String>,
    pub lost_bits: usize,
    pub retained: Vec<String>,
    /// The retained registers that might yet be lost.
    pub undecided: Vec<String>,
    pub maximal: bool,
    /// The verdict on losing `lost`.
    pub shown: Word,
    /// The steps that it has passed, if that is `bounded`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frames: Option<usize>,
    pub checks: usize,
}

impl Report {
    /// That of a run which ended before its engines had started.
    pub fn stopped(reason: StopReason) -> Report {
        Report {
            finding: Finding { reason: Some(reason_name(reason).to_owned()), ..Finding::default() },
            unchecked: Some(Vec::new()),
            counts: counts(&Stats::default()),
            times: times(&Stats::default()),
            ..Report::default()
        }
    }

    pub fn new(aig: &Aig, outcome: &Outcome, watch: &Watch) -> Report {
        let each = outcome.properties().iter().map(|own| Finding::new(aig, outcome, Some(own), watch));
        let stats = outcome.stats();
        let merged = stats.merged;
        Report {
            finding: Finding::new(aig, outcome, None, watch),
            merged: Merged { trivial: merged.trivial, structural: merged.structural, functional: merged.functional },
            seconds: stats.time.total.as_secs_f64(),
            file: aig.source().unwrap_or_default().to_owned(),
            unchecked: Some(outcome.unchecked().iter().map(Property::to_string).collect()),
            trivial: has_only_stand_ins(aig),
            vacuous_from: outcome.vacuous_from(),
            feasible_frames: outcome.feasible_frames(),
            always_feasible: Some(outcome.is_always_feasible()),
            counts: counts(stats),
            times: times(stats),
            engines: outcome.efforts().iter().map(|effort| (effort.engine.to_string(), Spent::new(effort))).collect(),
            properties: Some(each.collect::<Vec<_>>()).filter(|all| !all.is_empty()),
            ..Report::default()
        }
    }

    /// Gives each failing property its witness, which only the JSON shows. Each is as long as the circuit is wide.
    pub fn add_witnesses(&mut self, outcome: &Outcome) {
        for (finding, own) in self.properties.iter_mut().flatten().zip(outcome.properties()) {
            finding.witness = own.verdict().trace().or(own.fails_by()).and_then(|trace| {
                let mut text = Vec::new();
                evidence::write_witness(trace, &mut text).ok().and_then(|()| String::from_utf8(text).ok())
            });
        }
    }

    /// Says of each proof that should have been checked, and was not, why. `limit` is the one that the run has met.
    pub fn explain_uncertified(&mut self, limit: Option<StopReason>) {
        for finding in self.properties.iter_mut().flatten().chain([&mut self.finding]) {
            if finding.verdict == Word::Proved && !finding.certified {
                finding.uncertified_reason = Some(limit.map_or("effort", reason_name).to_owned());
            }
        }
    }
}

fn has_only_stand_ins(aig: &Aig) -> bool {
    let is_stand_in = |(at, &bad): (usize, &Lit)| bad == Lit::FALSE && aig.name(Property::Bad(at)).is_none();
    aig.justice().is_empty() && aig.safety().iter().enumerate().all(is_stand_in)
}

fn times(stats: &Stats) -> BTreeMap<String, f64> {
    let time = stats.time;
    let times = [
        ("unroll", time.unroll),
        ("sweep", time.sweep),
        ("property", time.property),
        ("abstraction", time.abstraction),
        ("induction", time.induction),
        ("ic3", time.ic3),
        ("simulation", time.simulation),
        ("constraints", time.constraints),
        ("certify", time.certify),
        ("sat", time.sat),
    ];
    times.into_iter().map(|(name, time)| (name.to_owned(), time.as_secs_f64())).collect()
}

fn counts(stats: &Stats) -> BTreeMap<String, u64> {
    let sweep = stats.sweep;
    let counts = [
        ("sat_calls", stats.sat_calls),
        ("nodes", stats.nodes as u64),
        ("variables", stats.variables as u64),
        ("memory", stats.memory as u64),
        ("repeated", sweep.repeated),
        ("by_table", sweep.by_table),
        ("by_search", sweep.by_search),
        ("by_window", sweep.by_window),
        ("by_premises", sweep.by_premises),
        ("by_cone", sweep.by_cone),
        ("rechecked", sweep.rechecked),
        ("audited", sweep.audited),
        ("refuted", sweep.refuted),
        ("undecided", sweep.undecided),
        ("patterns_filtered", sweep.patterns_filtered),
        ("patterns_sampled", sweep.patterns_sampled),
        ("frames_skipped", sweep.frames_skipped),
        ("frames_by_window", stats.frames_by_window),
        ("frames_unswept", stats.frames_unswept),
        ("frames_abstracted", stats.abstraction.frames),
        ("latches_paired", stats.abstraction.paired as u64),
        ("abstract_nodes", stats.abstraction.nodes as u64),
        ("refinements", stats.abstraction.refinements),
        ("resweeps", stats.resweeps),
        ("invariants", stats.invariants as u64),
        ("ic3_queries", stats.ic3_queries),
        ("induction_depth", stats.induction_depth.unwrap_or(0) as u64),
    ];
    counts.into_iter().map(|(name, count)| (name.to_owned(), count)).collect()
}
