//! The evidence that release 0.2.0 wrote for Verilog.
//!
//! It numbers the inputs and latches as that release's reader did, so it is checked on that reader's model. That reader
//! misread some designs, and its evidence then proves something about another circuit. So the claim must also hold for
//! the design as it is read today, which the engines find out afresh.

use std::collections::HashMap;

use anyhow::Result;
use fraig_bmc::aig::Property;
use fraig_bmc::sat::AnyBackend;
use fraig_bmc::{Aig, Bmc, Verdict};

use super::judgement::{Claim, Judgement};
use crate::unchecked;
use crate::watch::Watch;

const MISREAD: &str = "this holds only for the design as release 0.2.0 misread it";

/// `claim` has been shown for `old`, and `text` says so.
pub fn confirm(claim: &Claim, text: &str, [old, model]: [&Aig; 2], solver: &str, watch: &Watch) -> Result<Judgement> {
    let successors = successors(old, model);
    let run = |properties: &[Property], bound: usize| -> Result<_> {
        let known: Option<Vec<Property>> = properties.iter().map(|own| successors.get(own).copied()).collect();
        let properties = known.unwrap_or_else(|| model.properties().collect());
        let bmc = Bmc::with_solver(model.clone(), solver.parse::<AnyBackend>()?).with_properties(properties);
        Ok(watch.limit(bmc).with_any_counterexample(true).with_certify_if_possible(true).run(bound)?)
    };
    let undecided =
        || Judgement::Undecided("this is evidence of release 0.2.0, and its claim was not confirmed".into());
    let mut lines = vec![text.to_owned()];
    match claim {
        Claim::Hold(properties) => {
            let outcome = run(properties, usize::MAX)?;
            match outcome.verdict() {
                Verdict::Proved => {}
                Verdict::Unsafe(trace) => {
                    let failure = format!("{} fails at step {}", trace.property(), trace.depth());
                    return Ok(Judgement::Invalid(format!("{MISREAD}: {failure}")));
                }
                _ => return Ok(undecided()),
            }
            let new: Vec<Property> = model.properties_besides(&successors.values().copied().collect::<Vec<_>>());
            let new = unchecked::sentence(&new).filter(|_| !outcome.unchecked().is_empty());
            lines.extend(new.map(|sentence| format!("{sentence}, which release 0.2.0 did not read")));
        }
        Claim::Fail(failures) => {
            for &(property, depth) in failures {
                let outcome = run(&[property], depth)?;
                match outcome.verdict() {
                    Verdict::Unsafe(_) => {}
                    Verdict::Unknown(_) => return Ok(undecided()),
                    _ => return Ok(Judgement::Invalid(format!("{MISREAD}: {property} holds up to step {depth}"))),
                }
            }
        }
    }
    Ok(Judgement::Valid(claim.clone(), lines.join("\n")))
}

/// The property of today's model for each old one: by name, and else by position if none was added.
fn successors(old: &Aig, model: &Aig) -> HashMap<Property, Property> {
    let mut namesakes: HashMap<Option<&str>, Vec<Property>> = HashMap::new();
    let properties: Vec<Property> = model.properties().collect();
    for &property in properties.iter().rev() {
        namesakes.entry(model.name(property)).or_default().push(property);
    }
    let by_name = |property| Some((property, namesakes.get_mut(&old.name(property))?.pop()?));
    let pairs: HashMap<Property, Property> = old.properties().filter_map(by_name).collect();
    if pairs.len() < properties.len() && old.properties().count() == properties.len() {
        return old.properties().zip(properties).collect();
    }
    pairs
}
