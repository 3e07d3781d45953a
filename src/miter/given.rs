//! The pairs of two designs that need no search: those that the user gives, and those that netlists declare.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::iter::successors;

use super::index::split_part;
use super::names::{Search, is_glob, is_inverted, items};
use super::pair::Pair;
use super::side::Side;
use super::spelling::{self, Spelling};
use super::{Error, Options, Report, Role, Warning, outputs};
use crate::aig::Signal;
use crate::aig::symbol::split_index;
use crate::design::without_indices;

#[derive(Default)]
pub(super) struct Given {
    /// Inputs, outputs and latches. A signal is in at most one.
    pub pairs: Vec<Pair>,
    /// For each design, the signals that are in those pairs, or are to have no partner.
    pub taken: [HashSet<Signal>; 2],
    pub spelling: Spelling,
}

/// A signal, with the name by which it was found.
type Named = (Signal, String);

impl Given {
    pub fn new(sides: [&Side<'_>; 2], options: &Options, report: &mut Report) -> Result<Given, Error> {
        let mut given = Given { spelling: Spelling::new(sides[0].source, sides[1].source, report), ..Given::default() };
        if !options.pairs.is_empty() {
            let is_pairable = |signal| matches!(signal, Signal::Input(_) | Signal::Output(_) | Signal::Latch(_));
            let searches = sides.map(|side| Search::among(side.source, "port or register", &is_pairable));
            for (golden, revised) in &options.pairs {
                given.pair_by_user(sides, &searches, [golden, revised])?;
                report.add(Role::Paired, format!("{golden} with {revised}"));
            }
        }
        given.pair_ports_by_significance(sides, report);
        given.pair_declared_registers(sides);
        if !options.ignored.is_empty() {
            given.ignore(sides, options, report)?;
        }
        for (taken, side) in given.taken.iter_mut().zip(sides) {
            taken.extend(side.undefined_inputs());
        }
        Ok(given)
    }

    /// False if one of the two has another partner.
    fn add(&mut self, left: Signal, right: Signal, inverted: bool) -> bool {
        if self.taken[0].contains(&left) || self.taken[1].contains(&right) {
            return false;
        }
        self.taken[0].insert(left);
        self.taken[1].insert(right);
        self.pairs.push(Pair { right, inverted, ..Pair::twins(left) });
        true
    }

    fn pair_by_user(
        &mut self,
        sides: [&Side<'_>; 2],
        searches: &[Search<'_>; 2],
        names: [&str; 2],
    ) -> Result<(), Error> {
        let refuse = |cause: &str| Error::Options(format!("{} cannot pair with {}: {cause}", names[0], names[1]));
        let select = |at: usize| searches[at].select(names[at]);
        let (found, before) = ([select(0)?.signals, select(1)?.signals], self.pairs.len());
        for kind in [Signal::Input(0), Signal::Output(0), Signal::Latch(0)] {
            let [left, right] = [0, 1].map(|at| {
                let of_kind = found[at]
                    .iter()
                    .filter(|(signal, _)| std::mem::discriminant(*signal) == std::mem::discriminant(&kind));
                by_significance(sides[at], of_kind.map(|(&signal, name)| (signal, name.clone())).collect())
            });
            let has_glob = names.into_iter().any(is_glob);
            let pairs = if left.len() == right.len() && !has_glob {
                left.iter().zip(&right).collect()
            } else if has_glob || kind == Signal::Latch(0) || left.is_empty() || right.is_empty() {
                by_ending(&left, &right, names.map(|name| name.trim_end_matches('*')))
            } else {
                return Err(refuse(&format!("they have {} and {} bits", left.len(), right.len())));
            };
            for ((left, left_name), (right, right_name)) in pairs {
                let inverted =
                    is_inverted(sides[0].design, *left, left_name) != is_inverted(sides[1].design, *right, right_name);
                if !self.add(*left, *right, inverted) && kind != Signal::Latch(0) {
                    return Err(refuse("one of them is paired twice"));
                }
            }
        }
        if self.pairs.len() == before {
            Err(refuse("no input, output or register of one fits the other"))
        } else {
            Ok(())
        }
    }

    /// Verilog connects a port from its least significant bit up, whatever its indices are.
    fn pair_ports_by_significance(&mut self, sides: [&Side<'_>; 2], report: &mut Report) {
        let [left, right] = sides.map(|side| {
            let ports =
                side.design.names().filter(|(signal, _)| matches!(signal, Signal::Input(_) | Signal::Output(_)));
            ports.map(|(signal, name)| (name, signal)).collect::<HashMap<_, _>>()
        });
        let nets = sides[0].source.nets().iter().filter(|net| left.contains_key(net.bit_name(0).as_str()));
        let arrays = sides.iter().flat_map(|side| side.source.arrays()).map(|(name, _)| name);
        let mut split = Vec::new();
        // An array comes before its elements.
        for name in nets.map(|net| net.name()).chain(arrays).collect::<BTreeSet<_>>() {
            let is_array = sides.iter().any(|side| side.source.shape(name).is_some());
            // AIGER has no nets, and a netlist may have split the port. Their bits of a flat array count from 0.
            let (one, other) = match sides.map(|side| spelling::bit_names(side.source, name)) {
                [Some(one), Some(other)] => (one, other),
                [Some(one), None] if is_array => (one.clone(), spelling::split_word(name, one.len(), None)),
                [None, Some(other)] if is_array => (spelling::split_word(name, other.len(), None), other),
                _ => continue,
            };
            let signals = one.iter().zip(&other).map(|(a, b)| left.get(a.as_str()).zip(right.get(b.as_str())));
            let Some(signals) = signals.collect::<Option<Vec<_>>>() else { continue };
            let is_split =
                |side: &&Side<'_>| side.source.top().is_some() && spelling::bit_names(side.source, name).is_none();
            split.extend((one.len() > 1 && sides.iter().any(is_split)).then(|| name.to_owned()));
            if one.len() == other.len() && one != other {
                let alike =
                    signals.into_iter().filter(|(a, b)| std::mem::discriminant(*a) == std::mem::discriminant(*b));
                if alike.filter(|&(&a, &b)| self.add(a, b, false)).count() > 0 {
                    report.add(Role::Paired, format!("{name} from its least significant bit up, as its ranges differ"));
                }
            }
        }
        report.warn_of(split, |names| Warning::SplitPorts { names });
        // AIGER counts a bus from its least significant bit, and a netlist may have split it into wires.
        for (side, ports, other) in [(sides[0], &left, sides[1]), (sides[1], &right, sides[0])] {
            let ascending = side.source.nets().iter().filter(|net| net.is_ascending && net.bits().len() > 1);
            let unsure = ascending
                .filter(|net| side.source.shape(without_indices(net.name())).is_none())
                .filter(|net| ports.contains_key(net.bit_name(0).as_str()) && other.source.net(net.name()).is_none());
            report
                .warn_of(unsure.map(|net| net.name().to_owned()).collect(), |names| Warning::AscendingPorts { names });
        }
    }

    /// Another name of a register may be that of the next one in a pipeline.
    fn pair_declared_registers(&mut self, sides: [&Side<'_>; 2]) {
        let [left, right] = sides.map(|side| {
            let name = |position| Some((side.source.register(position)?.name.as_deref()?, Signal::Latch(position)));
            (0..side.design.latches().len()).filter_map(name).collect::<Vec<_>>()
        });
        let right: HashMap<&str, Signal> = right.into_iter().collect();
        for (name, latch) in left {
            if let Some(&partner) = right.get(self.spelling.in_revised(name)) {
                self.add(latch, partner, false);
            }
        }
    }

    fn ignore(&mut self, sides: [&Side<'_>; 2], options: &Options, report: &mut Report) -> Result<(), Error> {
        let is_output = sides.map(|side| {
            let all: HashSet<Signal> = outputs::of(side.design).into_iter().collect();
            move |signal| all.contains(&signal)
        });
        let is_input = |signal| matches!(signal, Signal::Input(_));
        let outputs = [0, 1].map(|at| Search::among(sides[at].source, "output", &is_output[at]));
        let inputs = sides.map(|side| Search::among(side.source, "input", &is_input));
        let mut ignored = [HashSet::new(), HashSet::new()];
        for item in options.ignored.iter().flat_map(|names| items(names)) {
            outputs.iter().try_for_each(|search| search.require_known_shape(item))?;
            let found = match outputs.each_ref().map(|search| search.select(item)) {
                [Err(error), Err(_)] => match inputs.each_ref().map(|search| search.select(item).ok()) {
                    found @ ([Some(_), None] | [None, Some(_)]) => found,
                    _ => return Err(error),
                },
                found => found.map(Result::ok),
            };
            // `y[1]` is a word of an array and a bit of a flat bus. It means what the design with the array declares.
            let array = without_indices(split_part(item).map_or(item, |(bus, _)| bus));
            let declares = sides.map(|side| side.source.shape(array).is_some());
            let mut is_settled = HashSet::new();
            for (at, selection) in found.into_iter().enumerate() {
                if declares[1 - at] && !declares[at] && array != item {
                    continue;
                }
                let Some(selection) = selection else { continue };
                for (signal, name) in selection.signals.into_iter().filter(|(signal, _)| !is_settled.contains(signal)) {
                    ignored[at].insert(signal);
                    report.add(Role::Ignored, name);
                }
                // Where the ranges differ, the revised bits of this name are the partners of other golden ones.
                is_settled = self.pairs.iter().map(|pair| pair.right).collect();
            }
        }
        // What was paired with an ignored signal stays taken, and so needs no other partner.
        self.pairs.retain(|pair| !ignored[0].contains(&pair.left) && !ignored[1].contains(&pair.right));
        for (taken, ignored) in self.taken.iter_mut().zip(ignored) {
            taken.extend(ignored);
        }
        Ok(())
    }
}

/// Sorts the bits of a bus or an array from the least significant up. The words of a memory go by their addresses.
fn by_significance(side: &Side<'_>, mut bits: Vec<Named>) -> Vec<Named> {
    bits.sort_by_cached_key(|(signal, name)| {
        let mut splits: Vec<(&str, i32)> = successors(split_index(name), |(bus, _)| split_index(bus)).collect();
        splits.reverse();
        let is_ascending = |at: usize, bus: &str| match side.source.shape(splits[0].0) {
            Some(shape) if at < shape.unpacked.len() && matches!(signal, Signal::Latch(_)) => false,
            Some(shape) => shape.unpacked.iter().chain(&shape.packed).nth(at).is_some_and(|own| own.is_ascending()),
            None => side.source.net(bus).is_some_and(|net| net.is_ascending),
        };
        let rank = |(at, &(bus, index)): (usize, &(&str, i32))| if is_ascending(at, bus) { !index } else { index };
        splits.iter().enumerate().map(rank).collect::<Vec<_>>()
    });
    bits
}

/// Pairs the signals whose names go on alike after two beginnings.
fn by_ending<'a>(left: &'a [Named], right: &'a [Named], beginnings: [&str; 2]) -> Vec<(&'a Named, &'a Named)> {
    let endings: HashMap<&str, &Named> =
        right.iter().filter_map(|named| Some((named.1.strip_prefix(beginnings[1])?, named))).collect();
    left.iter().filter_map(|named| Some((named, *endings.get(named.1.strip_prefix(beginnings[0])?)?))).collect()
}
