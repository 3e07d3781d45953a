//! The net and the line of each undefined value that can excuse an output.

use std::collections::{BTreeMap, HashMap};

use super::listing::{first_name, ranges};
use super::placement::register_name;
use super::side::Side;
use super::undefined::Paths;
use super::{Comparison, Report, Role, outputs};
use crate::aig::symbol::bus_and_index;
use crate::aig::{Lit, Node, Signal};
use crate::design::Cause;

/// The most excuses that are named for one bus.
const SHOWN: usize = 3;

/// Adds a line for each bus with bits that may go uncompared: `y[3:0] by an x in sum at alu.v:12`.
pub(super) fn report(golden: &Side<'_>, comparisons: &[Comparison], report: &mut Report) {
    let mut buses: BTreeMap<&str, Vec<&Comparison>> = BTreeMap::new();
    for comparison in comparisons.iter().filter(|comparison| golden.is_undefined(comparison.signal) != Lit::FALSE) {
        buses.entry(bus_and_index(&comparison.name).0).or_default().push(comparison);
    }
    if buses.is_empty() {
        return;
    }
    let excuses = excuses(golden);
    let arrivals = spread(golden, &excuses);
    for bits in buses.into_values() {
        let mut found: Vec<usize> = bits.iter().flat_map(|bit| arrivals[bit.signal.index()].concat()).collect();
        found.sort_unstable();
        found.dedup();
        let named: Vec<&str> = found.iter().take(SHOWN).map(|&at| excuses[at].text.as_str()).collect();
        let (outputs, more) =
            (ranges(bits.iter().map(|bit| &bit.name)), if found.len() > SHOWN { ", and more" } else { "" });
        report.add(Role::ExcusedBy, format!("{} by {}{more}", outputs.join(", "), named.join(", ")));
    }
}

/// Undefined values that the report describes alike.
struct Excuse {
    text: String,
    sources: Vec<Lit>,
}

fn excuses(golden: &Side<'_>) -> Vec<Excuse> {
    let (mut excuses, mut places) = (Vec::new(), HashMap::new());
    let mut add = |text: String, source: Lit| {
        let place = *places.entry(text.clone()).or_insert(excuses.len());
        if place == excuses.len() {
            excuses.push(Excuse { text, sources: Vec::new() });
        }
        excuses[place].sources.push(source);
    };
    let (names, nearest) = nearest_nets(golden);
    for (input, origin) in golden.source.origins() {
        let what = match origin.cause {
            Cause::Explicit => "an x",
            Cause::BeyondRange => "a read beyond a range",
            Cause::DivisionByZero => "a division by 0",
            Cause::GapInTable => "a gap in a table",
            Cause::OverlappingItems => "overlapping case items",
            Cause::Undriven => continue,
        };
        let net = nearest[input.index()].map(|(_, name)| format!(" in {}", names[name])).unwrap_or_default();
        let place = origin.location.as_ref().map(|location| format!(" at {location}")).unwrap_or_default();
        add(format!("{what}{net}{place}"), input);
    }
    for &latch in &golden.recoded {
        if let Some(Node::Latch(position)) = golden.design.node(latch.node()) {
            let name = register_name(golden.source, position as usize);
            add(format!("the recoded register {}", bus_and_index(&name).0), latch);
        }
    }
    excuses
}

/// The names of nets, and for each node the first one that it flows into, with the number of gates on the way.
fn nearest_nets(golden: &Side<'_>) -> (Vec<String>, Vec<Option<(usize, usize)>>) {
    let (design, mut names) = (golden.design, Vec::new());
    let mut nearest = vec![None; design.num_nodes()];
    let mut name = |bits: &[Lit], name: &str| {
        for bit in bits {
            nearest[bit.index()].get_or_insert((0, names.len()));
        }
        names.push(name.to_owned());
    };
    for net in golden.source.nets().iter().filter(|net| !net.is_helper) {
        name(net.bits(), net.name());
    }
    for output in outputs::of(design) {
        name(&[golden.shown(output)], bus_and_index(&first_name(design, output)).0);
    }
    for (position, latch) in design.latches().iter().enumerate() {
        if design.name(Signal::Latch(position)).is_some() {
            name(&[latch.next()], bus_and_index(&register_name(golden.source, position)).0);
        }
    }
    for node in (0..design.num_nodes()).rev() {
        let Some((distance, name)) = nearest[node] else { continue };
        for fanin in design.fanins(Lit::new(node as u32, false)).into_iter().flatten() {
            if nearest[fanin.index()].is_none_or(|(so_far, _)| distance + 1 < so_far) {
                nearest[fanin.index()] = Some((distance + 1, name));
            }
        }
    }
    (names, nearest)
}

/// For each node, the first excuses that can reach it, strict and loose: one more than is shown, to keep the work linear.
fn spread(golden: &Side<'_>, excuses: &[Excuse]) -> Vec<[Vec<usize>; 2]> {
    let (paths, mut arrivals) = (Paths::new(golden), vec![[Vec::new(), Vec::new()]; golden.design.num_nodes()]);
    for (at, excuse) in excuses.iter().enumerate() {
        paths.walk(&excuse.sources, |node, is_loose| {
            let so_far = &mut arrivals[node][usize::from(is_loose)];
            let is_new = so_far.len() <= SHOWN && so_far.last() != Some(&at);
            so_far.extend(is_new.then_some(at));
            is_new
        });
    }
    arrivals
}
