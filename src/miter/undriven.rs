//! Nets without a driver, as a typo, a stub module or a forgotten port leaves them.
//!
//! The designer has not left such a net open, so it excuses nothing: it is an input with any value in every step. What
//! remains to decide is whether two copies get the same value. Two designs do where their nets have the same name, so
//! that a design equals itself. Two copies of one design do only while they cannot differ, since the missing driver
//! might read a secret or a lost register.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::builder::{Builder, Loss};
use super::listing::ranges;
use super::pair::Pair;
use super::side::Side;
use crate::aig::symbol::bus_and_index;
use crate::aig::{Lit, Reset};
use crate::design::Design;

/// For equivalence.
pub(super) fn share_by_name<'a>(builder: &mut Builder, left: &mut Side<'a>, right: &mut Side<'a>) {
    let partners: HashMap<String, Lit> = names(right.source).into_iter().collect();
    // A wire that only repeats an undriven net in both designs says nothing of the two nets behind it.
    let origins = [left.source, right.source].into_iter().flat_map(Design::undriven);
    let lacking: HashSet<&str> = origins.filter_map(|(_, origin)| origin.name.as_deref()).collect();
    for (name, input) in names(left.source).into_iter().filter(|(name, _)| lacking.contains(name.as_str())) {
        if let Some(&partner) = partners.get(&name) {
            let pair = Pair { right: right.input(partner), ..Pair::twins(left.input(input)) };
            builder.share(left, right, pair);
        }
    }
    for side in [left, right] {
        for (input, title) in titles(side.source) {
            let signal = side.input(input);
            if !side.sources.contains_key(&signal) {
                builder.separate(side, signal);
            }
            builder.undriven.push((format!("{}.{title}", side.scope), side.sources[&signal]));
        }
    }
}

/// For information flow, on each copy.
pub(super) fn separate(builder: &mut Builder, side: &mut Side<'_>) {
    for (input, title) in titles(side.source) {
        let signal = side.input(input);
        builder.separate(side, signal);
        builder.undriven.push((title, side.sources[&signal]));
    }
}

/// For partial retention: the lossy copy has the values of the other until it has lost a register, and then its own.
pub(super) fn part_after_loss(builder: &mut Builder, lossy: &mut Side<'_>, losses: &HashMap<usize, Loss>) {
    let titles = titles(lossy.source);
    if titles.is_empty() {
        return;
    }
    let mut sleeps: Vec<Lit> = losses.values().map(|loss| loss.sleep).collect();
    sleeps.sort_unstable();
    let has_lost = builder.aig().named_latch("miter.has_lost", Reset::Zero);
    let next = builder.aig().or_all(sleeps.into_iter().chain([has_lost]));
    builder.aig().set_next(has_lost, next);
    for (input, title) in titles {
        let signal = lossy.input(input);
        let (shared, own) = (lossy.sources[&signal], builder.aig().input());
        lossy.sources.insert(signal, builder.aig().mux(has_lost, own, shared));
        builder.undriven.extend([(title.clone(), shared), (title, own)]);
    }
}

/// Every name of each undriven input. The one that the reader has chosen comes first.
fn names(design: &Design) -> Vec<(String, Lit)> {
    let mut names: Vec<(String, Lit)> =
        design.undriven().filter_map(|(input, origin)| Some((origin.name.clone()?, input))).collect();
    let inputs: HashSet<Lit> = design.undriven().map(|(input, _)| input).collect();
    for net in design.nets() {
        let undriven = net.bits().iter().enumerate().filter(|(_, lit)| inputs.contains(lit));
        names.extend(undriven.map(|(position, &lit)| (net.bit_name(position), lit)));
    }
    names
}

/// Each undriven input, with what a report calls it and the other undriven bits of its bus: `u.q[7:0] at ram.v:3`.
fn titles(design: &Design) -> Vec<(Lit, String)> {
    let mut buses: BTreeMap<_, Vec<(Lit, &str)>> = BTreeMap::new();
    for (input, origin) in design.undriven() {
        let name = origin.name.as_deref().unwrap_or("a net without a name");
        buses.entry((bus_and_index(name).0, origin.location.as_deref())).or_default().push((input, name));
    }
    let mut titles = Vec::new();
    for ((bus, location), bits) in buses {
        let name = match &ranges(bits.iter().map(|&(_, name)| name))[..] {
            [only] => only.clone(),
            _ => format!("{bus} in part"),
        };
        let title = location.map_or_else(|| name.clone(), |location| format!("{name} at {location}"));
        titles.extend(bits.into_iter().map(|(input, _)| (input, title.clone())));
    }
    titles
}
