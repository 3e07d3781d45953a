//! The pairs of two designs that need no search: those that the user gives, and those that netlists declare.

use std::collections::{HashMap, HashSet};
use std::iter::successors;

use super::names::{is_glob, is_inverted, items, select_among};
use super::pair::Pair;
use super::side::Side;
use super::{Error, Options, Report, Role, Warning, outputs};
use crate::aig::Signal;
use crate::aig::symbol::split_index;

#[derive(Default)]
pub(super) struct Given {
    /// Inputs, outputs and latches. A signal is in at most one.
    pub pairs: Vec<Pair>,
    /// For each design, the signals that are in those pairs, or are to have no partner.
    pub taken: [HashSet<Signal>; 2],
}

/// A signal, with the name by which it was found.
type Named = (Signal, String);

impl Given {
    pub fn new(sides: [&Side<'_>; 2], options: &Options, report: &mut Report) -> Result<Given, Error> {
        let mut given = Given::default();
        for (golden, revised) in &options.pairs {
            given.pair_by_user(sides, [golden, revised])?;
            report.add(Role::Paired, format!("{golden} with {revised}"));
        }
        given.pair_ports_by_significance(sides, report);
        given.pair_declared_registers(sides);
        for item in options.ignored.iter().flat_map(|names| items(names)) {
            given.ignore(sides, item, report)?;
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

    fn pair_by_user(&mut self, sides: [&Side<'_>; 2], names: [&str; 2]) -> Result<(), Error> {
        let refuse = |cause: &str| Error::Options(format!("{} cannot pair with {}: {cause}", names[0], names[1]));
        let is_pairable = |signal| matches!(signal, Signal::Input(_) | Signal::Output(_) | Signal::Latch(_));
        let select = |at: usize| select_among(sides[at].source, names[at], "port or register", &is_pairable);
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
        for net in sides[0].source.nets().iter().filter(|net| left.contains_key(net.bit_name(0).as_str())) {
            let Some(other) = sides[1].source.net(net.name()).filter(|other| other.bits().len() == net.bits().len())
            else {
                continue;
            };
            if net.range() != other.range() {
                let signals = net
                    .named_bits()
                    .zip(other.named_bits())
                    .filter_map(|((a, _), (b, _))| left.get(a.as_str()).zip(right.get(b.as_str())));
                let alike = signals.filter(|(a, b)| std::mem::discriminant(*a) == std::mem::discriminant(*b));
                if alike.filter(|&(&a, &b)| self.add(a, b, false)).count() > 0 {
                    report.add(
                        Role::Paired,
                        format!("{} from its least significant bit up, as its ranges differ", net.name()),
                    );
                }
            }
        }
        // AIGER counts a bus from its least significant bit, and a netlist may have split it into wires.
        for (side, ports, other) in [(sides[0], &left, sides[1]), (sides[1], &right, sides[0])] {
            let ascending = side.source.nets().iter().filter(|net| net.is_ascending && net.bits().len() > 1);
            let unsure = ascending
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
            if let Some(&partner) = right.get(name) {
                self.add(latch, partner, false);
            }
        }
    }

    fn ignore(&mut self, sides: [&Side<'_>; 2], item: &str, report: &mut Report) -> Result<(), Error> {
        let outputs_of = |side: &Side<'_>| {
            let all: HashSet<Signal> = outputs::of(side.design).into_iter().collect();
            select_among(side.source, item, "output", &|signal| all.contains(&signal))
        };
        let inputs_of = |side: &Side<'_>| {
            select_among(side.source, item, "input", &|signal| matches!(signal, Signal::Input(_))).ok()
        };
        let found = match sides.map(outputs_of) {
            [Err(error), Err(_)] => match sides.map(inputs_of) {
                found @ ([Some(_), None] | [None, Some(_)]) => found,
                _ => return Err(error),
            },
            found => found.map(Result::ok),
        };
        for (at, selection) in found.into_iter().enumerate() {
            for (signal, name) in selection.into_iter().flat_map(|selection| selection.signals) {
                self.taken[at].insert(signal);
                self.pairs.retain(|pair| [pair.left, pair.right][at] != signal);
                report.add(Role::Ignored, name);
            }
        }
        Ok(())
    }
}

/// Sorts the bits of a bus or a memory from the least significant up.
fn by_significance(side: &Side<'_>, mut bits: Vec<Named>) -> Vec<Named> {
    bits.sort_by_cached_key(|(_, name)| {
        let splits = successors(split_index(name), |(bus, _)| split_index(bus));
        let rank = |(bus, index): (&str, i32)| {
            if side.source.net(bus).is_some_and(|net| net.is_ascending) { !index } else { index }
        };
        splits.map(rank).collect::<Vec<_>>().into_iter().rev().collect::<Vec<_>>()
    });
    bits
}

/// Pairs the signals whose names go on alike after two beginnings.
fn by_ending<'a>(left: &'a [Named], right: &'a [Named], beginnings: [&str; 2]) -> Vec<(&'a Named, &'a Named)> {
    let endings: HashMap<&str, &Named> =
        right.iter().filter_map(|named| Some((named.1.strip_prefix(beginnings[1])?, named))).collect();
    left.iter().filter_map(|named| Some((named, *endings.get(named.1.strip_prefix(beginnings[0])?)?))).collect()
}
