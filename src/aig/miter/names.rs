//! Lists of names, buses and globs.

use std::collections::BTreeSet;
use std::iter::successors;
use std::ops::RangeInclusive;

use wildmatch::WildMatch;

use super::Error;
use crate::aig::symbol::split_index;
use crate::aig::{Aig, Signal};

/// The signals that a [list of names](super#names) stands for, in order and each once.
///
/// # Errors
/// An item matches nothing. The error suggests near names.
pub fn select(design: &Aig, names: &str) -> Result<Vec<Signal>, Error> {
    select_among(design, names, "signal", |_| true)
}

/// `wanted` says in words which signals `accepts` takes.
pub(super) fn select_among(
    design: &Aig,
    names: &str,
    wanted: &'static str,
    accepts: impl Fn(Signal) -> bool,
) -> Result<Vec<Signal>, Error> {
    let mut items: Vec<&str> = names.split(',').map(str::trim).filter(|item| !item.is_empty()).collect();
    // An empty list, as from an unset shell variable, would give a miter that always passes.
    if items.is_empty() || design.names().any(|(_, symbol)| symbol == names) {
        items = vec![names];
    }
    let (candidates, others): (Vec<Signal>, Vec<Signal>) = design.signals().partition(|&signal| accepts(signal));
    let index = Index::new(design, &candidates);

    let mut selected = BTreeSet::new();
    for item in items {
        let found = index.find(item);
        if found.is_empty() {
            return Err(Error::NoMatch {
                file: design.source().map(str::to_owned),
                wanted,
                name: item.to_owned(),
                suggestions: index.nearest(item),
                elsewhere: Index::new(design, &others).find(item).first().map(|&signal| kind(signal)),
            });
        }
        selected.extend(found);
    }
    Ok(selected.into_iter().collect())
}

pub(super) fn select_output(design: &Aig, name: &str) -> Result<Signal, Error> {
    let is_output = |signal| match signal {
        Signal::Bad(_) => design.outputs().is_empty(),
        _ => matches!(signal, Signal::Output(_)),
    };
    match select_among(design, name, "output", is_output)?[..] {
        [signal] => Ok(signal),
        ref several => Err(Error::Ambiguous {
            file: design.source().map(str::to_owned),
            name: name.to_owned(),
            matches: several.iter().map(|&signal| label(design, signal)).collect(),
        }),
    }
}

/// The symbol of a signal, or else its position.
pub(super) fn label(design: &Aig, signal: Signal) -> String {
    design.name(signal).map_or_else(|| signal.to_string(), str::to_owned)
}

/// Every name and bus that some signals answer to.
struct Index<'a> {
    /// Sorted.
    signals: &'a [Signal],
    /// Sorted.
    entries: Vec<(String, Signal)>,
}

impl<'a> Index<'a> {
    fn new(design: &Aig, signals: &'a [Signal]) -> Index<'a> {
        let mut entries = Vec::new();
        for &signal in signals {
            entries.extend(design.name(signal).map(|symbol| (symbol.to_owned(), signal)));
            for alias in design.aliases(signal).filter(|alias| !alias.initial) {
                // A memory has two indices, and any real array has few.
                let buses = successors(Some(&*alias.name), |name| split_index(name).map(|(bus, _)| bus)).take(8);
                entries.extend(buses.map(|name| (name.to_owned(), signal)));
            }
        }
        entries.sort_unstable();
        entries.dedup();
        Index { signals, entries }
    }

    /// A name that is there wins over any other reading of the item.
    fn find(&self, item: &str) -> Vec<Signal> {
        let start = self.entries.partition_point(|(name, _)| name.as_str() < item);
        let exact = self.entries[start..].iter().take_while(|(name, _)| name == item);
        let exact: Vec<Signal> = exact.map(|&(_, signal)| signal).collect();
        if !exact.is_empty() {
            return exact;
        }
        if let Ok(signal) = item.parse() {
            return self.signals.binary_search(&signal).map(|_| signal).into_iter().collect();
        }
        let (glob, slice) = (WildMatch::new(item), split_range(item).map(|(bus, range)| (WildMatch::new(bus), range)));
        let in_slice = |name| {
            let both = slice.as_ref().zip(split_index(name));
            both.is_some_and(|((glob, range), (bus, index))| range.contains(&index) && glob.matches(bus))
        };
        self.entries.iter().filter(|(name, _)| glob.matches(name) || in_slice(name)).map(|entry| entry.1).collect()
    }

    /// Up to three names. A name also counts as near if its last part is, as people leave out scopes.
    fn nearest(&self, item: &str) -> Vec<String> {
        let wanted = item.to_lowercase().replace(['*', '?'], "");
        let similarity = |name: &str| {
            let name = name.to_lowercase();
            let last = name.rsplit('.').next().unwrap_or_default();
            strsim::jaro_winkler(&wanted, &name).max(strsim::jaro_winkler(&wanted, last))
        };
        let names = self.entries.iter().map(|(name, _)| name.as_str());
        let names: BTreeSet<&str> = names.filter(|name| item.contains('[') || split_index(name).is_none()).collect();
        let mut scored: Vec<(f64, &str)> = names.into_iter().map(|name| (similarity(name), name)).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let floor = scored.first().map_or(0.0, |best| (best.0 - 0.1).max(0.5));
        scored.into_iter().take(3).filter(|near| near.0 >= floor).map(|(_, name)| name.to_owned()).collect()
    }
}

/// Splits `data[7:4]` into the bus and its indices.
fn split_range(item: &str) -> Option<(&str, RangeInclusive<i32>)> {
    let (bus, range) = item.strip_suffix(']')?.rsplit_once('[')?;
    let (from, to) = range.split_once(':')?;
    let (from, to): (i32, i32) = (from.trim().parse().ok()?, to.trim().parse().ok()?);
    Some((bus, from.min(to)..=from.max(to)))
}

fn kind(signal: Signal) -> &'static str {
    match signal {
        Signal::Input(_) => "an input",
        Signal::Latch(_) => "a latch",
        Signal::Output(_) => "an output",
        Signal::Bad(_) | Signal::Justice(_) => "a property",
        Signal::Constraint(_) | Signal::Fairness(_) => "a constraint",
    }
}
