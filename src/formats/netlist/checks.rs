//! Assertions, assumptions and covers.

use rustc_hash::FxHashMap;

use super::Problem;
use super::cell::Cell;
use super::registers::Trigger;
use super::wiring::Wiring;
use crate::aig::Lit;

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

/// A check in a clocked block counts in the step whose values it samples, with any version of Yosys.
pub(super) fn translate(
    cell: &Cell<'_>,
    wiring: &mut Wiring<'_>,
    samplers: &FxHashMap<u32, Sampler>,
    is_first_step: Lit,
) -> Result<Check, Problem> {
    let flavour = match cell.parameters().text("FLAVOR").unwrap_or(&cell.kind()[1..]) {
        "assert" => Flavour::Assert,
        "assume" => Flavour::Assume,
        "cover" => Flavour::Cover,
        _ => return Err(cell.unsupported("liveness is read only from AIGER")),
    };
    let bits = [cell.bit("EN", 0)?, cell.bit("A", 0)?];
    let (mut is_enabled, mut holds) = (wiring.read(bits[0], cell)?, wiring.read(bits[1], cell)?);
    let mut trigger = Trigger::EveryStep;
    if let [Some(enable), Some(condition)] = bits.map(|bit| samplers.get(&bit.net()?))
        && enable.trigger == condition.trigger
    {
        (trigger, is_enabled, holds) = (enable.trigger, enable.data, condition.data);
    } else if cell.parameters().is_set("TRG_ENABLE") {
        match *cell.port("TRG")? {
            [] => is_enabled = wiring.aig.and(is_enabled, is_first_step),
            [clock] => trigger = Trigger::Rising(wiring.read(clock, cell)? ^ !cell.parameters().is_set("TRG_POLARITY")),
            // A block with an asynchronous reset runs in every step.
            _ => {}
        }
    }
    let fires = wiring.aig.and(is_enabled, holds ^ (flavour != Flavour::Cover));

    let location = cell.location();
    let label = if cell.name.starts_with('$') { location.as_deref().unwrap_or(cell.name) } else { cell.name };
    let name = match cell.scope.strip_suffix('.') {
        Some(instance) if cell.name.starts_with('$') => format!("{label} in {instance}"),
        _ => format!("{}{label}", cell.scope),
    };
    Ok(Check { flavour, name, location, trigger, fires })
}
