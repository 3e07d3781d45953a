//! What the golden design leaves open, and synthesis may have chosen in the revised one.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::builder::Builder;
use super::pair::Pair;
use super::placement::register_name;
use super::side::Side;
use super::spelling::Spelling;
use super::{Options, Report, Role, Warning, excuses, undefined};
use crate::aig::mux::Mux;
use crate::aig::symbol::bus_and_index;
use crate::aig::{Aig, Lit, Reset, Signal};
use crate::design::reached;

/// Gives the golden design's undefined values those that are most likely to suit the revised one.
///
/// Any choice is sound. Those of the revised design stay free whatever they are shared with, and a golden value that
/// is shared has no other tie: it is in no port, and an assumption that it could break counts as met.
pub(super) fn choose_undefined_values(builder: &mut Builder, left: &mut Side<'_>, right: &mut Side<'_>) {
    let [golden, revised] =
        [&*left, &*right].map(|side| side.source.left_open().map(|lit| side.input(lit)).collect::<Vec<_>>());
    if golden.len() == revised.len() {
        for (one, other) in golden.into_iter().zip(revised) {
            builder.share(left, right, Pair { right: other, ..Pair::twins(one) });
        }
    } else {
        left.sources.extend(golden.into_iter().map(|input| (input, Lit::FALSE)));
        left.bypasses = undefined::bypasses(left.source, &HashSet::new());
    }
}

/// Synthesis replaces a register without a start value by a constant or by an equal register, and keeps its name.
pub(super) fn start_as_namesakes(
    builder: &mut Builder,
    left: &mut Side<'_>,
    right: &mut Side<'_>,
    spelling: &Spelling,
    report: &mut Report,
) {
    let free_latches = |design: &Aig| -> Vec<usize> {
        design
            .latches()
            .iter()
            .enumerate()
            .filter(|(_, latch)| latch.reset() == Reset::Free)
            .map(|(at, _)| at)
            .collect()
    };
    let mut waiting = free_latches(left.design);
    waiting.retain(|&position| !left.sources.contains_key(&Signal::Latch(position)));
    if waiting.is_empty() || right.source.top().is_none() {
        return;
    }
    let nets: HashMap<String, Lit> = right.source.nets().iter().flat_map(|net| net.named_bits()).collect();
    let register = |position| Some((right.source.register(position)?.value, Signal::Latch(position)));
    let registers: HashMap<Lit, Signal> = free_latches(right.design).into_iter().filter_map(register).collect();
    for position in waiting {
        let (latch, name) = (Signal::Latch(position), register_name(left.source, position));
        let aliases = left
            .design
            .aliases(latch)
            .filter_map(|alias| Some(*nets.get(spelling.in_revised(alias.declared()))? ^ alias.inverted));
        let is_start = |lit: &Lit| lit.is_const() || registers.contains_key(lit) || registers.contains_key(&!*lit);
        let Some(lit) = aliases.into_iter().find(is_start) else { continue };
        let first =
            match [false, true].into_iter().find_map(|inverted| Some((*registers.get(&(lit ^ inverted))?, inverted))) {
                Some((partner, inverted)) => {
                    if !right.sources.contains_key(&partner) {
                        builder.separate(right, partner);
                    }
                    right.sources[&partner] ^ inverted
                }
                None => lit,
            };
        left.sources.insert(latch, first);
        report.add(Role::StartsAsNamesake, name);
    }
}

pub(super) fn note_undefined_outputs(builder: &mut Builder, golden: &Side<'_>, report: &mut Report) {
    let mut buses: BTreeMap<String, Vec<Lit>> = BTreeMap::new();
    for comparison in
        builder.comparisons.iter().filter(|comparison| golden.is_undefined(comparison.signal) != Lit::FALSE)
    {
        report.add(Role::MaybeUndefined, comparison.name.clone());
        let (bus, _) = bus_and_index(&comparison.name);
        buses.entry(bus.to_owned()).or_default().push(comparison.counts);
    }
    excuses::report(golden, &builder.comparisons, report);
    for (name, counts) in buses {
        let counts = builder.aig().or_all(counts);
        builder.expect(counts, Warning::AlwaysUndefined { name });
    }
}

/// A state machine in a wider code, such as one-hot, has no equal start, and from a code that is not in use it does anything.
pub(super) fn leave_recoded_undefined(left: &mut Side<'_>, right: &Side<'_>, options: &Options, report: &mut Report) {
    // Only a netlist tells which of its names are those of registers.
    if left.source.top().is_none() || right.source.top().is_none() {
        return;
    }
    let mut widened: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (position, _) in left.design.latches().iter().enumerate().filter(|(_, latch)| latch.reset() == Reset::Free) {
        let name = register_name(left.source, position);
        let (bus, _) = bus_and_index(&name);
        let widths = [left.source, right.source].map(|design| design.net(bus).map(|net| net.bits().len()));
        let is_paired = || {
            options.pairs.iter().any(|(golden, _)| {
                golden.strip_prefix(bus).is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
            })
        };
        if matches!(widths, [Some(one), Some(other)] if one < other) && !is_paired() {
            widened.entry(bus.to_owned()).or_default().push(position);
        }
    }
    let design = left.design;
    for position in widened.into_values().filter(|register| can_be_overwritten(design, register)).flatten() {
        left.recoded.push(design.latches()[position].lit());
        report.add(Role::Recoded, register_name(left.source, position));
    }
}

/// The latches of each golden register of which the revised design has more bits.
///
/// Synthesis widens a register only to give it another code. A narrower one may just have lost bits that nothing reads.
pub(super) fn resized(left: &Side<'_>, right: &Side<'_>, spelling: &Spelling, report: &mut Report) -> Vec<Lit> {
    let names: HashSet<String> =
        right.source.nets().iter().flat_map(|net| net.named_bits()).map(|(name, _)| name).collect();
    let mut widths: HashMap<&str, usize> = HashMap::new();
    for name in &names {
        *widths.entry(bus_and_index(name).0).or_default() += 1;
    }
    let is_resized = |position: usize| {
        let name = left.source.register(position)?.name.as_deref()?;
        let (bus, _) = bus_and_index(name);
        // The elements of an array are no state machines.
        let net = left.source.net(bus).filter(|net| net.path().1.is_empty() && spelling.in_revised(name) == name)?;
        Some(*widths.get(bus)? > net.bits().len())
    };
    let is_reached = reached(left.design, left.source.left_open());
    let (mut resized, mut names) = (Vec::new(), Vec::new());
    for (position, latch) in left.design.latches().iter().enumerate().filter(|&(at, _)| is_resized(at) == Some(true)) {
        resized.push(latch.lit());
        names.extend(is_reached[latch.lit().index()].then(|| register_name(left.source, position)));
    }
    report.warn_of(names, |names| Warning::TakenAsRecoded { names });
    resized
}

/// Whether other signals may decide the next state of some latches. A counter that nothing sets would stay undefined for ever.
fn can_be_overwritten(design: &Aig, latches: &[usize]) -> bool {
    // For each literal, whether it may be known to hold.
    let mut may_hold = vec![true; 2 * design.num_nodes()];
    let at = |lit: Lit| lit.code() as usize;
    for lit in latches.iter().map(|&position| design.latches()[position].lit()) {
        (may_hold[at(lit)], may_hold[at(!lit)]) = (false, false);
    }
    for gate in (0..design.num_nodes() as u32).map(|node| Lit::new(node, false)) {
        if let Some(Mux { select, then, otherwise }) = design.as_mux(gate.node()) {
            for inverted in [false, true] {
                let passes = |select: Lit, arm: Lit| may_hold[at(select)] && may_hold[at(arm ^ inverted)];
                may_hold[at(gate ^ inverted)] = passes(select, then) || passes(!select, otherwise);
            }
        } else if let Some([a, b]) = design.fanins(gate) {
            may_hold[at(gate)] = may_hold[at(a)] && may_hold[at(b)];
            may_hold[at(!gate)] = may_hold[at(!a)] || may_hold[at(!b)];
        }
    }
    latches
        .iter()
        .map(|&position| design.latches()[position].next())
        .all(|next| may_hold[at(next)] || may_hold[at(!next)])
}
