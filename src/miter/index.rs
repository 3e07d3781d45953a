//! Every name and bus that the signals of a design answer to.

use std::iter::successors;
use std::ops::RangeInclusive;

use wildmatch::WildMatch;

use crate::aig::symbol::{INITIAL, is_made_up, split_index};
use crate::aig::{Aig, Signal};

/// One way to reach a signal.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    /// A name of the signal, or a bus that holds it.
    pub key: String,
    pub signal: Signal,
    /// The name that the key comes from.
    pub name: String,
    /// The key is a symbol as the file spells it, such as `!a !b`, and no name that a glob should see.
    is_symbol: bool,
}

impl Entry {
    /// Names that a tool made up answer only to a pattern that starts as they do.
    pub fn is_open_to(&self, pattern: &str) -> bool {
        let is_asked_for = is_made_up(pattern) || pattern.starts_with(INITIAL);
        let is_hidden = is_made_up(&self.key) || self.key.starts_with(INITIAL);
        !self.is_symbol && (is_asked_for || !is_hidden)
    }
}

pub(super) struct Index {
    /// Sorted.
    entries: Vec<Entry>,
}

impl Index {
    pub fn new(design: &Aig) -> Index {
        // Only where nothing has a name can a position not be mistaken for one.
        let by_position = design.names().next().is_none();
        let mut entries = Vec::new();
        for signal in design.signals().filter(|&signal| by_position || design.name(signal).is_some()) {
            let names: Vec<String> = design
                .aliases(signal)
                .map(|alias| format!("{}{}", if alias.initial { INITIAL } else { "" }, alias.declared()))
                .collect();
            for name in &names {
                // A memory has two indices, and any real array has few.
                let keys = successors(Some(name.as_str()), |name| bus_of(name)).take(8);
                entries.extend(keys.map(|key| Entry { key: key.into(), signal, name: name.clone(), is_symbol: false }));
            }
            if let Some(symbol) = design.name(signal).filter(|&symbol| names.iter().all(|name| name != symbol)) {
                entries.push(Entry { key: symbol.into(), signal, name: symbol.into(), is_symbol: true });
            }
        }
        entries.sort_unstable();
        entries.dedup();
        Index { entries }
    }

    pub fn exact(&self, key: &str) -> &[Entry] {
        let start = self.entries.partition_point(|entry| entry.key.as_str() < key);
        let len = self.entries[start..].partition_point(|entry| entry.key == key);
        &self.entries[start..start + len]
    }

    /// The entries whose keys match a glob, in the order of their keys.
    pub fn matching(&self, pattern: &str) -> Vec<&Entry> {
        let glob = WildMatch::new(pattern);
        let entries = if pattern.contains(['*', '?']) { &self.entries } else { self.exact(pattern) };
        entries.iter().filter(|entry| entry.is_open_to(pattern) && glob.matches(&entry.key)).collect()
    }
}

/// The bus that a bit is in, or a slice as `splitnets -driver` names it.
fn bus_of(name: &str) -> Option<&str> {
    split_index(name).map(|(bus, _)| bus).or(split_range(name).map(|(bus, _)| bus))
}

/// Splits `data[7:4]` into the bus and its indices.
pub(super) fn split_range(item: &str) -> Option<(&str, RangeInclusive<i32>)> {
    let (bus, range) = item.strip_suffix(']')?.rsplit_once('[')?;
    let (from, to) = range.split_once(':')?;
    let (from, to): (i32, i32) = (from.trim().parse().ok()?, to.trim().parse().ok()?);
    Some((bus, from.min(to)..=from.max(to)))
}

/// Splits `data[7:4]` or `data[3]` likewise.
pub(super) fn split_part(item: &str) -> Option<(&str, RangeInclusive<i32>)> {
    split_range(item).or(split_index(item).map(|(bus, index)| (bus, index..=index)))
}
