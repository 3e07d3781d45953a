//! What the stand-ins share: reading the model, running the engines and printing a witness.

use std::sync::Arc;

use anyhow::{Result, bail};
use fraig_bmc::aig::Property;
use fraig_bmc::formats::ReadOptions;
use fraig_bmc::sat::DefaultBackend;
use fraig_bmc::trace::Trace;
use fraig_bmc::{Aig, Bmc, Outcome, Verdict};

use crate::certification::Certification;
use crate::report::Report;
use crate::watch::Watch;
use crate::{evidence, output, summary};

/// From standard input without a path, or with `-`.
pub fn read(model: Option<&str>, watch: &Watch) -> Result<Aig> {
    let model = model.filter(|&model| model != "-").map(str::to_owned);
    watch.attend(|_| {
        Ok(match model {
            Some(model) => ReadOptions::new().read_path(model)?,
            None => ReadOptions::new().with_source("standard input").read(std::io::stdin().lock())?,
        })
    })
}

pub struct Checker {
    aig: Arc<Aig>,
    watch: Watch,
    /// What the lines of a summary begin with, if one is wanted.
    log: Option<&'static str>,
}

impl Checker {
    pub fn new(aig: Aig, watch: Watch, log: Option<&'static str>) -> Checker {
        Checker { aig: Arc::new(aig), watch, log }
    }

    /// A proof of all properties, or any counterexample.
    pub fn prove(&self, certification: Certification) -> Result<Option<Trace>> {
        let bmc = self.bmc(self.aig.properties()).with_any_counterexample(true).with_jobs(0);
        first_failure(&self.run(certification.apply(bmc), usize::MAX, certification.is_wanted())?)
    }

    /// A shortest counterexample within the bound. `cleared` is told each step before it.
    pub fn falsify(&self, bound: usize, cleared: Option<fn(usize) -> String>) -> Result<Option<Trace>> {
        // A proof would end the run before the progress lines that callers count on.
        let mut bmc = self.bmc(self.aig.properties()).with_induction(false);
        if let Some(line) = cleared {
            let cancel = self.watch.cancel.clone();
            bmc = bmc.with_observer(move |progress| {
                output::print(line(progress.frames - 1)).unwrap_or_else(|_| cancel.cancel())
            });
        }
        first_failure(&self.run(bmc, bound, false)?)
    }

    /// Hands `found` a shortest counterexample for each property other than `first`, the shallowest first.
    pub fn falsify_others(&self, first: Property, bound: usize, found: impl Fn(&Trace) -> Result<()>) -> Result<()> {
        let others = self.aig.properties_besides(&[first]);
        if others.is_empty() {
            return Ok(());
        }
        let outcome = self.run(self.bmc(others).with_each_property(true).with_induction(false), bound, false)?;
        let verdicts = || outcome.properties().iter().map(|own| own.verdict());
        let mut traces: Vec<&Trace> = verdicts().filter_map(Verdict::trace).collect();
        traces.sort_by_key(|trace| trace.depth());
        traces.into_iter().try_for_each(found)?;
        if verdicts().any(|verdict| matches!(verdict, Verdict::Unknown(_))) {
            bail!("stopped with no verdict for some properties");
        }
        Ok(())
    }

    fn bmc(&self, properties: impl IntoIterator<Item = Property>) -> Bmc<DefaultBackend> {
        self.watch.limit(Bmc::new(Arc::clone(&self.aig)).with_properties(properties))
    }

    fn run(&self, mut bmc: Bmc<DefaultBackend>, bound: usize, certifies: bool) -> Result<Outcome> {
        let outcome = bmc.run(bound)?;
        // SymbiYosys reads both streams, and takes a line that starts with `u` or a digit for its own.
        if let Some(prefix) = self.log {
            let mut report = Report::new(&self.aig, &outcome, &self.watch);
            if certifies {
                report.explain_uncertified(self.watch.reason());
            }
            for line in summary::text(&report).lines() {
                output::note(format!("[{prefix}] {line}"));
            }
        }
        // Freeing a large solver takes long, which pays only if another run may follow.
        if outcome.verdict().trace().is_none() {
            std::mem::forget(bmc);
        }
        Ok(outcome)
    }
}

fn first_failure(outcome: &Outcome) -> Result<Option<Trace>> {
    match outcome.verdict() {
        Verdict::Unknown(_) => bail!("stopped after {} steps, with no verdict", outcome.frames()),
        verdict => Ok(verdict.trace().cloned()),
    }
}

pub fn print_witness(trace: &Trace) -> Result<()> {
    let mut text = Vec::new();
    evidence::write_witness(trace, &mut text)?;
    // SymbiYosys drops empty lines, so a circuit without latches needs some initial state.
    if trace.aig().latches().is_empty() && !trace.aig().is_from_btor2() {
        text.insert(format!("1\n{}\n", trace.property()).len(), b'0');
    }
    output::print(text)
}
