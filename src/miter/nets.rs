//! Lists of names among the nets of a netlist or a BTOR2 file, of which only some are signals of its circuit.

use std::collections::{HashMap, HashSet};

use wildmatch::WildMatch;

use super::index::{split_part, split_range};
use super::names::{Selection, is_glob, items, select_among};
use super::{Error, Warning};
use crate::aig::symbol::split_index;
use crate::aig::{Latch, Lit, Signal};
use crate::design::Design;

/// Selects inputs or latches, by the name of any net that they drive. A net that is named in full must be all theirs.
pub(super) fn select_sources(
    design: &Design,
    names: &str,
    wanted: &'static str,
    accepts: &dyn Fn(Signal) -> bool,
) -> Result<Selection, Error> {
    if design.nets().is_empty() {
        return select_among(design, names, wanted, accepts);
    }
    let inputs = design.aig().inputs().iter().enumerate().map(|(at, lit)| (lit.node(), Signal::Input(at)));
    let ports = inputs.filter(|&(_, input)| design.aig().name(input).is_some());
    let value = |at, latch: &Latch| design.register(at).map_or(latch.lit(), |register| register.value);
    let latches =
        design.aig().latches().iter().enumerate().map(|(at, latch)| (value(at, latch).node(), Signal::Latch(at)));
    let sources: HashMap<u32, Signal> = ports.chain(latches).filter(|&(_, signal)| accepts(signal)).collect();

    let (mut selection, mut skipped, mut behind_logic) = (Selection::default(), Vec::new(), Vec::new());
    for item in items(names) {
        let (mut found, mut others) = (Vec::new(), Vec::new());
        for (name, lit) in bits(design, item).into_iter().filter(|(_, lit)| !lit.is_const()) {
            match sources.get(&lit.node()) {
                // A glob does not take a register for the inverter behind it.
                Some(&signal) if !is_glob(item) || design.aig().inputs().contains(&lit) => found.push((signal, name)),
                Some(&signal) => skipped.push((signal, name)),
                None if is_glob(item) => behind_logic.push((name, lit)),
                None => others.push(name),
            }
        }
        if !found.is_empty() && !others.is_empty() {
            return Err(Error::PartialNet { name: item.to_owned(), wanted, others });
        }
        let is_whole = split_range(item).is_none_or(|(_, range)| range.count() == found.len());
        match select_among(design, item, wanted, accepts) {
            Ok(own) => {
                found.splice(..0, own.signals);
                selection.warnings.extend(own.warnings);
            }
            Err(error) if found.is_empty() || !is_whole => return Err(error),
            Err(_) => {}
        }
        for (signal, name) in found {
            selection.signals.entry(signal).or_insert(name);
        }
    }
    let mut names: Vec<String> = skipped
        .into_iter()
        .filter(|(signal, _)| !selection.signals.contains_key(signal))
        .map(|(_, name)| name)
        .collect();
    // In BTOR2, a register with a set and a reset, or a latch, is a nameless state with some logic before its name.
    if design.top().is_none() {
        let aig = design.aig();
        let is_hidden = |signal: &Signal| {
            accepts(*signal) && aig.name(*signal).is_none() && !selection.signals.contains_key(signal)
        };
        let shows_hidden = aig.fanout_cone(
            (0..aig.latches().len()).map(Signal::Latch).filter(is_hidden).filter_map(|latch| aig.lit(latch)),
        );
        names.extend(behind_logic.into_iter().filter(|(_, lit)| shows_hidden[lit.index()]).map(|(name, _)| name));
    }
    selection.warnings.extend((!names.is_empty()).then_some(Warning::SkippedNets { names }));
    Ok(selection)
}

/// Makes outputs of the inner nets that a list names. A glob that matches an output takes none, and warns of that.
pub(super) fn with_inner_outputs(design: &Design, names: &str) -> (Design, Option<Warning>) {
    let (aig, mut extended) = (design.aig(), design.clone());
    let mut outputs: HashSet<String> =
        (0..aig.outputs().len()).filter_map(|at| aig.name(Signal::Output(at))).map(str::to_owned).collect();
    let (ports, mut skipped) = (outputs.clone(), Vec::new());
    for item in items(names) {
        let (on_ports, inner): (Vec<_>, Vec<_>) =
            bits(design, item).into_iter().partition(|(name, _)| ports.contains(name));
        if is_glob(item) && !on_ports.is_empty() {
            skipped.extend(
                inner.into_iter().filter(|(_, lit)| item != "*" && !aig.outputs().contains(lit)).map(|(name, _)| name),
            );
            continue;
        }
        for (name, lit) in inner.into_iter().filter(|(name, _)| outputs.insert(name.clone())) {
            let output = extended.aig.add_output(lit);
            extended.aig.set_name(output, name);
        }
    }
    (extended, (!skipped.is_empty()).then_some(Warning::SkippedNets { names: skipped }))
}

/// The bits of nets that one item of a list names.
fn bits(design: &Design, item: &str) -> Vec<(String, Lit)> {
    let part = split_part(item);
    let (whole, part) = (WildMatch::new(item), part.map(|(bus, range)| (WildMatch::new(bus), range)));
    let is_named = |(name, _): &(String, Lit)| {
        let in_part =
            |bus, index| part.as_ref().is_some_and(|(glob, range)| range.contains(&index) && glob.matches(bus));
        let mut buses = std::iter::successors(split_index(name), |(bus, _)| split_index(bus));
        whole.matches(name) || buses.any(|(bus, index)| whole.matches(bus) || in_part(bus, index))
    };
    design.nets().iter().flat_map(|net| net.named_bits()).filter(is_named).collect()
}
