//! Assertions, assumptions and covers.

use rustc_hash::FxHashMap;

use super::Problem;
use super::cell::Cell;
use super::registers::{Storage, Trigger};
use super::wiring::Wiring;
use crate::aig::Lit;

/// The attribute of a check without a label that names its instance, in a netlist that is already flat.
pub(in crate::formats) const INSTANCE: &str = "fraig_bmc_instance";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flavour {
    Assert,
    Assume,
    Cover,
}

pub(super) struct Check {
    pub flavour: Flavour,
    /// Its label, or else its place.
    pub name: String,
    pub location: Option<String>,
    pub trigger: Trigger,
    /// The assertion or the assumption is violated, or the cover is reached.
    pub fires: Lit,
    /// It is about step 0 alone.
    pub is_initial: bool,
}

pub(super) fn is_check(cell: &Cell<'_>) -> bool {
    matches!(cell.kind(), "$assert" | "$assume" | "$cover" | "$check" | "$live" | "$fair")
}

/// The clock and the data of the register that an older Yosys puts before a check in a clocked block.
#[derive(Clone, Copy)]
pub(super) struct Sampler {
    pub trigger: Trigger,
    pub data: Lit,
}

/// What checks need to know of the registers.
pub(super) struct Context<'a> {
    /// By the net that each drives.
    pub samplers: FxHashMap<u32, Sampler>,
    pub storage: &'a [Storage],
    pub is_first_step: Lit,
}

/// A check in a clocked block counts in the step whose values it samples, with any version of Yosys.
pub(super) fn translate(cell: &Cell<'_>, wiring: &mut Wiring<'_>, context: &Context<'_>) -> Result<Check, Problem> {
    let flavour = match cell.parameters().text("FLAVOR").unwrap_or(&cell.kind()[1..]) {
        "assert" => Flavour::Assert,
        "assume" => Flavour::Assume,
        "cover" => Flavour::Cover,
        _ => return Err(cell.unsupported("liveness is read only from AIGER")),
    };
    let bits = [cell.bit("EN", 0)?, cell.bit("A", 0)?];
    let (mut is_enabled, mut holds) = (wiring.read(bits[0], cell)?, wiring.read(bits[1], cell)?);
    let mut trigger = Trigger::EveryStep;
    if let [Some(enable), Some(condition)] = bits.map(|bit| context.samplers.get(&bit.net()?))
        && enable.trigger == condition.trigger
    {
        (trigger, is_enabled, holds) = (enable.trigger, enable.data, condition.data);
    } else if cell.parameters().is_set("TRG_ENABLE") {
        let mut edges = wiring.read_word(cell.port("TRG")?, cell)?;
        for (at, edge) in edges.iter_mut().enumerate() {
            *edge = *edge ^ (cell.parameters().bit("TRG_POLARITY", at) == Some(false));
        }
        if edges.len() > 1 && is_enabled == Lit::FALSE {
            return Err(cell.unsupported(
                "Yosys drops a check in the branch of an asynchronous reset; move it to a block of its own",
            ));
        }
        // Yosys takes the asynchronous resets out of the condition of a check in their block.
        let runs = if edges.is_empty() {
            context.is_first_step
        } else {
            trigger = Trigger::Rising(edges.remove(clock_among(&edges, cell, context)?));
            !wiring.aig.or_all(edges)
        };
        is_enabled = wiring.aig.and(is_enabled, runs);
    }
    let fires = wiring.aig.and(is_enabled, holds ^ (flavour != Flavour::Cover));

    let location = cell.location();
    let label = if cell.name.starts_with('$') { location.as_deref().unwrap_or(cell.name) } else { cell.name };
    let name = match cell.scope.strip_suffix('.').or(cell.json.attributes.text(INSTANCE)) {
        Some(instance) if cell.name.starts_with('$') => format!("{label} in {instance}"),
        _ => format!("{}{label}", cell.scope),
    };
    let is_initial = wiring.aig.conjuncts(&[fires]).contains(&context.is_first_step);
    Ok(Check { flavour, name, location, trigger, fires, is_initial })
}

/// Which of the edges of a block is its clock. The others are asynchronous resets.
fn clock_among(edges: &[Lit], cell: &Cell<'_>, context: &Context<'_>) -> Result<usize, Problem> {
    let those = |holds: &dyn Fn(Lit) -> bool| (0..edges.len()).filter(|&at| holds(edges[at])).collect::<Vec<_>>();
    let no_resets = || those(&|edge| edges.len() == 1 || context.storage.iter().all(|bit| bit.is_forced != edge));
    let clocks = || those(&|edge| context.storage.iter().any(|bit| bit.trigger == Trigger::Rising(edge)));
    let only = |places: Vec<usize>| (places.len() == 1).then(|| places[0]);
    only(no_resets())
        .or_else(|| only(clocks()))
        .ok_or_else(|| cell.unsupported("no register tells which of its edges is the clock"))
}
