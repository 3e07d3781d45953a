//! Lists of names among the nets of a netlist or a BTOR2 file, of which only some are signals of its circuit.
//!
//! Only an input or a register can be secret or lost, but a name may be that of any wire that one of them drives. A
//! proof about fewer signals than the user has named would be a false one. So what a name or a glob matches is taken,
//! or follows from what is taken, or else the list is refused.

use std::collections::{HashMap, HashSet};

use bitvec::vec::BitVec;
use wildmatch::WildMatch;

use super::index::{split_part, split_range};
use super::names::{Search, Selection, is_glob, items};
use super::start::is_marker;
use super::{Error, Warning};
use crate::aig::symbol::split_index;
use crate::aig::{Lit, Node, Signal};
use crate::design::Design;

/// What the selected signals are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Secret,
    Lost,
    /// The registers among which a search looks. One that is missed is retained, which is safe.
    Candidate,
}

/// Selects inputs or latches, by the name of any net that they drive. A net that is named in full must be all theirs.
pub(super) fn select_sources(design: &Design, names: &str, purpose: Purpose) -> Result<Selection, Error> {
    let wanted = if purpose == Purpose::Secret { "input or latch" } else { "latch" };
    let accepts =
        |signal| matches!(signal, Signal::Latch(_)) || purpose == Purpose::Secret && matches!(signal, Signal::Input(_));
    let search = Search::among(design, wanted, &accepts);
    if design.nets().is_empty() {
        return search.select(names);
    }
    let mut sources = sources(design);
    sources.retain(|_, signal| accepts(*signal));

    let (mut selection, mut behind_logic) = (Selection::default(), Vec::new());
    for item in items(names) {
        search.require_known_shape(item)?;
        let (mut found, mut others, matched) = (Vec::new(), Vec::new(), bits(design, item));
        let is_whole = has_whole_range(item, &matched);
        for (name, lit) in matched.into_iter().filter(|(_, lit)| !lit.is_const()) {
            match sources.get(&lit.node()) {
                Some(&signal) => found.push((signal, name)),
                None if is_glob(item) => behind_logic.push((item, name, lit)),
                None => others.push(name),
            }
        }
        if !found.is_empty() && !others.is_empty() {
            return Err(Error::PartialNet { name: item.to_owned(), wanted, others });
        }
        match search.select(item) {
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

    let reads_missed = reads_missed(design, &sources, &selection, &behind_logic, purpose);
    behind_logic.retain(|(_, _, lit)| reads_missed[lit.index()]);
    if let Some(&(first, ..)) = behind_logic.first() {
        if purpose == Purpose::Candidate {
            let names = behind_logic.into_iter().map(|(_, name, _)| name).collect();
            selection.warnings.push(Warning::SkippedNets { names });
        } else {
            let others =
                behind_logic.into_iter().filter(|(item, ..)| *item == first).map(|(_, name, _)| name).collect();
            return Err(Error::PartialNet { name: first.to_owned(), wanted, others });
        }
    }
    Ok(selection)
}

/// The ports and the latches, by the nodes that have their values.
fn sources(design: &Design) -> HashMap<u32, Signal> {
    let (aig, mut sources) = (design.aig(), HashMap::new());
    for (at, input) in aig.inputs().iter().enumerate().filter(|&(at, _)| aig.name(Signal::Input(at)).is_some()) {
        sources.insert(input.node(), Signal::Input(at));
    }
    for (at, latch) in aig.latches().iter().enumerate() {
        sources.insert(design.register(at).map_or(latch.lit(), |register| register.value).node(), Signal::Latch(at));
    }
    sources
}

/// For each node, whether it shows a signal that a glob has missed if it `matched` a wire there.
///
/// A wire is secret only if all that it reads is. To lose a wire means nothing, unless it is all that shows a register:
/// one with a set and a reset, or a latch, can be a nameless state with some logic before its name.
fn reads_missed(
    design: &Design,
    sources: &HashMap<u32, Signal>,
    selection: &Selection,
    matched: &[(&str, String, Lit)],
    purpose: Purpose,
) -> BitVec {
    let aig = design.aig();
    let is_missed = |signal: Signal| match signal {
        _ if selection.signals.contains_key(&signal) => false,
        Signal::Latch(at) if is_marker(aig, at) => false,
        _ if purpose == Purpose::Secret => aig.lit(signal) != design.clock(),
        _ => aig.name(signal).is_none(),
    };
    // In BTOR2 a register answers to the wire behind its asynchronous reset, which does not make the reset secret.
    let aliases = selection.signals.keys().flat_map(|&signal| aig.aliases(signal));
    let taken: HashSet<String> = aliases.map(|alias| alias.declared().to_owned()).collect();
    let shown: HashSet<u32> =
        matched.iter().filter(|(_, name, _)| taken.contains(name)).map(|(_, _, lit)| lit.node()).collect();
    // The latch of a clock gate has no name either, and is no register that anyone means.
    let is_clock = aig.fanout_cone(design.clock().filter(|_| purpose != Purpose::Secret));

    let mut reads = BitVec::repeat(false, aig.num_nodes());
    for (index, node) in aig.nodes().enumerate().filter(|&(at, _)| !shown.contains(&(at as u32)) && !is_clock[at]) {
        let reads_missed = match (sources.get(&(index as u32)), node) {
            (Some(&signal), _) => is_missed(signal),
            (None, Node::Latch(at)) => is_missed(Signal::Latch(at as usize)),
            (None, Node::And(a, b)) => reads[a.index()] || reads[b.index()],
            (None, _) => false,
        };
        reads.set(index, reads_missed);
    }
    reads
}

/// Makes outputs of the inner nets that a list names.
///
/// `*` alone stands for the outputs and the registers. Any other glob takes all nets that it matches, but beside
/// outputs it takes no input, which would show a secret to no purpose.
pub(super) fn with_inner_outputs(design: &Design, names: &str) -> Design {
    let (aig, mut extended) = (design.aig(), design.clone());
    let names_of = |count, kind: fn(usize) -> Signal| (0..count).filter_map(move |at| aig.name(kind(at)));
    let ports: HashSet<&str> = names_of(aig.outputs().len(), Signal::Output).collect();
    let inputs: HashSet<&str> = names_of(aig.inputs().len(), Signal::Input).collect();
    let mut added = HashSet::new();
    for item in items(names) {
        let (on_ports, mut inner): (Vec<_>, Vec<_>) =
            bits(design, item).into_iter().partition(|(name, _)| ports.contains(name.as_str()));
        if is_glob(item) && !on_ports.is_empty() {
            let shown: HashSet<Lit> = on_ports.into_iter().map(|(_, lit)| lit).collect();
            inner.retain(|(name, lit)| item != "*" && !shown.contains(lit) && !inputs.contains(name.as_str()));
        }
        for (name, lit) in inner.into_iter().filter(|(name, _)| added.insert(name.clone())) {
            let output = extended.aig.add_output(lit);
            extended.aig.set_name(output, name);
        }
    }
    extended
}

/// The bits of nets that one item of a list names. A glob takes none that the reader has made up.
fn bits(design: &Design, item: &str) -> Vec<(String, Lit)> {
    let (whole, part) = (WildMatch::new(item), split_part(item).map(|(bus, range)| (WildMatch::new(bus), range)));
    let is_named = |(name, _): &(String, Lit)| {
        let in_part =
            |bus, index| part.as_ref().is_some_and(|(glob, range)| range.contains(&index) && glob.matches(bus));
        whole.matches(name) || buses(name).any(|(bus, index)| whole.matches(bus) || in_part(bus, index))
    };
    // Without a glob, the name of a net is the item's first word, or that with more indices.
    let (start, _) = item.split_once(['[', '*', '?']).unwrap_or((item, ""));
    let nets = if is_glob(item) {
        [design.nets_starting_with(start), &[]]
    } else {
        [design.nets_named(start), design.nets_starting_with(&format!("{start}["))]
    };
    let nets = nets.into_iter().flatten().filter(|net| !(net.is_helper && is_glob(item)));
    nets.flat_map(|net| net.named_bits()).filter(is_named).collect()
}

/// Whether some bit is there for each index of the item's range, if it has one.
fn has_whole_range(item: &str, bits: &[(String, Lit)]) -> bool {
    let Some((bus, range)) = split_range(item) else { return true };
    let glob = WildMatch::new(bus);
    let of_bus = bits.iter().flat_map(|(name, _)| buses(name)).filter(|(bus, _)| glob.matches(bus));
    of_bus.map(|(_, index)| index).collect::<HashSet<_>>().len() == range.count()
}

/// Each bus that holds a bit, with its index in it: `mem[1]` with 7, and `mem` with 1.
fn buses(name: &str) -> impl Iterator<Item = (&str, i32)> {
    std::iter::successors(split_index(name), |(bus, _)| split_index(bus))
}
