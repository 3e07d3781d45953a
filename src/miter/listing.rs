//! Signals as messages show them.

use std::collections::{BTreeSet, HashMap};

use crate::aig::symbol::bus_and_index;
use crate::aig::{Aig, Signal};

/// The symbol of a signal, or else its position.
pub(super) fn label(design: &Aig, signal: Signal) -> String {
    design.name(signal).map_or_else(|| signal.to_string(), str::to_owned)
}

/// The first name of a signal as the Verilog has it, or else its position.
pub(super) fn first_name(design: &Aig, signal: Signal) -> String {
    design.aliases(signal).next().map_or_else(|| signal.to_string(), |alias| alias.declared().to_owned())
}

/// The names in order and each once, with neighbouring bits as one range: `key[3:0]`.
pub(super) fn ranges(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let mut buses: Vec<(String, BTreeSet<i32>)> = Vec::new();
    let mut places = HashMap::new();
    for name in names {
        let name = name.as_ref();
        let (bus, index) = bus_and_index(name);
        let place = *places.entry((bus.to_owned(), index.is_some())).or_insert(buses.len());
        if place == buses.len() {
            buses.push((bus.to_owned(), BTreeSet::new()));
        }
        buses[place].1.extend(index);
    }

    let mut ranges = Vec::new();
    for (bus, indices) in buses {
        let descending: Vec<i32> = indices.into_iter().rev().collect();
        for run in descending.chunk_by(|&high, &low| high - 1 == low) {
            ranges.push(match run {
                [high, .., low] => format!("{bus}[{high}:{low}]"),
                _ => format!("{bus}[{}]", run[0]),
            });
        }
        if descending.is_empty() {
            ranges.push(bus);
        }
    }
    ranges
}

/// The names on one line, cut short if there are many.
pub(super) fn list(names: &[String]) -> String {
    const SHOWN: usize = 40;
    let shown = names[..names.len().min(SHOWN)].join(", ").replace(char::is_control, " ");
    if names.len() > SHOWN { format!("{shown} and {} more", names.len() - SHOWN) } else { shown }
}
